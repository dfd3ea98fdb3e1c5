//! What is read, and how it is formatted.

use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::Language;
use mgtp_engine::read;

#[test]
fn what_the_grammar_lacks_is_read() {
    for text in [
        "a :- .",
        "a :- 1 == 1, 1 <> 2.",
        "p(0o10, 0x1F, 0b11).",
        "%* a %* b *% % *%\n *% a.",
        "%*! not documentation ( *% a.",
        "#!/usr/bin/env clingo\na.",
        "p(;). q((;)). r((,)). u((1,2;3,)). v(|1;2|).",
        ":~ a. % why\n [1@2,x]\n#external e : a. [true]\n#heuristic a. [1,sign]",
        "#const a = 1. #const a = 2. [override] #show. #show -p/1. #project p/1.",
    ] {
        assert_eq!(read::text(text, Language::Asp).diagnostics, [], "{text}");
    }
}

#[test]
fn operators_group_as_in_clingo() {
    for (term, value) in [("-2**2", 4), ("1^2&4", 1), ("1^3?1", 2), ("2**3**2", 512), ("7-2-1", 4)]
    {
        let program = read::text(&format!("#const k = {term}."), Language::Asp);
        assert_eq!(program.constants[0].value.integer_value(), Some(value), "{term}");
    }
}

#[test]
fn scripts_and_theories_are_read_but_cannot_be_run() {
    for text in [
        "#script (python)\n# it's 100%* fine.\ndef f(): return 1\n#end.\n",
        "p(@f(1)).",
        "q(1). &sum { X : q(X) } <= 3.",
    ] {
        let program = read::text(text, Language::Asp);
        assert_eq!(super::reports(text), [], "{text}");
        assert_eq!(program.unsupported[0].code, Code::Unsupported, "{text}");
    }
}

#[test]
fn no_prefix_of_a_program_makes_the_checker_panic() {
    let text = include_str!("../../../../examples/seating.lp");
    assert_eq!(super::reports(text), []);
    for (end, _) in text.char_indices() {
        let is_inside = |it: &mgtp_engine::diagnostic::Diagnostic| it.span.range().end <= end;
        assert!(super::reports(&text[..end]).iter().all(is_inside));
    }
}

#[test]
fn formatting_tidies_only_white_space() {
    let text = "1{p(X):q(X)}1:-r(1;2),not s.\n:~p(X).[X@1,X]\n#minimize{1,a:a}.\n";
    let tidy = "1{ p(X) : q(X) }1 :- r(1;2), not s.\n:~ p(X). [X@1, X]\n#minimize { 1, a : a }.\n";
    assert_eq!(read::format(text, Language::Asp), tidy);
}
