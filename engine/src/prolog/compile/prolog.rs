//! Compiles a Prolog body, in the order in which it is written.

use rustc_hash::FxHashMap;

use super::Namespace;
use super::clause::ClauseCompiler;
use crate::diagnostic::Code;
use crate::program::{Atom, Clause, Control, Literal, LiteralKind, Predicate, Style};
use crate::program::{Term, TermKind, Variable};
use crate::prolog::arithmetic::Expression;
use crate::prolog::builtin::{COMPARISONS, TypeTest};
use crate::prolog::code::{InlineGoal, Instruction, frame};
use crate::prolog::store::{Cell, Slot, TermPattern};
use crate::source::Span;

/// How often each variable occurs.
type OccurrenceCounts = FxHashMap<Variable, usize>;

#[derive(Clone, Copy)]
struct BodyContext<'a> {
    /// In the whole clause.
    counts: &'a OccurrenceCounts,
    /// The slot with the height that `!` cuts back to, and how many choice points it spares.
    cut: (Slot, usize),
}

impl<'t> ClauseCompiler<'_, '_, 't> {
    pub fn prolog_clause(&mut self, clause: &'t Clause) {
        let arguments = clause.single_head().map_or(&[][..], |head| &head.arguments);
        let mut body = &clause.body[..];
        if clause.style == Style::Committed {
            // A guard that starts by taking an argument apart counts as part of the head.
            let is_argument = |term: &Term| {
                term.as_variable().is_some() && arguments.iter().any(|it| it.kind == term.kind)
            };
            while let [first, rest @ ..] = body
                && let Some(atom) = first.positive().filter(|atom| atom.name == "=")
                && atom.arguments.iter().filter(|side| is_argument(side)).count() == 1
                && atom.arguments.iter().any(|side| side.as_variable().is_none())
            {
                self.goal(atom, (frame::CUT, 0));
                body = rest;
            }
            self.step(InlineGoal::Subsumes, clause.span);
        }
        self.prolog_body(body, arguments);
    }

    pub fn prolog_body(&mut self, body: &'t [Literal], head: &[Term]) {
        let mut counts = OccurrenceCounts::default();
        if body.iter().any(
            |literal| matches!(&literal.kind, LiteralKind::Control(_, parts) if !parts.is_empty()),
        ) {
            head.iter().for_each(|term| count(term, &mut counts));
            body.iter().for_each(|literal| count_in(literal, &mut counts));
        }
        self.conjunction(body, BodyContext { counts: &counts, cut: (frame::CUT, 0) });
    }

    fn conjunction(&mut self, body: &'t [Literal], context: BodyContext) {
        for literal in body {
            match &literal.kind {
                LiteralKind::Atom(atom) => self.goal(atom, context.cut),
                LiteralKind::Control(Control::Cut, _) => {
                    let (height, spared) = context.cut;
                    self.emit(Instruction::Cut(height, spared), literal.span);
                }
                LiteralKind::Control(control, parts) => {
                    self.control(literal, *control, parts, context)
                }
                _ => unreachable!("a Prolog body has only atoms and control constructs"),
            }
        }
    }

