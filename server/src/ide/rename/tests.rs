use super::*;
use crate::ide::fixture::Fixture;

fn attempt(fixture: &Fixture, name: &str) -> Result<Vec<Place>, Refusal> {
    rename(&fixture.snapshot, &fixture.file(), fixture.offset, name, &Budget::unlimited())
}

fn check(text: &str, name: &str) {
    let fixture = Fixture::new(text);
    fixture.assert_marked(attempt(&fixture, name).unwrap());
}

#[track_caller]
fn check_refused(text: &str, name: &str, reason: &str) {
    let refusal = attempt(&Fixture::new(text), name).unwrap_err().0;
    assert!(refusal.contains(reason), "{refusal}");
}

#[test]
fn a_predicate_is_renamed_with_its_negation_and_directives() {
    check("«p$0»(p). -«p»(b). p(a, b). #show «p»/1. #mode «p»(i). % p", "q");
    check("«p$0»(a). q(a, b).", "q");
    check("«'a b'$0»(1). :- «'a b'»(2).", "'c d'");
}

#[test]
fn a_variable_is_renamed_in_its_clause_only() {
    check("p(«X$0») :- q(«X», Y), r(Y). s(X, Z) :- q(X, Z).", "Z");
}

#[test]
fn a_constant_is_renamed_across_files() {
    check(
        "//- a.mgtp\n#include \"b.mgtp\". p(1..«n$0»). declare d(«n»).\n\
         //- b.mgtp\n#const «n» = 3. #const m = «n» + 1.",
        "size",
    );
}

#[test]
fn an_invalid_name_is_refused() {
    for name in ["Big", "two words", "", "1", "p(", "not"] {
        check_refused("p$0(a).", name, "is not a name");
    }
    for name in ["small", "_", "A B"] {
        check_refused("p(X$0) :- q(X).", name, "cannot name a variable");
    }
    check_refused("p$0. q :- p.", "false", "false");
}

#[test]
fn a_merge_is_refused() {
    check_refused("p$0(a). q(b).", "q", "already in use");
    check_refused("p$0(a). q(b).", "'q'", "already in use");
    check_refused("p(a$0). #const n = 1.", "n", "already in use");
    check_refused("p(X$0) :- q(X, Y).", "Y", "already in use");
    check_refused("next$0(1, 2). a(Y) :- succ(1, Y).", "succ", "built in");
    check_refused("//- a.p\nfof(f, axiom, ![X$0]: ?[Y]: p(X, Y)).", "Y", "already in use");
    check_refused(
        "//- lib.mgtp\np$0.\n//- a.mgtp\n#include \"lib.mgtp\".\n\
         //- b.mgtp\n#include \"lib.mgtp\". q.",
        "q",
        "already in use",
    );
}

#[test]
fn what_cannot_be_renamed_whole_is_refused() {
    check_refused("r(X) :- t(X), not a(X, _$0), not b(X, _).", "Y", "`_` cannot");
    check_refused("p$0(a).\nq :- p(b, .\n", "r", "main.mgtp:2");
    check_refused("//- a.pl\np(L) :- len$0gth(L, 1).", "size", "built in");
    check_refused("//- mgtp.toml\n[constants]\nn = 1\n//- a.mgtp\np(n$0).", "m", "mgtp.toml");
}

#[test]
fn a_rename_is_refused_if_some_includers_were_not_read() {
    let includers: String =
        (0..40).map(|at| format!("//- u{at}.mgtp\n#include \"lib.mgtp\".\n")).collect();
    check_refused(&format!("{includers}//- lib.mgtp\np$0."), "q", "too many");
}

#[test]
fn a_predicate_is_renamed_in_every_program_that_shares_its_file() {
    check(
        "//- mgtp.toml\n[[program]]\nfiles = ['enc.lp', 'a.lp']\n[[program]]\nfiles = ['enc.lp', 'b.lp']\n\
         //- enc.lp\nq(X) :- «p$0»(X).\n//- a.lp\n«p»(1).\n//- b.lp\n«p»(2).",
        "r",
    );
}

/// A trial, with the cursor on the first `name`, and each whole word of that name marked.
fn marked(file: &str, text: &str, name: &str) -> String {
    format!("//- {file}\n{}", text.replace(name, &format!("«{name}»")).replacen('»', "$0»", 1))
}

#[test]
fn a_prolog_predicate_is_renamed_where_built_ins_name_it() {
    let trial = include_str!("../../../../tests/trials/wrong/rename-clause.pl");
    check(&marked("a.pl", trial, "foo"), "bar");
    for goal in [
        "listing(foo)",
        "listing([foo/1, m/0])",
        "abolish(foo/1)",
        "abolish(foo, 1)",
        "current_predicate(foo, foo(_))",
        "current_predicate(user:foo/1)",
        "predicate_property(foo(_), dynamic)",
        "\\+ clause(user:foo(_), _)",
        "assertz((n(X) :- foo(X), \\+ foo(2)))",
        "forall(clause(foo(X), true), retract(foo(X)))",
        "dynamic(foo/1)",
        "findall(X, user:foo(X), _)",
    ] {
        check(&marked("a.pl", &format!("foo(1). m :- {goal}."), "foo"), "bar");
    }
}

