//! Programs and runs that reach the memory limit.

use serde_json::json;

use super::editor::{Editor, codes, plugin, text};

fn facts(count: usize) -> String {
    (0..count).map(|number| format!("fact({number}, a, b).\n")).collect()
}

#[test]
fn a_program_that_is_too_large_to_read_is_reported_until_its_limit_is_raised() {
    let main = "#include \"data.mgtp\".\nfact(X, _, _) -> seen(X).";
    let files =
        [("mgtp.toml", "[limits]\nmemory = 1"), ("data.mgtp", &facts(8000)), ("a.mgtp", main)];
    let mut editor = Editor::with(plugin(), &files);
    let found = editor.open_checked("a.mgtp", main);
    assert_eq!(codes(&found), ["limit"]);
    assert!(text(&found[0]["message"]).contains("memory limit of 1 MiB"), "{found:?}");
    editor.write("mgtp.toml", "[limits]\nmemory = 2000");
    editor.await_codes("a.mgtp", &[]);
}

#[test]
fn the_limit_in_the_project_overrides_the_editors() {
    let main = "#include \"data.mgtp\".\nfact(X, _, _) -> seen(X, Y).";
    let mut editor = Editor::with(plugin(), &[("data.mgtp", &facts(8000)), ("a.mgtp", main)]);
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"memoryLimit": 1}}));
    assert_eq!(codes(&editor.open_checked("a.mgtp", main)), ["limit"]);
    editor.write("mgtp.toml", "[limits]\nmemory = 2000");
    editor.await_codes("a.mgtp", &["range-restriction"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_of_a_run_is_given_back() {
    use std::time::Duration;

    /// The field of `/proc/PID/stat` with the resident pages, which are at least 4 KiB each.
    const RESIDENT: usize = 24;
    let endless = "countdown(0).\ncountdown(N) :- countdown(N - 1).\n?- countdown(3).";
    let mut editor =
        Editor::with(plugin(), &[("mgtp.toml", "[limits]\nmemory = 100"), ("a.pl", endless)]);
    editor.open_checked("a.pl", endless);
    let before = editor.statistic(RESIDENT);
    let result = editor.run("mgtp.query", "a.pl", json!({}));
    assert!(result.to_string().contains("memory limit"), "{result}");
    let is_given_back = (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        editor.statistic(RESIDENT) < before + (30 << 8)
    });
    assert!(is_given_back, "{} pages, from {before}", editor.statistic(RESIDENT));
}
