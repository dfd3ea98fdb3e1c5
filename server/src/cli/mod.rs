//! The `mgtp` command: arguments and terminal output.

mod arguments;
mod commands;
mod console;
mod excerpt;
mod inputs;
mod outcome;
mod session;
mod signals;
mod steps;
mod supervisor;
mod szs;
mod tables;

use std::process::ExitCode;

use clap::Parser;

use crate::project::json;
use arguments::CommandLine;
use console::Console;
use outcome::Exit;

pub fn main() -> ExitCode {
    let exit = match CommandLine::try_parse() {
        Ok(arguments) => supervisor::run(arguments),
        Err(error) => usage(&error),
    };
    ExitCode::from(exit as u8)
}

fn usage(error: &clap::Error) -> Exit {
    // There is nowhere to say that a message could not be printed.
    let _ = error.print();
    if !error.use_stderr() {
        return Exit::Answered;
    }
    if std::env::args_os().any(|argument| argument == "--json") {
        let text = error.to_string();
        let message = text.split("\n\n").next().unwrap_or_default();
        let console = Console::new(true, false);
        console.json(&json::error(message.trim_start_matches("error: ")));
        console.end_json(Default::default());
        console.flush();
    }
    Exit::Usage
}
