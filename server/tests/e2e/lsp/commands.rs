//! What the commands return, and how their outcome reaches a plugin and a plain editor.

use std::process::Command;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::editor::*;

const RELEVANCY: &str = include_str!("../../../../tests/cases/relevancy.mgtp");
const DOMAINS: &str = include_str!("../../../../tests/cases/domains.mgtp");

/// The `mgtp/result` of a command on a new file.
fn result(program: &str, command: &str, arguments: Value) -> (Editor, Value) {
    let mut editor = Editor::new();
    editor.open("a.mgtp", program);
    editor.run(command, "a.mgtp", arguments);
    let result = editor.next("mgtp/result");
    (editor, result)
}

fn column<'a>(list: &'a Value, key: &str) -> Vec<&'a Value> {
    items(list).iter().map(|item| &item[key]).collect()
}

/// Runs the code action whose title starts so, in an editor with no plugin.
fn act(editor: &mut Editor, place: [u32; 4], title: &str) -> String {
    let actions = editor.ask(
        "codeAction",
        "a.mgtp",
        json!({"range": range(place), "context": {"diagnostics": []}}),
    );
    let chosen = items(&actions).iter().find(|action| text(&action["title"]).starts_with(title));
    editor.execute(chosen.unwrap_or_else(|| panic!("no {title} in {actions}")));
    text(&editor.next("window/showMessage")["message"]).to_owned()
}

#[test]
fn each_lens_returns_what_the_command_line_prints() {
    let programs = [RELEVANCY, "p(1) ; p(2). q(X) :- p(X). ?- q(X).", "true -> p(X). ?- p(1)."];
    for program in programs {
        let mut editor = Editor::with(json!({}), &[("a.mgtp", program)]);
        editor.open("a.mgtp", program);
        for lens in editor.lenses("a.mgtp") {
            let task = text(&lens["command"]).strip_prefix("mgtp.").unwrap();
            let mut command = Command::new(env!("CARGO_BIN_EXE_mgtp"));
            let printed =
                command.args([task, "--json"]).arg(editor.path("a.mgtp")).output().unwrap().stdout;
            assert_eq!(
                editor.execute(&lens),
                serde_json::from_slice::<Value>(&printed).unwrap(),
                "{task} {program}"
            );
            editor.next("window/showMessage");
        }
    }
}

#[test]
fn a_command_runs_on_the_unsaved_text_and_a_plain_editor_hears_the_verdict() {
    let mut editor = Editor::with(json!({}), &[("a.mgtp", "'[x](command:y)'.")]);
    editor.open("a.mgtp", "'[x](command:y)'.");
    let said = act(&mut editor, [0; 4], "Prove");
    assert!(
        said.starts_with("Satisfiable · ") && said.ends_with("A model: '[x] (command:y)'"),
        "{said}"
    );
    editor.edit("a.mgtp", 2, [0, 0, 0, 0], "p. false :- p. ");
    let said = act(&mut editor, [0; 4], "Shrink the core");
    assert!(
        said.starts_with("Unsatisfiable · ")
            && said.ends_with("none of them spare: p. false :- p."),
        "{said}"
    );
}

#[test]
fn magic_sets_open_as_a_document_that_is_not_checked_and_goes_with_the_server() {
    let mut editor = Editor::with(json!({"window": {"showDocument": {"support": true}}}), &[]);
    editor.open("a.mgtp", RELEVANCY);
    editor.run("mgtp.magic", "a.mgtp", json!({}));
    let (uri, content) = editor.shown_document();
    assert!(content.contains("goal(false) -> goal(p(X)), cont_1_1(X).  % a.mgtp:7\n"), "{content}");
    editor.open(&uri, &content);
    editor.open("later.mgtp", "p.");
    editor.await_codes("later.mgtp", &[]);
    assert!(!editor.heard.iter().any(|message| message["params"]["uri"] == uri));
    drop(editor);
    assert!(!Url::parse(&uri).unwrap().to_file_path().unwrap().exists());
}

