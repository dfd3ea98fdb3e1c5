use serde_json::json;

use super::{Folder, diagnostics};

#[test]
fn an_excerpt_points_at_the_token_whatever_ends_the_lines() {
    for end in ["\n", "\r\n", "\r"] {
        let folder = Folder::with(&[("a.mgtp", &["q.", "q -> p(\"𝕀\", X).", ""].join(end))]);
        let out = folder.run("check a.mgtp").ends_with(1).out;
        assert!(
            out.contains(" --> a.mgtp:2:13\n  |\n2 | q -> p(\"𝕀\", X).\n  |             ^"),
            "{out}"
        );
        let found = &folder.json("check a.mgtp", 1)["diagnostics"][0];
        let place = ["line", "column", "end_line", "end_column"].map(|key| &found[key]);
        assert_eq!(json!(place), json!([2, 13, 2, 14]));
    }
}

#[test]
fn a_mistake_at_the_very_end_of_a_file_is_shown() {
    for text in ["p", "p(\n", "p.\n\n/*", "p. 'é"] {
        let out = Folder::with(&[("a.mgtp", text)]).run("check a.mgtp").ends_with(1).out;
        assert!(out.starts_with("error[syntax]") && out.contains("--> a.mgtp:"), "{out}");
    }
}

#[test]
fn folders_are_walked_and_each_file_is_a_program_of_its_own() {
    let folder = Folder::with(&[
        ("b/uses.mgtp", "p :- q."),
        ("a.mgtp", "q."),
        ("notes.txt", "("),
        (".hidden/c.mgtp", "("),
    ]);
    assert_eq!(
        diagnostics(&folder.json("check", 0)),
        ["b/uses.mgtp:1:6 warning undefined-predicate"]
    );
    assert_eq!(folder.run("check .").ends_with(0).err, "1 warning found in 2 files.\n");
}

#[test]
fn a_file_is_checked_once_and_as_part_of_those_that_include_it() {
    let folder = Folder::with(&[
        ("a.mgtp", "p :- q, r."),
        ("main.mgtp", "#include \"a.mgtp\". #include \"z.mgtp\"."),
        ("other.mgtp", "#include \"main.mgtp\"."),
        ("z.mgtp", "q. #include \"z.mgtp\"."),
    ]);
    assert_eq!(diagnostics(&folder.json("check", 0)), ["a.mgtp:1:9 warning undefined-predicate"]);
}

#[test]
fn every_one_of_many_diagnostics_is_printed() {
    let text = "q -> p(X).\n".repeat(3000) + "q.";
    let run = Folder::with(&[("a.mgtp", &text)]).run("check a.mgtp").ends_with(1);
    assert_eq!(run.out.matches("error[range-restriction]").count(), 3000);
}

#[test]
fn a_file_in_windows_1252_runs_with_a_note() {
    let folder = Folder::with(&[]);
    folder.write("a.mgtp", b"caf\xe9.");
    let run = folder.run("models a.mgtp --json").ends_with(0);
    assert!(run.err.starts_with("information[encoding]"), "{run:?}");
    assert_eq!(run.json()["models"], json!([["café"]]));
}