    fn control(
        &mut self,
        whole: &Literal,
        control: Control,
        parts: &'t [Vec<Literal>],
        context: BodyContext,
    ) {
        let span = whole.span;
        // A variable that outlives the construct must exist whichever branch is taken.
        let mut inside = OccurrenceCounts::default();
        count_in(whole, &mut inside);
        let mut new: Vec<_> =
            inside.into_iter().filter(|(it, _)| !self.slots.contains_key(it)).collect();
        new.sort_unstable();
        for (variable, _) in
            new.extract_if(.., |(variable, count)| context.counts[variable] > *count)
        {
            self.existing(variable, span);
        }
        let forget =
            |compiler: &mut Self| new.iter().for_each(|(it, _)| _ = compiler.slots.remove(it));

        let mut exits = Vec::new();
        if control == Control::Or {
            for (at, part) in parts.iter().enumerate() {
                let next = (at + 1 < parts.len()).then(|| self.emit(Instruction::Try(0), span));
                self.conjunction(part, context);
                forget(self);
                if let Some(next) = next {
                    exits.push(self.emit(Instruction::Jump(0), span));
                    self.land(next);
                }
            }
        } else {
            let height = self.new_slot();
            let otherwise = self.emit(Instruction::Condition(0, height), span);
            self.conjunction(&parts[0], BodyContext { cut: (height, 1), ..context });
            self.emit(Instruction::Cut(height, 0), span);
            self.branch(parts.get(1), context, span);
            forget(self);
            exits.push(self.emit(Instruction::Jump(0), span));
            self.land(otherwise);
            if control == Control::IfThenElse {
                self.branch(parts.get(2), context, span);
                forget(self);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// A branch that is not written fails.
    fn branch(&mut self, part: Option<&'t Vec<Literal>>, context: BodyContext, span: Span) {
        match part {
            Some(part) => self.conjunction(part, context),
            None => _ = self.emit(Instruction::Fail, span),
        }
    }

    fn goal(&mut self, atom: &'t Atom, (height, spared): (Slot, usize)) {
        let (predicate, span) = (atom.predicate(), atom.span);
        let is_users = self.scope == Namespace::Program && self.compiler.is_defined(&predicate);
        if let Some(step) = (!is_users).then(|| self.inline(atom)).flatten() {
            return self.step(step, span);
        }
        match (&*atom.name, &atom.arguments[..]) {
            _ if is_users => {}
            ("fail" | "false", []) => {
                self.emit(Instruction::Fail, span);
                return;
            }
            ("$", []) => {
                self.emit(Instruction::Cut(height, spared), span);
                return;
            }
            ("$", [goal]) if self.determinate_call(goal, span) => return,
            (";" | "|" | "*->" | ":", [left, right]) => {
                let is_cut =
                    |term: &Term| matches!(&term.kind, TermKind::Function(name, _) if name == "!");
                let has_cut = left.any(&is_cut) || right.any(&is_cut);
                if has_cut && height != frame::CUT {
                    let message = "a cut inside `*->` inside a condition cannot be run";
                    self.emit(Instruction::Error(Code::Unsupported, message.into()), span);
                }
                let sides = self.patterns(&atom.arguments);
                let goal = self.structure(&atom.name, sides);
                return match has_cut {
                    true => self.call_library(
                        "$call",
                        Box::new([goal, TermPattern::Again(height)]),
                        span,
                    ),
                    false => self.call_library("call", Box::new([goal]), span),
                };
            }
            _ => {}
        }
        let calls_library = self.scope == Namespace::Program && !is_users;
        let arguments = if calls_library {
            self.library_arguments(atom)
        } else {
            self.patterns(&atom.arguments)
        };
        let procedure = match self.scope {
            Namespace::Program => self.compiler.visible(predicate),
            Namespace::Library => self.compiler.procedure(Namespace::Library, predicate),
        };
        // The frame stays while the library runs, so that an error there can be shown at this call.
        let keeps_frame = calls_library && atom.name != "call";
        self.call(procedure, arguments, span).is_last = !keeps_frame;
    }

    /// `$Goal` as an if-then-else, if the goal is one of the program's own.
    fn determinate_call(&mut self, goal: &'t Term, span: Span) -> bool {
        let TermKind::Function(name, arguments) = &goal.kind else { return false };
        let predicate = Predicate::new(name.clone(), arguments.len());
        if self.scope != Namespace::Program || !self.compiler.is_defined(&predicate) {
            return false;
        }
        goal.visit_variables(&mut |variable, _| _ = self.existing(variable, span));
        let height = self.new_slot();
        let otherwise = self.emit(Instruction::Condition(0, height), span);
        let (procedure, arguments) = (self.compiler.visible(predicate), self.patterns(arguments));
        self.call(procedure, arguments, span);
        self.emit(Instruction::Cut(height, 0), span);
        let exit = self.emit(Instruction::Jump(0), span);
        self.land(otherwise);
        let failed = self.pattern(goal);
        self.call_library("$not_determinate", Box::new([failed]), span);
        self.land(exit);
        true
    }

    fn inline(&mut self, atom: &'t Atom) -> Option<InlineGoal> {
        let name = atom.name.as_str();
        Some(match (name, &atom.arguments[..]) {
            ("=", [left, right]) => self.unification([left, right]),
            ("is", [target, value]) => {
                InlineGoal::Evaluate(self.expression(value), self.pattern(target))
            }
            (_, [term]) => InlineGoal::Test(TypeTest::named(name)?, self.pattern(term)),
            (_, [left, right]) => {
                let &(comparison, of_numbers, _) = COMPARISONS
                    .iter()
                    .find(|&&(_, numbers, terms)| name == numbers || name == terms)?;
                if name == of_numbers {
                    InlineGoal::CompareNumbers(
                        comparison,
                        [self.expression(left), self.expression(right)],
                    )
                } else {
                    InlineGoal::CompareTerms(comparison, [self.pattern(left), self.pattern(right)])
                }
            }
            _ => return None,
        })
    }

    fn expression(&mut self, term: &'t Term) -> Expression {
        let code = &self.compiler.code;
        match &term.kind {
            TermKind::Integer(value) => return Expression::Integer(*value),
            TermKind::Number(text) => return Expression::Constant(self.compiler.number(text)),
            TermKind::Variable(variable) => {
                return Expression::Variable(self.existing(*variable, term.span));
            }
            TermKind::Function(name, operands) => {
                let functor = Cell::functor(code.names.symbol(name), operands.len());
                if let Some(&function) = code.functions.get(&functor) {
                    let operands = operands.iter().map(|operand| self.expression(operand));
                    return Expression::Apply(function, operands.collect());
                }
            }
            _ => {}
        }
        // It is a character or a mistake, which shows when it is evaluated as a term.
        let (pattern, slot) = (self.pattern(term), self.new_slot());
        self.step(InlineGoal::Unify(pattern, TermPattern::First(slot)), term.span);
        Expression::Variable(slot)
    }
}

fn count(term: &Term, counts: &mut OccurrenceCounts) {
    term.visit_variables(&mut |variable, _| *counts.entry(variable).or_default() += 1);
}

fn count_in(literal: &Literal, counts: &mut OccurrenceCounts) {
    literal.visit(&mut |inner| inner.terms().iter().for_each(|term| count(term, counts)));
}