#[test]
fn a_tree_is_loaded_in_parts_and_points_into_the_text() {
    let (mut editor, result) = result(RELEVANCY, "mgtp.prove", json!({"strategy": "relevant"}));
    assert_eq!((&result["title"], &result["state"]), (&json!("Prove a.mgtp"), &json!("done")));
    assert!(items(&result["core"]).iter().any(
        |it| it["text"] == "false :- t(X)." && it["location"]["range"] == range([8, 0, 8, 14])
    ));
    let root =
        editor.request("mgtp/tree", json!({"tree": result["tree"], "limit": 1}))["nodes"].take();
    assert_eq!(
        (items(&root).len(), &root[0]["kind"], &root[0]["leaves"]),
        (1, &json!("split"), &json!(3))
    );
    assert_eq!(root[0]["end"]["location"]["range"]["start"]["line"], 14);
    let below = editor
        .request("mgtp/tree", json!({"tree": result["tree"], "node": root[0]["children"][1]}));
    assert_eq!(column(&below["nodes"], "assumed"), ["u(b)", "r(b)", "s(b)"]);
    assert_eq!(column(&below["nodes"], "kind"), ["split", "closed", "closed"]);
    for params in [json!({"tree": result["tree"], "node": 99}), json!({"tree": 999})] {
        let id = editor.begin("mgtp/tree", params);
        assert_eq!(editor.response(id)["error"]["code"], -32602);
    }
}

#[test]
fn models_come_a_page_at_a_time() {
    let (mut editor, first) = result("n(1..4). n(X) -> a(X) ; b(X).", "mgtp.models", json!({}));
    assert!(text(&first["summary"]).starts_with("10 models · there may be more"));
    let second = editor.follow(&first["actions"][0]);
    assert_eq!(items(&second["models"]).len(), 16);
    assert_eq!(column(&second["actions"], "title"), ["As facts"]);
    assert_eq!(items(&second["models"])[..10], *items(&first["models"]));

    let mut plain = Editor::with(json!({}), &[]);
    plain.open("a.mgtp", "n(1..4). n(X) -> a(X) ; b(X).");
    act(&mut plain, [0; 4], "List the models");
    assert!(act(&mut plain, [0; 4], "More models").starts_with("16 models · no more"));
}

#[test]
fn an_extended_model_has_grids_and_leads_to_the_definite_ones() {
    let (mut editor, result) = result(DOMAINS, "mgtp.models", json!({}));
    let grid = json!({"title": "q/1, argument 1", "from": 1, "to": 6, "rows": [{"label": "q", "values": [[1, 2], [5, 6]]}]});
    assert_eq!(
        (&result["models"][0]["extended"], &result["models"][0]["grids"][1]),
        (&json!(true), &grid)
    );
    assert_eq!(column(&editor.follow(&result["actions"][0])["models"], "extended"), [false; 10]);
}

#[test]
fn a_failed_run_says_why_and_where() {
    let (mut editor, result) = result("p.\np -> q(X).", "mgtp.prove", json!({}));
    assert_eq!(
        (&result["state"], &result["lines"][0]["location"]["range"]),
        (&json!("failed"), &range([1, 7, 1, 8]))
    );
    editor.open("b.mgtp", "p :- not q. q :- not p.");
    assert!(editor.run("mgtp.prove", "b.mgtp", json!({"strategy": "magic"}))["error"].is_string());
    for wrong in [json!({"strategy": "lucky"}), json!({"shrink": 3})] {
        let id = editor.begin_command("mgtp.prove", "b.mgtp", wrong);
        assert_eq!(editor.response(id)["error"]["code"], -32602);
    }
}

const ROUTES: &str = "e(a, b). e(b, c).\np(X, Y) :- e(X, Y), not cut(X).\np(X, Y) :- p(X, Z), e(Z, Y).\n?- p(a, Y).\n?- p(c, _).";

