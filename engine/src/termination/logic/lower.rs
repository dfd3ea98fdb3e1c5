//! From the program form to rules.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::{LIBRARY, builtin};
use super::hooks::Hooks;
use super::number::{Number, canonical};
use super::row::{Row, RowToken, SymbolKind, SymbolTable};
use super::{
    BodyGoal, EntryPoint, Fitting, Foreign, Given, GoalKind, HornRule, Logic, Procedure,
    ProcedureId, ProcedureRole,
};
use crate::program::{
    Atom, Clause, Control, Language, Literal, LiteralKind, Predicate, Program, Style, Term,
    TermKind,
};
use crate::read::{self, prolog};
use crate::source::Span;
use crate::term::{Comparison, Name, UnaryOperator};

static LIBRARY_PROGRAM: LazyLock<Program> = LazyLock::new(|| read::text(LIBRARY, Language::Prolog));

impl Logic {
    /// Each of `changes` stands in for the program's clause of that index.
    pub fn new(program: &Program, changes: &[(usize, Clause)]) -> Self {
        let clause_at = |index: usize| {
            let change = changes.iter().find(|(changed, _)| *changed == index);
            change.map_or(&program.clauses[index], |(_, clause)| clause)
        };
        let clauses = (0..program.clauses.len()).map(|index| (index, clause_at(index)));
        let mut logic =
            Logic { language: program.language, hooks: Hooks::new(program), ..Logic::default() };
        logic.operators = program.operators().cloned();
        let defined = clauses.clone().flat_map(|(_, clause)| clause.head_atoms());
        for atom in defined {
            logic.procedure(atom.predicate(), ProcedureRole::Written);
        }
        logic.declare(program);
        if program.dialect().is_top_down {
            logic.doubt_broken(program);
            logic.doubt_protected(program);
            logic.add_library();
            logic.add_directives(program);
        }
        for query in &program.queries {
            Lowering::new(&mut logic, program, &query.variables, None).entry(
                query.span,
                &query.body,
                Vec::new(),
            );
        }
        for (index, clause) in clauses.clone() {
            let names = prolog::shown_names(&clause.variables);
            let mut lowering = Lowering::new(&mut logic, program, &names, Some(index));
            match clause.single_head() {
                Some(head) if clause.is_backward() => lowering.clause(head, clause),
                _ => lowering.antecedent(clause),
            }
        }
        let forward = clauses.map(|(_, clause)| clause).filter(|clause| !clause.is_backward());
        logic.add_derived(forward.chain(&program.abducibles).flat_map(Clause::head_atoms));
        logic.add_mismatch_errors();
        logic.find_tables();
        logic.apply_ranked_rule(clause_at);
        logic.find_numbers();
        logic.find_properties();
        logic
    }

    fn declare(&mut self, program: &Program) {
        for mention in &program.dynamic {
            let procedure = self.procedure(mention.predicate.clone(), ProcedureRole::Written);
            self.add_foreign_rule(procedure, Foreign::UNKNOWN);
        }
        for mention in &program.tabled {
            let procedure = self.procedure(mention.predicate.clone(), ProcedureRole::Written);
            self.procedures[procedure].is_tabled = true;
            // A moded table combines answers into new ones.
            if program.sources.text(mention.span).contains('(') {
                self.add_foreign_rule(procedure, Foreign::UNKNOWN);
            }
        }
        for mention in &program.deterministic {
            let procedure = self.procedure(mention.predicate.clone(), ProcedureRole::Written);
            self.procedures[procedure].is_ranked = true;
        }
        for mode in &program.modes {
            let procedure = self.procedure(mode.mention.predicate.clone(), ProcedureRole::Written);
            self.entries.push(EntryPoint::of_mode(
                procedure,
                &mode.inputs,
                Some(mode.mention.span),
            ));
        }
    }

    /// A clause that could not be read may have a cut.
    fn doubt_broken(&mut self, program: &Program) {
        let first_word = |&span| {
            program.sources.text(span).split(|it: char| !it.is_alphanumeric() && it != '_').next()
        };
        let names: FxHashSet<_> = program.broken.iter().filter_map(first_word).collect();
        for procedure in 0..self.procedures.len() {
            if names.contains(&*self.procedures[procedure].predicate.name) {
                self.add_foreign_rule(procedure, Foreign::UNKNOWN);
            }
        }
    }

