use mgtp_engine::diagnostic::Severity;

use super::*;
use crate::ide::diagnostics::{Tier, findings};
use crate::ide::fixture::Fixture;
use crate::ide::{completion, navigation, rename};

/// The rename changes the marked places, and asks about the file `doubtful`, if one is named.
#[track_caller]
fn check_rename(text: &str, doubtful: &str) {
    let (fixture, budget) = (Fixture::new(text), Budget::unlimited());
    let (snapshot, file) = (&fixture.snapshot, fixture.file());
    fixture.assert_marked(rename::rename(snapshot, &file, fixture.offset, "new", &budget).unwrap());
    let asked = question(snapshot, &file, fixture.offset, &budget).unwrap();
    assert_eq!(asked.is_some_and(|it| it.contains(doubtful)), !doubtful.is_empty());
}

#[track_caller]
fn check_warnings(text: &str) {
    let fixture = Fixture::new(text);
    let (contexts, budget) = (fixture.contexts(), Budget::unlimited());
    let found = findings(&fixture.snapshot, &fixture.path, &contexts, Tier::Full, &budget).unwrap();
    let warnings = found.in_file.iter().filter(|it| it.diagnostic.severity <= Severity::Warning);
    fixture.assert_marked(warnings.map(|it| it.place(it.diagnostic.span)));
}

#[test]
fn a_rename_reaches_every_instance_and_every_encoding_of_them() {
    for [encodings, instances] in [["", ""], ["", "data/"], ["encodings/", "instances/small/"]] {
        let text = format!(
            "//- {encodings}colour.lp\n{{ on(X) }} :- «edge»(X,_).\n\
             //- {encodings}tour.lp\n{{ in(X,Y) }} :- «edge»(X,Y).\n\
             //- {instances}a.lp\n«ed$0ge»(1,2).\n//- {instances}b.lp\n«edge»(2,3). name(b)."
        );
        check_rename(&text, "");
    }
    check_rename("//- enc.lp\n:- kind(_,«re$0d»).\n//- a.lp\nkind(1,«red»).", "");
    check_rename("//- enc.lp\n«e$0»(X,Y) :- «e»(Y,X). { a }.\n//- a.lp\n«e»(1,2).", "");
    check_rename("//- enc.lp\n{ «on$0»(1..2) }.\n//- show.lp\n#show «on»/1.", "");
}

#[test]
fn unrelated_exercises_stay_apart() {
    check_rename(
        "//- one.lp\n«n$0»(1). { a(X) } :- «n»(X).\n//- two.lp\nn(2). { a(X) } :- n(X).",
        "",
    );
    check_rename(
        "//- colour.lp\n{ on(X,C) } :- «no$0de»(X), colour(C).\n//- graph.lp\n«node»(1). colour(red).\n\
         //- tour.lp\n{ in(X) } :- node(X), cost(X,_).\n//- cities.lp\nnode(1). cost(1,2).",
        "",
    );
    check_rename(
        "//- one/enc.lp\n{ a(X) } :- «n$0»(X).\n//- one/data.lp\n«n»(1).\n\
         //- two/enc.lp\n{ b(X) } :- n(X).\n//- two/data.lp\nn(2).",
        "",
    );
    // What two encodings derive for themselves is their own, although they share an instance.
    check_rename(
        "//- one.lp\n{ «on$0»(X) } :- n(X).\n//- two.lp\n{ on(X) } :- n(X).\n//- data.lp\nn(1).",
        "",
    );
}

#[test]
fn a_rename_in_doubt_asks() {
    check_rename(
        "//- one.lp\n{ a(X) } :- «n$0»(X).\n//- two.lp\nn(2). { b(X) } :- n(X).",
        "two.lp",
    );
    check_rename(
        "//- ex1.lp\n{ a(X) } :- «n$0»(X).\n//- ex1-data.lp\n«n»(1).\n\
         //- ex2.lp\n{ b(X) } :- n(X).\n//- ex2-data.lp\nn(2).",
        "ex2-data.lp",
    );
}

#[test]
fn a_rename_does_not_merge_with_a_name_next_door() {
    let fixture = Fixture::new("//- enc.lp\n{ on$0(X) } :- n(X).\n//- data.lp\nn(1). new(1).");
    let budget = Budget::unlimited();
    let refusal =
        rename::rename(&fixture.snapshot, &fixture.file(), fixture.offset, "new", &budget);
    assert_eq!(refusal.unwrap_err().to_string(), "`new` is already in use, at data.lp:1.");
}

#[test]
fn a_further_extension_joins_once_it_is_named() {
    let files =
        "//- enc.lp\n{ a(X) } :- «n$0»(X).\n//- data.lp\n«n»(1).\n//- enc.ilp\n{ b(X) } :- «n»(X).";
    check_rename(&format!("{files}\n//- mgtp.toml\n[extensions]\nclingo = ['.ilp']"), "");
    let fixture = Fixture::new(files);
    assert!(
        rename::caveat(&fixture.file(), fixture.offset, "m").unwrap().starts_with("enc.ilp keeps")
    );
}

#[test]
fn lints_know_the_names_and_the_values_next_door() {
    let ward =
        "//- ward.lp\nnurse(ann;bob). day(1..7). leave(ann,3). shift(early;late). #const most = 2.";
    check_warnings(&format!(
        "//- roster.lp\n{{ on(N,D,S) : shift(S) }} :- nurse(N), day(D), D < most + 1.\n\
         :- «leave(D,N)», on(N,D,_), nurse(N).\n:- on(_,_,«erly»).\n:- «nruse»(N), day(N).\n\
         :- «absent»(N), nurse(N).\n{ward}"
    ));
    check_warnings("//- ward.lp\nnurse(ann). «nruse»(bob).\n//- roster.lp\n{ on(N) } :- nurse(N).");
}

#[test]
fn definitions_and_completions_come_from_the_instance() {
    let fixture =
        Fixture::new("//- enc.lp\n:- ed$0ge(X,X).\n//- data.lp\n«edge»(1,2). weight(heavy).");
    let (file, budget) = (fixture.file(), Budget::unlimited());
    let mut places = navigation::definition(&fixture.contexts(), fixture.offset);
    add_definitions(&fixture.snapshot, &file, fixture.offset, &mut places, &budget).unwrap();
    fixture.assert_marked(places);
    let items = completion::complete(&file, fixture.offset).items;
    assert!(
        ["edge/2", "weight/1", "heavy"]
            .iter()
            .all(|label| items.iter().any(|it| it.label == *label))
    );
}

#[test]
fn an_edit_next_door_is_noticed() {
    let mut fixture = Fixture::new("//- enc.lp\n:- edge(X,X), big(X).\n//- data.lp\nedge(1,2).");
    let big = Predicate::new("big", 1);
    assert_eq!(defined_in(&fixture.file().unit, &big), None);
    let data = fixture.path.with_file_name("data.lp");
    fixture.snapshot.buffers.set(data, "edge(1,2). big(1).", Some(Language::Asp));
    assert_eq!(defined_in(&fixture.file().unit, &big).unwrap(), "Defined in data.lp.");
}
