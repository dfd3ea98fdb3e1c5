use mgtp_engine::program::Formula;
use mgtp_engine::program::Language::Tptp;

use super::*;

/// The formula in prefix form, with each variable's number.
fn shape(text: &str) -> String {
    fn show(formula: &Formula, names: &[mgtp_engine::term::Name]) -> String {
        match formula {
            Formula::Truth(value) => value.to_string(),
            Formula::Atom(atom) => atom.display(names).to_string(),
            Formula::Not(inner) => format!("~{}", show(inner, names)),
            Formula::Connected(connective, parts) => {
                let parts: Vec<_> = parts.iter().map(|part| show(part, names)).collect();
                format!("{connective:?}({})", parts.join(" "))
            }
            Formula::Quantified(quantifier, bound, inner) => {
                let bound: Vec<_> = bound.iter().map(|(it, _)| &*names[it.index()]).collect();
                format!("{quantifier:?}[{}]{}", bound.join(","), show(inner, names))
            }
            _ => unreachable!(),
        }
    }
    let named = &clean(text, Tptp).formulas[0];
    let names: Vec<_> =
        (0..).zip(&named.variables).map(|(at, it)| format!("{it}{at}").into()).collect();
    format!("{}{}", if named.is_conjecture { "? " } else { "" }, show(&named.formula, &names))
}

fn names(program: &Program) -> Vec<&str> {
    let clauses = program.clauses.iter().filter_map(|clause| clause.name.as_deref());
    clauses.chain(program.formulas.iter().map(|named| &*named.name)).collect()
}

#[test]
fn negative_literals_go_into_the_body() {
    let check = |clause: &str, printed| {
        assert_eq!(clauses(&clean(&format!("cnf(1, axiom, {clause})."), Tptp)), printed);
    };
    check("( p(X) | ~ q(X, 'A b') | r )", "p(X) ; r :- q(X,'A b').");
    check("a = b | f(X) != \"c\" | ~ (X = -1)", "'='(a,b) :- '='(f(X),\"c\"), '='(X,-1).");
    check("$false | ~ $true", "false.");
    check("~ p | $true", "true :- p.");
    check("'='(a, b)", r"'\'=\''(a,b).");
    check("p, inference(r, [status(thm), a:b], [$fof(q & r)]), [x(1.5)]", "p.");
}

#[test]
fn a_ground_unit_reads_as_it_does_inside_a_clause() {
    let unit = "cnf('a b', hypothesis, p(f(a, -1, +2), \"s\", 'c')";
    let [alone, longer] = [").", " | ~ q)."].map(|end| clean(&format!("{unit}{end}"), Tptp));
    assert_eq!(alone.clauses[0].head, longer.clauses[0].head);
    assert_eq!(alone.clauses[0].name, longer.clauses[0].name);
}

#[test]
fn every_connective_reads() {
    assert_eq!(
        shape("fof(a, axiom, (p & q & r) => (p | ~ $false))."),
        "Implies(And(p q r) Or(p ~false))"
    );
    assert_eq!(
        shape("fof(a, axiom, (p <= q) <=> (p <~> q))."),
        "Equivalent(Implies(q p) ~Equivalent(p q))"
    );
    assert_eq!(shape("fof(cnf, lemma, (p ~| q) ~& include)."), "~And(~Or(p q) include)");
}

#[test]
fn a_quantifier_covers_one_unit_and_hides_outer_variables() {
    assert_eq!(
        shape("fof(a, axiom, ! [X, Y] : (? [X] : p(X, Y) & ~ X = Y))."),
        "All[X0,Y1]And(Exists[X2]p(X2,Y1) ~'='(X0,Y1))"
    );
    assert_eq!(shape("fof(a, axiom, ? [X] : p(X) & q(X))."), "All[X1]And(Exists[X0]p(X0) q(X1))");
}

#[test]
fn a_conjectured_clause_is_not_assumed() {
    assert_eq!(shape("cnf(a, conjecture, p(X) | ~ q)."), "? All[X0]Or(p(X0) ~q)");
    assert_eq!(shape("cnf(a, conjecture, p)."), "? p");
    assert_eq!(shape("fof(a, question, ? [X] : p(X))."), "? Exists[X0]p(X0)");
    assert_eq!(shape("fof(a, negated_conjecture, ~ p)."), "~p");
}

