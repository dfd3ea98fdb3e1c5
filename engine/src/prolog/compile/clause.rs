//! What compiling a clause takes in either language: slots, patterns and calls.

use rustc_hash::FxHashMap;

use super::{Compiler, Namespace};
use crate::program::{Clause, Literal, Predicate, Query, Style, Term, TermKind, Variable};
use crate::prolog::Rule;
use crate::prolog::code::{
    CallInstruction, CodeAddress, InlineGoal, Instruction, ProcedureId, RETURN, frame,
};
use crate::prolog::index::CompiledClause;
use crate::prolog::store::{Cell, Slot, TermPattern};
use crate::source::Span;
use crate::term::Comparison;

pub struct ClauseCompiler<'c, 'p, 't> {
    pub compiler: &'c mut Compiler<'p>,
    pub scope: Namespace,
    /// The variables that have occurred on the way to this point of the clause.
    pub slots: FxHashMap<Variable, Slot>,
    pub frame_size: usize,
    /// With addresses that count from the first.
    pub instructions: Vec<(Instruction, Span)>,
    /// MGTP's arithmetic in an argument, and the slot of the variable that stands there for it.
    pub equations: Vec<(Slot, &'t Term)>,
}

impl<'c, 'p, 't> ClauseCompiler<'c, 'p, 't> {
    pub fn new(compiler: &'c mut Compiler<'p>, scope: Namespace) -> Self {
        let (slots, instructions, equations) = Default::default();
        Self { compiler, scope, slots, frame_size: frame::HEADER, instructions, equations }
    }

    pub fn clause(mut self, clause: &'t Clause) -> CompiledClause {
        let arguments = clause.single_head().map_or(&[][..], |head| &head.arguments);
        let head = self.patterns(arguments);
        if self.compiler.is_prolog() {
            self.prolog_clause(clause);
        } else {
            self.mgtp_clause(clause);
        }
        let is_one_sided = clause.style == Style::Committed;
        CompiledClause { is_one_sided, ..self.finish(head, clause.span) }
    }

    pub fn query(mut self, variables: &'t [Term], query: &'t Query) -> CompiledClause {
        let head = self.patterns(variables);
        if self.compiler.is_prolog() {
            self.prolog_body(&query.body, variables);
            if self.compiler.code.rule == Rule::Leftmost {
                let mut list = self.patterns(variables).into_vec();
                list.push(TermPattern::Constant(Cell::NIL));
                let list = if variables.is_empty() {
                    list.remove(0)
                } else {
                    TermPattern::List(list.into())
                };
                self.call_library("$answer", Box::new([list]), query.span);
            }
        } else {
            self.mgtp_query(query);
        }
        self.finish(head, query.span)
    }

    /// A last goal that compares two terms is called so that it can tell what they were.
    pub fn test(mut self, options: &'t Term, body: &'t [Literal]) -> CompiledClause {
        let head = self.patterns(std::slice::from_ref(options));
        let comparison = body.last().and_then(Literal::positive).filter(|goal| {
            matches!((&*goal.name, goal.arguments.len()), ("=" | "==" | "=:=" | "=@=", 2))
        });
        let mut outside = vec![options.clone()];
        outside.extend(comparison.iter().flat_map(|goal| goal.arguments.iter().cloned()));
        self.prolog_body(&body[..body.len() - usize::from(comparison.is_some())], &outside);
        if let Some(goal) = comparison {
            let name = self.structure(&goal.name, Box::default());
            let [found, expected] = [0, 1].map(|side| self.pattern(&goal.arguments[side]));
            self.call_library("$compared", Box::new([name, found, expected]), goal.span);
        }
        self.finish(head, options.span)
    }

    /// The frame stays while the library runs, so that an error there can be shown at this call.
    pub fn call_library(&mut self, name: &str, arguments: Box<[TermPattern]>, span: Span) {
        let procedure =
            self.compiler.procedure(Namespace::Library, Predicate::new(name, arguments.len()));
        self.call(procedure, arguments, span).is_last = self.scope == Namespace::Library;
    }

    /// What follows the `=>` clauses of a predicate.
    pub fn no_match(mut self, predicate: &Predicate, last: Span) -> CompiledClause {
        let slots = Vec::from_iter((0..predicate.arity).map(|_| self.new_slot()));
        let head = slots.iter().copied().map(TermPattern::First).collect();
        let goal =
            self.structure(&predicate.name, slots.into_iter().map(TermPattern::Again).collect());
        self.call_library("$no_rule", Box::new([goal]), last);
        self.finish(head, last)
    }

