use std::fs;

use serde_json::json;

use super::{Folder, diagnostics};

#[test]
fn check_changes_nothing_and_formatting_twice_changes_nothing_more() {
    let folder = Folder::with(&[("a.mgtp", "p(a,b)->q(X).\n"), ("b.mgtp", "p.\n")]);
    assert_eq!(folder.run("fmt --check .").ends_with(1).out, "Would format a.mgtp\n");
    assert_eq!(folder.read("a.mgtp"), "p(a,b)->q(X).\n");
    assert_eq!(folder.json("fmt .", 0)["changed"], json!(["a.mgtp"]));
    assert_eq!(folder.read("a.mgtp"), "p(a, b) -> q(X).\n");
    assert_eq!(folder.run("fmt --check .").ends_with(0).out, "");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_broken_clause_is_left_alone_and_reported_where_it_now_is() {
    let folder = Folder::with(&[("a.mgtp", "p(a,b).\nq(a,,b).\n")]);
    assert_eq!(diagnostics(&folder.json("fmt a.mgtp", 1)), ["a.mgtp:2:5 error syntax"]);
    assert_eq!(folder.read("a.mgtp"), "p(a, b).\nq(a,,b).\n");
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.feed("fmt -", "p:-q.\r\n").ends_with(0).out, "p :- q.\r\n");
    assert_eq!(folder.feed("fmt - --json", "p:-q.\n").ends_with(0).json()["text"], "p :- q.\n");
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|next| u8::try_from(next).unwrap()).collect(),
    ];
    let folder = Folder::with(&[]);
    for (encode, end) in encodings.into_iter().zip(["\r\n", "\r", "\n"]) {
        folder.write("a.mgtp", encode(&format!("é:-q.{end}q.{end}")));
        folder.run("fmt a.mgtp").ends_with(0);
        assert_eq!(
            fs::read(folder.path("a.mgtp")).unwrap(),
            encode(&format!("é :- q.{end}q.{end}"))
        );
    }
}

#[cfg(unix)]
#[test]
fn permissions_and_symbolic_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("real/a.mgtp", "p:-q.\n")]);
    fs::set_permissions(folder.path("real/a.mgtp"), fs::Permissions::from_mode(0o750)).unwrap();
    symlink("real/a.mgtp", folder.path("link.mgtp")).unwrap();
    folder.run("fmt link.mgtp").ends_with(0);
    assert!(folder.path("link.mgtp").is_symlink());
    assert_eq!(folder.read("real/a.mgtp"), "p :- q.\n");
    assert_eq!(folder.path("real/a.mgtp").metadata().unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn a_read_only_file_is_left_alone() {
    let folder = Folder::with(&[("a.mgtp", "p:-q.\n"), ("b.mgtp", "p:-q.\n")]);
    let mut permissions = folder.path("a.mgtp").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a.mgtp"), permissions).unwrap();
    assert!(folder.run("fmt .").ends_with(1).err.contains("`a.mgtp`: it is read-only"));
    assert_eq!([folder.read("a.mgtp"), folder.read("b.mgtp")], ["p:-q.\n", "p :- q.\n"]);
}

#[cfg(unix)]
#[test]
fn hard_links_are_kept() {
    let folder = Folder::with(&[("a.mgtp", "p    :-    q.\n")]);
    fs::hard_link(folder.path("a.mgtp"), folder.path("b.txt")).unwrap();
    folder.run("fmt a.mgtp").ends_with(0);
    assert_eq!([folder.read("a.mgtp"), folder.read("b.txt")], ["p :- q.\n"; 2]);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}
