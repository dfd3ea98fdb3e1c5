//! `--verbose`: which method ran, for how long, and why it stopped.

use super::Folder;

const PIGEONS: &str = include_str!("../../../../tests/bench/pigeons.mgtp");
const WALK: &str = include_str!("../../../../tests/trials/speed/walk.mgtp");

/// Each phase that has stopped, with its reason. Every phase that starts must stop, with a time.
#[track_caller]
fn stops(log: &str) -> Vec<String> {
    let (mut running, mut stops) = (Vec::new(), Vec::new());
    for line in log.lines() {
        if let Some(phase) = line.strip_suffix(": started") {
            running.push(phase);
            continue;
        }
        let (phase, rest) = line.split_once(": stopped after ").expect(line);
        let (seconds, reason) = rest.split_once(" s: ").expect(line);
        assert!(seconds.parse::<f64>().is_ok(), "{line}");
        running.remove(running.iter().position(|&started| started == phase).expect(line));
        stops.push(format!("{phase}: {reason}"));
    }
    assert!(running.is_empty(), "{log}");
    stops
}

#[track_caller]
fn assert_has(stops: &[String], wanted: &str) {
    assert!(stops.iter().any(|stop| stop == wanted), "no `{wanted}` in {stops:#?}");
}

#[test]
fn it_tells_which_back_end_won_and_changes_nothing_else() {
    let folder = Folder::with(&[("pigeons.mgtp", PIGEONS)]);
    let quiet = folder.run("prove pigeons.mgtp -c n=10 --json").ends_with(0);
    let verbose = folder.run("prove pigeons.mgtp -c n=10 --json --verbose").ends_with(0);
    assert_eq!((&quiet.out, &quiet.err[..]), (&verbose.out, ""));
    let stops = stops(&verbose.err);
    assert_has(&stops, "model generation > SAT: no model is left");
    assert_has(&stops, "model generation: unsatisfiable");
    assert!(stops.iter().any(|stop| stop.starts_with("model generation > tree search: ")));
}

#[test]
fn a_limit_is_the_reason_for_every_method_that_it_stops() {
    let folder = Folder::with(&[("walk.mgtp", WALK)]);
    let run =
        folder.run("query walk.mgtp --goal stop(never) --time-limit 1 --verbose").ends_with(3);
    // The methods take turns, and one of them grounds: the clock decides whose turn is the last.
    let (log, note) = run.err.split_once("note: it ended while ").expect(&run.err);
    assert!(note.starts_with("solving\n") || note.starts_with("grounding\n"), "{note}");
    let stops = stops(log);
    assert_has(&stops, "magic rules: time limit");
    // A phase inside a method may have finished before the limit.
    let mut methods =
        stops.iter().filter(|stop| !(stop.contains(" > ") && stop.ends_with(": finished")));
    assert!(methods.all(|stop| stop.ends_with(": time limit")), "{stops:#?}");
}

#[test]
fn the_methods_for_a_tptp_problem_take_the_same_turns_in_every_run() {
    let problem = "cnf(a, axiom, f(f(X,Y),Z) = f(X,f(Y,Z))). cnf(b, axiom, f(e,X) = X).
        cnf(c, axiom, f(i(X),X) = e). cnf(d, negated_conjecture, f(a,i(a)) != e).";
    let folder = Folder::with(&[("group.p", problem)]);
    let run = || stops(&folder.run("prove group.p --verbose").ends_with(0).err);
    let first = run();
    assert!(first.iter().any(|stop| stop.ends_with(": unsatisfiable")), "{first:#?}");
    assert_has(&first, "finite models: no longer needed");
    assert_eq!(first, run());
}

#[test]
fn the_phases_of_a_thread_are_shown_inside_it() {
    let folder = Folder::with(&[("pigeons.mgtp", PIGEONS)]);
    let run = folder.run("prove pigeons.mgtp -c n=4 --threads 2 --verbose").ends_with(0);
    let stops = stops(&run.err);
    assert!(stops.iter().all(|stop| stop.starts_with("thread for `")), "{stops:#?}");
    assert!(stops.iter().any(|stop| stop.ends_with("` > model generation: unsatisfiable")));
}
