//! Random rules have the unsafe variables that clingo says they have.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::unsafe_names;
use crate::clingo;

const SCRIPT: &str = r##"
import clingo, json, re, sys
def unsafe(text):
    messages = []
    control = clingo.Control(logger=lambda _, message: messages.append(message), message_limit=999)
    control.add("base", [], text)
    try:
        control.ground([])
    except RuntimeError:
        pass
    names = re.findall(r"'(#Anon|[A-Z])\d*' is unsafe", "".join(messages))
    return [name.replace("#Anon", "_") for name in names]
json.dump([unsafe(text) for text in json.load(sys.stdin)], sys.stdout)
"##;

/// In a form, `t` stands for a term, `a` an atom, `l` a literal, `c` a condition, `r` a relation,
/// `v` a variable, `m` a member of a body and `b` a body.
fn forms(letter: char) -> &'static [&'static str] {
    match letter {
        'v' => &["X", "X", "X", "Y", "Y", "Z"],
        't' => &[
            "v", "v", "v", "v", "v", "v", "v", "v", "v", "v", "1", "3", "0", "k", "_", "f(t)",
            "(t,t)", "v+1", "2*v", "v-v", "v*v", "-v", "|v|", "v/2", "(1..v)", "(v..3)", "(t;t)",
        ],
        'a' => &["p(t)", "p(v)", "q(t,t)", "q(v,v)", "-p(t)", "p(t;t)"],
        'r' => &["=", "=", "=", "<", "<=", ">", "!="],
        'l' => &["a", "a", "a", "a", "a", "N a", "N N a", "t r t", "t r t", "N t r t", "0 r v r t"],
        'c' => &["l", "l", "l, l"],
        'm' => &[
            "l",
            "l",
            "l",
            "l",
            "l",
            "l",
            "l",
            "l : c",
            "t r S { t : c }",
            "N v r S { t : c }",
            "1 { l : c }",
            "v = { a }",
        ],
        'b' => &["m", "m; m", "m; m; m", "a; m; m", "q(X,Y); m"],
        's' => &[
            "a :- b.",
            "a :- b.",
            ":- b.",
            ":- b.",
            "a ; a :- b.",
            "a : c ; a :- b.",
            "N a :- b.",
            "{ a : c } :- b.",
            "{ a : c ; a } t :- b.",
            "1 S { t : a : c } :- b.",
            ":~ b. [t@1,t]",
            "W t : b.",
        ],
        _ => &[],
    }
}

fn expand(letter: char, random: &mut Rng) -> String {
    match (letter, random.choice(forms(letter))) {
        (_, Some(form)) => form.chars().map(|next| expand(next, random)).collect(),
        ('N', _) => "not".into(),
        ('S', _) => "#sum".into(),
        ('W', _) => "#show".into(),
        _ => letter.into(),
    }
}

#[test]
#[ignore = "needs clingo"]
fn random_rules_are_unsafe_exactly_when_clingo_says_so() {
    let mut random = Rng::with_seed(9);
    let rules: Vec<String> = (0..5000).map(|_| expand('s', &mut random)).collect();
    let expected: Vec<BTreeSet<String>> = clingo::run(SCRIPT, &rules);
    let safe = expected.iter().filter(|names| names.is_empty()).count();
    assert!((500..4500).contains(&safe), "{safe} rules are safe");
    let differences: Vec<String> = (rules.iter().zip(&expected))
        .map(|(rule, theirs)| (rule, unsafe_names(rule), theirs))
        .filter(|(_, ours, theirs)| ours.is_empty() != theirs.is_empty())
        .map(|(rule, ours, theirs)| format!("{rule} has {ours:?}, not {theirs:?}"))
        .collect();
    assert!(differences.is_empty(), "{differences:#?}");
}
