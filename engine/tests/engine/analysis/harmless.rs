//! On other people's working programs, a preferred fix changes nothing that they do.

use std::path::PathBuf;

use mgtp_engine::diagnostic::{Code, Fix};
use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::all_reports;
use super::fixes::apply;
use crate::clingo;
use crate::termination::swipl;

/// Each program that has such fixes, and its text after all of them. The fixes for a loop have
/// their own tests.
fn fixed(folder: &str, language: Language) -> Vec<[String; 2]> {
    let corpus =
        PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus"));
    let table = std::fs::read_to_string(corpus.join(folder).join("expected.tsv")).unwrap();
    let mut pairs = Vec::new();
    for (name, _) in table.lines().skip(1).filter_map(|line| line.split_once('\t')) {
        let text =
            read::decode(&std::fs::read(corpus.join(folder).join(name)).unwrap()).unwrap().text;
        let mut reports = all_reports(&read::text(&text, language));
        reports.retain(|report| report.code != Code::InfiniteSld);
        let fixes =
            reports.into_iter().flat_map(|report| report.fixes).filter(|fix| fix.is_preferred);
        let merge = |mut all: Fix, next: Fix| {
            all.edits.extend(next.edits);
            all
        };
        pairs.extend(fixes.reduce(merge).map(|all| [text.to_string(), apply(&text, &all)]));
    }
    pairs
}

#[test]
#[ignore = "needs clingo and the corpus"]
fn corpus_programs_ground_as_before() {
    const SCRIPT: &str = r#"
import clingo, json, sys
def ground(text):
    control, rules = clingo.Control(["--warn=none"]), []
    class Observer:
        def rule(self, *parts): rules.append(str(parts))
        def weight_rule(self, *parts): rules.append(str(parts))
        def minimize(self, *parts): rules.append(str(parts))
        def output_atom(self, symbol, atom): rules.append(f"{symbol} {atom}")
    control.register_observer(Observer())
    control.add("base", [], text)
    control.ground([("base", [])])
    return rules
json.dump([ground(text) for text in json.load(sys.stdin)], sys.stdout)
"#;
    let pairs = fixed("asp", Language::Asp);
    assert!(pairs.len() >= 3, "{}", pairs.len());
    let ground: Vec<Vec<String>> = clingo::run(SCRIPT, &pairs.concat());
    for ([_, after], ground) in pairs.iter().zip(ground.chunks(2)) {
        assert!(ground[0] == ground[1], "{after}");
    }
}

#[test]
#[ignore = "needs swipl and the corpus"]
fn corpus_programs_in_prolog_keep_their_clauses() {
    let pairs =
        [fixed("prolog", Language::Prolog), fixed("termination", Language::Prolog)].concat();
    assert!(pairs.len() >= 60, "{}", pairs.len());
    // The texts are read as terms, and none is loaded.
    let facts = pairs
        .iter()
        .map(|[before, after]| format!("pair({:?}, {:?}).\n", before.as_bytes(), after.as_bytes()));
    let rules = "terms(Codes, Terms) :- open_string(Codes, In), \
                     findall(T, (repeat, read_term(In, T, [syntax_errors(quiet)]), (T == end_of_file -> !, fail ; true)), Terms).\n\
                 differs(B, A) :- terms(B, Bs), terms(A, As), nth1(N, Bs, One), nth1(N, As, Other), One \\=@= Other, print(One - Other), nl.\n";
    let text = facts.collect::<String>() + rules;
    assert_eq!(swipl::run(&text, "forall((pair(B, A), differs(B, A)), true), write(done)"), "done");
}
