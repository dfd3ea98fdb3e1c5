//! The arguments that all commands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use mgtp_engine::program::Language;
use mgtp_engine::term::is_plain_name;

use super::commands::Command;
use super::tables::TableArguments;
use crate::project::Limits;

const EXIT_STATUS: &str = "\
Exit status: 0 answered, 1 errors in the input or a failed check, 2 wrong usage,
3 a limit was reached first.";

/// Checks, proves and queries MGTP, TPTP, Prolog and answer-set programs
#[derive(Parser)]
#[command(name = "mgtp", version, propagate_version = true, args_override_self = true)]
#[command(after_help = EXIT_STATUS)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print one JSON object, whatever happens
    #[arg(long, global = true)]
    pub json: bool,
    /// Read the files in this language, whatever their extensions
    #[arg(long, global = true, value_parser = one_of(Language::ALL, Language::id))]
    pub language: Option<Language>,
    /// Set a constant, overriding #const and mgtp.toml
    #[arg(short = 'c', long = "const", global = true, value_name = "NAME=VALUE")]
    #[arg(value_parser = constant)]
    pub constants: Vec<(String, String)>,
    #[command(flatten)]
    pub tables: TableArguments,
    /// Set an #external atom of an answer-set program
    #[arg(long = "external", global = true, value_name = "ATOM=true|false|free")]
    #[arg(value_parser = external, allow_hyphen_values = true)]
    pub externals: Vec<(String, String)>,
    /// Also ground this #program part, such as 'step(1)' or 'step(1..3)'
    #[arg(id = "part", long = "part", global = true, value_name = "PART")]
    pub parts: Vec<String>,
    /// Read only the named files and their includes, whatever mgtp.toml groups with them
    #[arg(long, global = true)]
    pub isolated: bool,
    /// Stop after this long; fractions are allowed [default: none]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stop on reaching this much memory [default: 4096]
    #[arg(long, global = true, value_name = "MIB", value_parser = mebibytes)]
    #[arg(allow_negative_numbers = true)]
    pub memory_limit: Option<u64>,
    /// Search on at most this many threads
    #[arg(long, global = true, value_name = "N", default_value = "1")]
    pub threads: NonZeroUsize,
    /// Report the work done, the time and the memory
    #[arg(long, global = true)]
    pub stats: bool,
    /// Say on standard error which methods run, for how long, and why each stops
    #[arg(long, global = true)]
    pub verbose: bool,
}

/// Parses the name of one of `all`, and lists the names in the help and in completions.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |chosen| {
        all.iter().copied().find(|&one| name(one) == chosen).ok_or("there is no such name")
    })
}

fn constant(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if is_plain_name(name) && !value.is_empty() => {
            Ok((name.into(), value.into()))
        }
        _ => Err("write a name that starts with a small letter, `=` and a value, as in `-c n=8`"),
    }
}

fn external(text: &str) -> Result<(String, String), &'static str> {
    match text.rsplit_once('=').map(|(atom, value)| (atom.trim(), value.trim())) {
        Some((atom, value @ ("true" | "false" | "free"))) => Ok((atom.into(), value.into())),
        _ => Err(
            "write an atom, `=` and `true`, `false` or `free`, as in `--external 'open(3)=true'`",
        ),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(Limits::duration).ok_or("write a number of seconds above 0")
}

fn mebibytes(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|&size| size > 0).ok_or("write a whole number of MiB above 0")
}
