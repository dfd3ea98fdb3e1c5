//! Other people's programs.

use std::fs;
use std::path::PathBuf;

use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::unsafe_names;

fn folder() -> PathBuf {
    PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS should be set")).join("asp")
}

#[test]
#[ignore = "needs the corpus"]
fn the_unsafe_variables_are_those_of_the_table() {
    let table = fs::read_to_string(folder().join("safety.tsv")).unwrap();
    assert!(table.lines().count() > 80);
    for (text, names) in table.lines().skip(1).map(|line| line.split_once('\t').unwrap()) {
        assert_eq!(
            unsafe_names(text),
            names.split(',').filter(|&it| it != "-").collect(),
            "{text}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn programs_have_no_error_and_formatting_keeps_their_tokens() {
    let table = fs::read_to_string(folder().join("expected.tsv")).unwrap();
    assert!(table.lines().count() > 188);
    let words = |text: &str| -> Vec<String> {
        read::tokens(text, Language::Asp).iter().map(|it| it.text(text).into()).collect()
    };
    for (name, _) in table.lines().skip(1).map(|line| line.split_once('\t').unwrap()) {
        let text = read::decode(&fs::read(folder().join(name)).unwrap()).unwrap().text;
        assert!(unsafe_names(&text).is_empty(), "{name}");
        let formatted = read::format(&text, Language::Asp);
        assert_eq!(words(&formatted), words(&text), "{name}");
        assert_eq!(read::format(&formatted, Language::Asp), formatted, "{name}");
    }
}
