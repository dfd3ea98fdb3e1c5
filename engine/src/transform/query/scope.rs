//! A program and one query, as clauses in normal form, with what each part depends on.

use std::borrow::Cow;

use super::names::{QueryNames, atom_on, most_general};
use super::normal::{is_normal, normal_forms};
use crate::analysis::binding;
use crate::analysis::refutation::{clashing, is_goal, self_refuting};
use crate::program::{Atom, Clause, Disjunct, Graph, Literal, Origin, Predicate, Program, Query};

/// An atom of `assumed` says that the atom of `predicate` with the same arguments is assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Abducible {
    pub predicate: Predicate,
    pub assumed: Predicate,
}

#[derive(Clone, Debug)]
pub(crate) struct Scope<'a> {
    pub program: &'a Program,
    pub clauses: Vec<Cow<'a, Clause>>,
    pub graph: Graph,
    pub names: QueryNames,
    /// Its arguments are the query's named variables.
    pub answer: Predicate,
    pub abducibles: Vec<Abducible>,
    /// The clauses that can refute a model.
    pub(super) goals: Vec<usize>,
    /// The predicates that can refute a model by themselves, so that all their atoms matter.
    pub(super) self_refuting: Vec<usize>,
}

impl<'a> Scope<'a> {
    pub fn new(program: &'a Program, query: &Query) -> Self {
        let mut names = QueryNames::avoiding(program);
        let named = query.answer_variables().map(|(variable, _)| variable);
        let answer = atom_on(names.fresh("answer"), named, query.span);
        let asking =
            Clause::axiom(query.body.clone(), vec![answer.clone().into()], query.variables.clone());
        let mut added = vec![Clause { span: query.span, origin: Origin::Derived, ..asking }];
        let mut abducibles = Vec::new();
        for abducible in &program.abducibles {
            added.extend(normal_forms(program, abducible, &mut names));
            let last = added.pop().into_iter();
            added.extend(last.flat_map(|last| choice(last, &mut names, &mut abducibles)));
        }
        let mut clauses = Vec::with_capacity(program.clauses.len() + added.len());
        for clause in
            program.clauses.iter().map(Cow::Borrowed).chain(added.into_iter().map(Cow::Owned))
        {
            if is_normal(program, &clause) {
                clauses.push(clause);
            } else {
                clauses
                    .extend(normal_forms(program, &clause, &mut names).into_iter().map(Cow::Owned));
            }
        }
        let graph = Graph::of(clauses.iter().map(|clause| &**clause));
        clauses.extend(clashing(&graph).map(|pair| Cow::Owned(clash(&graph, pair))));
        let goals = (0..clauses.len()).filter(|&number| is_goal(&clauses[number])).collect();
        let self_refuting = self_refuting(program, &graph, |number| &clauses[number]);
        let answer = answer.predicate();
        Self { program, clauses, graph, names, answer, abducibles, goals, self_refuting }
    }

    pub fn number(&self, predicate: &Predicate) -> usize {
        self.graph.number(predicate).expect("the graph holds every predicate of the clauses")
    }

    /// Whether the magic rules settle the predicate. No answer is settled before the constraints are.
    pub fn is_fixed(&self, predicate: usize) -> bool {
        self.graph.component(predicate).is_fixed
            && !(self.has_constraints() && self.graph.predicates[predicate] == self.answer)
    }

    pub fn has_constraints(&self) -> bool {
        !self.goals.is_empty() || !self.self_refuting.is_empty()
    }

    /// Leaves out the check that the rest of the program has a model.
    pub fn drop_constraints(&mut self) {
        self.goals.clear();
        self.self_refuting.clear();
    }

    /// For each predicate, whether the query or a constraint depends on it.
    pub fn cone(&self) -> Vec<bool> {
        let mut roots = self.self_refuting.clone();
        roots.push(self.number(&self.answer));
        for &goal in &self.goals {
            self.clauses[goal].visit_atoms(&mut |atom| roots.push(self.number(&atom.predicate())));
        }
        self.graph.cone(roots)
    }

