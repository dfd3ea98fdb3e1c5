//! Is the SLD tree finite, for a mode or for the program's own calls?

use serde::Serialize;

use super::{Failure, Task, require};
use crate::budget::{Budget, Stop};
use crate::program::{Predicate, Program};
use crate::termination::{self, Answer, Verdict};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TerminationOptions {
    /// Such as `join(i,i,o)`. Without one, the declared modes count, or else the program's own calls.
    pub mode: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TerminationReport {
    /// Infinite if any answer is, and finite if all are.
    pub verdict: Verdict,
    pub reason: String,
    /// One round of the first loop.
    #[serde(rename = "loop")]
    pub cycle: Vec<String>,
    /// One for each mode, query or antecedent.
    pub answers: Vec<Answer>,
    /// The limit that left the verdict unknown.
    #[serde(skip)]
    pub stopped: Option<Stop>,
}

pub fn termination(
    program: &Program,
    options: &TerminationOptions,
    budget: &Budget,
) -> Result<TerminationReport, Failure> {
    require(program, Task::Termination)?;
    let errors = crate::analysis::errors(program);
    if errors.iter().any(|error| error.is_error()) {
        return Err(Failure::Input(errors));
    }
    let mut mode = options.mode.as_deref().map(parse_mode).transpose()?;
    if let Some((predicate, _)) = &mut mode
        && let Some((module, name)) = predicate.name.split_once(':')
        && program.prolog.modules.all.contains_key(module)
    {
        *predicate = program.prolog.modules.resolve(module, &Predicate::new(name, predicate.arity));
    }
    let asked = mode.as_ref().map(|(predicate, inputs)| (predicate, &inputs[..]));
    let Some((answers, stop)) = termination::answers(program, asked, budget) else {
        let predicate = mode.map(|(predicate, _)| predicate.to_string()).unwrap_or_default();
        return Err(Failure::Inapplicable(format!(
            "the mode names `{predicate}`, which has no clause"
        )));
    };
    let first = |verdict| answers.iter().find(|answer| answer.verdict == verdict);
    let (verdict, reason, cycle) =
        match (first(Verdict::Infinite).or(first(Verdict::Unknown)), &answers[..]) {
            (Some(answer), _) | (None, [answer]) => {
                (answer.verdict, answer.reason.clone(), answer.cycle.clone())
            }
            (None, _) => (Verdict::Finite, "every call that was analysed ends".into(), Vec::new()),
        };
    let stopped = stop.filter(|_| verdict == Verdict::Unknown);
    Ok(TerminationReport { verdict, reason, cycle, answers, stopped })
}

fn parse_mode(text: &str) -> Result<(Predicate, Vec<bool>), Failure> {
    let fault = || {
        Failure::Inapplicable(format!(
            "`{text}` is not a mode: write `i` for each ground argument and `o` for each other, as in `join(i,i,o)`"
        ))
    };
    let mode = text.trim().trim_end_matches('.');
    let (name, letters) = match mode.strip_suffix(')') {
        Some(open) => open.rsplit_once('(').ok_or_else(fault)?,
        None => (mode, ""),
    };
    let input = |letter: &str| match letter.trim() {
        "i" | "+" => Ok(true),
        "o" | "-" | "?" => Ok(false),
        _ => Err(fault()),
    };
    let inputs = letters
        .split(',')
        .filter(|_| !letters.trim().is_empty())
        .map(input)
        .collect::<Result<Vec<_>, _>>()?;
    let (negative, name) =
        name.trim().strip_prefix('-').map_or((false, name.trim()), |name| (true, name));
    let quoted = name.strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
    let name = quoted
        .or(Some(name).filter(|name| !name.is_empty() && !name.contains(['(', ')', ',', '/'])))
        .ok_or_else(fault)?;
    Ok((Predicate { name: name.into(), arity: inputs.len(), negative }, inputs))
}
