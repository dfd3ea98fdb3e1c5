//! The files that the command line names.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use mgtp_engine::program::Language;
use mgtp_engine::read::{Disk, Files, Text};
use rustc_hash::FxHashMap;

use super::outcome::Abort;
use crate::project::{language_of, source_files};

/// The name that `-` has in messages.
pub const STANDARD_INPUT: &str = "<stdin>";

/// The disk, with standard input and the pipes that were named. An include cannot name a pipe.
#[derive(Default)]
pub struct Inputs {
    /// Each stream's text, once it has been read.
    streams: RefCell<FxHashMap<PathBuf, Option<Text>>>,
}

impl Inputs {
    /// The path by which to read `argument`, if its language can be told.
    pub fn name(&self, argument: &Path, language: Option<Language>) -> Result<PathBuf, Abort> {
        let path = self.open(argument);
        if !self.is_stream(&path) && path.is_file() && language.or(language_of(&path)).is_none() {
            return Err(unknown_extension(&path));
        }
        Ok(path)
    }

    /// The path by which to read `argument`, which may be a stream.
    pub fn open(&self, argument: &Path) -> PathBuf {
        let is_standard_input = argument == Path::new("-");
        let path = if is_standard_input { Path::new(STANDARD_INPUT) } else { argument };
        let kind = argument.metadata().map(|metadata| metadata.file_type());
        if is_standard_input || kind.is_ok_and(|kind| !kind.is_file() && !kind.is_dir()) {
            self.streams.borrow_mut().entry(path.to_owned()).or_default();
        }
        path.to_owned()
    }

    /// As [`name`](Self::name), with a folder standing for the programs in it.
    pub fn walk(
        &self,
        arguments: &[PathBuf],
        language: Option<Language>,
    ) -> Result<Vec<PathBuf>, Abort> {
        let mut paths = Vec::new();
        for argument in arguments {
            if argument.is_dir() {
                let tidied =
                    |path: PathBuf| path.strip_prefix(".").map_or(path.clone(), Path::to_owned);
                paths.extend(source_files(argument).map(tidied));
            } else {
                paths.push(self.name(argument, language)?);
            }
        }
        Ok(paths)
    }

    pub fn is_stream(&self, path: &Path) -> bool {
        self.streams.borrow().contains_key(path)
    }
}

impl Files for Inputs {
    fn read(&self, path: &Path) -> io::Result<Text> {
        let mut streams = self.streams.borrow_mut();
        let Some(slot) = streams.get_mut(path) else { return Disk.read(path) };
        let text = match slot.take() {
            Some(text) => text,
            None if path == Path::new(STANDARD_INPUT) => Text::from_reader(io::stdin().lock())?,
            None => Text::from_reader(File::open(path)?)?,
        };
        Ok(slot.insert(text).clone())
    }
}

fn unknown_extension(path: &Path) -> Abort {
    let known = Language::ALL
        .iter()
        .map(|language| format!("{} (.{})", language.id(), language.extensions().join(", .")));
    Abort::Usage(format!(
        "cannot tell the language of `{}` from its extension\n  \
         = help: rename it, name the extension in `mgtp.toml`, or give `--language` with one of {}",
        path.display(),
        known.collect::<Vec<_>>().join(", ")
    ))
}
