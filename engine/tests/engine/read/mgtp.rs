use mgtp_engine::program::Language::Mgtp;
use mgtp_engine::program::{LiteralKind, Position, TermKind};
use mgtp_engine::task::{self, Status};

use super::*;

#[track_caller]
fn check(text: &str, printed: &str) {
    assert_eq!(clauses(&clean(text, Mgtp)), printed);
}

#[test]
fn the_cases_and_benchmarks_read() {
    let programs = bundled_programs();
    assert!(programs.len() >= 22);
    programs.iter().for_each(|text| assert!(!clean(text, Mgtp).clauses.is_empty()));
}

#[test]
fn each_form_of_clause_reads() {
    check("path(X, Y) :- edge(X, Y), not cut(X).", "path(X,Y) :- edge(X,Y), not cut(X).");
    check(":- p. false :- p. false.", "false :- p. false :- p. false.");
    check("true -> p ; q, r. p ; q, r.", "true -> p ; q, r. p ; q, r.");
    check("p, q -> . p -> false ; q. -> p.", "p, q -> false. p -> q. true -> p.");
    check("n(X) -> c(X, C), d : s(C), C > 1 | e.", "n(X) -> c(X,C), d : s(C), C > 1 ; e.");
    check("c(C) : s(C) :- go.", "c(C) : s(C) :- go.");
    check("-r(X) -> -g(X). a :- not -b.", "-r(X) -> -g(X). a :- not -b.");
    check("p :- false. p :- not false, true. p -> true.", "p :- 0 != 0. p. p -> true.");
    check(
        "(a, b) -> (c, d) ; (e ; f). a :- not(b), \\+ (c).",
        "a, b -> c, d ; e ; f. a :- not b, not c.",
    );
    check("p(X) :- (q(X)), (X + 1) * 2 > (n), not X < 3.", "p(X) :- q(X), (X+1)*2 > n, X >= 3.");
}

#[test]
fn spellings_mean_the_same() {
    check("a-->b. a--->b. a→b. b←a.", "a -> b. a -> b. a -> b. b :- a.");
    check("⊤ -> ¬a. \\+ a -> ⊥.", "true -> -a. not a -> false.");
    check(":- X is 1, X \\= 2, X =< 3, X<-1.", "false :- X = 1, X != 2, X <= 3, X < -1.");
}

#[test]
fn the_spellings_of_the_papers_read_and_are_kept_by_the_formatter() {
    for (text, printed) in [
        ("q(a) ← .", "q(a)."),
        ("q(a) :- .", "q(a)."),
        ("g(⊥) → g(p(a)), ct(⊤, [⊥]).", "g(false) -> g(p(a)), ct(true,[false])."),
        ("g(X), X != ⊥, ⊤ = X → ⊥.", "g(X), X != false, true = X -> false."),
        ("true ---> ((p(1), (-p(2))) ; (q(2))).", "true -> p(1), -p(2) ; q(2)."),
        ("a → (¬(p(1)), b) ; -((q)).", "a -> -p(1), b ; -q."),
        ("false :- (¬(p)), not ¬(q), -(1) < 0.", "false :- -p, not -q, -1 < 0."),
    ] {
        check(text, printed);
        assert_eq!(read::format(text, Mgtp), format!("{text}\n"));
    }
    assert_eq!(read::format("q(a)←.  g( ⊥ )→¬ ( p ).", Mgtp), "q(a) ← .  g(⊥) → ¬(p).\n");
    assert!(clean("q(a) ← .", Mgtp).clauses[0].is_backward());
}

#[test]
fn a_tilde_in_brackets_is_explained() {
    for (text, help) in
        [("a -> (b, (~p(2))).", "write `-p`"), ("a -> b ; (~ ~p).", "not p -> false")]
    {
        let [fault] = &read::text(text, Mgtp).diagnostics[..] else { panic!("{text}") };
        assert!(fault.help.as_ref().unwrap().contains(help), "{fault:?}");
    }
    for text in ["a -> -(p, q).", "a -> -(-p).", "a :- -(true)."] {
        assert!(faults(&read::text(text, Mgtp))[0].contains("one positive atom"), "{text}");
    }
}

#[test]
fn terms_read() {
    check("p([], [a, b | T], \"s\", 'New York', 'a').", "p([],[a,b|T],\"s\",'New York',a).");
    check("p(1 + 2 * 3 - 4, -7 mod 2, abs(-X), 1..n-1).", "p(1+2*3-4,-7 mod 2,abs(-X),1..n-1).");
    check("p(-9223372036854775808, 007).", "p(-9223372036854775808,7).");
    check("親(太郎, été, Été, क्षमा, e\u{301}).", "親(太郎,été,Été,क्षमा,e\u{301}).");
    check(r"p('it''s', 'it\'s', 'a\\b\n\x41\').", r"p('it\'s','it\'s','a\\b\nA').");
}

