//! One mistake gives one report, and the clauses after it are still read.

use mgtp_engine::diagnostic::{Code, Severity};
use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::{clauses, valid};

#[test]
fn each_mistake_is_named_at_its_place() {
    for (clause, place, words) in [
        ("p :- q", "q", "expected a full stop"),
        ("p :- q(a, b.", "(", "never closed"),
        ("p :- q(a]).", "]", "expected `)`"),
        ("p :- q(a)).", ")", "closes nothing"),
        ("p :- q(a b).", "b", "expected `,`, `)` or an operator"),
        ("p :- q (a).", "(", "expected `,`, `.` or an operator"),
        ("p :- q, .", ".", "expected a term"),
        ("p :- a = b = c.", "=", "expected parentheses"),
        ("p :- q('abc).", "'abc).", "expected a quote"),
        ("p :- q(\"abc).", "\"", "never closed"),
        (r"p('\q').", r"\q", "not an escape"),
        ("p(‘a’).", "‘", "curly quote"),
        ("q, r.", ",", "expected `:-` or a full stop"),
        ("X :- q.", "X", "found the variable"),
    ] {
        let program = read::text(&format!("first.\n{clause}\nlast('x').\n"), Language::Prolog);
        let [report] = &program.diagnostics[..] else {
            panic!("{clause}: {:?}", program.diagnostics)
        };
        assert_eq!((report.code, program.sources.text(report.span)), (Code::Syntax, place));
        assert!(report.message.contains(words), "{clause}: {}", report.message);
        assert_eq!(clauses(&program).last().unwrap(), "last(x).", "{clause}");
    }
}

#[test]
fn the_first_fix_mends_the_clause() {
    for clause in [
        "p :- q\nr.",
        "p(X) :- X = +\n",
        "p :- q(a.",
        "p :- q (a).",
        "p(a b).",
        "p([a,]).",
        "p(“a”).",
    ] {
        let mut text = clause.to_owned();
        for edit in read::text(clause, Language::Prolog).diagnostics[0].fixes[0].edits.iter().rev()
        {
            text.replace_range(edit.span.range(), &edit.text);
        }
        valid(&text);
    }
}

#[test]
fn an_open_comment_is_a_mistake() {
    let program = read::text("a. /* b. ", Language::Prolog);
    assert_eq!(program.sources.text(program.diagnostics[0].span), "/*");
}

#[test]
fn text_that_unread_code_may_explain_is_no_syntax_error() {
    for text in
        [":- use_module(library(elsewhere)). p :- a <~> b.", ":- if(odd). p :- a b. :- endif."]
    {
        let program = read::text(text, Language::Prolog);
        let reports: Vec<_> = program.diagnostics.iter().map(|it| (it.code, it.severity)).collect();
        assert_eq!(reports, [(Code::Unsupported, Severity::Information)]);
        assert_eq!(program.unsupported.len(), 1);
    }
}

#[test]
fn damaged_text_is_read_without_a_panic() {
    let text = include_str!("../../../src/prolog/library/lists.pl");
    let pieces = [
        "'", "\"", "(", ")", "]", "{|", "0'", "\\", ". ", "/*", "é", " :- ", "-->", "\r",
        "%query: ",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..400 {
        let start = random.usize(..text.len() - 300);
        let mut damaged = text[start..start + 300].to_owned();
        for at in [random.usize(200..300), random.usize(100..200), random.usize(..100)] {
            damaged.insert_str(at, pieces[random.usize(..pieces.len())]);
        }
        let program = read::text(&damaged, Language::Prolog);
        assert!(
            program.diagnostics.iter().all(|it| damaged.get(it.span.range()).is_some()),
            "{damaged}"
        );
        let formatted = read::format(&damaged, Language::Prolog);
        assert_eq!(
            clauses(&read::text(&formatted, Language::Prolog)),
            clauses(&program),
            "{damaged}"
        );
    }
}
