//! Includes, encodings, and reading again after an edit.

use mgtp_engine::read::Encoding;

use super::*;

#[test]
fn includes_are_read_in_place_and_once() {
    let program = read_files(&[
        ("a é#.MGTP", "a(n). #include \"sub/b.mgtp\". #include \"./sub/../c.mgtp\". z."),
        (
            "sub/b.mgtp",
            "b. #include \"../c.mgtp\". #include \"../a é#.MGTP\". #include \"b.mgtp\".",
        ),
        ("c.mgtp", "c. #const n = 1."),
    ]);
    assert_eq!((clauses(&program), faults(&program)), ("a(1). b. c. z.".into(), vec![]));
    assert_eq!(program.sources.iter().count(), 3);
    assert!(program.includes.iter().all(|include| include.file.is_some()));
}

#[test]
fn what_is_not_a_text_file_cannot_be_included() {
    let mut cases =
        vec![("none", "no such file"), ("sub", "a folder"), ("sub/binary", "a binary file")];
    if cfg!(unix) {
        cases.push(("/dev/null", "a device"));
    }
    for (path, reason) in cases {
        let text = format!("#include \"{path}\". p.");
        let program = read_files(&[("a.mgtp", &text), ("sub/binary", "\u{7f}ELF\0")]);
        let [fault] = &faults(&program)[..] else { panic!("{path}") };
        assert!(
            fault.starts_with(&format!("include [\"{path}\"]")) && fault.contains(reason),
            "{fault}"
        );
        assert_eq!(clauses(&program), "p.");
    }
}

#[test]
fn roots_that_are_missing_or_in_another_language_are_errors() {
    let folder = folder_with(&[("a.mgtp", "p."), ("b.p", "cnf(b, axiom, q).")]);
    let roots = ["a.mgtp", "a.mgtp", "b.p", "c.mgtp"].map(|name| folder.path().join(name));
    let program = Reader::default().read(&roots, &Settings::default(), &Disk, &Budget::unlimited());
    let program = program.unwrap();
    assert_eq!((clauses(&program), codes(&program)), ("p.".into(), vec!["include"; 2]));
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_program() {
    use Encoding::*;
    let folder = folder_with(&[("main.mgtp", "#include \"a.mgtp\".")]);
    for encoding in [Utf8, Utf8WithMark, Utf16LittleEndian, Utf16BigEndian, Windows1252] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = ["% €", "café(X) :-", "\u{a0}p(X)."].join(ending);
            fs::write(folder.path().join("a.mgtp"), encoding.encode(&text)).unwrap();
            let program = read_path(&folder.path().join("main.mgtp"), &Settings::default());
            assert_eq!(clauses(&program), "café(X) :- p(X).");
            assert_eq!(program.sources.location(program.clauses[0].span).line, 2);
            assert_eq!(codes(&program), ["encoding"].repeat((encoding == Windows1252).into()));
            assert!(!program.diagnostics.iter().any(|fault| fault.is_error()));
        }
    }
}
