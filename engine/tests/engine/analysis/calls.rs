use mgtp_engine::analysis::{Calls, Link, NegationLoop, negation_loop};
use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Literal, Predicate};
use mgtp_engine::read;

fn patterns(text: &str, language: Language, name: &str, arity: usize) -> Vec<String> {
    let calls = Calls::new(&read::text(text, language), &Budget::unlimited());
    let letters = |inputs: &[bool]| inputs.iter().map(|&it| if it { 'i' } else { 'o' }).collect();
    calls.patterns(&Predicate::new(name, arity)).iter().map(|it| letters(&it.inputs)).collect()
}

#[test]
fn patterns_flow_from_queries_and_modes() {
    let rules = "e(a, b). path(X, Y) :- e(X, Y). path(X, Y) :- e(X, Z), path(Z, Y).";
    for language in [Language::Mgtp, Language::Prolog] {
        assert_eq!(patterns(rules, language, "path", 2), [""; 0]);
        let asked = format!("{rules} ?- path(X, b).");
        assert_eq!(patterns(&asked, language, "path", 2), ["oi", "ii"]);
    }
    assert_eq!(patterns(&format!("{rules} #mode path(i, o)."), Language::Mgtp, "e", 2), ["io"]);
}

#[test]
fn a_deterministic_predicate_is_followed_in_its_ranked_order() {
    let text = include_str!("../../../../tests/cases/ackermann.mgtp");
    assert_eq!(patterns(text, Language::Mgtp, "f", 4), ["iiio"]);
}

fn loop_through_first_not(text: &str) -> Option<NegationLoop> {
    let program = read::text(text, Language::Mgtp);
    let clause = &program.clauses[0];
    negation_loop(&program, clause, clause.body.iter().find_map(Literal::negated).unwrap())
}

#[test]
fn a_not_is_stratified_or_on_an_odd_or_even_loop() {
    assert_eq!(loop_through_first_not("p :- not q. q :- r, not q."), None);
    let summary = |text| {
        let found = loop_through_first_not(text).unwrap();
        let names: Vec<&str> = found.steps.iter().map(|step| &*step.to.name).collect();
        (names.concat(), found.is_odd, found.meets_odd_loop)
    };
    assert_eq!(summary("p :- not p."), ("p".into(), true, true));
    assert_eq!(summary("p :- not q. q :- r. r :- not p."), ("qrp".into(), false, false));
    assert_eq!(summary("p :- not q. q :- r. r :- p."), ("qrp".into(), true, true));
    assert_eq!(summary("p :- not q. q :- not p. q :- not q."), ("qp".into(), false, true));
    let through_split = loop_through_first_not("p :- not q. p ; q.").unwrap();
    assert_eq!(through_split.steps[1].link, Link::Alternative);
}