#[test]
fn keywords_are_names_where_they_cannot_be_keywords() {
    check("holds(not(p), mod, is, true, declare).", "holds('not'(p),'mod','is',true,declare).");
    check(
        "declare(x). is(a, b). 'true'. nothing :- model.",
        "'declare'(x). 'is'(a,b). 'true'. nothing :- model.",
    );
}

#[test]
fn comments_and_strings_end_where_they_should() {
    check("%\np.\n%*****\nq. /* r. * / **/ s(/**/a).", "p. q. s(a).");
    check("p(\"50% a.\\\"b\"). q.", "p(\"50% a.\\\"b\"). q.");
    check("% a\u{c}b\u{2028}c.\rp. % d\r\nq.", "p. q.");
    check("p(a,\u{a0}X)\u{3000}:-\u{a0}q(X).\u{feff}r.", "p(a,X) :- q(X). r.");
}

#[test]
fn each_underscore_is_its_own_variable() {
    let program = clean("r(X) :- t(X), not a(X, _), not b(X, _).", Mgtp);
    assert_eq!(program.clauses[0].variables, ["X", "_", "_"]);
}

#[test]
fn spans_point_into_the_file() {
    let program = clean("a.\r\n  q(\"𝕀\") -> - p(f(X)) /* c */ .", Mgtp);
    let (clause, text) = (&program.clauses[1], |span| program.sources.text(span));
    let atom = clause.single_head().unwrap();
    assert_eq!(text(clause.span), "q(\"𝕀\") -> - p(f(X)) /* c */ .");
    let spans = [clause.arrow.unwrap(), atom.span, atom.name_span, atom.arguments[0].span];
    assert_eq!(spans.map(text), ["->", "- p(f(X))", "p", "f(X)"]);
}

/// Ground facts are read from their tokens, and all else from a syntax tree.
#[test]
fn a_ground_fact_reads_as_it_does_inside_a_rule() {
    for fact in ["p", "'a b'(1, -2, - 3)", "p(f(g(a), \"s\"), [], [1, [b]], 'c')", "é(ü)"] {
        let [alone, in_rule] = [".", " :- q(_)."].map(|end| clean(&format!("{fact}{end}"), Mgtp));
        assert_eq!(alone.clauses[0].head, in_rule.clauses[0].head);
    }
}

#[test]
fn directives_read() {
    let text = "#show q/2, -r/0. #mode j(i, o). #deterministic f/4. #abducible b(P) : part(P). ?- q(X, _).";
    let program = clean(text, Mgtp);
    let shown: Vec<_> = program.shown.iter().map(|it| it.predicate.to_string()).collect();
    assert_eq!(shown, ["q/2", "-r/0"]);
    assert_eq!(program.modes[0].inputs, [true, false]);
    assert_eq!(program.sources.text(program.deterministic[0].name_span), "f");
    assert_eq!(program.abducibles[0].to_string(), "b(P) :- part(P).");
    assert_eq!(program.queries[0].to_string(), "q(X,_)");
}

#[test]
fn constants_are_replaced_in_terms_only() {
    check("n(n, f(m)) :- n. #const m = n * 2 + 1. #const n = 4.", "n(4,f(9)) :- n.");
    check("#const c = f([a, d]). #const d = -1. #const d = -1. p(c).", "p(f([a,-1])).");
    let program = clean("#const n = 1. #const m = n. p(n).", Mgtp);
    let uses: Vec<_> = program.constant_uses.iter().map(|(_, span)| span.start).collect();
    assert_eq!(uses, [25, 30]);
}

#[test]
fn a_bad_constant_is_reported_once() {
    let check = |text, fault| assert_eq!(faults(&read::text(text, Mgtp)), [fault]);
    check(
        "#const a = b + 1. #const b = a. #const c = a + 1. p(a).",
        "syntax [a] the constant `a` is defined by itself",
    );
    check("#const a = f(a).", "syntax [a] the constant `a` is defined by itself");
    check("#const a = 1. #const a = 2.", "syntax [a] the constant `a` already has another value");
    check(
        "#const a = 1 / 0. #const b = a + 1.",
        "arithmetic [1 / 0] cannot compute `a`: division by zero",
    );
}

