use std::time::Duration;

use mgtp_engine::budget::Stop;
use mgtp_engine::program::Language::{Asp, Mgtp, Tptp};
use mgtp_engine::program::MAX_NESTING;

use super::*;

fn nested(depth: usize) -> String {
    format!("{}X{}", "f(".repeat(depth), ")".repeat(depth))
}

#[test]
fn deep_nesting_is_refused_and_the_rest_is_read() {
    let chain = |link: &str| format!("p :- X = {}1.", link.repeat(20_000));
    for deep in [
        format!("{}.", nested(200_000)),
        "p(".repeat(200_000) + "a",
        chain("1+"),
        chain("- "),
        chain("~"),
    ] {
        let text = format!("{deep}\nq.\n");
        let program = read::text(&text, Mgtp);
        assert_eq!((codes(&program), clauses(&program)), (vec!["limit"], "q.".into()));
        assert_eq!(read::format(&text, Mgtp), text);
        assert!(read::enclosing(&text, Mgtp, 1000).len() <= MAX_NESTING + 3);
    }
    let negations = format!("fof(a, axiom, {}p).", "~ ".repeat(20_000));
    assert_eq!(codes(&read::text(&negations, Tptp)), ["limit"]);
}

#[test]
fn nesting_up_to_the_limit_reads() {
    clean(&format!("#const n = 1. p :- not {}.", nested(MAX_NESTING)), Mgtp);
    clean(&format!("{}.", nested(MAX_NESTING).replace('X', "a")), Mgtp);
    let depth = MAX_NESTING - 1;
    clean(&format!("fof(a, axiom, {}p{}).", "(q & ".repeat(depth), ")".repeat(depth)), Tptp);
}

#[test]
fn long_lists_and_bodies_are_ordinary() {
    let list = format!("p([{}X]).", "1, ".repeat(200_000));
    let atom = clean(&list, Mgtp).clauses.remove(0).head.remove(0).atoms.remove(0);
    assert_eq!(atom.arguments[0].children().count(), 200_001);
    let body: String = (0..20_000).map(|at| format!(", q(X{at})")).collect();
    assert_eq!(clean(&format!("p :- r{body}."), Mgtp).clauses[0].variables.len(), 20_000);
}

#[test]
fn each_stated_limit_gives_a_limit_error() {
    let doubling: String =
        (0..40).map(|at| format!("#const c{} = f(c{at}, c{at}).\n", at + 1)).collect();
    let deepening: String =
        (0..600).map(|at| format!("#const c{} = f(c{at}).\n", at + 1)).collect();
    let long = format!("p([{}1]).", "1,".repeat(1_000_000));
    for text in
        ["p(9223372036854775808).", "declare p(9000000000000).", &doubling, &deepening, &long]
    {
        assert_eq!(codes(&read::text(text, Mgtp)), ["limit"], "{:.30}", text);
    }
    let prose = codes(&read::text(&"p(a b).\n".repeat(5000), Mgtp));
    assert_eq!((prose.len(), prose.last()), (1001, Some(&"limit")));
}

#[test]
fn large_files_and_deep_includes_are_refused() {
    let folder = folder_with(&[]);
    let path = |at: usize| folder.path().join(format!("{at}.mgtp"));
    (0..200).for_each(|at| fs::write(path(at), format!("#include \"{}.mgtp\".", at + 1)).unwrap());
    assert_eq!(codes(&read_path(&path(0), &Settings::default())), ["limit"]);
    fs::File::create(path(0)).unwrap().set_len(read::MAX_FILE_BYTES as u64 + 1).unwrap();
    assert_eq!(codes(&read_path(&path(0), &Settings::default())), ["limit"]);
}

#[test]
fn the_budget_holds_while_reading() {
    let long = format!("p([{}X]).", "1, ".repeat(5000));
    let folder = folder_with(&[("many.mgtp", &"p(a).\n".repeat(5000)), ("long.mgtp", &long)]);
    for name in ["many.mgtp", "long.mgtp"] {
        let mut reader = Reader::default();
        let mut read = |budget| {
            reader.read(&[folder.path().join(name)], &Settings::default(), &Disk, &budget).err()
        };
        assert_eq!(read(Budget::unlimited().with_time(Duration::ZERO)), Some(Stop::Time));
        assert_eq!(read(Budget::unlimited().with_memory(100_000)), Some(Stop::Memory));
        assert_eq!(read(Budget::unlimited()), None);
    }
}

#[test]
fn a_long_run_of_mistakes_is_one_error() {
    for mistake in ["[", "}", ":", "not ", "1 "] {
        let text = format!("p({}).\nq.", mistake.repeat(200_000));
        let program = read::text(&text, Asp);
        assert_eq!(
            (codes(&program), clauses(&program)),
            (vec!["syntax"], "q.".into()),
            "{mistake}"
        );
        assert_eq!(read::format(&text, Asp).trim_end(), text);
        assert!(read::enclosing(&text, Asp, 1000).len() <= MAX_NESTING + 3);
    }
}
