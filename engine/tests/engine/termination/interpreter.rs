//! A naive depth-first Prolog that shares no code with the analysis, to check its verdicts against.

use std::rc::Rc;

use mgtp_engine::program::{Control, Literal, LiteralKind, Program, Term, TermKind};

#[derive(Clone, Debug)]
enum Value {
    Variable(usize),
    Integer(i64),
    Function(Rc<str>, Rc<[Value]>),
}

/// Why a run was left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The whole tree was visited.
    Ended,
    Error,
    TooDeep,
    /// The steps ran out, but no branch was very long.
    TooWide,
    Cut(usize),
}

/// The goals of one body that are still to run, and what comes after them.
struct Frame<'a> {
    goals: &'a [Literal],
    base: usize,
    /// What a cut returns to, which is also the depth of the call.
    depth: usize,
    next: Option<&'a Frame<'a>>,
}

struct Interpreter<'a> {
    program: &'a Program,
    bindings: Vec<Option<Value>>,
    trail: Vec<usize>,
    steps: usize,
    calls: usize,
}

const DEEPEST: usize = 120;

/// Visits the whole tree of the program's first query.
pub fn run(program: &Program) -> Exit {
    let query = &program.queries[0];
    let mut run = Interpreter {
        program,
        bindings: vec![None; query.variables.len()],
        trail: Vec::new(),
        steps: 60_000,
        calls: 0,
    };
    run.solve(&Frame { goals: &query.body, base: 0, depth: 0, next: None })
        .err()
        .unwrap_or(Exit::Ended)
}

fn value(term: &Term, base: usize) -> Value {
    match &term.kind {
        TermKind::Variable(variable) => Value::Variable(base + variable.index()),
        TermKind::Integer(integer) => Value::Integer(*integer),
        TermKind::Function(name, arguments) => Value::Function(
            name.as_str().into(),
            arguments.iter().map(|it| value(it, base)).collect(),
        ),
        other => panic!("the random programs have no {other:?}"),
    }
}

impl Interpreter<'_> {
    fn walk(&mut self, value: &Value) -> Result<Value, Exit> {
        self.steps = self.steps.checked_sub(1).ok_or(Exit::TooWide)?;
        match value {
            Value::Variable(at) => {
                self.bindings[*at].clone().map_or(Ok(value.clone()), |it| self.walk(&it))
            }
            _ => Ok(value.clone()),
        }
    }

    fn occurs(&mut self, variable: usize, value: &Value) -> Result<bool, Exit> {
        match self.walk(value)? {
            Value::Function(_, parts) => parts
                .iter()
                .try_fold(false, |found, part| Ok(found || self.occurs(variable, part)?)),
            other => Ok(matches!(other, Value::Variable(same) if same == variable)),
        }
    }

    fn unify(&mut self, left: &Value, right: &Value) -> Result<bool, Exit> {
        match (self.walk(left)?, self.walk(right)?) {
            (Value::Variable(one), Value::Variable(other)) if one == other => Ok(true),
            (Value::Variable(variable), other) | (other, Value::Variable(variable)) => {
                let fits = !self.occurs(variable, &other)?;
                self.bindings[variable] = fits.then_some(other);
                self.trail.push(variable);
                Ok(fits)
            }
            (Value::Function(name, left), Value::Function(same, right))
                if name == same && left.len() == right.len() =>
            {
                left.iter()
                    .zip(&*right)
                    .try_fold(true, |all, (one, other)| Ok(all && self.unify(one, other)?))
            }
            (Value::Integer(one), Value::Integer(other)) => Ok(one == other),
            _ => Ok(false),
        }
    }

    fn evaluate(&mut self, value: &Value) -> Result<i64, Exit> {
        match self.walk(value)? {
            Value::Integer(integer) => Ok(integer),
            Value::Function(name, parts)
                if parts.len() == 2 && ["+", "-", "//"].contains(&&*name) =>
            {
                let (left, right) = (self.evaluate(&parts[0])?, self.evaluate(&parts[1])?);
                let result = match &*name {
                    "+" => left.checked_add(right),
                    "-" => left.checked_sub(right),
                    _ => Some(left / right),
                };
                result.ok_or(Exit::TooWide)
            }
            _ => Err(Exit::Error),
        }
    }

    fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|variable| self.bindings[variable] = None);
    }

    /// Ok means that the run backtracks.
    fn solve(&mut self, frame: &Frame) -> Result<(), Exit> {
        let Some((goal, goals)) = frame.goals.split_first() else {
            return frame.next.map_or(Ok(()), |next| self.solve(next));
        };
        let rest = Frame { goals, ..*frame };
        let LiteralKind::Atom(atom) = &goal.kind else {
            return match &goal.kind {
                LiteralKind::Control(Control::Or, parts) => parts.iter().try_for_each(|goals| {
                    let mark = self.trail.len();
                    self.solve(&Frame { goals, next: Some(&rest), ..rest })
                        .map(|()| self.undo(mark))
                }),
                _ => self.solve(&rest).and(Err(Exit::Cut(frame.depth))),
            };
        };
        let arguments: Vec<_> = atom.arguments.iter().map(|it| value(it, frame.base)).collect();
        let holds = match (&*atom.name, &arguments[..]) {
            ("=", [left, right]) => self.unify(left, right)?,
            ("is", [left, right]) => {
                self.evaluate(right).and_then(|it| self.unify(left, &Value::Integer(it)))?
            }
            ("<", [left, right]) => self.evaluate(left)? < self.evaluate(right)?,
            ("var", [one]) => matches!(self.walk(one)?, Value::Variable(_)),
            _ => return self.call(&atom.name, &arguments, &rest),
        };
        if holds { self.solve(&rest) } else { Ok(()) }
    }

    fn call(&mut self, name: &str, arguments: &[Value], rest: &Frame) -> Result<(), Exit> {
        self.calls += 1;
        let (depth, mark, program) = (self.calls, self.trail.len(), self.program);
        let mut outcome = if depth > DEEPEST { Err(Exit::TooDeep) } else { Ok(()) };
        for clause in &program.clauses {
            let Some(head) =
                clause.single_head().filter(|head| head.name == name && outcome.is_ok())
            else {
                continue;
            };
            let base = self.bindings.len();
            self.bindings.resize(base + clause.variables.len(), None);
            let mut pairs = head.arguments.iter().zip(arguments);
            if pairs.try_fold(true, |all, (one, other)| {
                Ok(all && self.unify(&value(one, base), other)?)
            })? {
                outcome = self.solve(&Frame { goals: &clause.body, base, depth, next: Some(rest) });
            }
            self.undo(mark);
        }
        self.calls -= 1;
        if outcome == Err(Exit::Cut(depth)) { Ok(()) } else { outcome }
    }
}