    /// SWI-Prolog refuses clauses for an ISO built-in and runs its own. Other systems take them,
    /// so a verdict must hold for both.
    fn doubt_protected(&mut self, program: &Program) {
        for procedure in 0..self.procedures.len() {
            let predicate = &self.procedures[procedure].predicate;
            if prolog::is_protected(predicate) && !restates_unification(program, predicate) {
                let foreign = match builtin(&predicate.name, predicate.arity) {
                    Some(GoalKind::Foreign(foreign)) => foreign,
                    Some(_) => Foreign::FINITE,
                    None => Foreign::UNKNOWN,
                };
                self.add_foreign_rule(procedure, foreign);
            }
        }
    }

    /// A directive that calls the program is a query that stops at its first answer.
    fn add_directives(&mut self, program: &Program) {
        for directive in &program.directives {
            let mut atoms = directive.body.iter().filter_map(Literal::positive);
            if atoms.any(|atom| self.find(&atom.predicate()).is_some()) {
                let mut body = directive.body.clone();
                body.push(Literal::new(
                    directive.span,
                    LiteralKind::Control(Control::Cut, Vec::new()),
                ));
                Lowering::new(self, program, &directive.variables, None).entry(
                    directive.span,
                    &body,
                    Row::new(),
                );
            }
        }
    }

    fn add_library(&mut self) {
        let library = &*LIBRARY_PROGRAM;
        for clause in &library.clauses {
            let Some(head) = clause.single_head() else { continue };
            let procedure = self.procedure(head.predicate(), ProcedureRole::Library);
            let calls_only_library = clause.body.iter().filter_map(Literal::positive).all(|atom| {
                let callee = self.find(&atom.predicate());
                callee.is_some_and(|callee| self.procedures[callee].role == ProcedureRole::Library)
            });
            if self.procedures[procedure].role != ProcedureRole::Library {
                continue;
            } else if !calls_only_library {
                self.add_foreign_rule(procedure, Foreign::UNKNOWN);
                continue;
            }
            let first = self.rules.len();
            Lowering::new(self, library, &clause.variables, None).clause(head, clause);
            let goals = self.rules[first..].iter_mut().flat_map(|rule| &mut rule.body);
            goals.for_each(|goal| goal.span = None);
        }
    }

    fn add_derived<'a>(&mut self, atoms: impl Iterator<Item = &'a Atom>) {
        let mut derived: Vec<_> =
            atoms.map(|atom| self.procedure(atom.predicate(), ProcedureRole::Written)).collect();
        derived.sort_unstable();
        derived.dedup();
        for procedure in derived {
            self.add_foreign_rule(procedure, Foreign::CANDIDATE);
        }
    }

    /// A call that no `=>` clause takes is an error.
    fn add_mismatch_errors(&mut self) {
        for procedure in 0..self.procedures.len() {
            if self.rules_of(procedure).any(|rule| rule.only_matches) {
                self.add_foreign_rule(procedure, Foreign::FINITE);
                let body = self.rules.last_mut().map(|rule| &mut rule.body);
                body.into_iter().for_each(|body| body.push(BodyGoal::bare(GoalKind::Fail)));
            }
        }
    }

    fn procedure(&mut self, predicate: Predicate, role: ProcedureRole) -> ProcedureId {
        self.find(&predicate).unwrap_or_else(|| {
            self.numbers.insert(predicate.clone(), self.procedures.len());
            self.add_procedure(predicate.arity, predicate, role)
        })
    }

    pub fn add_procedure(&mut self, arity: usize, name: Predicate, role: ProcedureRole) -> usize {
        self.procedures.push(Procedure {
            predicate: name,
            arity,
            role,
            rules: Vec::new(),
            is_tabled: false,
            is_ranked: false,
            is_table: false,
            is_called: false,
            component: 0,
            fingerprint: 0,
        });
        self.procedures.len() - 1
    }

    fn add_foreign_rule(&mut self, procedure: ProcedureId, foreign: Foreign) {
        let head: Row =
            (0..self.procedures[procedure].arity as u32).map(RowToken::Variable).collect();
        let goal =
            BodyGoal { arguments: head.clone(), ..BodyGoal::bare(GoalKind::Foreign(foreign)) };
        self.add_rule(procedure, head, vec![goal], &[], None);
    }

    /// Numbers the rule's variables afresh. Those beyond `names` have no name.
    pub fn add_rule(
        &mut self,
        procedure: ProcedureId,
        mut head: Row,
        mut body: Vec<BodyGoal>,
        names: &[Name],
        clause: Option<usize>,
    ) {
        let mut numbers = FxHashMap::default();
        let mut variables = Vec::new();
        for token in head.iter_mut().chain(body.iter_mut().flat_map(|goal| &mut goal.arguments)) {
            self.size += 1;
            if let RowToken::Variable(variable) = token {
                *variable = *numbers.entry(*variable).or_insert_with_key(|&old| {
                    variables.push(names.get(old as usize).cloned().unwrap_or_else(|| "_".into()));
                    variables.len() as u32 - 1
                });
            }
        }
        self.size += 1 + body.len() as u64;
        self.procedures[procedure].rules.push(self.rules.len());
        let (only_matches, is_harmless_so_far) = (false, false);
        let rule =
            HornRule { procedure, head, body, variables, clause, only_matches, is_harmless_so_far };
        self.rules.push(rule);
    }
}

