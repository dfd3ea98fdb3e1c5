//! The program to explain, as answer-set statements, and the claim that is asked about.

use std::borrow::Cow;

use crate::budget::{Budget, Halt};
use crate::ground::asp::{Waivable, Waiver, instantiate, instantiate_with_waivers};
use crate::ground::{AtomId, GroundProgram, State};
use crate::program::asp::{Atom, Head, Statement, StatementKind, Term};
use crate::program::{Clause, Predicate, Program};
use crate::source::Location;
use crate::transform::asp::{Audience, Translated, Untranslatable};

/// The head of the rule that a goal becomes. No user can write this name.
const GOAL: &str = "#goal";
/// The head of the rule that `#show Term : Body` becomes, with the term as its argument.
pub(super) const SHOWN: &str = "#shown";

/// What is asked about.
pub(crate) enum Claim {
    /// Each of its arguments has one value.
    Atom(Atom),
    /// A term that `#show` may give. It has one value.
    Shown(Term),
    /// The constraint with the goal's body, and for MGTP the clause that it was made from.
    Goal(Box<Statement>, Option<Box<Clause>>),
}

pub(crate) struct Subject<'a> {
    /// It has no packed facts.
    pub program: &'a Program,
    pub(super) statements: Cow<'a, [Statement]>,
    /// For MGTP, the clause that each statement was made from.
    clauses: Vec<Option<&'a Clause>>,
    /// The numbers of the statements that only say what a constraint atom is, in order.
    implicit: Vec<usize>,
    /// The rules that give a claim which is no atom. They are numbered after the statements.
    added: Vec<Statement>,
    /// What the user wrote, if the claim is an MGTP goal.
    goal: Option<Box<Clause>>,
    pub(super) claimed: Option<Atom>,
}

/// What a conflict may hold of the statement, short of the rules of an odd loop.
fn forbids(statement: &Statement) -> Waivable {
    match &statement.kind {
        StatementKind::Edge(_) => Waivable::Whole,
        StatementKind::Rule(Head::Aggregate(head)) if !head.guards.is_empty() => Waivable::Bounds,
        StatementKind::Rule(_) if statement.head_atoms().next().is_none() => Waivable::Whole,
        _ => Waivable::Nothing,
    }
}

/// Whether an instance of it can be violated: it has no atom to give, or has bounds.
pub(crate) fn is_constraint(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Rule(_)) && forbids(statement) != Waivable::Nothing
}

impl<'a> Subject<'a> {
    pub fn new(program: &'a Program, claim: Option<Claim>) -> Result<Self, Untranslatable> {
        let mut statements = Cow::Borrowed(&program.asp.statements[..]);
        let (mut clauses, mut implicit) = (Vec::new(), Vec::new());
        if !program.dialect().is_answer_set {
            for Translated { statement, clause, is_implicit } in
                Audience::Explainer.statements(program)?
            {
                if is_implicit {
                    implicit.push(clauses.len());
                }
                statements.to_mut().push(statement);
                clauses.push(clause);
            }
        }
        let giving = |head: Atom, statement: &Statement| Statement {
            kind: StatementKind::Rule(Head::Literal(head.into())),
            ..statement.clone()
        };
        let shown = |term: &Term| Atom::new(term.span, SHOWN, [term.clone()].into());
        let (added, goal, claimed) = match claim {
            None => (Vec::new(), None, None),
            Some(Claim::Atom(atom)) => (Vec::new(), None, Some(atom)),
            Some(Claim::Shown(term)) => {
                let rules = statements.iter().filter_map(|statement| match &statement.kind {
                    StatementKind::Show(term) => Some(giving(shown(term), statement)),
                    _ => None,
                });
                (rules.collect(), None, Some(shown(&term)))
            }
            Some(Claim::Goal(goal, clause)) => {
                let head = Atom::new(goal.span, GOAL, Box::default());
                (vec![giving(head.clone(), &goal)], clause, Some(head))
            }
        };
        Ok(Self { program, statements, clauses, implicit, added, goal, claimed })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().chain(&self.added)
    }

    pub(super) fn statement(&self, number: usize) -> &Statement {
        self.statements.get(number).unwrap_or_else(|| &self.added[number - self.statements.len()])
    }

    /// What a conflict may hold of each statement, short of the rules of an odd loop.
    pub(super) fn waivable(&self) -> Vec<Waivable> {
        let mut extents = Vec::from_iter(self.all().map(forbids));
        self.implicit.iter().for_each(|&number| extents[number] = Waivable::Nothing);
        extents
    }

    pub(super) fn is_goal(&self, number: usize) -> bool {
        number >= self.statements.len() && self.claimed.as_ref().is_some_and(|it| it.name == GOAL)
    }

    /// What the user wrote, if that is MGTP.
    pub(super) fn clause(&self, number: usize) -> Option<&Clause> {
        if self.is_goal(number) {
            self.goal.as_deref()
        } else {
            self.clauses.get(number).copied().flatten()
        }
    }

    pub(super) fn location(&self, number: usize) -> Location {
        let span = self.statement(number).span;
        match self.program.sources.iter().any(|(file, _)| file == span.file) {
            true => self.program.sources.location(span),
            // A constraint atom is asked as a goal, which was read apart from the program.
            false => Location { file: "<goal>".into(), line: 1, span },
        }
    }

    pub fn ground(&self, budget: &Budget) -> Result<GroundProgram, Halt> {
        self.adopt(instantiate(self.program, self.all(), None, budget)?)
    }

    pub(super) fn ground_with_waivers(
        &self,
        wanted: Vec<Waivable>,
        budget: &Budget,
    ) -> Result<(GroundProgram, Vec<Waiver>), Halt> {
        let (ground, waivers) = instantiate_with_waivers(self.program, self.all(), wanted, budget)?;
        Ok((self.adopt(ground)?, waivers))
    }

    fn adopt(&self, mut ground: GroundProgram) -> Result<GroundProgram, Halt> {
        let is_mgtp = !self.program.dialect().is_answer_set;
        // MGTP has 64 bits, and stops at an undefined operation.
        if let Some(note) = ground.notes.first().filter(|_| is_mgtp) {
            let place = self.program.sources.location(note.span);
            return Err(Halt::Undecided(format!(
                "the arithmetic at {}:{} is undefined, or goes beyond 32 bits",
                place.file, place.line
            )));
        }
        let listed = &self.program.shown;
        let is_shown = |predicate: &Predicate| {
            let is_listed = || listed.iter().any(|mention| mention.predicate == *predicate);
            ![GOAL, SHOWN].contains(&&*predicate.name)
                && (!is_mgtp || listed.is_empty() || is_listed())
        };
        ground.shown_predicates.retain(|&it| is_shown(&ground.atoms.relations[it].predicate));
        Ok(ground)
    }

    /// The claimed atom, if it may be derived.
    pub(super) fn claimed_in(&self, ground: &mut GroundProgram) -> Option<AtomId> {
        let claimed = self.claimed.as_ref()?;
        let predicate = ground.atoms.number(&claimed.predicates().next()?)?;
        let atom = ground.atoms.find(predicate, &ground.values.evaluate_all(&claimed.pool[0])?);
        atom.filter(|&atom| ground.atoms.state(atom) != State::Named)
    }
}