#[test]
fn answers_stand_beside_their_query_until_the_text_changes() {
    let (mut editor, result) = result(ROUTES, "mgtp.query", json!({}));
    assert_eq!(column(&result["queries"][0]["answers"], "values"), [&json!(["b"]), &json!(["c"])]);
    let titles = editor.lens_titles("a.mgtp");
    assert!(
        titles.ends_with(
            &["Run", "2 answers · Y = b ; Y = c", "Run", "No answers"].map(String::from)
        ),
        "{titles:?}"
    );
    editor.edit("a.mgtp", 2, [0, 0, 0, 0], "cut(a). ");
    assert!(!editor.lens_titles("a.mgtp").concat().contains("answers"));
}

#[test]
fn an_answer_is_explained_with_what_it_assumed_absent() {
    for arguments in [json!({"position": {"line": 3, "character": 0}}), json!({"goal": "p(a, Y)"})]
    {
        let (mut editor, result) = result(ROUTES, "mgtp.query", arguments);
        let explained = editor.follow(&result["queries"][0]["answers"][1]["explain"]);
        let texts = column(&explained["derivation"], "text");
        assert!(
            texts.ends_with(
                &["p(a,c)", "p(a,b)", "not cut(a)", "e(a,b)", "e(b,c)"].map(Value::from).each_ref()
            ),
            "{texts:?}"
        );
    }
}

#[test]
fn endless_answers_come_a_page_at_a_time_and_a_wrong_goal_is_named() {
    let (mut editor, first) =
        result("n(z). n(s(X)) :- n(X). ?- n(X).", "mgtp.query", json!({"limit": 2}));
    assert_eq!(first["summary"], "2 answers so far");
    assert_eq!(editor.follow(&first["actions"][0])["summary"], "102 answers so far");
    for goal in ["n(", "n({1})"] {
        assert!(
            text(&editor.run("mgtp.query", "a.mgtp", json!({"goal": goal}))["error"])
                .starts_with("in the goal, ")
        );
    }
}

#[test]
fn why_is_about_the_model_that_the_user_looks_at() {
    let (mut editor, result) = result("a ; b.\nc :- a.\nc :- b.", "mgtp.models", json!({}));
    for model in column(&result["models"], "atoms") {
        editor.run("mgtp.why", "a.mgtp", json!({"atom": "c", "model": model}));
        let derivation = editor.next("mgtp/result")["derivation"].take();
        assert_eq!(derivation[0]["reason"], format!("c :- {}", text(&model[0])));
        assert_eq!(
            (&derivation[1]["depth"], &derivation[1]["location"]["range"]),
            (&json!(1), &range([0, 0, 0, 6]))
        );
    }
}

#[test]
fn a_plain_editor_reaches_why_and_compare_through_code_actions() {
    let mut editor = Editor::with(json!({"window": {"showDocument": {"support": true}}}), &[]);
    editor.open("a.mgtp", ROUTES);
    assert!(act(&mut editor, [0; 4], "Why does e(a,b)").starts_with("e(a,b) holds"));
    assert!(editor.shown_document().1.contains("e(a,b)  (fact)  % a.mgtp:1"));
    editor.change("a.mgtp", 2, json!([{"text": RELEVANCY}]));
    assert!(act(&mut editor, [6, 0, 6, 0], "Compare").starts_with("4 of 4 strategies decided"));
    let table = editor.shown_document().1;
    assert!(table.lines().any(|row| row.split_whitespace().take(2).eq(["magic", "3"])), "{table}");
}

#[test]
fn wanting_a_tree_does_not_take_the_faster_methods_from_a_plugin() {
    let mut editor = Editor::new();
    // Every model is infinite in the Herbrand universe, so no tree search ends.
    editor.open("a.p", "cnf(a, axiom, p(a)). cnf(b, axiom, ~p(X) | p(f(X))). cnf(c, axiom, ~p(X) | q(X) | r(X)). cnf(d, axiom, ~q(X) | ~r(X)).");
    assert_eq!(editor.run("mgtp.prove", "a.p", json!({}))["szs"], "Satisfiable");
    editor.open("b.p", "fof(a, axiom, p | q). fof(b, conjecture, q | p).");
    editor.run("mgtp.prove", "b.p", json!({}));
    let uri = editor.uri("b.p");
    assert!(editor.notification("mgtp/result", |it| it["uri"] == uri)["tree"].is_number());
}