/// Whether the predicate is `=`, and the program's only clause for it is `X = X`.
fn restates_unification(program: &Program, predicate: &Predicate) -> bool {
    let is_its_head = |head: &Atom| head.predicate() == *predicate;
    let mut clauses = program.clauses.iter().filter(|it| it.single_head().is_some_and(is_its_head));
    predicate.name == "="
        && clauses.next().is_some_and(|clause| {
            let mut sides = clause.head_atoms().flat_map(|head| &head.arguments);
            clause.body.is_empty()
                && clause.variables.len() == 1
                && sides.all(|side| matches!(side.kind, TermKind::Variable(_)))
        })
        && clauses.next().is_none()
}

impl EntryPoint {
    pub fn of_mode(procedure: ProcedureId, inputs: &[bool], span: Option<Span>) -> Self {
        let given = inputs.iter().map(|&input| if input { Given::Input } else { Given::Output });
        Self { procedure, given: given.collect(), span }
    }
}

impl BodyGoal {
    pub fn bare(kind: GoalKind) -> Self {
        Self {
            kind,
            arguments: Row::new(),
            span: None,
            is_harmless: false,
            fitting: Fitting::ALL,
            is_premise: false,
        }
    }

    pub(super) fn new(kind: GoalKind, arguments: Row, span: Span) -> Self {
        Self { arguments, span: Some(span), ..Self::bare(kind) }
    }
}

/// Lowers one statement.
pub(super) struct Lowering<'a> {
    pub logic: &'a mut Logic,
    pub program: &'a Program,
    pub names: &'a [Name],
    pub owner: Predicate,
    /// How often each variable occurs in the statement.
    pub occurrences: Vec<u32>,
    clause: Option<usize>,
    fresh: u32,
}

impl<'a> Lowering<'a> {
    fn new(
        logic: &'a mut Logic,
        program: &'a Program,
        names: &'a [Name],
        clause: Option<usize>,
    ) -> Self {
        let (owner, occurrences) = (Predicate::new("false", 0), vec![0; names.len()]);
        Self { logic, program, names, owner, occurrences, clause, fresh: names.len() as u32 }
    }

    fn count(&mut self, terms: &[Term]) {
        for term in terms {
            term.visit_variables(&mut |variable, _| self.occurrences[variable.index()] += 1);
        }
    }

    fn body(&mut self, literals: &[Literal], goals: &mut Vec<BodyGoal>) {
        literals.iter().for_each(|literal| literal.visit(&mut |inner| self.count(inner.terms())));
        self.conjunction(literals, goals);
    }

    fn clause(&mut self, head: &Atom, clause: &Clause) {
        self.owner = head.predicate();
        self.count(&head.arguments);
        let procedure = self.logic.procedure(head.predicate(), ProcedureRole::Written);
        let mut goals = Vec::new();
        let head = self.row(&head.arguments, &mut goals);
        self.body(&clause.body, &mut goals);
        self.rule(procedure, head, goals);
        let rule = self.logic.rules.last_mut();
        rule.into_iter().for_each(|rule| rule.only_matches = clause.style == Style::Committed);
    }

    /// Whatever makes the clause relevant may bind the variables of its consequent.
    fn antecedent(&mut self, clause: &Clause) {
        let mut shared = Vec::new();
        for term in clause.head_atoms().flat_map(|atom| &atom.arguments) {
            term.visit_variables(&mut |variable, _| shared.push(variable.0));
        }
        shared.sort_unstable();
        shared.dedup();
        shared.iter().for_each(|&variable| self.occurrences[variable as usize] += 1);
        if !clause.body.is_empty() {
            self.entry(
                clause.span,
                &clause.body,
                shared.into_iter().map(RowToken::Variable).collect(),
            );
        }
    }

    fn entry(&mut self, span: Span, body: &[Literal], head: Row) {
        let procedure =
            self.logic.add_procedure(head.len(), self.owner.clone(), ProcedureRole::Entry);
        let given = vec![Given::Unknown; head.len()];
        self.logic.entries.push(EntryPoint { procedure, given, span: Some(span) });
        let mut goals = Vec::new();
        self.body(body, &mut goals);
        self.rule(procedure, head, goals);
    }

