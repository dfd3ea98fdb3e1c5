//! Prints the lines of an explanation.

use mgtp_engine::task::{Conflict, CounterModel};

use super::console::Console;
use crate::project::counter_model;
use crate::project::derivation::{self, Reason, Step};

pub fn print(console: &Console, steps: &[Step]) {
    for Step { depth, text, reason, location } in steps {
        let indent = derivation::indent(*depth);
        let place = location.as_ref().map(|place| format!("  ({}:{})", place.file, place.line));
        let place = place.unwrap_or_default();
        let rest = match reason {
            Reason::Fact | Reason::None => place,
            Reason::Repeat => "  (see above)".into(),
            Reason::Absent => "  (absent from the model)".into(),
            Reason::Rule(instance) => format!("  by  {instance}{place}"),
            Reason::Chosen(instance) => format!(" is chosen  by  {instance}{place}"),
            Reason::Sentence(rest) => format!(" {rest}{place}"),
            Reason::FailsAt(literal) => format!("{place}\n{indent}  fails at  {literal}"),
        };
        console.line(format_args!("{indent}{text}{rest}"));
    }
}

pub fn print_counter_model(console: &Console, model: &CounterModel) {
    let mut steps = counter_model::steps(model);
    if !steps.is_empty() {
        console.line("Why it fails:");
    }
    steps.iter_mut().for_each(|step| step.depth += 1);
    print(console, &steps);
    console.line("Model:");
    for line in counter_model::tables(model).iter().flat_map(|table| table.lines()) {
        console.line(format_args!("  {line}"));
    }
}

pub fn print_conflict(console: &Console, conflict: &Conflict) {
    let model = |at: usize| format!("Model: {{{}}}", conflict.repair_models[at].join(", "));
    print(console, &derivation::conflict(conflict, model));
}
