//! Turns clauses into rules.

use super::atoms::Layout;
use super::candidate::Candidate;
use super::pattern::Pattern;
use super::rule::{AtomPattern, Disjunct, Goal, HeadAtom, Member, Rule, Stored, Written};
use super::rules::Rules;
use super::widening::{Role, roles};
use crate::analysis::subsets::arguments;
use crate::budget::{Budget, Halt};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Atom, Clause, Graph, Literal, LiteralKind, Program, Term, TermKind};
use crate::source::Span;
use crate::term::{Comparison, Terms};

type Compiled<T> = Result<T, Box<Diagnostic>>;

fn unsupported(span: Span, what: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(
        Code::Unsupported,
        span,
        format!("model generation cannot run {what}"),
    ))
}

/// The rules of a program, and the empty candidate that knows the atoms that they name.
pub(super) fn compile(
    program: &Program,
    terms: Terms,
    instantiates: bool,
    budget: &Budget,
) -> Result<(Rules, Candidate), Halt> {
    let (mut rules, mut candidate) = Rules::new(program, terms, instantiates)?;
    for (number, clause) in program.numbered_clauses() {
        budget.tick()?;
        budget.check_memory(candidate.bytes())?;
        let compiler = Compiler::new(program, &rules, &mut candidate, number, &clause);
        let rule = compiler.rule().map_err(Halt::Error)?;
        match rule.plain_head().and_then(|head| head.ground) {
            Some(atom) if rule.goals.is_empty() => rules.facts.push((number as u32, atom)),
            _ => rules.all.push(rule),
        }
    }
    rules.build_indexes();
    Ok((rules, candidate))
}

struct Compiler<'a> {
    program: &'a Program,
    rules: &'a Rules,
    graph: &'a Graph,
    candidate: &'a mut Candidate,
    clause: &'a Clause,
    roles: Vec<Role>,
    /// The domain variables that may stand for several values.
    stored: Vec<(usize, Stored)>,
    goal_spans: Vec<Span>,
    rule: Rule,
}

impl<'a> Compiler<'a> {
    fn new(
        program: &'a Program,
        rules: &'a Rules,
        candidate: &'a mut Candidate,
        number: usize,
        clause: &'a Clause,
    ) -> Self {
        let named = clause.variables.len();
        let rule = Rule { clause: number, named, variables: named, ..Rule::default() };
        let mut roles = roles(program, clause);
        for role in roles.iter_mut().filter(|role| rules.instantiates && **role == Role::Wide) {
            *role = Role::Single;
        }
        Self {
            program,
            rules,
            graph: &rules.graph,
            candidate,
            clause,
            roles,
            stored: Vec::new(),
            goal_spans: Vec::new(),
            rule,
        }
    }

    fn rule(mut self) -> Compiled<Rule> {
        let clause = self.clause;
        self.rule.goals = self.goals(&clause.body, false)?;
        for disjunct in &clause.head {
            let condition = self.goals(&disjunct.condition, true)?;
            let atoms = disjunct.atoms.iter().map(|atom| self.head_atom(atom));
            let atoms = atoms.collect::<Compiled<_>>()?;
            self.rule.head.push(Disjunct { atoms, condition });
        }
        let first = self.rule.head.iter().flat_map(|disjunct| &disjunct.atoms).next();
        self.rule.component = first.map(|head| self.graph.component_of[head.atom.predicate]);
        self.rule.wide = (0..self.rule.named).filter(|&at| self.roles[at] == Role::Wide).collect();
        self.rule.gates.sort_unstable();
        self.rule.gates.dedup();
        if self.rules.instantiates {
            self.defer_tests();
        } else {
            self.rule.grows = self.grows();
        }
        Ok(self.rule)
    }

