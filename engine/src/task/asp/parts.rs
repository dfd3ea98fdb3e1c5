//! Which `#program` parts a run grounds: `base`, those that were asked for, and the steps of `incmode`.
//!
//! The last step is found by solving the program anew after each. A task then runs on the statements
//! of all steps up to that one, so it needs to know nothing of steps.

use std::borrow::Cow;

use super::effort_for;
use crate::budget::{Budget, Halt, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::ground::asp::instantiate;
use crate::program::asp::{Asp, Assignment, Atom, PartCall, Term, TermKind};
use crate::program::{self, Program};
use crate::source::Span;
use crate::stable::Search;
use crate::work::{Pause, logged};

/// The program with the instances of those parts among its statements. It must have no errors.
pub(in crate::task) fn with_parts<'a>(program: &'a Program, budget: &Budget) -> Cow<'a, Program> {
    let asp = &program.asp;
    if asp.step.is_some() || asp.incmode.is_none() && asp.asked_parts.is_empty() {
        return Cow::Borrowed(program);
    }
    let mut program = program.unpacked().into_owned();
    for call in std::mem::take(&mut program.asp.asked_parts) {
        let instances = program.asp.instances(&call);
        program.asp.statements.extend(instances);
        program.asp.ground_parts.push(call.name);
    }
    if let Some(incmode) = program.asp.incmode {
        program.asp.unfinished =
            logged("steps", || take_steps(&mut program, incmode, budget)).err();
    }
    Cow::Owned(program)
}

/// When `incmode` stops, as the constants `imin`, `imax` and `istop` say.
struct StopRule {
    least_steps: i64,
    most_steps: i64,
    /// Whether it stops at a step that has a model, or at one that has none. None stops at neither.
    stops_at_model: Option<bool>,
}

impl StopRule {
    fn of(program: &Program) -> Self {
        let value = |name: &str| {
            let mut constants = program.constants.iter().chain(&program.given_constants);
            constants.rfind(|constant| constant.name == name).map(|constant| &constant.value)
        };
        let number = |name| value(name).and_then(program::Term::integer_value);
        let word = value("istop").and_then(|term| match &term.kind {
            program::TermKind::String(word) | program::TermKind::Function(word, _) => Some(&**word),
            _ => None,
        });
        Self {
            least_steps: number("imin").unwrap_or(0),
            most_steps: number("imax").unwrap_or(i32::MAX.into()),
            stops_at_model: match word {
                None | Some("SAT") => Some(true),
                Some("UNSAT") => Some(false),
                Some(_) => None,
            },
        }
    }
}

fn take_steps(program: &mut Program, incmode: Span, budget: &Budget) -> Result<(), Stop> {
    let rule = StopRule::of(program);
    for step in 0..i32::MAX {
        add_step(&mut program.asp, incmode, step);
        let taken = i64::from(step) + 1;
        budget.check()?;
        budget.check_memory(BYTES_PER_STATEMENT * program.asp.statements.len())?;
        if taken >= rule.most_steps {
            break;
        } else if taken >= rule.least_steps && rule.stops_at_model.is_some() {
            match has_model(program, budget) {
                Ok(verdict) if Some(verdict) != rule.stops_at_model => {}
                Err(Halt::Stopped(stop)) => return Err(stop),
                // The task meets any other obstacle again, and reports it.
                _ => break,
            }
        }
    }
    Ok(())
}

const BYTES_PER_STATEMENT: usize = 1000;

/// Adds `step(t)` and `check(t)`, and makes `query(t)` the one such atom that is true.
fn add_step(asp: &mut Asp, incmode: Span, step: i32) {
    let call =
        |name: &str| PartCall { name: name.into(), arguments: vec![TermKind::Integer(step)] };
    if step > 0 {
        asp.statements.iter_mut().for_each(|statement| statement.steps_ago += 1);
        asp.assignments.last_mut().into_iter().for_each(|earlier| earlier.value = Some(false));
        asp.statements.extend(asp.instances(&call("step")));
    }
    asp.statements.extend(asp.instances(&call("check")));
    let nowhere = Span { end: incmode.start, ..incmode };
    let atom = Atom::new(nowhere, "query", [Term::new(nowhere, TermKind::Integer(step))].into());
    asp.assignments.push(Assignment { atom, value: Some(true) });
    asp.step = Some(step.unsigned_abs());
}

fn has_model(program: &Program, budget: &Budget) -> Result<bool, Halt> {
    let ground = instantiate(program, &program.asp.statements, None, budget)?;
    let mut effort = effort_for(&ground, u64::MAX, budget);
    let mut search = Search::new(&ground, &mut effort)?;
    Ok(search.find(&ground, 1, &mut effort).map_err(Pause::into_stop)?)
}

/// The note on the parts that [`with_parts`] has left out, if any has a statement.
pub(in crate::task) fn unground_parts(program: &Program) -> Option<Diagnostic> {
    let asp = &program.asp;
    let mut left_out = asp.parts.iter().filter(|part| {
        let is_step = ["step", "check"].contains(&&*part.name) && part.parameters.len() == 1;
        let is_ground = asp.ground_parts.contains(&part.name) || is_step && asp.incmode.is_some();
        !is_ground && !part.members.is_empty()
    });
    let first = left_out.next()?;
    let others =
        if left_out.any(|part| part.name != first.name) { ", nor are some others" } else { "" };
    let values = vec!["1"; first.parameters.len()].join(",");
    let call = if values.is_empty() {
        first.name.to_string()
    } else {
        format!("'{}({values})'", first.name)
    };
    let message = format!("the part `{}` is not ground{others}", first.name);
    let help = format!("as in clingo, a part is ground only if it is asked for: `--part {call}`");
    Some(Diagnostic::new(Code::Ignored, first.span, message).with_help(help))
}
