//! Which queries the machine can answer.

use super::Rule;
use super::builtin::COMPARISONS;
use crate::program::{Declaration, Graph, Literal, LiteralKind, Predicate, Program, Query, Style};

/// The reason, if the rule does not apply to the query.
pub fn obstacle(program: &Program, graph: &Graph, query: &Query, rule: Rule) -> Option<String> {
    let mut goals = Vec::new();
    query.body.iter().for_each(|literal| literal.visit_atoms(&mut |atom| goals.push(atom)));
    let cone = graph.cone(goals.iter().filter_map(|goal| graph.number(&goal.predicate())));
    let mut needed = (0..cone.len()).filter(|&number| cone[number]);
    let clauses = |number: usize| graph.definitions[number].iter().map(|&at| &program.clauses[at]);
    let line = |span| program.sources.location(span).line;
    if program.dialect().is_top_down {
        let is_impure = |literal: &&Literal| !may_be_reordered(program, graph, literal);
        let bodies = needed.flat_map(clauses).flat_map(|clause| &clause.body);
        let impure =
            query.body.iter().chain(bodies).find(is_impure).filter(|_| rule == Rule::Ranked)?;
        return Some(format!(
            "the goal on line {} may depend on the order of its body",
            line(impure.span)
        ));
    }
    let is_special = |predicate: &Predicate| {
        let declares =
            |it: &Declaration| it.name == predicate.name && it.positions.len() == predicate.arity;
        let heads = program.abducibles.iter().flat_map(|clause| clause.head_atoms());
        if program.declarations.iter().any(declares) {
            Some(format!("`{predicate}` is a constraint atom"))
        } else {
            let is_abducible = heads.into_iter().any(|head| head.predicate() == *predicate);
            is_abducible.then(|| format!("`{predicate}` is abducible"))
        }
    };
    if program.dialect().is_classical {
        return Some("a TPTP problem has no backward clauses".into());
    }
    goals.iter().find_map(|goal| is_special(&goal.predicate())).or_else(|| {
        needed.find_map(|number| {
            let predicate = &graph.predicates[number];
            if let Some(forward) = clauses(number).find(|clause| !clause.is_backward()) {
                Some(format!("`{predicate}` has a forward clause, on line {}", line(forward.span)))
            } else if !graph.component(number).is_stratified {
                Some(format!("`{predicate}` is in a loop through `not`"))
            } else {
                is_special(predicate)
            }
        })
    })
}

/// Whether the Prolog goal means the same whenever it is run.
fn may_be_reordered(program: &Program, graph: &Graph, literal: &Literal) -> bool {
    let LiteralKind::Atom(atom) = &literal.kind else { return false };
    let predicate = atom.predicate();
    let clauses = graph.number(&predicate).map_or(&[][..], |number| &graph.definitions[number]);
    if clauses.is_empty() {
        let is_comparison = COMPARISONS.iter().any(|&(_, of_numbers, _)| atom.name == of_numbers);
        return predicate.arity == 2 && (is_comparison || matches!(&*atom.name, "=" | "is"));
    }
    program.clauses[clauses[0]].style != Style::Committed
        && program.tabled.iter().all(|mention| mention.predicate != predicate)
}
