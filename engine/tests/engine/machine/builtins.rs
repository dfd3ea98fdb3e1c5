//! Random calls of the built-ins, some with a wrong or an unbound argument, here and in SWI-Prolog.
//! The answers, the output and the error must be the same.

use std::io::Write;
use std::ops::ControlFlow;
use std::process::Command;

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::prolog::{Machine, Rule};
use mgtp_engine::read;

const DRIVER: &str = include_str!("builtins.pl");

/// What may stand for each `$` and letter, with two spaces between the choices.
#[rustfmt::skip]
const KINDS: &[(char, &str)] = &[
    ('i', "0  1  2  3  4  5  (-1)"),
    ('I', "$i  $i  (-7)  1234567  4611686018427387904  (-9223372036854775808)  100000000000000000000"),
    ('N', "$I  $i  2.5  (-0.5)  0.0  3.0  1.0e-7  1.0e100  1r3  (-7r2)"),
    ('E', "$N  ($E + $N)  ($N * $E)  ($E / $i)  abs($E)  -($E)  truncate($E)  pi"),
    ('f', "abs  sign  sqrt  exp  log  sin  acos  float  integer  round  floor  ceiling  truncate  msb  \
           float_integer_part  float_fractional_part  rational  rationalize  numerator  popcount  \\"),
    ('t', "var  atom  number  integer  rational  float  string  atomic  compound  callable  is_list  ground"),
    ('A', "a  b  ab  abab  ''  'Hello World'  'é'"),
    ('S', "\"\"  \"a\"  \"ab\"  \"a, b,,c \"  \" 12\"  \"3.5\"  \"Été\"  \"a\\nb\\n\""),
    ('s', "\"\"  \",\"  \" \"  \", \""),
    ('X', "$A  $S  $i  2.5"),
    ('n', "'12'  '-3'  '0x1f'  '1e3'  '2.50'  '1r2'  '0\\'a'  '1 '  abc  '1_000'"),
    ('R', "'f(X, Y, X)'  '1 + 2 * a'  '[a|T]'  '\"s\"'  'f('  'a b'"),
    ('c', "a  b  'Z'  '7'  ' '  ','  '_'  'é'"),
    ('d', "97  90  55  32  10  44  233"),
    ('H', "[]  [$c]  [$c, $c]  ['1', '2']  ['-', '1', '.', '5']"),
    ('D', "[]  [$d]  [$d, $d]"),
    ('W', "`12`  `-3 x`  ` 1.5e3,`  `1,2,3`  `ab cd`  `ff`  `7\\n`  `1.x`  `1,`  []"),
    ('y', "alpha  alnum  digit  digit(_)  space  white  punct  graph  csym  csymf  upper  lower  \
           upper(_)  lower(_)  to_lower(_)  to_upper(_)  xdigit(_)  end_of_line"),
    ('K', "$A  $i  $i  $N  $S  []  f($K)  [$K]  g($A, $i)"),
    ('T', "$K  _  V  f(V)  g(V, W)  [$K|_]"),
    ('C', "f($T)  g($K, $T)  [$K]"),
    ('O', "$K  ($O + $O)  ($O - $O)  ($O * $O)  -($O)  \\+($O)  ($O = $O)  ($O, $O)  ($O :- $O)  \
           f($O)  [$O|$O]  {$O}  ($O mod $O)  (-)  '$VAR'($i)"),
    ('L', "[]  [$K]  [$i, $i]  [$i, $A, $i]  [$K, $K, $K, $K]"),
    ('M', "[]  [$N]  [$i, $N, $i]"),
    ('P', "[]  [$i-$i]  [$A-$i, $A-$i, $A-$i]"),
    ('Z', "[]  [1]  [0, 2, 3]  [1, 2, 5]  [3, 4]"),
    ('o', "@<  @=<  @>  @>="),
    ('m', "atom  integer  nonneg  positive_integer  callable  list  list(integer)  boolean  var  nonvar  \
           between(1, 3)  oneof([a, b])"),
    ('G', "true  fail  !  member(_, [1, 2])  write(x)  (member(_, [1, 2]), !)  nothing"),
];

const WRONG: &[&str] =
    &["_", "_", "_", "foo", "7", "(-2)", "1.5", "\"s\"", "f(x)", "[]", "[a|b]", "[x, 1]"];