    /// For a ground program: variables try every value, and the solver is left to test them.
    fn defer_tests(&mut self) {
        let (rule, is_certain) = (&mut self.rule, &self.rules.is_certain);
        let mut predicates = rustc_hash::FxHashMap::default();
        let kept = rule.goals.iter().zip(&self.goal_spans);
        let kept = kept.filter(|(goal, _)| !matches!(goal, Goal::Inside(..)));
        rule.goal_spans = kept.map(|(_, span)| *span).collect();
        for goal in std::mem::take(&mut rule.goals) {
            match goal {
                Goal::Inside(stored, written) => rule.tests.push((stored, written)),
                Goal::Member(stored, _, variable) => {
                    let layout: &Layout = &self.candidate.atoms.layouts[predicates[&stored.slot]];
                    let (domain, value) =
                        (layout.domains[stored.argument], Pattern::Variable(variable));
                    let ends = [0, domain.size - 1]
                        .map(|end| self.candidate.terms.integer(domain.value(end)));
                    rule.tests.push((stored, Written::Set(Box::new([value.clone()]))));
                    rule.goals.push(Goal::Range(value, ends.map(Pattern::Ground)));
                }
                Goal::Atom { ref atom, slot, .. } => {
                    predicates.insert(slot, atom.predicate);
                    if !is_certain[atom.predicate] {
                        rule.uncertain.push(slot);
                    }
                    rule.goals.push(goal);
                }
                _ => rule.goals.push(goal),
            }
        }
        let mut heads = rule.head.iter().flat_map(|disjunct| &disjunct.atoms);
        rule.is_emitted =
            rule.component.is_none() || heads.any(|head| !is_certain[head.atom.predicate]);
    }

    fn fresh(&mut self) -> usize {
        self.rule.variables += 1;
        self.rule.variables - 1
    }

    fn pattern(&mut self, term: &Term) -> Compiled<Pattern> {
        Pattern::new(term, &mut self.candidate.terms)
            .ok_or_else(|| unsupported(term.span, "a range or a subset in this place"))
    }

    fn pair(&mut self, pair: &[Term; 2]) -> Compiled<[Pattern; 2]> {
        Ok([self.pattern(&pair[0])?, self.pattern(&pair[1])?])
    }

    /// Replaces the arithmetic in a pattern that is matched by variables, and adds their equations.
    fn hoist(&mut self, pattern: &mut Pattern, goals: &mut Vec<Goal>) {
        match pattern {
            Pattern::Function(_, children) | Pattern::List(children) => {
                children.iter_mut().for_each(|child| self.hoist(child, goals));
            }
            Pattern::Unary(..) | Pattern::Binary(..) => {
                let variable = Pattern::Variable(self.fresh());
                let arithmetic = std::mem::replace(pattern, variable.clone());
                goals.push(Goal::Compare(Comparison::Equal, [variable, arithmetic]));
            }
            Pattern::Ground(_) | Pattern::Variable(_) => {}
        }
    }

    fn atom(&mut self, atom: &Atom) -> Compiled<AtomPattern> {
        if atom.negative && self.program.declaration(atom).is_some() {
            let error = unsupported(atom.span, "`-` on a constraint atom");
            return Err(error.with_help("write the complement, `~S`, in its argument").into());
        }
        let predicate = self.graph.number(&atom.predicate()).unwrap_or_default();
        let terms = arguments(self.program, atom, false).map(|term| self.pattern(term));
        let arguments = terms.collect::<Compiled<Box<_>>>()?;
        let is_flat = arguments.iter().all(|argument| argument.children().is_empty());
        let mut atom = AtomPattern { predicate, arguments, ground: None, is_flat };
        if atom.arguments.iter().all(|argument| matches!(argument, Pattern::Ground(_))) {
            atom.ground = atom.intern(&[], self.candidate).ok();
        }
        Ok(atom)
    }

    fn goals(&mut self, literals: &[Literal], is_condition: bool) -> Compiled<Vec<Goal>> {
        let mut goals = Vec::new();
        for literal in literals {
            match &literal.kind {
                LiteralKind::Atom(atom) => {
                    let (predicate, slot) = self.positive(atom, false, &mut goals)?;
                    if is_condition {
                        self.gate(predicate, atom.span)?;
                    } else {
                        self.rule.slots.push(slot);
                    }
                }
                LiteralKind::Not(atom) => self.negated(atom, is_condition, &mut goals)?,
                LiteralKind::Compare(comparison, pair) => {
                    self.comparison(*comparison, pair, &mut goals)?;
                }
                LiteralKind::Successor(pair) => {
                    let mut pair = self.pair(pair)?;
                    pair.iter_mut().for_each(|side| self.hoist(side, &mut goals));
                    goals.push(Goal::Successor(pair));
                }
                LiteralKind::Control(..) => {
                    return Err(unsupported(literal.span, "Prolog's control constructs"));
                }
            }
            if self.rules.instantiates && !is_condition {
                self.goal_spans.resize(goals.len(), literal.span);
            }
        }
        Ok(goals)
    }

