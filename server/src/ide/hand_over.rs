//! What clingo or SWI-Prolog needs to run a program. The editor starts the tool, and we never do.

use std::ffi::OsString;
use std::path::PathBuf;

use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::Language;
use mgtp_engine::prolog;
use mgtp_engine::read::Settings;
use mgtp_engine::read::prolog::tested_file;

use super::{File, Unit, identity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Clingo,
    SwiProlog,
}

impl Tool {
    pub const ALL: [Tool; 2] = [Tool::Clingo, Tool::SwiProlog];

    /// The one that can run the file. It reads the disk, so a buffer with no name has none.
    pub fn of(file: &File) -> Option<Tool> {
        // Neither tool can be given these, and without them it would run another program.
        let Settings { tables, parts, externals, .. } = &file.unit.settings;
        match file.program().language {
            _ if !(tables.is_empty() && parts.is_empty() && externals.is_empty()) => None,
            _ if !file.path().is_absolute() => None,
            Language::Asp => Some(Tool::Clingo),
            Language::Prolog => Some(Tool::SwiProlog),
            _ => None,
        }
    }

    pub fn id(self) -> &'static str {
        match self {
            Tool::Clingo => "clingo",
            Tool::SwiProlog => "swipl",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Tool::Clingo => "Run in clingo",
            Tool::SwiProlog => "Run in SWI-Prolog",
        }
    }

    /// Every path is absolute, so that none can be taken for an option.
    pub fn arguments(self, unit: &Unit) -> Vec<OsString> {
        let roots = unit.roots.iter().map(|root| identity(root));
        match self {
            Tool::Clingo => {
                // clingo refuses a constant that is given twice. Here the last one wins.
                let constants = unit.settings.constants.iter().cloned();
                let constants = std::collections::BTreeMap::from_iter(constants).into_iter();
                let options = constants.map(|(name, value)| format!("--const={name}={value}"));
                options.map(OsString::from).chain(roots.map(OsString::from)).collect()
            }
            Tool::SwiProlog => {
                let is_read = |tested: &PathBuf| unit.paths().any(|path| path == tested);
                let mut files = Vec::new();
                for file in roots.flat_map(|root| [tested_file(&root).filter(is_read), Some(root)])
                {
                    if !files.contains(&file) {
                        files.push(file);
                    }
                }
                // Without `-s`, only a file that ends in `.pl` would be loaded.
                files.into_iter().flatten().flat_map(|file| ["-s".into(), file.into()]).collect()
            }
        }
    }
}

/// Whether the program holds something that only the tool runs.
pub fn is_needed(unit: &Unit) -> bool {
    let program = &unit.program;
    program.unsupported.iter().any(Diagnostic::is_error)
        || program.dialect().is_top_down && prolog::calls_what_cannot_run(program)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    #[test]
    fn a_tool_is_needed_only_for_what_does_not_run_here() {
        let is_needed = |text: &str| is_needed(&Fixture::new(text).file().unit);
        for text in [
            "//- a.lp\n#script (python)\ndef f(): pass\n#end.",
            "//- a.lp\n&diff { a - b } <= 3.",
            "//- a.pl\nmain :- open(f, read, S), close(S).",
            "//- a.pl\nall(Ts) :- findall(T, read(T), Ts).",
        ] {
            assert!(is_needed(text), "{text}");
        }
        for text in [
            "//- a.lp\n{ p }.",
            "//- a.pl\nopen(_, _, _).\nmain :- open(f, read, _), misspelt.",
            "//- a.pl\n:- use_module(library(lists)).\n:- dynamic q/1.\n:- initialization(p(_)).\n\
             p(X) :- X is 1 + 2, X > 0, \\+ q(X), ( var(X) -> fail ; X \\== 1, true ), \
             call(format, \"~w\", [X]), lists:append([], [], _), !.",
        ] {
            assert!(!is_needed(text), "{text}");
        }
    }

    fn arguments(text: &str) -> String {
        let fixture = Fixture::new(text);
        let file = fixture.file();
        let all = Tool::of(&file).unwrap().arguments(&file.unit).join(" ".as_ref());
        all.to_str().unwrap().replace(fixture.path.parent().unwrap().to_str().unwrap(), "")
    }

    #[test]
    fn a_tool_gets_the_files_of_the_program_and_finds_their_includes_itself() {
        let project = "//- a.lp\n#include \"c.lp\".\n//- -b.lp\n\n//- c.lp\n\n//- mgtp.toml\n\
                       [[program]]\nfiles = ['a.lp', '-b.lp']\nconstants = { n = 3 }";
        assert_eq!(arguments(project), "--const=n=3 /a.lp /-b.lp");
        assert_eq!(arguments("//- a.plt\n\n//- a.pl\np."), "-s /a.pl -s /a.plt");
    }
}
