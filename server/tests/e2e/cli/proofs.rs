//! `--tree`, `--proof`, `--minimal-core` and `verify`

use serde_json::json;

use super::{Folder, items};

const REFUTED: &str = "q(a).\nq(X) -> r(X) ; s(X).\nr(a) -> false.\ns(a) -> false.\n";

#[test]
fn a_saved_proof_verifies_and_a_damaged_one_is_rejected_at_its_line() {
    let folder = Folder::with(&[("a.mgtp", REFUTED), ("b.mgtp", &REFUTED.replace("s(a)", "s(b)"))]);
    assert_eq!(folder.json("prove a.mgtp --proof a.proof", 0)["proof"], "a.proof");
    let verified = json!({"verified": true, "inferences": 4, "leaves": 2});
    assert_eq!(folder.json("verify a.mgtp --proof a.proof", 0), verified);
    assert_eq!(
        folder.feed("verify a.mgtp --proof - --json", &folder.read("a.proof")).json(),
        verified
    );

    let out = folder.run("verify b.mgtp --proof a.proof").ends_with(1).out;
    assert!(out.starts_with("Rejected at a.proof:5: the proof is of a different program"), "{out}");
    folder.write("changed.proof", folder.read("a.proof").replace("violated 4", "violated 3"));
    let report = folder.json("verify a.mgtp --proof changed.proof", 1);
    assert_eq!((&report["verified"], &report["line"]), (&json!(false), &json!(12)));
    assert!(folder.json("verify a.mgtp --proof missing", 1)["error"].is_string());
}

#[test]
fn nothing_is_written_for_a_satisfiable_program() {
    let folder = Folder::with(&[("a.mgtp", "p ; q.")]);
    assert!(
        folder
            .run("prove a.mgtp --proof a.proof")
            .ends_with(0)
            .err
            .starts_with("No proof is written")
    );
    assert!(!folder.path("a.proof").exists());
}

#[test]
fn a_proof_never_replaces_a_program() {
    let folder = Folder::with(&[("a.mgtp", REFUTED), ("b.mgtp", "p.")]);
    for target in ["a.mgtp", "b.mgtp", ".", "missing/a.proof"] {
        folder.run(&format!("prove a.mgtp --proof {target}")).ends_with(2);
    }
    assert_eq!([folder.read("a.mgtp"), folder.read("b.mgtp")], [REFUTED, "p."]);
}

#[test]
fn standard_output_holds_only_the_dot() {
    let folder = Folder::with(&[("a.mgtp", REFUTED)]);
    let run = folder.run("prove a.mgtp --tree dot").ends_with(0);
    assert!(run.out.starts_with("digraph") && run.out.ends_with("}\n"), "{run:?}");
    assert!(run.err.starts_with("Unsatisfiable"));
    assert_eq!(folder.json("prove a.mgtp --tree dot", 0)["tree"], run.out);
}

#[test]
fn a_core_is_shrunk_until_no_clause_is_spare() {
    let folder = Folder::with(&[(
        "a.mgtp",
        "a.\na -> b ; c.\nb -> false.\nc -> d.\nd -> e ; f.\na -> e ; f.\ne -> false.\nf -> false.",
    )]);
    let report = folder.json("prove a.mgtp --strategy plain --minimal-core", 0);
    assert_eq!(report["core_minimal"], true);
    let text = folder.read("a.mgtp");
    let line = |clause: &serde_json::Value| {
        text.lines().nth(clause["line"].as_u64().unwrap() as usize - 1).unwrap()
    };
    let core: Vec<_> = items(&report["core"]).iter().map(line).collect();
    for left_out in 0..=core.len() {
        let kept =
            core.iter().enumerate().filter(|&(at, _)| at != left_out).map(|(_, &clause)| clause);
        let status =
            &folder.feed("prove - --json", &Vec::from_iter(kept).join("\n")).json()["status"];
        assert_eq!(status, if left_out < core.len() { "satisfiable" } else { "unsatisfiable" });
    }
}

mod oracle {
    use std::process::Command;

    use super::Folder;

    #[test]
    #[ignore = "needs Graphviz"]
    fn graphviz_draws_the_users_text_as_it_is() {
        let text =
            r#"p('<img src=x>', "a\"]; \\N &lt;"). p(_, _) -> r ; s. r -> false. s -> false."#;
        let folder = Folder::with(&[("a.mgtp", text)]);
        folder.write("a.dot", folder.run("prove a.mgtp --tree dot").ends_with(0).out);
        let drawn = Command::new("dot").arg("-Tsvg").arg(folder.path("a.dot")).output().unwrap();
        let svg = String::from_utf8(drawn.stdout).unwrap();
        assert_eq!(svg.matches("class=\"node\"").count(), 3);
        let atom = r"p(&#39;&lt;img src=x&gt;&#39;,&quot;a\&quot;]; \\N &amp;lt;&quot;)";
        assert!(svg.contains(atom), "{svg}");
    }
}

#[test]
fn a_theorem_that_only_saturation_finds_has_a_proof() {
    let text = include_str!("../../../../tests/trials/tptp/undo.p");
    let folder = Folder::with(&[("undo.p", text), ("other.p", &text.replace("= skip", "= X"))]);
    assert_eq!(folder.json("prove undo.p --proof undo.proof", 0)["szs"], "Theorem");
    assert_eq!(folder.json("verify undo.p --proof undo.proof", 0)["verified"], true);
    assert_eq!(folder.json("verify other.p --proof undo.proof", 1)["verified"], false);
    // What it prints is itself a problem, with the same verdict.
    let printed = folder.run("prove undo.p --tstp").ends_with(0).out;
    assert!(printed.contains("% SZS output start Refutation for undo\n"), "{printed}");
    folder.write("again.p", printed);
    assert_eq!(folder.json("prove again.p", 0)["szs"], "Theorem");
}

#[test]
fn tstp_gives_a_counter_model_and_needs_a_tptp_problem() {
    let swap = "fof(twice, axiom, ![X]: f(f(X)) = X). fof(still, conjecture, f('@1') = '@1').";
    let folder = Folder::with(&[("swap.p", swap), ("a.mgtp", "p.")]);
    let printed = folder.run("prove swap.p --tstp --strategy sat").ends_with(0).out;
    for line in ["start FiniteModel for swap", r#"fi_functors, '@1'="@1")"#, r#"f("@2")="@1""#] {
        assert!(printed.contains(line), "{printed}");
    }
    assert!(folder.run("prove a.mgtp --tstp").ends_with(2).err.contains("needs a TPTP problem"));
}
