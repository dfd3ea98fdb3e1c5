//! `mgtp man`

use std::io;

use clap::{Args, CommandFactory};

use super::Run;
use crate::cli::arguments::CommandLine;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::Session;

#[derive(Args)]
pub struct Man {}

impl Run for Man {
    fn run(&self, session: &Session) -> Outcome {
        session.console.document(&page().map_err(|error| Abort::File(error.to_string()))?);
        Ok(Exit::Answered)
    }
}

/// One page in roff, with a subsection for each command.
fn page() -> io::Result<String> {
    let command = CommandLine::command();
    let whole = clap_mangen::Man::new(command.clone());
    let mut page = Vec::new();
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    page.extend(b".SH COMMANDS\n");
    for subcommand in command.get_subcommands() {
        let name = format!("mgtp {}", subcommand.get_name());
        let part =
            clap_mangen::Man::new(subcommand.clone().bin_name(&name).disable_help_flag(true));
        let mut sections = Vec::new();
        part.render_description_section(&mut sections)?;
        part.render_synopsis_section(&mut sections)?;
        part.render_options_section(&mut sections)?;
        page.extend(format!(".SS {name}\n").bytes());
        for line in String::from_utf8_lossy(&sections).lines() {
            page.extend(if line.starts_with(".SH") { ".PP" } else { line }.bytes().chain([b'\n']));
        }
    }
    whole.render_extra_section(&mut page)?;
    Ok(String::from_utf8_lossy(&page).replace(".SH EXTRA", ".SH \"EXIT STATUS\""))
}