#[test]
fn settings_override_constants() {
    let folder = folder_with(&[("a.mgtp", "#const n = 1 / 0. #const m = n + 1. p(n, m, k).")]);
    let with = |constants: &[(&str, &str)]| {
        let mut settings = Settings::default();
        settings.constants = constants.iter().map(|&(name, it)| (name.into(), it.into())).collect();
        read_path(&folder.path().join("a.mgtp"), &settings)
    };
    let mut program = with(&[("n", "3"), ("n", "2*5"), ("k", "f(a)")]);
    assert_eq!((clauses(&program), faults(&program)), ("p(10,11,f(a)).".into(), vec![]));
    read::goal(&mut program, "p(n, X, k)");
    assert_eq!(program.queries[0].to_string(), "p(10,X,f(a))");
    for bad in ["", "X", "1. q(2)", "f("] {
        assert_eq!(codes(&with(&[("n", "1"), ("k", bad)])), ["syntax"], "{bad}");
    }
}

#[test]
fn a_goal_replaces_the_queries_and_adds_nothing_else() {
    let with = |goal| {
        let mut program = clean("p(1). ?- p(2). ?- p(3).", Mgtp);
        read::goal(&mut program, goal);
        assert_eq!(clauses(&program), "p(1).");
        (program.queries.iter().map(ToString::to_string).collect::<String>(), codes(&program))
    };
    assert_eq!(with(" ?- p(X), succ(X, Y). "), ("p(X), succ(X,Y)".into(), vec![]));
    assert_eq!(with("p(X). q(1)").1, ["syntax"]);
    assert_eq!(with("p(").1, ["syntax"]);
    assert_eq!(with("").1, ["syntax"]);
}

#[test]
fn succ_and_pred_are_built_in_unless_defined() {
    let program = clean("p :- succ(X, Y), pred(X, Y), succ(X). succ(a, b).", Mgtp);
    let is_built_in =
        program.clauses[0].body.iter().map(|it| matches!(it.kind, LiteralKind::Successor(_)));
    assert!(is_built_in.eq([false, true, false]));
    check(":- n(X), n(Y), not succ(X, Y).", "false :- n(X), n(Y), abs(X)+abs(Y-X-1) != X.");
    let program = clean("zero(X) :- not pred(X, _), n(X, Y), m(Y).", Mgtp);
    assert_eq!(clauses(&program), "zero(X) :- X+0 < 1, n(X,Y), m(Y).");
    assert_eq!(program.clauses[0].variables, ["X", "Y"]);
}

#[test]
fn a_pair_is_an_interval_only_at_a_declared_position() {
    let text =
        "at([1, 2], [1, 2], ~[1, 2]) ; at(x, ]1, n[, {}). #const n = 3. declare at(t, n, -1..n+1).";
    let program = clean(text, Mgtp);
    let positions = [Position::Term, Position::Domain(1..=3), Position::Domain(-1..=4)];
    assert_eq!(program.declarations[0].positions, positions);
    let [list, interval, complement] = &program.clauses[0].head[0].atoms[0].arguments[..] else {
        panic!()
    };
    assert!(matches!(list.kind, TermKind::List(..)));
    assert!(matches!(interval.kind, TermKind::Interval(_)));
    assert!(matches!(complement.children().next().unwrap().kind, TermKind::Interval(_)));
    assert_eq!(clauses(&program), "at([1,2],[1,2],~[1,2]) ; at(x,]1,3[,{}).");
}

#[test]
fn a_declared_domain_has_values() {
    for domain in ["0", "3..1", "x", "X", "1..x", "1/0"] {
        assert_eq!(codes(&read::text(&format!("#declare p({domain})."), Mgtp)), ["domain"]);
    }
}

#[test]
fn selections_grow_from_the_token_to_the_file() {
    let text = "a.\np(X) :- q(f(X), b), r.\n";
    let ranges = read::enclosing(text, Mgtp, text.rfind('X').unwrap() + 1);
    let texts: Vec<_> = ranges.into_iter().map(|range| &text[range]).collect();
    assert_eq!(texts, ["X", "f(X)", "q(f(X), b)", "q(f(X), b), r", "p(X) :- q(f(X), b), r.", text]);
}

/// The paper gives every constraint atom a value, and so calls this program unsatisfiable.
#[test]
fn a_constraint_atom_that_nothing_derives_is_absent() {
    let trial = include_str!("../../../../tests/trials/wrong/absent-entry.mgtp");
    let prove = |text: &str| {
        task::prove(&clean(text, Mgtp), &Default::default(), &Budget::unlimited()).unwrap()
    };
    assert_eq!(prove(trial).model, Some(vec!["p({2})".into()]));
    assert_eq!(prove(&format!("{trial}⊤ → q([1, 2]).")).status, Status::Unsatisfiable);
}