#[test]
fn a_closure_is_renamed_where_the_programs_own_predicates_call_it() {
    let trial = include_str!("../../../../tests/trials/wrong/rename-meta.pl");
    check(&marked("a.pl", trial, "step"), "next");
    for rest in [
        "m :- a(foo). a(G) :- b(1, G). b(X, G) :- call(G, X).",
        "m :- a(foo(_)). a(G) :- \\+ \\+ G.",
        "m :- a([1], foo). a(L, G) :- maplist(G, L).",
        "m :- findall(X, a(foo, X), _). a(G, X) :- once(call(G, X)).",
    ] {
        check(&marked("a.pl", &format!("foo(1). {rest}"), "foo"), "bar");
    }
}

#[test]
fn a_name_in_data_is_left_alone_unless_it_may_be_called() {
    check("//- a.pl\n«foo$0»(1). tag(foo). m :- tag(T), T == foo, «foo»(_).", "bar");
    check("//- a.pl\n«foo$0»(1). m(G) :- write(foo), G.", "bar");
    check("//- a.pl\n«abs$0»(X, Y) :- Y is abs(X). m(G) :- G.", "bar");
    check(
        "//- a.pl\n«foo$0». :- begin_tests(foo). test(foo) :- G = true, G. :- end_tests(foo).",
        "bar",
    );
    check("//- a.pl\n:- initialization(«main», main). «main$0» :- r(true). r(G) :- G.", "go");
    for rest in [
        "m :- G = foo(_), G.",
        "job(foo). m :- job(G), call(G, 1).",
        "m :- member(N, [foo]), G =.. [N, 1], call(G).",
        "m(M) :- findall(X, M:foo(X), _).",
        "m :- apply(foo, [1]).",
        "m :- format('~@', [foo(_)]).",
        "m :- P = foo/1, listing(P).",
        "foo(1, 2). m :- a(foo). a(G) :- call(G, _), call(G, _, _).",
        ":- use_module(library(nowhere)). :- register(foo).",
    ] {
        check_refused(&format!("//- a.pl\nfoo$0(1). {rest}"), "bar", "stands as data");
    }
    check_refused(
        "//- a.pl\nfoo(1). job(foo$0). m :- job(G), call(G, 1).",
        "bar",
        "stands as data",
    );
}

#[test]
fn a_name_that_prolog_knows_is_refused() {
    check_refused("//- a.pl\nportray$0(_).", "show", "by that name");
    check_refused("//- a.pl\nshow$0(_, _).", "attr_unify_hook", "by that name");
    check_refused("//- a.pl\n:- initialization(main, main). main$0(_).", "go", "by that name");
    check_refused("//- a.pl\nm(X) :- X is max$0(1, 2).", "most", "arithmetic");
    check_refused("//- a.pl\nfoo$0(1). :- mode(foo(+)).", "bar", ":- mode");
    check_refused("//- a.pl\n:- public foo/0. foo$0.", "bar", "by that name");
    check_refused("//- a.pl\nprolog:hook$0(1).", "bar", "by that name");
    check_refused("//- a.pl\n:- begin_tests(u). test$0(a). :- end_tests(u).", "go", "by that name");
}

#[test]
fn a_predicate_is_renamed_in_its_module_and_wherever_that_is_used() {
    check(
        "//- a.pl\n«foo$0». :- if(«foo»). a. :- endif. :- if(fail). b :- «foo». :- endif.",
        "bar",
    );
    let other = "//- b.pl\n:- module(b, []). foo(2). bar(3).";
    check(
        &format!(
            "//- a.pl\n:- module(a, [«foo»/1]).\n%!  «foo»(-X) is det.\n«foo$0»(1).\n{other}\n\
             //- c.pl\n:- use_module(a, [«foo»/1 as one]), use_module(b).\nm :- one(_), a:«foo»(_), b:foo(_)."
        ),
        "bar",
    );
    let user = "//- c.pl\n:- use_module(library(a)).\nm :- foo(_).";
    check_refused(&format!("//- a.pl\n:- module(a, [foo/1]). foo$0(1).\n{user}"), "bar", "c.pl");
}

#[test]
fn a_name_that_stands_for_several_arities_is_refused() {
    let trial = include_str!("../../../../tests/trials/wrong/rename-pool.lp");
    for call in ["foo(1).", "foo(2,3)."] {
        let text = trial.replace(call, &format!("$0{call}"));
        check_refused(&format!("//- a.lp\n{text}"), "bar", "Write them apart");
    }
    check_refused("//- a.lp\np(f(1;2,3)). q :- p(f$0(2,3)).", "g", "Write them apart");
    check_refused("//- a.pl\nfoo$0(1). foo(1, 2). m :- listing(foo).", "bar", "Write them apart");
    check("//- a.lp\n«foo»(1;2). q :- «foo$0»(1).", "bar");
}

