use super::{program, search};
use crate::proof::{Outline, StepKind};
use crate::task::Strategy;

fn outline(text: &str) -> Outline {
    search(&program(text), Strategy::Plain).unwrap().1
}

const NESTED: &str =
    "n(1).\nn(X) -> a(X + 1) ; b.\na(_) -> c ; d.\nfalse :- c.\nfalse :- d.\nb -> e.\ne -> false.";

#[test]
fn text_shows_each_step_with_its_clause() {
    let expected = "\
n(1)  (line 1)
split  by  n(1) -> a(1+1) ; b  (line 2)
├─ a(2)
│  split  by  a(2) -> c ; d  (line 3)
│  ├─ c
│  │  ✗ false  by  false :- c  (line 4)
│  └─ d
│     ✗ false  by  false :- d  (line 5)
└─ b
   e  by  b -> e  (line 6)
   ✗ false  by  e -> false  (line 7)
";
    assert_eq!(outline(NESTED).text(100), expected);
    assert!(outline(NESTED).text(2).ends_with("… 3 more nodes\n"));
}

#[test]
fn a_node_names_its_children_and_counts_what_is_left_out() {
    let root = outline(NESTED).node(0, 0).unwrap();
    assert_eq!((root.children, root.leaves, root.omitted_steps), (vec![1, 4], 3, 1));
    assert_eq!((root.end.kind, root.end.location.unwrap().line), (StepKind::Split, 2));
}

#[test]
fn the_way_to_a_model_is_drawn_but_not_saved() {
    let outline = outline("a ; b ; c. a -> e. e -> false.");
    let ends: Vec<_> =
        (0..outline.node_count()).map(|id| outline.node(id, 0).unwrap().end.kind).collect();
    assert!(ends.contains(&StepKind::Model), "{ends:?}");
    let mut file = Vec::new();
    assert!(outline.save(&mut file).is_err() && file.is_empty());
}

#[test]
fn dot_keeps_the_users_text_as_text() {
    let dot = outline(r#"p("\"]; x [\\N &lt;"). p(_) -> false."#).dot(10);
    assert!(dot.contains(r#"[label="p(\"\\\"]; x [\\\\N &amp;lt;\")\l"#), "{dot}");
}