    pub fn rule(&mut self, procedure: ProcedureId, head: Row, body: Vec<BodyGoal>) {
        self.logic.add_rule(procedure, head, body, self.names, self.clause);
    }

    pub fn conjunction(&mut self, literals: &[Literal], goals: &mut Vec<BodyGoal>) {
        literals.iter().for_each(|literal| self.literal(literal, goals));
    }

    fn literal(&mut self, literal: &Literal, goals: &mut Vec<BodyGoal>) {
        let kind = match &literal.kind {
            LiteralKind::Atom(atom) if self.logic.language.dialect().is_top_down => {
                return self.prolog_call(atom, literal.span, goals);
            }
            LiteralKind::Atom(atom) if self.program.declaration(atom).is_some() => {
                GoalKind::Foreign(Foreign::CANDIDATE)
            }
            LiteralKind::Atom(atom) => {
                GoalKind::Call(self.logic.procedure(atom.predicate(), ProcedureRole::Written))
            }
            LiteralKind::Not(atom) => {
                return self.negation(&[atom.clone().into()], literal.span, goals);
            }
            LiteralKind::Control(control, parts) => {
                return self.control(*control, parts, literal.span, goals);
            }
            LiteralKind::Compare(Comparison::Equal, _) => GoalKind::Unify,
            LiteralKind::Compare(comparison, _) => GoalKind::Compare(*comparison),
            LiteralKind::Successor(_) => GoalKind::Successor,
        };
        let arguments = self.row(literal.terms(), goals);
        goals.push(BodyGoal::new(kind, arguments, literal.span));
    }

    /// Arithmetic in the terms gives way to a variable, and a goal that computes it.
    pub fn row(&mut self, terms: &[Term], goals: &mut Vec<BodyGoal>) -> Row {
        let mut row = Row::with_capacity(terms.len());
        terms.iter().for_each(|term| self.term(term, &mut row, goals));
        row
    }

    fn fresh_variable(&mut self) -> RowToken {
        self.fresh += 1;
        RowToken::Variable(self.fresh - 1)
    }

    fn term(&mut self, term: &Term, row: &mut Row, goals: &mut Vec<BodyGoal>) {
        let symbols = &mut self.logic.symbols;
        match &term.kind {
            TermKind::Variable(variable) => row.push(RowToken::Variable(variable.0)),
            TermKind::Integer(value) => row.push(RowToken::Integer(*value)),
            TermKind::String(text) => row.push(symbols.token(SymbolKind::String, text, 0)),
            TermKind::Number(written) => row.push(match canonical(written) {
                Some(Number::Integer(value)) => RowToken::Integer(value),
                Some(Number::Other(text)) => symbols.token(SymbolKind::Number, &text, 0),
                None => symbols.token(SymbolKind::Number, written, 0),
            }),
            TermKind::Function(name, arguments) => {
                row.push(symbols.token(SymbolKind::Name, name, arguments.len()));
                arguments.iter().for_each(|argument| self.term(argument, row, goals));
            }
            TermKind::List(items, tail) => {
                for item in items {
                    row.push(RowToken::Functor(SymbolTable::CONS));
                    self.term(item, row, goals);
                }
                match tail {
                    Some(tail) => self.term(tail, row, goals),
                    None => row.push(RowToken::Functor(SymbolTable::NIL)),
                }
            }
            TermKind::Unary(..) | TermKind::Binary(..) => {
                let mut arguments = vec![self.fresh_variable()];
                row.push(arguments[0]);
                self.expression(term, &mut arguments, goals);
                goals.push(BodyGoal::new(GoalKind::Evaluate, arguments, term.span));
            }
            TermKind::Range(ends) => {
                let (mut arguments, value) = (self.row(&ends[..], goals), self.fresh_variable());
                row.push(value);
                arguments.push(value);
                goals.push(BodyGoal::new(GoalKind::Between, arguments, term.span));
            }
            TermKind::Set(_)
            | TermKind::Interval(_)
            | TermKind::Extraval(_)
            | TermKind::Complement(_) => row.push(self.fresh_variable()),
        }
    }

    fn expression(&mut self, term: &Term, row: &mut Row, goals: &mut Vec<BodyGoal>) {
        let (name, arity) = match term.kind {
            TermKind::Unary(UnaryOperator::Negate, _) => ("-", 1),
            TermKind::Unary(UnaryOperator::Abs, _) => ("abs", 1),
            TermKind::Binary(operator, _) => (operator.symbol(), 2),
            _ => return self.term(term, row, goals),
        };
        row.push(self.logic.symbols.token(SymbolKind::Name, name, arity));
        term.children().for_each(|operand| self.expression(operand, row, goals));
    }
}
