//! A finite model of a TPTP problem in the user's own terms, and why the conjecture fails in it.

mod failure;
mod formulas;
mod names;
mod report;
mod tables;
mod truth;

use std::sync::Arc;

use formulas::{Signature, Statement};
pub use report::{CounterModel, FailureStep, ModelSort, ModelTable, Witness};

use crate::first_order::clauses::{Bank, Sorts};
use crate::first_order::{Interpretation, readable_model};
use crate::program::Program;
use crate::work::Effort;

/// A model with sorts, and the user's formulas to evaluate in it.
#[derive(Debug)]
struct Structure {
    bank: Bank,
    sorts: Sorts,
    statements: Vec<Statement>,
    model: Interpretation,
    /// By sort and element.
    names: Vec<Vec<String>>,
}

/// With its atoms over one domain, unless they are too many. None if no finite model is found within the effort.
pub(crate) fn counter_model(
    program: &Program,
    effort: &mut Effort,
) -> Option<(CounterModel, Option<Vec<String>>)> {
    let Signature { problem, sorts, statements } = Signature::of(program);
    let bank = &problem.bank;
    let defined = Vec::from_iter(statements.iter().filter_map(|it| it.definition()));
    let is_defined = |symbol| defined.iter().any(|&(head, _)| bank.symbol(head) == symbol);
    let minimised =
        Vec::from_iter(bank.predicates().filter(|&it| bank.is_written(it) && !is_defined(it)));
    let model =
        readable_model(&problem, &sorts, &minimised, effort)?.within_guards(&problem, &sorts);
    let atoms = match program.has_types() {
        true => model.atoms_by_sort(&problem, &sorts),
        false => model.atoms_with_constants_apart(bank, &sorts),
    };
    let witnesses = names::goal_witnesses(&problem);
    let names = names::of_elements(bank, &sorts, &model, &witnesses);
    let declared_sorts = Vec::from_iter(problem.guards.iter().map(|(name, guard)| ModelSort {
        name: name.to_string(),
        elements: names[sorts.of_argument(*guard, 0)].clone(),
    }));
    let structure = Structure { bank: problem.bank, sorts, statements, model, names };
    let (witnesses, failure) = failure::explain(&structure, &witnesses, program, effort.budget());
    let (equal_constants, tables) = (structure.equal_constants(), structure.tables()?);
    let structure = Arc::new(structure);
    Some((
        CounterModel {
            witnesses,
            failure,
            sorts: declared_sorts,
            equal_constants,
            tables,
            structure,
        },
        atoms,
    ))
}
