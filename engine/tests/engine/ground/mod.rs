//! `ground`: what it prints, and that clingo finds the program's models in that.

mod cases;
mod corpus;
mod random;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::task::{self, GroundFormat, GroundOptions};

const FORMATS: [GroundFormat; 2] = [GroundFormat::Text, GroundFormat::Aspif];

/// Starts a Python script for clingo, which reads aspif only from a file.
const LOAD: &str = r#"
import clingo, json, os, sys, tempfile
def loaded(text, *options):
    control = clingo.Control(["--warn=none", *options])
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "ground")
        with open(path, "w", encoding="utf-8", newline="") as file:
            file.write(text)
        control.load(path)
    control.ground([("base", [])])
    return control
def line(model):
    return " ".join(sorted(map(str, model.symbols(shown=True))))
"#;

#[track_caller]
fn printed(program: &Program, format: GroundFormat) -> String {
    let mut options = GroundOptions::default();
    options.format = format;
    let report = task::ground(program, &options, &Budget::unlimited().with_memory(1 << 30));
    let report = report.unwrap_or_else(|failure| panic!("{failure:?}"));
    assert_eq!(report.reason, None);
    report.text
}

#[track_caller]
fn text_of(text: &str, language: Language) -> String {
    printed(&read::text(text, language), GroundFormat::Text)
}
