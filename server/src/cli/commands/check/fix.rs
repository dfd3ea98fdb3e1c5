//! `--fix`: which files the safe fixes make whole, and the writing of them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use mgtp_engine::budget::Stop;
use mgtp_engine::program::Program;
use mgtp_engine::read::Files;
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::cli::console::counted;
use crate::cli::outcome::Abort;
use crate::cli::session::Session;
use crate::project::atomic;
use crate::project::fixes::{FixedText, Origin, fixed_text};
use crate::project::{Selection, identity};

/// By the identity of each file that was asked about. None for one that is to stay as it is.
#[derive(Default)]
pub struct Repairs(BTreeMap<PathBuf, Option<Repair>>);

struct Repair {
    path: PathBuf,
    fixed: FixedText,
}

#[derive(Serialize)]
pub struct FixedFile {
    file: String,
    fixes: usize,
}

impl Repairs {
    /// A file is changed only if every program that holds it wants the same change.
    pub fn consider(
        &mut self,
        session: &Session,
        program: &Program,
        selection: &Selection,
        named: &FxHashSet<PathBuf>,
    ) -> Result<(), Stop> {
        let settings = session.settings(selection);
        let origin =
            Origin { roots: &selection.roots, settings: &settings, files: &session.inputs };
        for (file, source) in program.sources.iter() {
            let (path, identity) = (source.path(), identity(source.path()));
            if !named.contains(&identity) || session.inputs.is_stream(path) {
                continue;
            }
            let fixed = fixed_text(program, file, &origin, &session.budget)?;
            match self.0.get_mut(&identity) {
                Some(known) => _ = known.take_if(|known| Some(&known.fixed) != fixed.as_ref()),
                None => {
                    self.0.insert(identity, fixed.map(|fixed| Repair { path: path.into(), fixed }));
                }
            }
        }
        Ok(())
    }

    pub fn advise(&self, session: &Session) {
        let count: usize = self.0.values().flatten().map(|repair| repair.fixed.count).sum();
        if count > 0 {
            let errors = counted(count, "syntax error", "syntax errors");
            session.console.message(format!("`--fix` mends {errors}."));
        }
    }

    pub fn write(self, session: &Session) -> Result<Vec<FixedFile>, Abort> {
        let mut written = Vec::new();
        for Repair { path, fixed } in self.0.into_values().flatten() {
            let file = path.display().to_string();
            let saved = session.inputs.read(&path).and_then(|old| {
                atomic::write(&path, |out| out.write_all(&old.encoding.encode(&fixed.text)))
            });
            saved.map_err(|error| Abort::File(format!("cannot fix `{file}`: {error}")))?;
            if !session.console.is_json {
                let errors = counted(fixed.count, "syntax error", "syntax errors");
                session.console.message(format!("Fixed {errors} in {file}"));
            }
            written.push(FixedFile { file, fixes: fixed.count });
        }
        Ok(written)
    }
}
