//! The search for a finite model of growing size, in the manner of Paradox.

mod distinct;
mod encode;
mod flatten;
mod listing;
mod model;
mod readable;
mod sizes;
mod typed;

pub(crate) use distinct::ConstantPolicy;
use distinct::Distinct;
pub(crate) use encode::advance;
use encode::{EncodingSize, ModelEncoding};
use flatten::Flat;
pub(crate) use listing::ModelListing;
pub(crate) use model::Interpretation;
pub(crate) use readable::readable_model;
use sizes::Sizes;

use crate::first_order::clauses::{
    FirstOrderMethod, FirstOrderVerdict, Problem, Purity, Sorts, Symbol, components,
};
use crate::sat::Backend;
use crate::sat::Log;
use crate::work::{Effort, Pause};

/// No encoding is attempted that would need more memory than this.
const MAX_BYTES: usize = u32::MAX as usize;

enum FinderStage {
    Waiting,
    Solving(Box<ModelEncoding>),
    /// With the number of clauses already found to hold.
    Checking(Interpretation, usize),
}

enum Found {
    Model(Interpretation),
    /// No size is left.
    Nothing,
    GaveUp,
}

pub(crate) struct FiniteModels<'a> {
    problem: &'a Problem,
    sorts: Sorts,
    flat: Flat,
    sizes: Sizes,
    stage: FinderStage,
    /// Whether running out of sizes is to count as a refutation. With functions, other methods find
    /// a better core. With constants kept apart, the sizes that a limited sort needs may be skipped.
    may_refute: bool,
    /// If so, the encodings that rule out the sizes tried so far.
    refuted: Vec<Log>,
    /// The predicates that are to be true only where they must be.
    minimised: &'a [Symbol],
}

impl<'a> FiniteModels<'a> {
    /// The problem's equality must be built in. None if it has no constants to keep apart.
    pub fn new(problem: &'a Problem, constants: ConstantPolicy) -> Option<Self> {
        let sorts = Sorts::infer(problem);
        if constants == ConstantPolicy::Apart && constants.sorts_apart(problem, &sorts).is_empty() {
            return None;
        }
        Some(Self::with(problem, sorts, constants, Purity::of(problem)))
    }

    fn with(problem: &'a Problem, sorts: Sorts, constants: ConstantPolicy, purity: Purity) -> Self {
        let flat = Flat::new(problem, &sorts, Distinct::find(problem, &sorts, constants), purity);
        let sizes = Sizes::smallest(problem, &sorts, &flat);
        let may_refute = problem.is_function_free() && constants == ConstantPolicy::Merged;
        Self {
            problem,
            sorts,
            flat,
            sizes,
            may_refute,
            stage: FinderStage::Waiting,
            refuted: Vec::new(),
            minimised: &[],
        }
    }

    /// None if the encoding is too large ever to be made.
    fn encode(&self, effort: &mut Effort) -> Result<Option<ModelEncoding>, Pause> {
        let extent = EncodingSize::of(&self.flat, &self.sizes.of_sort);
        if extent.bytes() > MAX_BYTES {
            return Ok(None);
        }
        effort.check_memory(extent.bytes() + self.bytes())?;
        // Encoding cannot pause halfway, so it starts only once enough steps are left for all of
        // it.
        if effort.left() < extent.steps() as u64 {
            return Err(Pause::Slice);
        }
        let (sizes, log) = (self.sizes.of_sort.clone(), self.may_refute.then(Log::default));
        Ok(Some(ModelEncoding::new(&self.flat, &self.sorts, sizes, log, effort)?))
    }

    /// The verdict when no size is left.
    fn exhausted(&self, effort: &Effort) -> FirstOrderVerdict {
        if !self.may_refute {
            return FirstOrderVerdict::GaveUp;
        }
        let used = self.refuted.iter().flat_map(|log| log.core(effort));
        FirstOrderVerdict::Refuted(used.chain(self.flat.distinct.sources.iter().copied()).collect())
    }

    fn find(&mut self, effort: &mut Effort) -> Result<Found, Pause> {
        let Problem { bank, clauses, .. } = self.problem;
        loop {
            match &mut self.stage {
                FinderStage::Waiting => match self.encode(effort)? {
                    Some(encoding) => self.stage = FinderStage::Solving(Box::new(encoding)),
                    None => return Ok(Found::GaveUp),
                },
                FinderStage::Solving(encoding) => {
                    let Some(blamed) = encoding.sorts_too_small(effort)? else {
                        let mut found = Interpretation::read(bank, &self.flat, encoding);
                        encoding.close();
                        readable::minimise(
                            &mut found,
                            self.minimised,
                            (bank, &self.flat, encoding),
                            effort,
                        );
                        self.stage = FinderStage::Checking(found, 0);
                        continue;
                    };
                    let whole = self.sizes.whole();
                    let has_grown = self.sizes.grow(&self.flat, &blamed);
                    if !has_grown || self.sizes.has_limited() && self.sizes.whole() > whole {
                        self.refuted.extend(encoding.log.take());
                    }
                    self.stage = FinderStage::Waiting;
                    if !has_grown {
                        return Ok(Found::Nothing);
                    }
                }
                FinderStage::Checking(found, checked) => {
                    let Some(clause) = clauses.get(*checked) else {
                        return Ok(Found::Model(std::mem::take(found)));
                    };
                    let mut holds = clause.literals.iter().any(|literal| {
                        let predicate = bank.symbol(literal.atom());
                        found.constant_value(predicate) == Some(literal.is_positive())
                    });
                    for part in components(bank, &clause.literals) {
                        let sort_of = |number| self.sorts.of_variable(*checked, number);
                        holds = holds || found.satisfies(bank, &part, sort_of, effort)?;
                    }
                    debug_assert!(holds, "the encoding admits an interpretation that is no model");
                    if !holds {
                        return Ok(Found::GaveUp);
                    }
                    *checked += 1;
                }
            }
        }
    }
}

impl FirstOrderMethod for FiniteModels<'_> {
    fn run(&mut self, effort: &mut Effort) -> Result<FirstOrderVerdict, Pause> {
        let model = match self.find(effort)? {
            Found::Model(model) => model,
            Found::Nothing => return Ok(self.exhausted(effort)),
            Found::GaveUp => return Ok(FirstOrderVerdict::GaveUp),
        };
        let (offsets, is_complete) = (vec![0; self.sorts.count()], !self.problem.hides_predicates);
        let atoms =
            model.atoms(&self.problem.bank, &self.sorts, self.sizes.whole(), &offsets, |_| true);
        Ok(atoms.map_or(FirstOrderVerdict::Satisfiable, |atoms| FirstOrderVerdict::Model {
            atoms,
            is_complete,
        }))
    }

    fn bytes(&self) -> usize {
        let current = match &self.stage {
            FinderStage::Solving(it) => it.solver.bytes() + it.log.as_ref().map_or(0, Log::bytes),
            FinderStage::Waiting | FinderStage::Checking(..) => 0,
        };
        current + 300 * self.flat.clauses.len() + self.refuted.iter().map(Log::bytes).sum::<usize>()
    }
}
