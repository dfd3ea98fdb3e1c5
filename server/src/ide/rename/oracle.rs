//! A rename that is accepted with no caveat keeps the results, as clingo and SWI-Prolog give them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use fastrand::Rng;

use super::*;
use crate::ide::fixture::{Fixture, apply};

/// It sorts last, and stands in no program, so putting the old name back is plain replacement.
const NEW: &str = "zzrenamed";

struct Renamed {
    before: String,
    old_name: String,
    after: String,
}

/// The text with each of up to `most` predicates and functions renamed, where that is accepted.
fn renamings(file_name: &str, text: &str, most: usize, random: &mut Rng) -> Vec<Renamed> {
    let fixture = Fixture::new(&format!("//- {file_name}\n{text}"));
    let file = fixture.file();
    let mut seen = HashSet::new();
    let mut places = Vec::from_iter(file.unit.symbols().all());
    random.shuffle(&mut places);
    places.retain(|it| !matches!(it.symbol, Symbol::Variable(..)) && seen.insert(&it.symbol));
    let accepted = places.into_iter().filter_map(|place| {
        let offset = place.span.range().start;
        let edits = rename(&fixture.snapshot, &file, offset, NEW, &Budget::unlimited()).ok()?;
        caveat(&file, offset, NEW).is_none().then(|| Renamed {
            before: text.into(),
            old_name: text[place.span.range()].into(),
            after: apply(text, edits.into_iter().map(|edit| (edit.range, NEW))),
        })
    });
    accepted.take(most).collect()
}

fn corpus(folder: &str, extension: &str) -> Vec<String> {
    let corpus =
        PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus"));
    let mut paths =
        Vec::from_iter(corpus.join(folder).read_dir().unwrap().map(|it| it.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|it| it == extension));
    paths.sort();
    paths.iter().filter_map(|path| std::fs::read_to_string(path).ok()).collect()
}