fn expand(template: &str, may_be_wrong: &mut bool, depth: usize, random: &mut Rng) -> String {
    let mut pieces = template.split('$');
    let mut text = String::from(pieces.next().unwrap());
    for piece in pieces {
        if piece.starts_with("VAR") {
            text += &format!("${piece}");
            continue;
        }
        let &(letter, choices) =
            KINDS.iter().find(|(letter, _)| piece.starts_with(*letter)).unwrap();
        let choices =
            Vec::from_iter(choices.split("  ").take(if depth > 3 { 1 } else { usize::MAX }));
        // The ordered sets are promised to work only on sets, and a name is no argument.
        if depth == 0
            && !"ftZ".contains(letter)
            && random.u8(..4) == 0
            && std::mem::take(may_be_wrong)
        {
            text += WRONG[random.usize(..WRONG.len())];
        } else {
            text +=
                &expand(choices[random.usize(..choices.len())], may_be_wrong, depth + 1, random);
        }
        text += &piece[1..];
    }
    text
}

/// A line for each goal. It is empty where the goal does not end soon.
fn by_swipl(goals: &[String]) -> Vec<String> {
    let mut file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    writeln!(file, ":- encoding(utf8). :- style_check(-singleton).\n{DRIVER}").unwrap();
    goals.iter().for_each(|goal| writeln!(file, "case({goal:?}).").unwrap());
    let main = "set_stream(user_output, encoding(utf8)), set_prolog_flag(stack_limit, 50_000_000), \
                forall(case(Text), (term_string(Goal, Text), \
                call_with_inference_limit(report(Goal), 300000, End), \
                End \\== inference_limit_exceeded -> true ; nl))";
    let mut swipl = Command::new("swipl");
    swipl
        .env("LC_ALL", "C.UTF-8")
        .env("TZ", "UTC")
        .args(["-g", main, "-t", "halt"])
        .arg(file.path());
    let output = swipl.output().expect("swipl should be on PATH");
    let lines = Vec::from_iter(String::from_utf8_lossy(&output.stdout).lines().map(String::from));
    assert_eq!(
        lines.len(),
        goals.len(),
        "{:?}\n{}",
        goals.get(lines.len()),
        String::from_utf8_lossy(&output.stderr)
    );
    lines
}

/// Without the numbers in the names of variables.
fn anonymous(line: &str) -> String {
    let mut pieces = line.split('_');
    let first = pieces.next().unwrap().to_string();
    pieces.fold(first, |text, piece| {
        text + "_" + piece.trim_start_matches(|it: char| it.is_ascii_digit())
    })
}

#[test]
#[ignore = "needs swipl"]
fn built_ins_give_the_same_answers_output_and_errors() {
    let setting =
        |name: &str, usual: u64| std::env::var(name).map_or(usual, |it| it.parse().unwrap());
    let mut random = Rng::with_seed(setting("MGTP_SEED", 1));
    let templates = include_str!("builtins.txt").lines().filter(|line| !line.starts_with('%'));
    let calls =
        templates.flat_map(|it| std::iter::repeat_n(it, setting("MGTP_CALLS", 20) as usize));
    let goals: Vec<String> = calls
        .map(|it| expand(it.trim_start_matches("! "), &mut !it.starts_with('!'), 0, &mut random))
        .collect();
    let queries = String::from_iter(goals.iter().map(|goal| format!("?- report(({goal})).\n")));
    let program = read::text(&format!("{DRIVER}{queries}"), Language::Prolog);
    assert_eq!(program.diagnostics, []);
    let mut machine = Machine::new(&program, Rule::Leftmost);
    let (mut agreed, mut wrong) = (0, Vec::new());
    for ((goal, query), expected) in goals.iter().zip(&program.queries).zip(by_swipl(&goals)) {
        if expected.is_empty() || expected.contains("resource_error") {
            continue;
        }
        let (budget, mut line) =
            (Budget::unlimited().with_memory(64 << 20).with_steps(1 << 20), String::new());
        let outcome = machine.run(query, &budget, &mut |answer| {
            line = answer.output;
            ControlFlow::Break(())
        });
        match outcome.halt {
            None if anonymous(line.trim_end()) == anonymous(&expected) => agreed += 1,
            Some(mgtp_engine::budget::Halt::Error(error)) if error.code.name() == "unsupported" => {
            }
            halt => wrong
                .push(format!("{goal}\n  swipl {expected}\n  ours  {} {halt:?}", line.trim_end())),
        }
    }
    println!("{agreed} of {} calls agree, and {} differ", goals.len(), wrong.len());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(agreed > goals.len() * 95 / 100);
}