#[test]
fn a_plain_editor_gets_the_proof_tree_before_the_core() {
    let mut editor = Editor::with(json!({"window": {"showDocument": {"support": true}}}), &[]);
    editor.open("a.mgtp", "p ; q.\nfalse :- p.\nfalse :- q.");
    act(&mut editor, [0; 4], "Prove");
    let report = editor.shown_document().1;
    let places = ["├─ p", "└─ q", "The core has 3 clauses"].map(|part| report.find(part));
    assert!(places[0].is_some() && places.is_sorted(), "{report}");
}

#[test]
fn a_theorem_is_a_success_and_a_counterexample_is_not() {
    let mut editor = Editor::new();
    for (name, conjecture, tone) in [("a.p", "p | q", "success"), ("b.p", "q", "failure")] {
        editor.open(name, &format!("fof(a, axiom, p). fof(b, conjecture, {conjecture})."));
        assert_eq!(editor.result_of("mgtp.prove", name, json!({}))["tone"], tone);
        let uri = editor.uri(name);
        assert_eq!(
            editor.notification("mgtp/verdict", |it| it["uri"] == uri)["verdict"]["tone"],
            tone
        );
    }
}

#[test]
fn a_query_that_cannot_run_leaves_the_others_their_answers() {
    let mut editor = Editor::new();
    editor.open("a.pl", "p(1).\n?- p(X).\n?- shell(ls).\n?- p(2).");
    let returned = editor.run("mgtp.query", "a.pl", json!({}));
    assert_eq!(returned["queries"][0]["answers"][0]["bindings"]["X"], "1", "{returned}");
    let result = editor.next("mgtp/result");
    assert_eq!(result["summary"], "1 answer; Cannot run; No answers");
    assert!(text(&result["queries"][1]["error"]).contains("shell"), "{result}");
}

#[test]
fn models_that_look_alike_are_told_apart() {
    let (_, result) = result("a ; b.\nc :- a.\nc :- b.\n#show c/0.", "mgtp.models", json!({}));
    let identities = column(&result["models"], "identity");
    assert_eq!(identities.iter().map(|it| &it["nth"]).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn prove_says_that_a_model_with_costs_need_not_be_optimal() {
    let mut editor = Editor::new();
    for (name, costs) in [("a.lp", ":~ p. [1]"), ("b.lp", "")] {
        editor.open(name, &format!("{{ p }}. {costs}"));
        let result = editor.result_of("mgtp.prove", name, json!({}));
        assert_eq!(text(&result["summary"]).contains("need not be optimal"), !costs.is_empty());
        if !costs.is_empty() {
            assert!(
                text(&editor.follow(&result["actions"][0])["summary"]).starts_with("Optimum 0")
            );
        }
    }
}

#[test]
fn a_run_notes_a_misspelt_predicate_and_a_file_that_the_project_adds() {
    let files =
        [("b.mgtp", "edge(1, 2)."), ("mgtp.toml", "[[program]]\nfiles = ['a.mgtp', 'b.mgtp']")];
    let mut editor = Editor::with(plugin(), &files);
    editor.write("a.mgtp", "");
    editor.open("a.mgtp", "from(X) :- egde(X, _).\n?- from(X).");
    for command in ["mgtp.query", "mgtp.sldTree", "mgtp.prove", "mgtp.models"] {
        let notes = editor.result_of(command, "a.mgtp", json!({}))["notes"].take();
        assert_eq!(notes[0]["location"]["range"]["start"], json!({"line": 0, "character": 11}));
        assert!(text(&notes[0]["text"]).contains("edge"), "{command}: {notes}");
        assert!(text(&notes[1]["text"]).contains("b.mgtp"), "{command}: {notes}");
    }
    let typed = editor.result_of("mgtp.query", "a.mgtp", json!({"goal": "edg(X, Y)"}));
    assert!(text(&typed["notes"][0]["text"]).contains("edg/2"), "{typed}");
    assert_eq!(typed["notes"][0].get("location"), None);
}
