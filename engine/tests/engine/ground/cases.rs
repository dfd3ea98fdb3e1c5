//! What a reader sees, and what is refused.

use mgtp_engine::source::Span;
use mgtp_engine::task::{Failure, GroundReport};

use super::*;

fn run(text: &str, language: Language, options: &GroundOptions) -> Result<GroundReport, Failure> {
    task::ground(&read::text(text, language), options, &Budget::unlimited().with_memory(8 << 20))
}

fn without_comments(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.starts_with('%')).collect()
}

/// The instances of the statement that the text has `$0` in.
#[track_caller]
fn check_statement(marked: &str, language: Language, expected: &[&str]) {
    let (at, program) =
        (marked.find("$0").unwrap(), read::text(&marked.replace("$0", ""), language));
    let mut options = GroundOptions::default();
    options.within = program.sources.iter().next().map(|(file, _)| Span::new(file, at..at + 1));
    let report = task::ground(&program, &options, &Budget::unlimited()).unwrap();
    assert_eq!(without_comments(&report.text), expected, "{marked}");
}

#[test]
fn statements_keep_the_shape_in_which_they_were_written() {
    for (statement, expected) in [
        ("1 { q(X) : d(X) } 2 :- p(1).", "1 <= { q(1) ; q(2) ; q(3) } <= 2 :- p(1)."),
        ("{ q(X) : p(X) } = 1.", "{ q(1) : p(1) ; q(2) : p(2) ; q(3) : p(3) } = 1."),
        ("{ q(X) : d(X) }.", "{ q(1) ; q(2) ; q(3) }."),
        (":- #count { X : p(X) } > 1.", ":- { p(1) ; p(2) ; p(3) } >= 2."),
        (
            "a :- not #sum { X : p(X), X > 1 } = 3.",
            "a :- not #sum { 2,1 : p(2) ; 3,2 : p(3) } = 3.",
        ),
        ("a :- p(1) : p(2); not not p(3).", "a :- not not p(3); p(1) : p(2)."),
        ("a ; -b :- p(1), d(1), not d(4).", "a ; -b :- p(1)."),
        (":~ p(X), X > 2. [X@1, t]", ":~ p(3). [3@1,t]"),
        ("#show (X, \"s\") : p(X), X > 2.", "#show (3,\"s\") : p(3)."),
        ("#external e.", "#external e."),
    ] {
        let text = format!("d(1..3). {{ p(1..3) }}. $0{statement}");
        check_statement(&text, Language::Asp, &[expected]);
    }
}

/// Written as one rule, clingo 5.8 would find no model of it.
#[test]
fn a_choice_that_reaches_its_lower_bound_by_recursion_stays_apart_from_it() {
    let expected = ["{ a }.", "{ c } :- b.", ":- not #count { 1 : a ; 2 : b, c } >= 2."];
    check_statement("b :- a. $0{ a ; c : b } >= 2.", Language::Asp, &expected);
}

#[test]
fn a_statement_that_facts_decide_shows_its_own_facts() {
    for language in [Language::Asp, Language::Mgtp] {
        check_statement("d(1). d(2). e(1). e(3). $0e(X) :- d(X).", language, &["e(1).", "e(2)."]);
        check_statement("d(1). $0d(2). e(X) :- d(X).", language, &["d(2)."]);
        check_statement("d(1). d(2). $0e(X) :- d(X), not f(X). f(1).", language, &["e(2)."]);
        check_statement("d(1). $0e(X) :- d(X), X > 1.", language, &[]);
    }
}

#[test]
fn a_statement_comes_with_the_rules_of_the_helpers_that_it_shares() {
    let text = "{ p(1) }. a :- not p(_). $0b :- not p(_).";
    check_statement(text, Language::Asp, &["aux3 :- p(1).", "b :- not aux3."]);
}

#[test]
fn helpers_take_none_of_the_programs_names_and_are_not_shown() {
    let text = text_of("aux1(1), b ; c.", Language::Mgtp);
    assert!(text.contains("aux1(1) :- _aux3(1).") && !text.contains("#show _aux"), "{text}");
    assert!(text.contains("#show aux1/1."), "{text}");
}

#[test]
fn what_clingo_cannot_write_is_refused_as_a_program_and_shown_as_a_statement() {
    for atom in ["p([1,2])", "p('New York')", "p(太郎)", "p(4294967296)", "'#1'(a)", "p('-a')"] {
        let refusal = run(&format!("{atom}."), Language::Mgtp, &GroundOptions::default());
        assert!(matches!(refusal, Err(Failure::Inapplicable(_))), "{refusal:?}");
        check_statement(&format!("$0{atom}."), Language::Mgtp, &[&format!("{atom}.")]);
        let aspif = printed(&read::text(&format!("{atom}."), Language::Mgtp), GroundFormat::Aspif);
        assert!(aspif.contains(&format!("\n4 {} {atom} ", atom.len())), "{aspif}");
    }
}

#[test]
fn a_sum_beyond_32_bits_is_refused() {
    let text = "{ p(1..3) }. a :- #sum { 2000000000,X : p(X) } >= 5.";
    for format in FORMATS {
        let mut options = GroundOptions::default();
        options.format = format;
        assert!(run(text, Language::Asp, &options).unwrap_err().to_string().contains("32 bits"));
    }
}

#[test]
fn an_infinite_grounding_ends_at_its_limit_with_no_text() {
    for language in [Language::Asp, Language::Mgtp] {
        for rule in ["n(s(X)) :- n(X).", "n(s(X)) ; stop(X) :- n(X)."] {
            let report =
                run(&format!("n(0). {rule}"), language, &GroundOptions::default()).unwrap();
            assert_eq!((&*report.text, report.reason.as_deref()), ("", Some("memory limit")));
        }
    }
}

#[test]
fn an_unbound_variable_ranges_over_the_programs_terms() {
    let text = text_of("same(X, X). p(a). p(b).", Language::Mgtp);
    assert!(text.contains("same(a,a).\n") && text.contains("same(b,b).\n"), "{text}");
    assert!(text.ends_with("#show p/1.\n#show same/2.\n"), "{text}");
}