    pub fn finish(mut self, head: Box<[TermPattern]>, span: Span) -> CompiledClause {
        let keys = head.iter().enumerate();
        let keys = keys.filter_map(|(at, pattern)| Some((at, self.compiler.key(pattern)?)));
        // Collected in place, they would keep their spare room.
        let keys = smallvec::SmallVec::<[_; 8]>::from_iter(keys).as_slice().into();
        let is_step =
            |(instruction, _): &&(Instruction, Span)| matches!(instruction, Instruction::Step(_));
        let steps = self.instructions.iter().take_while(is_step).count();
        let commits =
            matches!(self.instructions.get(steps), Some((Instruction::Cut(frame::CUT, 0), _)));
        let rejected = self.rejected(&head, steps);
        let mut guard = RETURN;
        if !self.instructions.is_empty() {
            self.emit(Instruction::Return, span);
            self.mark_last_calls();
            guard = self.install();
        }
        let body = guard + steps + usize::from(commits);
        let [frame_size, guard, body] = [self.frame_size, guard, body].map(|number| number as u32);
        CompiledClause {
            head,
            frame_size,
            guard,
            body,
            commits,
            is_one_sided: false,
            keys,
            rejected,
        }
    }

    /// Only the ranked rule discards a clause for its guard. For `sld` that is a failed try.
    fn rejected(&self, head: &[TermPattern], steps: usize) -> Box<[(usize, Cell)]> {
        let rejection = |(instruction, _): &(Instruction, Span)| {
            let (slot, value) = match instruction {
                Instruction::Step(InlineGoal::Successor(TermPattern::Again(slot), _, -1)) => {
                    (slot, Cell::ZERO)
                }
                Instruction::Step(InlineGoal::CompareTerms(
                    Comparison::NotEqual | Comparison::Less | Comparison::Greater,
                    [TermPattern::Again(slot), TermPattern::Constant(value)],
                )) => (slot, *value),
                _ => return None,
            };
            let position = head
                .iter()
                .position(|pattern| matches!(pattern, TermPattern::First(it) if it == slot));
            Some((position?, value))
        };
        let guard = if self.compiler.code.rule == Rule::Ranked { steps } else { 0 };
        self.instructions[..guard].iter().filter_map(rejection).collect()
    }

    fn mark_last_calls(&mut self) {
        let mut returns = vec![false; self.instructions.len() + 1];
        for (at, (instruction, _)) in self.instructions.iter_mut().enumerate().rev() {
            match instruction {
                Instruction::Return => returns[at] = true,
                Instruction::Jump(target) => returns[at] = returns[*target],
                Instruction::Call(call) => call.is_last &= returns[at + 1],
                _ => {}
            }
        }
    }

    fn install(&mut self) -> CodeAddress {
        let code = &mut self.compiler.code;
        let start = code.instructions.len();
        for (mut instruction, span) in self.instructions.drain(..) {
            if let Instruction::Jump(target)
            | Instruction::Try(target)
            | Instruction::Condition(target, _) = &mut instruction
            {
                *target += start;
            }
            code.instructions.push(instruction);
            code.places.push((self.scope == Namespace::Program).then_some(span));
        }
        start
    }

    pub fn emit(&mut self, instruction: Instruction, span: Span) -> CodeAddress {
        self.instructions.push((instruction, span));
        self.instructions.len() - 1
    }

    pub fn step(&mut self, step: InlineGoal, span: Span) {
        self.emit(Instruction::Step(step), span);
    }

    /// Makes the jump at `from` lead to the next instruction that is emitted.
    pub fn land(&mut self, from: CodeAddress) {
        let here = self.instructions.len();
        let (jump, _) = &mut self.instructions[from];
        if let Instruction::Jump(target)
        | Instruction::Try(target)
        | Instruction::Condition(target, _) = jump
        {
            *target = here;
        }
    }

    pub fn call(
        &mut self,
        procedure: ProcedureId,
        arguments: Box<[TermPattern]>,
        span: Span,
    ) -> &mut CallInstruction {
        let waits = self.compiler.code.procedures[procedure].inputs > 0;
        self.emit(
            Instruction::Call(CallInstruction { procedure, arguments, is_last: true, waits }),
            span,
        );
        match self.instructions.last_mut() {
            Some((Instruction::Call(call), _)) => call,
            _ => unreachable!("it was just emitted"),
        }
    }

