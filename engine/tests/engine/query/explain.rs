use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task::{self, Inference};

use super::budget;

fn explain(text: &str, index: usize) -> String {
    let program = read::text(text, Language::Mgtp);
    let report =
        task::explain_answer(&program, &program.queries[0], &Default::default(), index, &budget());
    let steps = report.unwrap().derivation;
    let line = |step: &Inference| {
        let premises = step.premises.iter().map(|&premise| steps[premise].atom.clone());
        let needs: Vec<String> =
            premises.chain(step.absent.iter().map(|it| format!("not {it}"))).collect();
        format!("{} by {} from [{}]\n", step.atom, step.instance, needs.join(", "))
    };
    steps.iter().map(line).collect()
}

#[test]
fn a_derivation_speaks_of_the_users_clauses_and_of_what_is_absent() {
    let text = "e(a, b). e(b, c). cut(z, z).
                path(X, Y) :- e(X, Y). path(X, Y) :- path(X, Z), e(Z, Y), not cut(Z, _). ?- path(a, Y).";
    assert_eq!(
        explain(text, 1),
        "path(a,c) by ?- path(a,c) from [path(a,c)]
path(a,c) by path(a,c) :- path(a,b), e(b,c), not cut(b,_) from [path(a,b), e(b,c), not cut(b,_)]
path(a,b) by path(a,b) :- e(a,b) from [e(a,b)]
e(b,c) by e(b,c) from []
e(a,b) by e(a,b) from []
"
    );
    assert_eq!(explain(text, 2), "");
}

#[test]
fn a_derivation_runs_through_choices_and_assumptions() {
    let text = "part(bulb, 1). #abducible broken(P) : part(P, _).
                on :- not off. off :- not on. dark :- on, broken(P), part(P, N), N > 0. ?- dark.";
    assert_eq!(
        explain(text, 0),
        "dark by ?- dark from [dark]
dark by dark :- on, broken(bulb), part(bulb,1), 1 > 0 from [part(bulb,1), on, broken(bulb)]
part(bulb,1) by part(bulb,1) from []
on by on :- not off from [not off]
broken(bulb) by broken(bulb) is assumed from []
"
    );
}
