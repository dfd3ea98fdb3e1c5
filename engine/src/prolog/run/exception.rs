//! `catch/3` and `throw/1`, and the error terms of the built-ins.
//!
//! A catch is a choice point, and a register holds the height of the innermost that is active. A
//! limit or an unsupported goal is a [`Halt`] and no term, so no catch sees it.

use super::choice::Untried;
use super::{Continuation, Execution, Proceeds};
use crate::budget::{Halt, Stop};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::Predicate;
use crate::prolog::arithmetic::{EvaluationFault, OTHER_FUNCTIONS};
use crate::prolog::store::{Cell, Register, View};
use crate::source::Span;

/// Why the machine leaves its usual course.
#[derive(Debug)]
pub(crate) enum Interruption {
    Halt(Halt),
    Throw(Cell),
}

/// It is boxed so that a result fits in registers.
pub(crate) type Raised = Box<Interruption>;

impl From<Stop> for Raised {
    fn from(stop: Stop) -> Self {
        Box::new(Interruption::Halt(stop.into()))
    }
}

impl From<Halt> for Raised {
    fn from(halt: Halt) -> Self {
        Box::new(Interruption::Halt(halt))
    }
}

impl Execution<'_> {
    /// `'$enter_catch'(Outer, Thrown)` succeeds again, with `Thrown = [Ball]`, if a ball is thrown.
    pub(super) fn enter_catch(&mut self, next: Continuation) -> bool {
        self.heap.bind(self.arguments[0], self.heap.register(Register::Catch));
        self.push_choice(Untried::Catch { bags: self.bags.len() }, next, self.heap.mark());
        self.heap.set_register(Register::Catch, Cell::count(self.choices.len()));
        self.go_to(next)
    }

    pub(super) fn exit_catch(&mut self, outer: Cell) -> Proceeds {
        let height = self.heap.register(Register::Catch).value();
        self.heap.set_register(Register::Catch, outer);
        if height == self.choices.len() {
            self.cut(height - 1)?;
        }
        Ok(true)
    }

    /// Goes on at the innermost catch, or else ends the run.
    #[cold]
    pub(super) fn unwind(&mut self, raised: Interruption) -> Result<(), Box<Halt>> {
        let ball = match raised {
            Interruption::Halt(halt) => return Err(Box::new(halt)),
            Interruption::Throw(ball) => self.heap.resolve(ball),
        };
        if !std::mem::take(&mut self.is_rethrown) {
            self.thrown_from = self.calls_in_progress();
        }
        let height = self.heap.register(Register::Catch).value();
        if height == 0 {
            return Err(Box::new(self.uncaught(ball).into()));
        }
        let record = match self.record(ball) {
            Ok(record) => record,
            Err(stopped) => return self.unwind(*stopped),
        };
        self.tables.abandon_above(height);
        self.choices.truncate(height);
        if let Some((Untried::Catch { bags }, next)) = self.pop_choice() {
            while self.bags.len() > bags {
                self.take_bag();
            }
            let ball = self.heap.restore(&record);
            let thrown = self.heap.list(&[ball], Cell::NIL);
            self.heap.bind(self.arguments[1], thrown);
            self.go_to(next);
        }
        Ok(())
    }

    fn uncaught(&mut self, ball: Cell) -> Diagnostic {
        let term = self.writer().text(ball);
        let formal = self.parts(ball, "error").map(|[formal, _]| formal);
        let (code, message) = formal
            .and_then(|formal| self.in_words(formal))
            .unwrap_or_else(|| (Code::Exception, format!("nothing catches `{}`", self.text(ball))));
        let places: &[Span] = &self.thrown_from;
        let mut report =
            Diagnostic::new(code, places.first().copied().unwrap_or(self.query_span), message)
                .with_severity(Severity::Error)
                .with_label(format!("this throws `{}`", self.text(ball)));
        for &caller in places.iter().skip(1) {
            report = report.with_related(caller, "called from here");
        }
        self.exception = Some(term);
        report
    }

    fn in_words(&self, formal: Cell) -> Option<(Code, String)> {
        let functor = self.heap.goal_functor(formal)?;
        let part = |at| self.text(self.heap.argument(formal, at));
        let message = match (self.code.names.name(functor.symbol()).as_str(), functor.arity()) {
            ("existence_error", 2) if part(0) == "procedure" => {
                let message = format!("`{}` is called, but is not defined", part(1));
                return Some((Code::UndefinedPredicate, message));
            }
            ("evaluation_error", 1) => {
                let message = match part(0).as_str() {
                    "zero_divisor" => "division by zero",
                    "float_overflow" => "the result is too large for a float",
                    _ => "the result is undefined",
                };
                return Some((Code::Arithmetic, message.into()));
            }
            ("instantiation_error", 0) => "a variable is unbound where a value is needed".into(),
            ("type_error", 2) if part(0) == "evaluable" => {
                format!("`{}` is not a number or an arithmetic function", part(1))
            }
            ("type_error" | "domain_error", 2) => {
                format!("expected {}, found `{}`", part(0).replace('_', " "), part(1))
            }
            ("existence_error", 2) if part(0) == "matching_rule" => {
                format!("no `=>` clause takes `{}`", part(1))
            }
            ("permission_error", 3) if part(1) == "static_procedure" => {
                format!("`{}` cannot be changed, since it is not declared `dynamic`", part(2))
            }
            _ => return None,
        };
        Some((Code::Exception, message))
    }

    /// The error with this name and these arguments.
    #[cold]
    pub(super) fn raise(&mut self, name: &str, arguments: &[Cell]) -> Raised {
        let formal = [self.compound(name, arguments), self.heap.fresh()];
        Box::new(Interruption::Throw(self.compound("error", &formal)))
    }

    pub(super) fn instantiation_error(&mut self) -> Raised {
        self.raise("instantiation_error", &[])
    }

    /// If the culprit is a variable, that is the error.
    pub(super) fn type_error(&mut self, wanted: &str, culprit: Cell) -> Raised {
        if culprit.is_variable() {
            return self.instantiation_error();
        }
        self.raise("type_error", &[self.atom(wanted), culprit])
    }

    pub(super) fn domain_error(&mut self, domain: &str, culprit: Cell) -> Raised {
        self.raise("domain_error", &[self.atom(domain), culprit])
    }

    pub(super) fn permission_error(&mut self, action: &str, kind: &str, functor: Cell) -> Raised {
        let arguments = [self.atom(action), self.atom(kind), self.indicator(functor)];
        self.raise("permission_error", &arguments)
    }

    /// For a call to a predicate that has no definition here.
    pub(super) fn missing(&mut self, functor: Cell) -> Raised {
        let predicate = self.predicate(functor);
        if let Some(reason) = crate::prolog::library::why_unsupported(self.program, &predicate) {
            return self.unsupported(&reason);
        }
        let indicator = self.indicator(functor);
        let formal = self.compound("existence_error", &[self.atom("procedure"), indicator]);
        Box::new(Interruption::Throw(self.compound("error", &[formal, indicator])))
    }

    pub(super) fn predicate(&self, functor: Cell) -> Predicate {
        Predicate::new(self.code.names.name(functor.symbol()).clone(), functor.arity())
    }

    /// `Name/Arity`
    pub(super) fn indicator(&mut self, functor: Cell) -> Cell {
        self.compound("/", &[Cell::atom(functor.symbol()), Cell::count(functor.arity())])
    }

    #[cold]
    pub(super) fn arithmetic_error(&mut self, fault: EvaluationFault) -> Raised {
        match fault {
            EvaluationFault::Unbound(_) => self.instantiation_error(),
            EvaluationFault::Stopped(stop) => stop.into(),
            EvaluationFault::Arithmetic(fault) => self.error(Code::Arithmetic, &fault.to_string()),
            EvaluationFault::Evaluation(what) => self.raise("evaluation_error", &[self.atom(what)]),
            EvaluationFault::Unsupported(what) => {
                self.unsupported(&format!("{what} cannot be run"))
            }
            EvaluationFault::Type(wanted, number) => {
                let culprit = self.heap.number(number);
                self.type_error(wanted, culprit)
            }
            EvaluationFault::Domain(domain, number) => {
                let culprit = self.heap.number(number);
                self.domain_error(domain, culprit)
            }
            EvaluationFault::NoFunction(term) => match self.heap.goal_functor(term) {
                _ if term == Cell::NIL => self.type_error("evaluable", term),
                Some(Cell::CONS) if self.heap.argument(term, 1) == Cell::NIL => {
                    self.type_error("character", self.heap.argument(term, 0))
                }
                None | Some(Cell::CONS) => self.type_error("[]", term),
                Some(functor) => {
                    let function = self.predicate(functor);
                    if OTHER_FUNCTIONS.contains(&&*function.name)
                        && !matches!(term.view(), View::Atom(_))
                    {
                        return self
                            .unsupported(&format!("the function `{function}` cannot be run"));
                    }
                    let indicator = self.indicator(functor);
                    self.type_error("evaluable", indicator)
                }
            },
        }
    }
}
