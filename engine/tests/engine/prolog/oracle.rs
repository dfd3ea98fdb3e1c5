//! SWI-Prolog's installed library, as a body of valid text.

use std::path::PathBuf;
use std::process::Command;

use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::{clauses, from_disk, prolog_files};

#[test]
#[ignore = "needs swipl"]
fn the_library_has_no_syntax_error_and_formatting_keeps_its_meaning() {
    let goal = "absolute_file_name(swi(library), Folder, [file_type(directory)]), write(Folder)";
    let output = Command::new("swipl").args(["-g", goal, "-t", "halt"]).output();
    let folder = String::from_utf8(output.expect("swipl should be on PATH").stdout).unwrap();
    let files = prolog_files(&PathBuf::from(folder));
    let mut wrong = Vec::new();
    assert!(files.len() > 100);
    for (number, file) in files.iter().enumerate() {
        let program = from_disk(file);
        let errors =
            program.diagnostics.iter().filter(|it| matches!(it.code, Code::Syntax | Code::Limit));
        wrong.extend(errors.map(|it| program.sources.location(it.span)));
        // Formatting reads a text several times over, so a sample has to do.
        if number % 8 == 0 {
            let text = program.sources.iter().next().unwrap().1.text();
            let formatted = read::format(text, Language::Prolog);
            let [before, after] =
                [&**text, &formatted].map(|it| clauses(&read::text(it, Language::Prolog)));
            assert!(before == after, "{file:?}");
        }
    }
    assert_eq!(wrong, []);
}