fn output(command: &mut Command, input: &Path) -> String {
    let output = command.arg(input).stdin(Stdio::null()).output().expect("the oracle is on PATH");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Prints the renamings that change the ground atoms or, where they are few, the models.
const CLINGO: &str = r#"
import clingo, functools, json, sys
@functools.cache
def run(text):
    control = clingo.Control(["100", "--warn=none", "--opt-mode=enum", "--solve-limit=500"])
    control.add("base", [], text)
    control.ground([("base", [])])
    atoms = [str(atom.symbol) for atom in control.symbolic_atoms]
    models = []
    keep = lambda model: models.append([*map(str, model.symbols(shown=True)), str(model.cost)])
    return atoms, models if control.solve(on_model=keep).exhausted else None
for before, name, after in json.load(open(sys.argv[1])):
    restored = lambda atoms: sorted(atom.replace("zzrenamed", name) for atom in atoms)
    (atoms, models), (new_atoms, new_models) = run(before), run(after)
    are_listed = models is not None and new_models is not None
    if restored(atoms) != restored(new_atoms) or (
        are_listed and sorted(map(restored, models)) != sorted(map(restored, new_models))
    ):
        print(name, after)
"#;

fn check_with_clingo(all: &[Renamed]) {
    let input = tempfile::NamedTempFile::new().unwrap();
    let cases = Vec::from_iter(all.iter().map(|it| [&it.before, &it.old_name, &it.after]));
    serde_json::to_writer(&input, &cases).unwrap();
    assert_eq!(output(Command::new("python3").args(["-c", CLINGO]), input.path()), "");
}

/// What the first answers to `goal` print, or its error.
fn swipl(text: &str, goal: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program.pl");
    std::fs::write(&path, text).unwrap();
    let goal =
        format!("catch(forall(limit(20, {goal}), writeln(yes)), error(E, _), writeq(E)), halt(0)");
    output(Command::new("swipl").args(["-q", "-g", &goal]), &path)
}

#[test]
#[ignore = "needs clingo and the corpus"]
fn corpus_programs_keep_their_models() {
    let mut random = Rng::with_seed(1);
    let texts = corpus("asp", "lp").into_iter().filter(|text| text.len() < 3000);
    let all = Vec::from_iter(texts.flat_map(|text| renamings("a.lp", &text, 3, &mut random)));
    assert!(all.len() >= 400, "{}", all.len());
    check_with_clingo(&all);
}

#[test]
#[ignore = "needs clingo"]
fn random_answer_set_programs_keep_their_models() {
    const STATEMENTS: &[&str] = &[
        "p(a;b).",
        "p(f(1;2,3)).",
        "p(1;2,3).",
        "-p(c).",
        "{ q(X) : p(X) }.",
        "r :- p(2,3).",
        "r :- p(f(2,3)), not -p(a).",
        "s(X) :- p(X), p(Y), X < Y.",
        "s(M) :- M = #max { X : p(X) }.",
        "#show p/1.",
        "#show -p/1.",
        "#show f(X) : q(X).",
        "#show a.",
        "#external q(a). [true]",
        "#project q/1.",
        "#defined q/1.",
        "#heuristic q(a). [1,true]",
        "#const c = b.",
        "#minimize { 1,f(X) : q(X) }.",
        "#edge (a,b) : q(a).",
        "s(X) :- p(f(X)).",
        "s((a,-b)).",
        "s(X) :- p(X), a < X < c.",
        "q(b) ; r :- p(a) : p(b).",
        "#project q(X) : p(X).",
    ];
    let mut random = Rng::with_seed(2);
    let mut all = Vec::new();
    for _ in 0..60 {
        let text = random.choose_multiple(STATEMENTS.iter().copied(), 7).join("\n");
        all.extend(renamings("a.lp", &text, 9, &mut random));
    }
    assert!(all.len() >= 200, "{}", all.len());
    check_with_clingo(&all);
}

fn check_with_swipl(all: &[Renamed], goal: &str) {
    for same_text in all.chunk_by(|one, other| one.before == other.before) {
        let right = swipl(&same_text[0].before, goal);
        for Renamed { old_name, after, .. } in same_text.iter().filter(|it| it.old_name != goal) {
            assert_eq!(swipl(after, goal).replace(NEW, old_name), right, "{old_name} in\n{after}");
        }
    }
}

#[test]
#[ignore = "needs swipl and the corpus"]
fn corpus_programs_in_prolog_run_as_before() {
    let mut random = Rng::with_seed(3);
    let texts = corpus("prolog", "pl");
    let all = Vec::from_iter(texts.iter().flat_map(|text| renamings("a.pl", text, 4, &mut random)));
    assert!(all.len() >= 24, "{}", all.len());
    check_with_swipl(&all, "top");
}

/// The exercises have their tests in them. Every eighth keeps this test short.
#[test]
#[ignore = "needs swipl and the corpus"]
fn corpus_exercises_pass_their_tests_as_before() {
    let mut random = Rng::with_seed(4);
    let texts = corpus("exercises", "pl").into_iter().step_by(8);
    let all = Vec::from_iter(texts.flat_map(|text| renamings("a.pl", &text, 2, &mut random)));
    assert!(all.len() >= 12, "{}", all.len());
    check_with_swipl(&all, "(set_prolog_flag(argv, ['--all']), run_tests)");
}

/// Each goal stands alone, so that no other one gives a reason to refuse.
#[test]
#[ignore = "needs swipl"]
fn names_that_reach_a_built_in_through_data_are_not_left_behind() {
    const GOALS: &[&str] = &[
        "maplist(assertz, [p(2), p(3)]), findall(Y, p(Y), X)",
        "maplist(retractall, [p(_)]), findall(Y, p(Y), X)",
        "maplist(clause, [p(X)], _)",
        "maplist(current_predicate, [p/X])",
        "foldl(call, [q, q], 0, X)",
        "maplist(call, [p], [X])",
        "maplist(call, [p(X)])",
        "maplist(once, [p(X)])",
        "maplist(ignore, [p(X)])",
        "maplist(maplist, [p], [[X]])",
        "maplist(',', [p(X)], [true])",
        "maplist(apply, [p], [[X]])",
        "include(call, [p(1)], L), length(L, X)",
        "call(call, p, X)",
        "call(call(call), p(X))",
        "call(findall(Y), p(Y), X)",
        "call(forall(true), p(X))",
        "L = [p(X)], concurrent(1, L, [])",
        "F = \"~@\", format(F, [p(X)])",
        "term_to_atom(G, 'p(_)'), G",
        "maplist(term_to_atom, [G], ['p(_)']), G",
        "term_string(G, \"true, p(_)\"), G",
        "atom_string(P, \"p\"), call(P, X)",
        "atom_codes(P, `p`), call(P, X)",
        "format(atom(P), \"~w\", [p]), call(P, X)",
        "format(atom(P), \"p\", []), call(P, X)",
    ];
    let mut all = Vec::new();
    for goal in GOALS {
        let text = format!(
            ":- dynamic p/1.\np(1). q(X, Y) :- Y is X + 1.\ntop :- {goal}, ignore(X = 0), writeq(X).\n"
        );
        assert!(swipl(&text, "top").ends_with("yes\n"), "{goal}");
        let fixture = Fixture::new(&format!("//- a.pl\n{text}"));
        for (old_name, head) in [("p", "p(1)."), ("q", "q(X, Y)")] {
            // A caveat is no excuse here.
            let (offset, budget) = (text.find(head).unwrap(), Budget::unlimited());
            if let Ok(edits) = rename(&fixture.snapshot, &fixture.file(), offset, NEW, &budget) {
                let after = apply(&text, edits.into_iter().map(|edit| (edit.range, NEW)));
                all.push(Renamed { before: text.clone(), old_name: old_name.into(), after });
            }
        }
    }
    // The predicate that the goal does not name can still be renamed.
    assert!(all.len() >= GOALS.len(), "{}", all.len());
    check_with_swipl(&all, "top");
}

#[test]
#[ignore = "needs swipl"]
fn random_prolog_programs_run_as_before() {
    const RULES: &str = ":- dynamic p/1, r/1.\np(a). p(b). q(X, f(X)) :- p(X). job(p). job(q(a)).\n\
                         run(G, X) :- call(G, X).\n";
    const GOALS: &[&str] = &[
        "p(X)",
        "run(p, X)",
        "run(q(b), X)",
        "clause(p(X), true)",
        "current_predicate(q/X)",
        "job(G), call(G, X)",
        "G =.. [p, X], G",
        "findall(Y, user:p(Y), X)",
        "retract(p(X))",
        "assertz((r(Y) :- p(Y))), r(X)",
        "maplist(q, [a], X)",
        "setof(Y, p(Y), X)",
        "job(X)",
        "predicate_property(q(_, _), number_of_clauses(X))",
        "apply(p, [X])",
        "q(_, f(X))",
        "atom_length(a, X)",
        "X is max(1, 2)",
        "aggregate_all(count, p(_), X)",
        "bagof(Y, Z^q(Y, Z), X)",
    ];
    let mut random = Rng::with_seed(4);
    let mut all = Vec::new();
    for goal in GOALS {
        let other = random.choice(GOALS).unwrap();
        let text = format!("{RULES}top :- {goal}, writeq(X).\ntop :- {other}, writeq(X).\n");
        all.extend(renamings("a.pl", &text, 5, &mut random));
    }
    assert!(all.len() >= 60, "{}", all.len());
    check_with_swipl(&all, "top");
}
