//! SLD trees: their shape, their loops, and how they unfold.

use std::ops::ControlFlow;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::prolog::tree::End;
use mgtp_engine::read;
use mgtp_engine::task::{self, SldTree, SldTreeOptions};

fn program(language: Language, text: &str, goal: &str) -> Program {
    let mut program = read::text(text, language);
    read::goal(&mut program, goal);
    program
}

pub fn draw(language: Language, text: &str, goal: &str, options: &SldTreeOptions) -> SldTree {
    let program = program(language, text, goal);
    task::sld_tree(&program, &program.queries[0], options, &Budget::unlimited()).unwrap()
}

fn prolog(text: &str, goal: &str) -> SldTree {
    draw(Language::Prolog, text, goal, &SldTreeOptions::default())
}

fn mgtp(text: &str, goal: &str) -> SldTree {
    draw(Language::Mgtp, text, goal, &SldTreeOptions::default())
}

/// Those that the run reaches, each as its values between spaces.
pub fn answers(tree: &SldTree) -> Vec<String> {
    let reached = tree.nodes.iter().filter(|node| node.is_reached);
    let values = |answer: &mgtp_engine::prolog::Answer| {
        Vec::from_iter(answer.bindings.iter().map(|(_, value)| value.as_str())).join(" ")
    };
    reached.filter_map(|node| node.answer.as_ref()).map(values).collect()
}

#[track_caller]
fn assert_drawn(tree: &SldTree, expected: &str) {
    let drawn = tree.lines().join("\n");
    assert!(drawn == expected.trim(), "\n{drawn}");
}

const LEFT: &str = "edge(a, b).\npath(X, Y) :- path(X, Z), edge(Z, Y).\npath(X, Y) :- edge(X, Y).";

#[test]
fn a_loop_is_tied_to_its_ancestor_and_what_follows_is_not_reached() {
    for tree in [prolog(LEFT, "path(a, W)"), mgtp(LEFT, "path(a, W)")] {
        assert_drawn(
            &tree,
            "
(1) path(a,W)
├─ ↺ path(a,Z_1), edge(Z_1,W)   [line 2: X_1 = a, Y_1 = W]   loop: repeats path(a,W), at (1)
└─ edge(a,W)   [line 3: X_1 = a, Y_1 = W]
   ✓ W = b   [line 1: W = b]   answer, which the run does not reach",
        );
        assert!(tree.is_endless() && answers(&tree).is_empty());
    }
}

#[test]
fn a_cut_leaves_the_branches_that_it_removed() {
    let text = "max(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).";
    assert_drawn(
        &prolog(text, "max(3, 2, M)"),
        "
max(3,2,M)
├─ 3>=2, !   [line 1: M = 3, X_1 = 3, Y_1 = 2]
│  !   [built-in]
│  ✓ M = 3   [cut]   answer
└─ ✂ …   [line 2: M = 2, Y_1 = 2]   cut: removed by the cut on line 1",
    );
}

#[test]
fn negation_and_findall_hold_trees_of_their_own() {
    let text = "p(1).\np(2).\nq(1).\nr(L) :- findall(X, (p(X), \\+ q(X)), L).";
    let tree = prolog(text, "r(L)");
    assert_eq!(answers(&tree), ["[2]"]);
    assert_eq!(tree.nodes.iter().map(|node| node.nesting).max(), Some(2));
    let json = serde_json::to_value(&tree).unwrap();
    let ends: Vec<_> = json.as_array().unwrap().iter().map(|node| node["end"].as_str()).collect();
    assert_eq!(ends, [None, None, Some("answer")]);
    assert_eq!(json[1]["inner"][0]["goal"], "p(X_1), \\+q(X_1)");
}

#[test]
fn a_repeated_call_is_no_loop_if_a_cut_waits_for_its_answers() {
    let text = "nat(0).\nnat(s(X)) :- nat(X).";
    for goal in ["nat(X), X = s(s(_)), !", "once((nat(X), X = s(s(_))))"] {
        let tree = prolog(text, goal);
        assert_eq!((answers(&tree), tree.reason), (vec!["s(s(0))".into()], None));
    }
    assert_eq!(prolog(text, "\\+ (nat(X), X = s(s(_)))").reason, None);
    assert!(prolog(text, "nat(X)").is_endless());
    assert!(prolog("p :- \\+ p.", "p").is_endless());
}

#[test]
fn a_call_that_grows_is_a_loop_only_if_its_clauses_apply_for_ever() {
    assert!(prolog("p(X) :- q(f(X)).\nq(X) :- p(X).", "p(a)").is_endless());
    for text in [
        "p(f(f(f(_)))) :- !.\np(X) :- p(f(X)).",
        "p(a) :- p(f(a)).\np(f(a)) :- p(f(f(a))).",
        "p(X) :- X \\= f(f(a)), p(f(X)).",
    ] {
        assert_eq!(prolog(text, "p(a)").reason, None, "{text}");
    }
}