    pub fn new_slot(&mut self) -> Slot {
        self.frame_size += 1;
        self.frame_size - 1
    }

    pub fn is_new(&self, term: &Term) -> bool {
        term.as_variable().is_some_and(|variable| !self.slots.contains_key(&variable))
    }

    /// The slot of a variable, which is made now if this is its first occurrence.
    pub fn existing(&mut self, variable: Variable, span: Span) -> Slot {
        match self.variable(variable) {
            (slot, true) => self.step(InlineGoal::Fresh(slot), span),
            (slot, false) => return slot,
        }
        self.slots[&variable]
    }

    /// Its slot, and whether this is its first occurrence.
    fn variable(&mut self, variable: Variable) -> (Slot, bool) {
        if let Some(&slot) = self.slots.get(&variable) {
            return (slot, false);
        }
        let slot = self.new_slot();
        self.slots.insert(variable, slot);
        (slot, true)
    }

    /// One side is built, and the other is matched against it. A new variable is the cheapest to
    /// match. Next comes a structure, since matching saves building it.
    pub fn unification(&mut self, [left, right]: [&'t Term; 2]) -> InlineGoal {
        let is_swapped = self.is_new(left) || left.as_variable().is_none() && !self.is_new(right);
        let (built, matched) = if is_swapped { (right, left) } else { (left, right) };
        InlineGoal::Unify(self.pattern(built), self.pattern(matched))
    }

    pub fn patterns(&mut self, terms: &'t [Term]) -> Box<[TermPattern]> {
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    pub fn pattern(&mut self, term: &'t Term) -> TermPattern {
        match &term.kind {
            TermKind::Variable(variable) => match self.variable(*variable) {
                (slot, true) => TermPattern::First(slot),
                (slot, false) => TermPattern::Again(slot),
            },
            TermKind::Integer(value) => TermPattern::Constant(self.compiler.integer(*value)),
            TermKind::String(text) => TermPattern::Constant(self.compiler.string(text)),
            TermKind::Function(name, arguments) => {
                let parts = self.patterns(arguments);
                self.structure(name, parts)
            }
            TermKind::List(items, tail) => {
                let mut parts = self.patterns(items).into_vec();
                let tail = tail
                    .as_ref()
                    .map_or(TermPattern::Constant(Cell::NIL), |tail| self.pattern(tail));
                let shared = constant_cells(&parts).filter(|_| self.shares_terms());
                let constants = &mut self.compiler.code.constants;
                match (shared, tail) {
                    (Some(items), TermPattern::Constant(tail)) => {
                        let cons = |rest, &item| {
                            constants.structure(Cell::CONS.known_ground(), [item, rest])
                        };
                        TermPattern::Constant(items.iter().rfold(tail, cons))
                    }
                    (_, tail) if parts.is_empty() => tail,
                    (_, tail) => {
                        parts.push(tail);
                        TermPattern::List(parts.into())
                    }
                }
            }
            TermKind::Number(text) => TermPattern::Constant(self.compiler.number(text)),
            _ => {
                let slot = self.new_slot();
                self.equations.push((slot, term));
                TermPattern::First(slot)
            }
        }
    }

    pub fn structure(&mut self, name: &str, arguments: Box<[TermPattern]>) -> TermPattern {
        self.compiler.mention(name);
        let (symbol, shares_terms) = (self.compiler.symbol(self.scope, name), self.shares_terms());
        let code = &mut self.compiler.code;
        let functor = Cell::functor(symbol, arguments.len());
        match constant_cells(&arguments) {
            Some(cells) if cells.is_empty() => TermPattern::Constant(Cell::atom(symbol)),
            Some(cells) if shares_terms => {
                TermPattern::Constant(code.constants.structure(functor.known_ground(), cells))
            }
            _ => TermPattern::Structure(functor, arguments),
        }
    }

    /// Whether a ground term is built once, for all calls.
    fn shares_terms(&self) -> bool {
        self.scope == Namespace::Library || !self.compiler.changes_terms
    }
}

fn constant_cells(patterns: &[TermPattern]) -> Option<Vec<Cell>> {
    let cell = |pattern: &TermPattern| match pattern {
        TermPattern::Constant(cell) => Some(*cell),
        _ => None,
    };
    patterns.iter().map(cell).collect()
}
