//! `mgtp completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Run;
use crate::cli::arguments::CommandLine;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::Session;

#[derive(Args)]
pub struct Completions {
    shell: Shell,
}

impl Run for Completions {
    fn run(&self, session: &Session) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut CommandLine::command(), "mgtp", &mut script);
        session.console.document(&String::from_utf8_lossy(&script));
        Ok(Exit::Answered)
    }
}
