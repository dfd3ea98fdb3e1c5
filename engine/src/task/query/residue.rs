//! What is left once the magic rules have run: a finite ground program, one rule for each case.

use rustc_hash::FxHashMap;

use super::finder::{Finder, Wish, Witness};
use super::saturation::Row;
use super::sink::{Flow, Sink};
use crate::budget::{Budget, Halt};
use crate::diagnostic::{Code, Diagnostic};
use crate::generate::{AtomId, Pattern, Search};
use crate::program::{Atom, Clause, Disjunct, Literal, Predicate, Term};
use crate::sat::Lit;
use crate::stable::{Rule, StableModels};
use crate::term::{TermId, Terms};
use crate::transform::query::Scope;

/// Ground atoms, by the number of their predicate in the scope.
#[derive(Default)]
pub(super) struct Atoms {
    /// None for an atom that stands for a conjunctive disjunct.
    pub all: Vec<Option<(usize, Row)>>,
    numbers: FxHashMap<(usize, Row), usize>,
}

impl Atoms {
    fn intern(&mut self, key: (usize, Row)) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.all.push(Some(key.clone()));
            self.all.len() - 1
        })
    }

    pub fn find(&self, predicate: usize, row: &[TermId]) -> Option<usize> {
        self.numbers.get(&(predicate, row.into())).copied()
    }

    fn of(&self, predicate: usize) -> Vec<(usize, Row)> {
        let known = self.all.iter().enumerate().filter_map(|(at, atom)| Some((at, atom.as_ref()?)));
        known
            .filter(|(_, atom)| atom.0 == predicate)
            .map(|(at, atom)| (at, atom.1.clone()))
            .collect()
    }
}

pub(super) struct Residue<'s, 'p> {
    /// The saturated magic rules.
    pub first: &'s mut Search<'p>,
    pub atoms: Atoms,
    pub models: StableModels,
    /// For each rule, the atom of the first step that it was made from, if any.
    pub cases: Vec<Option<AtomId>>,
    /// The answer predicate and then the assumed ones, each with its atoms.
    watched: Vec<(usize, Vec<(usize, Row)>)>,
    /// How many answers were in question at the last call.
    last_open: usize,
}

impl<'s, 'p> Residue<'s, 'p> {
    pub fn new(
        scope: &Scope,
        choices: &[Clause],
        first: &'s mut Search<'p>,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut grounder = Grounder {
            scope,
            first,
            atoms: Atoms::default(),
            rules: Vec::new(),
            cases: Vec::new(),
        };
        choices.iter().try_for_each(|choice| grounder.choice(choice, budget))?;
        let answer = scope.number(&scope.answer);
        if scope.is_fixed(answer) {
            for fact in grounder.rows(&scope.answer) {
                let head = grounder.atoms.intern((answer, grounder.first.arguments(fact).into()));
                grounder.add(Rule { heads: [head].into(), ..Rule::default() }, Some(fact));
            }
        }
        let Grounder { first, atoms, rules, cases, .. } = grounder;
        let assumed = scope.abducibles.iter().map(|abducible| scope.number(&abducible.assumed));
        let watched = std::iter::once(answer).chain(assumed).map(|it| (it, atoms.of(it))).collect();
        let models = StableModels::new(atoms.all.len(), rules, budget)?;
        Ok(Self { first, atoms, models, cases, watched, last_open: usize::MAX })
    }

    fn literals<'r>(
        &self,
        watched: usize,
        rows: &'r [Row],
    ) -> impl Iterator<Item = Lit> + use<'_, 'r, 's, 'p> {
        let atoms =
            rows.iter().filter_map(move |row| self.atoms.find(self.watched[watched].0, row));
        atoms.map(|atom| self.models.literal(atom))
    }

    /// While each model settles a fair share of the open answers, it pays to lean towards them all.
    /// The solver decides new variables first, so a new switch for each answer does that.
    fn lean_towards(&mut self, wanted: &[Lit], guard: Lit) {
        if wanted.len() < self.last_open - self.last_open / 16 && wanted.len() > 1 {
            for &answer in wanted {
                let is_off = self.models.solver.variable();
                self.models.solver.add([!guard, is_off, answer]);
            }
        }
        self.last_open = wanted.len();
    }
}

impl Finder for Residue<'_, '_> {
    fn find(&mut self, wish: Wish, sink: &mut Sink) -> Flow<Option<Witness>> {
        let guard = self.models.solver.variable();
        let mut clauses: Vec<Vec<Lit>> = Vec::new();
        if let Some((rows, holds)) = wish.some_of {
            let wanted: Vec<Lit> = self.literals(0, rows).map(|it| it.signed(holds)).collect();
            self.lean_towards(&wanted, guard);
            clauses.push(wanted);
        }
        for set in wish.barred {
            let members = set.iter().enumerate().flat_map(|(at, rows)| self.literals(at + 1, rows));
            clauses.push(members.map(|assumed| !assumed).collect());
        }
        let mut assumptions = vec![guard];
        for (allowed, (_, atoms)) in wish.allowed.into_iter().flatten().zip(&self.watched[1..]) {
            let others = atoms.iter().filter(|(_, row)| !allowed.contains(row));
            assumptions.extend(others.map(|&(atom, _)| !self.models.literal(atom)));
        }
        clauses
            .into_iter()
            .for_each(|clause| self.models.solver.add(clause.into_iter().chain([!guard])));
        let model = self.models.solve(&assumptions, sink.budget)?;
        self.models.solver.add([!guard]);
        sink.work += 1 + self.atoms.all.len() as u64 / 1024;
        Ok(model.map(|model| {
            let mut holding = self.watched.iter().map(|(_, atoms)| {
                atoms
                    .iter()
                    .filter(|(atom, _)| model.holds[*atom])
                    .map(|(_, row)| row.clone())
                    .collect()
            });
            Witness { answers: holding.next().unwrap_or_default(), assumed: holding.collect() }
        }))
    }