#[test]
fn a_rename_that_may_change_the_results_says_so() {
    for (text, name, words) in [
        ("p(ann$0). p(bob). p(X), p(Y), X < Y -> q(X).", "zed", Some("other side of `bob`")),
        ("p(ann$0). p(bob). p(X), p(Y), X < Y -> q(X).", "amy", None),
        ("p(ann$0, 1). p(bob, 2). p(X, N), N < 2 -> q(X).", "zed", None),
        ("//- a.lp\np(ann$0;bob). q(M) :- M = #min { X : p(X) }.", "zed", Some("orders terms")),
        ("//- a.lp\nt(1..horizon$0).", "last", Some("-c last=")),
        ("//- a.lp\nq(X) :- p$0(X).", "r", Some("Nothing here defines")),
        ("//- a.pl\nm(L) :- msort([ann$0, bob], L).", "zed", Some("orders terms")),
        ("//- a.pl\nm(N) :- aggregate_all(count$0, m(_), N).", "n", Some("aggregate_all/3")),
        ("//- a.pl\ndo_a$0. m(X) :- atom_concat(do_, X, G), G.", "a", Some("atom_concat/3")),
        ("//- a.pl\np$0(a). m :- p(a).", "q", None),
    ] {
        let fixture = Fixture::new(text);
        attempt(&fixture, name).unwrap();
        let said = caveat(&fixture.file(), fixture.offset, name);
        assert_eq!(said.is_some(), words.is_some(), "{text}: {said:?}");
        assert!(said.unwrap_or_default().contains(words.unwrap_or_default()), "{text}");
    }
}

#[test]
fn a_word_that_clingo_knows_is_refused() {
    check_refused("//- a.lp\n#external e. [free$0]", "loose", "#external");
    check_refused("//- a.lp\n{ a }. m(sign$0). #heuristic a : m(M). [1,M]", "mark", "#heuristic");
    check("//- a.lp\nm(«sign$0»).", "mark");
}

#[test]
fn an_includer_is_found_however_it_loads_the_file() {
    let others = "'a_file_with_a_long_name', ".repeat(20);
    for load in
        [":-[lib].".into(), format!(":- ensure_loaded([{others}lib])."), ":- autoload(lib).".into()]
    {
        check(&format!("//- lib.pl\n«p$0».\n//- user.pl\n{load}\nq :- «p»."), "r");
    }
}

#[test]
fn an_includer_that_is_too_large_for_the_catalog_is_not_passed_over() {
    let padding = format!("% {}\n", "x".repeat(9 << 20));
    check_refused(
        &format!("//- lib.mgtp\np$0.\n//- big.mgtp\n{padding}#include \"lib.mgtp\". :- p."),
        "q",
        "too large",
    );
    check(&format!("//- lib.mgtp\n«p$0».\n//- big.mgtp\n{padding}:- p."), "q");
}

#[test]
fn a_name_in_text_that_is_not_analysed_is_refused() {
    for text in [
        "//- a.lp\nn(a$0). &diff { a - X } <= 1 :- n(X).",
        "//- a.lp\np$0(1).\n#script (python)\nimport clingo\nname = clingo.Function('p')\n#end.",
    ] {
        check_refused(text, "z", "not analysed");
    }
    check("//- a.lp\n«p$0»(1).\n#program step(t).\nq(t) :- «p»(t).\n#show «p»/1.", "z");
}

#[test]
fn a_typed_name_is_renamed_in_declarations_quantifiers_and_formulas_that_cannot_run() {
    for text in [
        "fof(one, axiom, «p$0»(a)). tff(two, axiom, ![X: $i]: «p»(X)). fof(p, unknown, «p»(b)).",
        "tff(t, type, «t$0»: $tType). tff(f, type, t: («t» * $i) > «t»). tff(a, axiom, ![X: «t»]: t(X, a) = X).",
        "tff(a, type, «c»: $i). tff(b, axiom, $distinct(a, «c$0», b)).",
        "thf(a, type, «f»: ($i > $i) > $o). thf(b, axiom, «f$0» @ ^ [X: $i]: X).",
        "tff(a, type, «t»: $tType). tff(b, type, nil: !>[A: $tType]: list(A)). tff(c, axiom, p(nil(«t$0»))).",
        "tff(a, type, «list$0»: $tType > $tType). tff(b, axiom, ![A: $tType, X: «list»(A)]: p(«list»(A), X)).",
        "tff(a, type, «age»: $i > $int). tff(b, axiom, $less(«age$0»(a), $ite(p, 1, «age»(b)))).",
    ] {
        check(&format!("//- a.p\n{text}"), "z");
    }
    check("//- a.p\nthf(a, axiom, ![«A$0»: $tType, X: «A»]: (p @ «A» @ ^ [A: $i]: A)).", "B");
    let sorts = "//- a.p\ntff(a, type, t$0: $tType). tff(b, type, u: $tType).";
    check_refused(sorts, "u", "already in use");
    check_refused(sorts, "$i", "not a name");
}
