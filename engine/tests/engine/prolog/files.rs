//! Programs of several files.

use mgtp_engine::program::Program;

use super::{clauses, from_disk, mentioned, reports};

pub(super) fn read(files: &[(&str, &str)]) -> Program {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    from_disk(&folder.path().join(files[0].0))
}

#[test]
fn a_module_gives_the_operators_that_it_exports_and_no_others() {
    let module =
        ":- module(order, [op(700, xfx, below), below/2]). :- op(200, xfy, and). a below b and c.";
    let program = read(&[
        ("main.pl", ":- use_module(lib/order).\np :- a below _.\nq(a and b)."),
        ("lib/order.pl", module),
    ]);
    assert_eq!(clauses(&program), ["below(a,and(b,c)).", "p :- below(a,_)."]);
    assert_eq!(reports(&program), ["syntax and"]);
}

#[test]
fn included_text_adds_clauses_and_a_consulted_file_clashes() {
    let program = read(&[
        ("main.pl", "p(1). q(1). :- include('a.pl'), [b, main]."),
        ("a.pl", "p(2)."),
        ("b.pl", "q(2)."),
    ]);
    assert_eq!(clauses(&program), ["p(1).", "q(1).", "p(2).", "q(2)."]);
    assert_eq!(mentioned(&program, &program.dynamic), ["q/1 q"]);
}

#[test]
fn a_missing_file_is_one_report() {
    assert_eq!(reports(&read(&[("main.pl", ":- ensure_loaded(gone). p :- q.")])), ["include gone"]);
}