    fn terms(&self) -> &Terms {
        self.first.terms()
    }
}

/// An atom of a choice, compiled.
struct Template {
    predicate: usize,
    arguments: Vec<Pattern>,
}

/// A disjunct of a choice, compiled.
struct Alternative<'c> {
    atoms: Vec<Template>,
    /// The atom that stands for its condition, and its rows by the arguments of their case.
    options: Option<(&'c Atom, FxHashMap<Row, Vec<AtomId>>)>,
}

struct Grounder<'g, 's, 'p> {
    scope: &'g Scope<'g>,
    first: &'s mut Search<'p>,
    atoms: Atoms,
    rules: Vec<Rule>,
    cases: Vec<Option<AtomId>>,
}

const BYTES_PER_RULE: usize = 400;

impl Grounder<'_, '_, '_> {
    fn add(&mut self, rule: Rule, case: Option<AtomId>) {
        self.rules.push(rule);
        self.cases.push(case);
    }

    fn rows(&self, predicate: &Predicate) -> Vec<AtomId> {
        self.first.graph().number(predicate).map_or(Vec::new(), |it| self.first.rows(it).to_vec())
    }

    /// The arguments of a case or an option are distinct variables.
    fn bind(&self, pattern: &Atom, atom: AtomId, bindings: &mut [TermId]) {
        let variables = pattern.arguments.iter().filter_map(Term::as_variable);
        variables
            .zip(self.first.arguments(atom))
            .for_each(|(it, &value)| bindings[it.index()] = value);
    }

    fn templates<'a>(&mut self, atoms: impl Iterator<Item = &'a Atom>) -> Vec<Template> {
        let template = |atom: &Atom| {
            let compile = |term| Pattern::new(term, self.first.terms_mut());
            let arguments = atom.arguments.iter().filter_map(compile).collect();
            Template { predicate: self.scope.number(&atom.predicate()), arguments }
        };
        atoms.map(template).collect()
    }

    fn alternative<'c>(
        &mut self,
        disjunct: &'c Disjunct,
        case: &Atom,
        bindings: &mut [TermId],
    ) -> Alternative<'c> {
        let options = disjunct.condition.first().and_then(Literal::positive).map(|option| {
            let mut by_case = FxHashMap::<Row, Vec<AtomId>>::default();
            for row in self.rows(&option.predicate()) {
                self.bind(option, row, bindings);
                let key = case
                    .arguments
                    .iter()
                    .filter_map(Term::as_variable)
                    .map(|it| bindings[it.index()]);
                by_case.entry(key.collect()).or_default().push(row);
            }
            (option, by_case)
        });
        Alternative { atoms: self.templates(disjunct.atoms.iter()), options }
    }

    fn choice(&mut self, choice: &Clause, budget: &Budget) -> Result<(), Halt> {
        let Some(case) = choice.body[0].positive() else { return Ok(()) };
        let bindings = &mut vec![TermId::NONE; choice.variables.len()];
        let positive = self.templates(choice.body[1..].iter().filter_map(Literal::positive));
        let negative = self.templates(choice.body.iter().filter_map(Literal::negated));
        let alternatives: Vec<_> =
            choice.head.iter().map(|it| self.alternative(it, case, bindings)).collect();
        for row in self.rows(&case.predicate()) {
            budget.tick_holding(|| self.first.bytes() + self.rules.len() * BYTES_PER_RULE)?;
            self.bind(case, row, bindings);
            let mut heads = Vec::new();
            for Alternative { atoms, options } in &alternatives {
                let Some((option, by_case)) = options else {
                    heads.push(self.head(atoms, bindings, choice)?);
                    continue;
                };
                for &own in by_case.get(self.first.arguments(row)).into_iter().flatten() {
                    self.bind(option, own, bindings);
                    heads.push(self.head(atoms, bindings, choice)?);
                }
            }
            heads.sort_unstable();
            heads.dedup();
            let positive = self.ground(&positive, bindings, choice)?;
            let negative = self.ground(&negative, bindings, choice)?;
            self.add(Rule { heads: heads.into(), positive, negative }, Some(row));
        }
        Ok(())
    }

    /// A conjunction gets an atom of its own, which derives its members and follows from them.
    fn head(
        &mut self,
        atoms: &[Template],
        bindings: &[TermId],
        choice: &Clause,
    ) -> Result<usize, Halt> {
        let members = self.ground(atoms, bindings, choice)?;
        if let [only] = members[..] {
            return Ok(only);
        }
        let whole = self.atoms.all.len();
        self.atoms.all.push(None);
        for &member in &members {
            self.add(
                Rule { heads: [member].into(), positive: [whole].into(), ..Rule::default() },
                None,
            );
        }
        self.add(Rule { heads: [whole].into(), positive: members, ..Rule::default() }, None);
        Ok(whole)
    }

    fn ground(
        &mut self,
        atoms: &[Template],
        bindings: &[TermId],
        choice: &Clause,
    ) -> Result<Box<[usize]>, Halt> {
        let ground = |atom: &Template| {
            let values = atom.arguments.iter().map(|it| it.value(bindings, self.first.terms_mut()));
            let row = values.collect::<Result<Row, _>>();
            let row = row.map_err(|fault| {
                Diagnostic::new(Code::Arithmetic, choice.span, fault.to_string())
            })?;
            Ok(self.atoms.intern((atom.predicate, row)))
        };
        atoms.iter().map(ground).collect()
    }
}