    /// The clauses that the query or a constraint depends on, as they are.
    pub fn relevant_clauses(&self) -> impl Iterator<Item = &Clause> {
        let cone = self.cone();
        let defining = self.graph.definitions.iter().zip(cone).filter(|&(_, is_needed)| is_needed);
        let mut numbers: Vec<usize> =
            defining.flat_map(|(clauses, _)| clauses).chain(&self.goals).copied().collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().map(|number| &*self.clauses[number])
    }

    pub fn is_range_restricted(&self) -> bool {
        self.relevant_clauses().all(binding::is_range_restricted)
    }

    /// Whether the query's answers are the same in every model, and no constraint can force an
    /// assumption. Then they can be found apart from the check that there is a model.
    pub fn is_separable(&self) -> bool {
        let (answer, cone) = (self.number(&self.answer), self.cone());
        self.graph.component(answer).is_fixed
            && !self.abducibles.iter().any(|abducible| cone[self.number(&abducible.assumed)])
            && !self.has_constraint_atoms(&self.graph.cone([answer]))
    }

    /// Whether the query or a constraint depends on one. Magic rules cannot pass their subsets.
    pub fn needs_constraint_atoms(&self) -> bool {
        self.has_constraint_atoms(&self.cone())
    }

    fn has_constraint_atoms(&self, cone: &[bool]) -> bool {
        self.program.declarations.iter().any(|declaration| {
            let predicate = Predicate::new(declaration.name.clone(), declaration.positions.len());
            self.graph.number(&predicate).is_some_and(|number| cone[number])
        })
    }

    /// A Horn program whose answers include all of this one's: `not` is dropped, and every disjunct holds.
    pub fn relaxed(&self) -> Self {
        let mut clauses = Vec::new();
        for clause in &self.clauses {
            if clause.single_head().is_some() && clause.body.iter().all(|it| it.negated().is_none())
            {
                clauses.push(clause.clone());
                continue;
            }
            for disjunct in &clause.head {
                let body = clause.body.iter().chain(&disjunct.condition);
                let body: Vec<Literal> =
                    body.filter(|it| it.negated().is_none()).cloned().collect();
                let horn = |atom: &Atom| clause.derive(body.clone(), vec![atom.clone().into()]);
                clauses.extend(disjunct.atoms.iter().map(horn).map(Cow::Owned));
            }
        }
        let graph = Graph::of(clauses.iter().map(|clause| &**clause));
        let (names, answer) = (self.names.clone(), self.answer.clone());
        let (abducibles, goals, self_refuting) = Default::default();
        Self {
            program: self.program,
            clauses,
            graph,
            names,
            answer,
            abducibles,
            goals,
            self_refuting,
        }
    }
}

/// `#abducible A : C` as `C -> spared_A ; assumed_A` and, once for each predicate, `assumed_A -> A`.
fn choice(clause: Clause, names: &mut QueryNames, known: &mut Vec<Abducible>) -> Vec<Clause> {
    let Some(atom) = clause.single_head() else { return Vec::new() };
    let [spared, assumed] = ["spared", "assumed"].map(|role| names.cast(role, atom));
    let abducible = Abducible { predicate: atom.predicate(), assumed: assumed.predicate() };
    let head = [spared, assumed].map(Disjunct::from).into();
    let mut clauses = vec![clause.derive(clause.body.clone(), head)];
    if !known.contains(&abducible) {
        let (general, variables) = most_general(&abducible.predicate, atom.span);
        let assumed = names.cast("assumed", &general);
        clauses.push(Clause {
            variables,
            ..clause.derive(vec![assumed.into()], vec![general.into()])
        });
        known.push(abducible);
    }
    clauses
}

/// `-p(X), p(X) -> false`
fn clash(graph: &Graph, pair: [usize; 2]) -> Clause {
    let [(negative, variables), (positive, _)] =
        pair.map(|number| most_general(&graph.predicates[number], Default::default()));
    Clause::axiom(vec![negative.into(), positive.into()], Vec::new(), variables)
}
