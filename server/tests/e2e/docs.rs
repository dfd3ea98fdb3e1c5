//! Runs the examples in the manual.
//!
//! A fenced block whose first line is a comment with only a file name is saved under that name.
//! In a `console` block, each `$` line is run by `sh`, and must print the lines after it. There
//! `...` stands for any text, and a line of its own for any lines. It must end with the status
//! that a following `$ echo $?` shows, or else with 1 if an error is shown and with 0 if none is.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::Language;
use walkdir::WalkDir;

use crate::cli::{Folder, MGTP, checkout};

struct Block<'a> {
    language: &'a str,
    lines: Vec<&'a str>,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(line) = lines.next() {
        if let Some(language) = line.trim_start().strip_prefix("```") {
            let indent = line.len() - line.trim_start().len();
            let inside = lines.by_ref().take_while(|line| line.trim() != "```");
            blocks.push(Block {
                language,
                lines: inside.map(|line| line.get(indent..).unwrap_or("")).collect(),
            });
        }
    }
    blocks
}

impl Block<'_> {
    fn file_name(&self) -> Option<&str> {
        let name = self.lines.first()?.strip_prefix(['%', '#'])?.strip_prefix(' ')?;
        (!name.contains(' ') && Path::new(name).extension().is_some_and(|it| !it.is_empty()))
            .then_some(name)
    }

    fn text(&self) -> String {
        self.lines.join("\n") + "\n"
    }
}

fn line_fits(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else {
        return pattern.trim_end() == line.trim_end();
    };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).filter_map(|at| line.get(at..)).any(|end| line_fits(rest, end))
    })
}

fn fits(pattern: &[&str], lines: &[&str]) -> bool {
    match (pattern, lines) {
        ([], _) => lines.iter().all(|line| line.is_empty()),
        (["...", rest @ ..], _) => (0..=lines.len()).any(|skipped| fits(rest, &lines[skipped..])),
        (_, []) => pattern.iter().all(|line| line.is_empty()),
        ([first, rest @ ..], [line, others @ ..]) => line_fits(first, line) && fits(rest, others),
    }
}

pub fn shell(folder: &Folder, command: &str) -> String {
    shell_with_status(folder, command).0
}

fn shell_with_status(folder: &Folder, command: &str) -> (String, Option<i32>) {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = [Path::new(MGTP).parent().unwrap().to_owned()]
        .into_iter()
        .chain(env::split_paths(&inherited));
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1\n{command}")]).current_dir(folder.path(""));
    let output = shell.env("PATH", env::join_paths(path).unwrap()).output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), output.status.code())
}

/// One command of a `console` block, with what the page says of it.
struct Exchange<'a> {
    command: &'a str,
    output: &'a [&'a str],
    status: i32,
}

fn exchanges<'a>(lines: &'a [&'a str]) -> Vec<Exchange<'a>> {
    let mut exchanges: Vec<Exchange> = Vec::new();
    for lines in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
        let command = lines[0].strip_prefix("$ ").expect("a console block begins with `$ `");
        let output = &lines[1..];
        if command == "echo $?" {
            exchanges.last_mut().unwrap().status = output[0].parse().unwrap();
        } else {
            let shows_error = output.iter().any(|line| line.starts_with("error"));
            exchanges.push(Exchange { command, output, status: shows_error.into() });
        }
    }
    exchanges
}

impl Exchange<'_> {
    fn fault(&self, folder: &Folder) -> Option<String> {
        let (output, status) = shell_with_status(folder, self.command);
        let shown = self.output.concat();
        if shown.contains("...") && shown.replace("...", "").trim().is_empty() {
            Some(format!("is shown with only `...`, which anything fits:\n{output:.3000}"))
        } else if !fits(self.output, &Vec::from_iter(output.lines())) {
            Some(format!("prints something else:\n{output:.3000}"))
        } else if status != Some(self.status) {
            Some(format!("ends with {status:?}, not {}", self.status))
        } else {
            None
        }
    }
}

fn files_below(folder: &str) -> impl Iterator<Item = PathBuf> {
    let entries = WalkDir::new(checkout().join(folder)).sort_by_file_name().into_iter();
    entries.flatten().map(|entry| entry.into_path()).filter(|path| path.is_file())
}