#[test]
fn valid_text_that_cannot_run_is_unsupported() {
    for (text, marked) in [
        ("tff(t, type, f: ( $i * $int ) > $o).", "$int"),
        ("tff(a, axiom, ! [X: $real] : $less(X, -1.5e-3)).", "$real"),
        ("thf(a, axiom, ( ^ [F: $i > $o] : ( !! @ F ) ) = (@+ [X: $i] : p)).", "thf"),
        ("tff(a, axiom, {$box(#a)} @ (p) => <.> [.] q).", "{$box(#a)}"),
        ("tff(s, logic, $modal == [$domains == $constant]).", "logic"),
        ("tff(a, axiom, p(1)).", "1"),
        ("tff(t, type, f: $o > $o).", "$o"),
        ("tff(t, type, list: $tType > $tType).", "$tType > $tType"),
        ("tff(t, type, id: !>[A: $tType]: (A > A)).", "!>[A: $tType]: (A > A)"),
        ("tff(t, type, pair: [$i, $i]).", "[$i, $i]"),
        ("tff(a, axiom, ![A: $tType, X: A]: p(A, X)).", "$tType"),
        ("tff(a, axiom, ![P: $o]: (P | ~P)).", "$o"),
        ("tff(a, axiom, p(q & r)).", "q & r"),
        ("tff(a, axiom, p($ite(q, a, b))).", "$ite"),
        ("tff(a, axiom, $let([c: $i, f: $i > $i], [c := a, f(X) := X], p(f(c)))).", "$let"),
        ("tff(a, axiom, [p, q] --> [r]).", "-->"),
        ("thf(a, type, map: !>[A: $tType]: ((A > A) > (list @ A) > (list @ A))).", "thf"),
        ("thf(a, axiom, ((&) @ ((~) @ p) @ ((@=) @ a @ b)) => (nil @ ($i > $o))).", "thf"),
        ("thf(a, axiom, $let(f: $i > $i, f @ X := X, ?? @ (^[Y: $i]: (f @ Y != Y)))).", "thf"),
        ("tpi(a, start_group, axioms).", "tpi"),
        ("fof(a, axiom, $less(1, 2)).", "$less"),
        ("cnf(a, axiom, p($$own)).", "$$own"),
        ("cnf(a, axiom, p(1/2)).", "1/2"),
        ("cnf(a, axiom, p(1.0E2)).", "1.0E2"),
        ("cnf(a, axiom, p(99999999999999999999)).", "99999999999999999999"),
        ("fof(a, unknown, p).", "unknown"),
    ] {
        let program = clean(text, Tptp);
        let marks: Vec<_> =
            program.unsupported.iter().map(|it| program.sources.text(it.span)).collect();
        assert_eq!(marks, [marked]);
    }
}

#[test]
fn includes_are_found_beside_the_problem_or_under_the_root() {
    let folder = folder_with(&[
        ("work/a.p", "include('near.ax'). include('Axioms/far.ax')."),
        ("work/near.ax", "cnf(near, axiom, p)."),
        ("library/near.ax", "cnf(hidden, axiom, p)."),
        ("library/Axioms/far.ax", "cnf(far, axiom, p)."),
        ("library/Problems/PUZ/b.p", "include('Axioms/far.ax')."),
    ]);
    let mut settings = Settings::default();
    assert_eq!(codes(&read_path(&folder.path().join("work/a.p"), &settings)), ["include"]);
    assert_eq!(
        names(&read_path(&folder.path().join("library/Problems/PUZ/b.p"), &settings)),
        ["far"]
    );
    settings.tptp_root = Some(folder.path().join("library"));
    assert_eq!(names(&read_path(&folder.path().join("work/a.p"), &settings)), ["near", "far"]);
}

#[test]
fn an_include_selects_formulas() {
    let with = |problem| {
        read_files(&[
            ("a.p", problem),
            ("b.ax", "cnf(b1, axiom, p). fof(b2, axiom, p). thf(b3, axiom, p). include('c.ax')."),
            ("c.ax", "cnf(c1, axiom, p). cnf(2, axiom, p)."),
        ])
    };
    let some = with("include('b.ax', [b2, 'c1']). cnf(own, axiom, p).");
    assert_eq!(
        (names(&some), some.unsupported.len(), codes(&some)),
        (vec!["c1", "own", "b2"], 0, vec![])
    );
    assert_eq!(names(&with("include('b.ax', [b1]). include('b.ax', [2]).")), ["b1", "2"]);
    let all = with("include('b.ax', [b1]). include('b.ax', *).");
    assert_eq!((names(&all).len(), all.unsupported.len()), (4, 1));
    assert_eq!(codes(&with("include('b.ax', [b3, b4]).")), ["include"]);
}