#[test]
fn a_number_of_answers_follows_the_loop_that_gives_them() {
    let mut options = SldTreeOptions::default();
    options.answers = Some(3);
    let tree = draw(Language::Prolog, "nat(0).\nnat(s(X)) :- nat(X).", "nat(X)", &options);
    assert_eq!((answers(&tree).join(" "), tree.reason), ("0 s(0) s(s(0))".into(), None));
}

#[test]
fn unfolding_keeps_every_node_and_at_last_gives_the_whole_tree() {
    let text = "d(1). d(2). d(3).\np(X, Y) :- d(X), between(1, 2, Y), \\+ X = Y.";
    let whole = prolog(text, "p(X, Y)");
    let mut options = SldTreeOptions::default();
    options.nodes = 3;
    let mut tree = draw(Language::Prolog, text, "p(X, Y)", &options);
    while let Some(open) = tree.nodes.iter().find(|node| node.can_unfold) {
        assert!(tree.reason.is_some() && options.unfold.len() < 50);
        options.unfold.push(open.key);
        let larger = draw(Language::Prolog, text, "p(X, Y)", &options);
        let followed = tree.nodes.iter().filter(|node| !node.can_unfold);
        assert!(followed.into_iter().all(|old| larger.nodes.iter().any(|new| new.key == old.key)));
        tree = larger;
    }
    assert!(options.unfold.len() > 2);
    assert_eq!(tree.lines(), whole.lines());
}

#[test]
fn a_loop_unfolds_one_round_at_a_time() {
    let mut options = SldTreeOptions::default();
    for depth in 1..4 {
        let tree = draw(Language::Prolog, LEFT, "path(a, W)", &options);
        let repeat = tree.nodes.iter().find(|node| node.end == Some(End::Loop)).unwrap();
        assert_eq!((repeat.depth, repeat.ancestor), (depth, Some(depth - 1)));
        options.unfold.push(repeat.key);
    }
}

#[test]
fn what_cannot_be_run_or_does_not_end_is_left_open_with_the_reason() {
    for (text, reason) in [
        ("p :- missing.", "`missing/0` is called, but is not defined"),
        ("p :- X is Y + 1, q(X, Y). q(_, _).", "a variable is unbound"),
        ("p :- read(X), q(X). q(_).", "`read/1` cannot be run"),
        ("p :- X = f(a), setarg(1, X, b), q(X). q(_).", "cannot be changed in an SLD tree"),
        ("p :- q(X, f(X)). q(Y, Y).", "cyclic term"),
        ("p :- maplist(q, [a]). q(X) :- q(X).", "more than"),
        ("p :- q(0). q(N) :- M is N + 1, q(M).", "larger than what is drawn"),
    ] {
        let tree = prolog(text, "p");
        assert!(tree.reason.as_ref().is_some_and(|it| it.contains(reason)), "{:?}", tree.reason);
        assert_eq!(tree.nodes.last().unwrap().end, Some(End::Open), "{text}");
    }
}

#[test]
fn a_cut_in_the_condition_of_a_soft_cut_stays_there() {
    let tree = prolog("p(X) :- call(((member(X, [1, 2]), !) *-> true ; X = 3)).\np(4).", "p(X)");
    assert_eq!((answers(&tree), tree.reason), (vec!["1".into(), "4".into()], None));
}

#[test]
fn mgtp_goals_wait_and_compute_as_in_a_query() {
    let text = "n(1..3). -odd(2). fact(0, 1).
        fact(N, N * F) :- N > 0, fact(N - 1, F).
        p(X, F) :- not -odd(X), X != 1, n(X), fact(X, F), not big(X, _).
        big(9, a).";
    let program = program(Language::Mgtp, text, "p(X, F)");
    let mut expected = Vec::new();
    let mut keep = |answer: task::Answer| {
        expected.push(answer.values.join(" "));
        ControlFlow::Continue(())
    };
    task::query(
        &program,
        &program.queries[0],
        &Default::default(),
        &Budget::unlimited(),
        &mut keep,
    )
    .unwrap();
    let tree = mgtp(text, "p(X, F)");
    assert_eq!((answers(&tree), tree.reason), (expected, None));
    assert_eq!(answers(&mgtp(text, "p(X, F)")), ["3 6"]);
}

#[test]
fn a_forward_clause_is_an_open_leaf_and_so_is_a_not_that_depends_on_it() {
    let tree = mgtp("a ; b.\np :- not a.", "p");
    let ends: Vec<_> = tree.nodes.iter().map(|node| node.end).collect();
    assert_eq!(ends, [None, Some(End::Open), None, Some(End::Open)]);
}

#[test]
fn the_users_text_stays_text_in_dot() {
    let dot = prolog("p('\"]; x [\\\\').", "p(X)").dot();
    assert!(dot.contains(r#"label="X = '\"]; x [\\\\'\nanswer""#), "{dot}");
}

#[test]
fn the_lists_of_a_grammar_rule_have_plain_names() {
    let drawn = prolog("s --> t, t. t --> [a].", "s(L, [])").lines().join("\n");
    assert!(drawn.contains("t(L,S2_1), t(S2_1,[])") && !drawn.contains("__"), "{drawn}");
}