/// For each command of the page, what is wrong with it.
fn run_page(page: &Path) -> Vec<Option<String>> {
    let (text, folder) = (fs::read_to_string(page).unwrap(), Folder::with(&[]));
    for file in ["examples", "tests/cases", "tests/bench"].into_iter().flat_map(files_below) {
        folder.write(
            file.strip_prefix(checkout()).unwrap().to_str().unwrap(),
            fs::read(&file).unwrap(),
        );
    }
    let mut outcomes = Vec::new();
    for block in blocks(&text) {
        if let Some(name) = block.file_name() {
            folder.write(name, block.text());
        } else if block.language == "console" {
            for exchange in exchanges(&block.lines) {
                let place = format!("{}: `{}`", page.display(), exchange.command);
                outcomes.push(exchange.fault(&folder).map(|fault| format!("{place} {fault}")));
            }
        }
    }
    outcomes
}

#[test]
fn the_examples_print_what_the_manual_shows() {
    let files = ["README.md", "docs", "server/explain"].into_iter().flat_map(files_below);
    let pages = files.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let outcomes: Vec<_> = pages.flat_map(|page| run_page(&page)).collect();
    assert!(outcomes.len() > 10, "only {} commands were found", outcomes.len());
    let faults: Vec<_> = outcomes.into_iter().flatten().collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_diagnostic_is_explained_with_an_example_that_gives_it_and_a_fix_that_does_not() {
    let (folder, mut faults) = (Folder::with(&[]), Vec::new());
    for code in Code::ALL.iter().map(|code| code.name()) {
        let page = shell(&folder, &format!("mgtp explain {code}"));
        let blocks = blocks(&page);
        let gives_it = |block: &Block| {
            folder.write("example", block.text());
            let report =
                shell(&folder, &format!("mgtp check --json --language {} example", block.language));
            report.contains(&format!("\"code\":\"{code}\""))
        };
        let programs = blocks.iter().filter(|block| Language::from_id(block.language).is_some());
        let is_shown = blocks.iter().any(|block| block.language == "console")
            || matches!(programs.map(gives_it).collect::<Vec<_>>()[..], [true, .., false]);
        if !is_shown || !page.starts_with(&format!("# {code}\n")) {
            faults.push(code);
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn the_codes_their_pages_and_the_rows_of_their_table_are_the_same() {
    let table = fs::read_to_string(checkout().join("docs/diagnostics.md")).unwrap();
    let rows = table.lines().filter_map(|line| line.strip_prefix("| [`")?.split('`').next());
    let pages = files_below("server/explain");
    let pages = pages.map(|page| page.file_stem().unwrap().display().to_string());
    let codes = BTreeSet::from_iter(Code::ALL.iter().map(|code| code.name().to_owned()));
    assert_eq!(codes, pages.collect(), "server/explain");
    assert_eq!(codes, rows.map(Into::into).collect(), "docs/diagnostics.md");
}

/// The anchors that GitHub gives to the page's headings.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_of_the_manual_leads_to_a_file_and_a_heading() {
    let files = ["README.md", "docs"].into_iter().flat_map(files_below);
    let (mut count, mut broken) = (0, Vec::new());
    for page in files.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let prose = String::from_iter(text.split('`').step_by(2));
        let links = prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor =
                || anchors(&fs::read_to_string(&target).unwrap()).contains(&anchor.into());
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {link}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count > 100 && broken.is_empty(), "of {count} links: {broken:#?}");
}

#[test]
fn only_dots_stand_for_other_text() {
    assert!(fits(&["a...c", "...", "z"], &["abbc", "x", "y", "z"]));
    assert!(
        !fits(&["a...c"], &["abd"]) && !fits(&["a"], &["a", "b"]) && !fits(&["a", "b"], &["a"])
    );
}

#[test]
fn a_wrong_status_and_an_output_of_only_dots_are_faults() {
    let folder = Folder::with(&[]);
    let is_faulty = |lines: &[&str]| exchanges(lines)[0].fault(&folder).is_some();
    assert!(is_faulty(&["$ echo a; false", "a"]));
    assert!(is_faulty(&["$ echo error", "error"]));
    assert!(is_faulty(&["$ echo a", "..."]));
    assert!(!is_faulty(&["$ echo a; exit 3", "a", "$ echo $?", "3"]));
}
