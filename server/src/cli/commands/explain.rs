//! `mgtp explain`

use clap::Args;
use mgtp_engine::diagnostic::Code;

use super::Run;
use crate::cli::arguments::one_of;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::Session;
use crate::project::explanation;

#[derive(Args)]
pub struct Explain {
    /// The word in brackets at the start of a diagnostic
    #[arg(value_parser = one_of(Code::ALL, Code::name))]
    code: Code,
}

impl Run for Explain {
    fn run(&self, session: &Session) -> Outcome {
        session.console.document(explanation(self.code));
        Ok(Exit::Answered)
    }
}
