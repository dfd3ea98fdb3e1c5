//! The `mgtp` command.

mod applies;
mod cases;
mod check;
mod ci;
mod configuration;
mod counter_models;
mod explanations;
mod format;
mod ground;
mod habits;
mod limits;
mod optimize;
mod profile;
mod projects;
mod proofs;
mod released;
mod split;
mod tables;
mod trials;
mod usage;
mod verbose;
mod warnings;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

pub const MGTP: &str = env!("CARGO_BIN_EXE_mgtp");

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A throw-away folder in which to run the command.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A copy of a folder of the checkout.
    fn copy_of(name: &str) -> Self {
        let (folder, root) = (Self::with(&[]), checkout().join(name));
        for file in WalkDir::new(&root).into_iter().flatten().filter(|it| it.path().is_file()) {
            let name = file.path().strip_prefix(&root).unwrap().to_str().unwrap();
            folder.write(name, fs::read(file.path()).unwrap());
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are separated by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(MGTP);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_remove("TPTP");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }

    fn feed(&self, arguments: &str, input: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// The one JSON object that the command prints, on ending with `status`.
    #[track_caller]
    fn json(&self, arguments: &str, status: i32) -> Value {
        self.run(&format!("{arguments} --json")).ends_with(status).json()
    }
}

#[derive(Debug)]
struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }
}

impl Run {
    #[track_caller]
    fn ends_with(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{:.2000}\n{:.2000}", self.out, self.err);
        self
    }

    #[track_caller]
    fn json(&self) -> Value {
        let value: Value =
            serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"));
        assert!(value.is_object());
        value
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

fn strings(list: &Value) -> Vec<&str> {
    items(list).iter().map(|item| item.as_str().unwrap()).collect()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

/// Each diagnostic as `file:line:column severity code`.
fn diagnostics(report: &Value) -> Vec<String> {
    let brief = |found: &Value| {
        let [file, severity, code] =
            ["file", "severity", "code"].map(|key| found[key].as_str().unwrap());
        format!("{file}:{}:{} {severity} {code}", found["line"], found["column"])
    };
    items(&report["diagnostics"]).iter().map(brief).collect()
}