    fn comparison(
        &mut self,
        kind: Comparison,
        pair: &[Term; 2],
        goals: &mut Vec<Goal>,
    ) -> Compiled<()> {
        let is_equation = kind == Comparison::Equal;
        for (value, other) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
            if let (true, TermKind::Range(ends)) = (is_equation, &other.kind) {
                goals.push(Goal::Range(self.pattern(value)?, self.pair(ends)?));
                return Ok(());
            }
        }
        let mut pair = self.pair(pair)?;
        for side in pair.iter_mut().filter(|side| is_equation && !side.is_arithmetic()) {
            self.hoist(side, goals);
        }
        goals.push(Goal::Compare(kind, pair));
        Ok(())
    }

    /// Gives the atom's predicate and slot.
    fn positive(
        &mut self,
        atom: &Atom,
        only_tests: bool,
        goals: &mut Vec<Goal>,
    ) -> Compiled<(usize, usize)> {
        let mut pattern = self.atom(atom)?;
        let first_computed = self.rule.variables;
        pattern.arguments.iter_mut().for_each(|argument| self.hoist(argument, goals));
        let (predicate, slot) = (pattern.predicate, self.fresh());
        goals.push(Goal::Atom { atom: pattern, slot, computed: (first_computed..slot).collect() });
        for (argument, term) in arguments(self.program, atom, true).enumerate() {
            self.constraint(Stored { slot, argument }, term, only_tests, goals)?;
        }
        Ok((predicate, slot))
    }

    /// The variable and its role, if the term is one that takes its value from a stored subset.
    fn taker(&self, term: &Term, only_tests: bool) -> Option<(usize, Role)> {
        let variable = term.as_variable()?.index();
        if only_tests {
            return (self.clause.variables[variable] == "_").then_some((variable, Role::Unused));
        }
        Some((variable, self.roles[variable])).filter(|&(_, role)| role != Role::Given)
    }

    fn constraint(
        &mut self,
        stored: Stored,
        term: &Term,
        only_tests: bool,
        goals: &mut Vec<Goal>,
    ) -> Compiled<()> {
        if let TermKind::Interval(ends) = &term.kind {
            let mut bounds =
                [i64::MIN, i64::MAX].map(|end| Pattern::Ground(self.candidate.terms.integer(end)));
            let mut is_test = false;
            for (at, member) in [Member::Least, Member::Greatest].into_iter().enumerate() {
                match self.taker(&ends[at], only_tests) {
                    Some((variable, Role::Wide)) => {
                        goals.push(Goal::Member(stored, member, variable))
                    }
                    Some((variable, Role::Single)) => {
                        goals.push(Goal::Member(stored, Member::Only, variable))
                    }
                    Some(_) => {}
                    None => (bounds[at], is_test) = (self.pattern(&ends[at])?, true),
                }
            }
            if is_test {
                goals.push(Goal::Inside(stored, Written::Interval(Box::new(bounds))));
            }
            return Ok(());
        }
        match self.taker(term, only_tests) {
            Some((variable, Role::Wide)) => self.stored.push((variable, stored)),
            Some((variable, Role::Single)) => {
                goals.push(Goal::Member(stored, Member::Only, variable))
            }
            Some(_) => {}
            None => goals.push(Goal::Inside(stored, self.written(term)?)),
        }
        Ok(())
    }

    fn written(&mut self, term: &Term) -> Compiled<Written> {
        let variable = term.as_variable().map(|variable| variable.index());
        if let Some(&(_, stored)) = self.stored.iter().find(|(holder, _)| Some(*holder) == variable)
        {
            return Ok(Written::Stored(stored));
        }
        Ok(match &term.kind {
            TermKind::Set(members) => {
                Written::Set(members.iter().map(|one| self.pattern(one)).collect::<Compiled<_>>()?)
            }
            TermKind::Interval(ends) => Written::Interval(Box::new(self.pair(ends)?)),
            TermKind::Extraval(ends) => {
                Written::Complement(Box::new(Written::Interval(Box::new(self.pair(ends)?))))
            }
            TermKind::Complement(inner) => Written::Complement(Box::new(self.written(inner)?)),
            _ => Written::Set(Box::new([self.pattern(term)?])),
        })
    }

    /// An instance waits for a ground `not` that a split may decide. Any other is tested in the join.
    fn negated(&mut self, atom: &Atom, is_condition: bool, goals: &mut Vec<Goal>) -> Compiled<()> {
        let (mut inputs, mut is_open) = (Vec::new(), self.program.declaration(atom).is_some());
        for argument in &atom.arguments {
            argument.visit_variables(&mut |variable, _| match self.clause.variables
                [variable.index()]
                == "_"
            {
                true => is_open = true,
                false => inputs.push(variable.index()),
            });
        }
        let pattern = self.atom(atom)?;
        let predicate = pattern.predicate;
        if !is_open && !is_condition && !self.rules.is_fixed[self.graph.component_of[predicate]] {
            self.rule.nots.push(pattern);
            return Ok(());
        }
        self.gate(predicate, atom.span)?;
        let mut inner = Vec::new();
        self.positive(atom, true, &mut inner)?;
        goals.push(Goal::Never { goals: inner, inputs, predicate });
        Ok(())
    }

    fn gate(&mut self, predicate: usize, span: Span) -> Compiled<()> {
        let component = self.graph.component_of[predicate];
        let mut heads =
            self.clause.head_atoms().filter_map(|head| self.graph.number(&head.predicate()));
        if heads.any(|head| self.graph.component_of[head] == component) {
            return Err(unsupported(span, "a condition that depends on its own clause"));
        }
        if self.rules.instantiates && !self.rules.is_fixed[component] {
            return Err(unsupported(
                span,
                "a condition that depends on a constraint atom, in the SAT back end",
            ));
        }
        self.rule.gates.push(component);
        Ok(())
    }

    fn head_atom(&mut self, atom: &Atom) -> Compiled<HeadAtom> {
        let subsets = arguments(self.program, atom, true).map(|term| self.written(term));
        Ok(HeadAtom { subsets: subsets.collect::<Compiled<_>>()?, atom: self.atom(atom)? })
    }

    /// A recursive rule builds finitely many terms from values that lower components supply.
    fn grows(&self) -> bool {
        let rule = &self.rule;
        let mut is_recursive = false;
        let mut is_copied = vec![false; rule.variables];
        let mut is_bounded = is_copied.clone();
        for goal in rule.goals.iter().chain(rule.head.iter().flat_map(|one| &one.condition)) {
            match goal {
                Goal::Atom { atom, .. }
                    if Some(self.graph.component_of[atom.predicate]) == rule.component =>
                {
                    is_recursive = true;
                    atom.visit_variables(&mut |variable| is_copied[variable] = true);
                }
                Goal::Atom { atom, .. } => {
                    atom.visit_variables(&mut |variable| is_bounded[variable] = true)
                }
                Goal::Member(_, _, variable) => is_bounded[*variable] = true,
                Goal::Range(
                    Pattern::Variable(variable),
                    [Pattern::Ground(_), Pattern::Ground(_)],
                ) => {
                    is_bounded[*variable] = true;
                }
                _ => {}
            }
        }
        let heads = rule.head.iter().flat_map(|disjunct| &disjunct.atoms);
        is_recursive
            && heads.flat_map(|head| &head.atom.arguments).any(|argument| {
                !matches!(argument, Pattern::Variable(variable) if is_copied[*variable])
                    && !argument.all_variables(&|variable| is_bounded[variable])
            })
    }
}
