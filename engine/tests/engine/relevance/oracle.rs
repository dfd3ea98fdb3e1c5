//! The strategies and the adorned program against clingo.

use mgtp_engine::program::{Clause, Graph};
use mgtp_engine::task::{Status, Strategy};

use super::program;
use super::random::clause_set;
use super::strategies::{GOAL_DIRECTED, decide, features, prove_adorned};

/// The classical reading: every atom is free, and each clause is a constraint.
fn encode(text: &str) -> String {
    let program = program(text);
    let mut lines = vec!["term(a;b).".to_string(), "none. #project none/0.".into()];
    for predicate in Graph::new(&program.clauses).predicates.iter().filter(|it| it.name != "link") {
        let sign = if predicate.negative { "-" } else { "" };
        let arguments = ["", "(a;b)", "((a;b),(a;b))"][predicate.arity];
        lines.push(format!("{{ {sign}{}{arguments} }}.", predicate.name));
    }
    for (number, clause) in program.clauses.iter().enumerate() {
        match clause.single_head() {
            Some(atom) if atom.name == "link" => lines.push(clause.to_string()),
            _ => encode_clause(number, clause, &mut lines),
        }
    }
    lines.join("\n")
}

fn encode_clause(number: usize, clause: &Clause, lines: &mut Vec<String>) {
    let (names, range) = (&clause.variables, "term(X), term(Y), term(Z)");
    let met = format!("met({number},X,Y,Z)");
    for disjunct in &clause.head {
        let atoms = disjunct.atoms.iter().map(|atom| format!(", {}", atom.display(names)));
        let condition = disjunct.condition.iter().map(|it| format!(", {}", it.display(names)));
        lines.push(format!("{met} :- {range}{}.", atoms.chain(condition).collect::<String>()));
    }
    let body: String = clause.body.iter().map(|it| format!(", {}", it.display(names))).collect();
    lines.push(format!(":- {range}, not {met}{body}."));
}

#[test]
#[ignore = "needs clingo"]
fn every_strategy_and_the_adorned_program_agree_with_clingo() {
    let texts: Vec<_> = (1000..1500).map(|seed| clause_set(seed, features(seed))).collect();
    let encoded: Vec<_> = texts.iter().map(|text| encode(text)).collect();
    for (text, models) in texts.iter().zip(crate::clingo::models(&encoded)) {
        let expected = if models.is_empty() { Status::Unsatisfiable } else { Status::Satisfiable };
        let program = program(text);
        for strategy in GOAL_DIRECTED.into_iter().chain([Strategy::Plain, Strategy::Auto]) {
            assert_eq!(decide(&program, strategy).status, expected, "{strategy:?}\n{text}");
        }
        assert_eq!(prove_adorned(text), expected, "adorned\n{text}");
    }
}
