//! Renaming any predicate of other people's projects keeps what clingo grounds.

use std::collections::{BTreeMap, HashSet};
use std::process::Command;

use super::*;
use crate::ide::fixture::apply;
use crate::ide::{identity, rename};

/// Files that are run together, without `.lp`.
const RUNS: &[&str] = &[
    "m/encoding",
    "m/encoding-XY",
    "m/encoding control/assign-a control/control-m",
    "m/encoding control/assign-bcm control/control-m control/heuristic",
    "abc/encoding-a abc/optimization abc/show",
    "abc/encoding-b abc/strategy-MPP control/highways",
    "abc/encoding-c control/assign-f control/control-abc",
    "abc/encoding-b control/assign-lw control/sequence control/follow",
    "control/holes",
    "control/zone",
    "legacy/action-MPP-2 legacy/goal-M legacy/optimization-2 legacy/output-MPPD-2 legacy/show-2",
    "../plasp/encodings/strips/preprocess ../plasp/encodings/strips/strips-incremental \
     ../plasp/encodings/strips/redundancy",
];
const INSTANCE: &str = "examples/x2_y2_n4_r2_s2_ps1_pr2_u4_o2_N1";

/// Prints each run whose ground atoms, rules or undefined atoms a renaming changes.
const CLINGO: &str = r#"
import clingo, json, os, re, sys
runs, renamings = json.load(open(sys.argv[1]))
def ground(files, name=""):
    notes = []
    control = clingo.Control(["-c", "horizon=2"], lambda _, text: notes.append(text), 1000)
    for file in files: control.load(file)
    control.ground([("base", [])] + [(part, [clingo.Number(1)]) for part in ["step", "check"]])
    atoms = sorted(str(atom.symbol).replace("zzrenamed", name) for atom in control.symbolic_atoms)
    return atoms, sum("does not occur in any rule head" in note for note in notes)
before = [ground(run) for run in runs]
for name, texts in renamings:
    old = {path: open(path).read() for path in texts}
    for path, text in texts.items(): open(path, "w").write(text)
    for run, expected in zip(runs, before):
        if ground(run, name) != expected: print(name, list(texts), run)
    for path, text in old.items(): open(path, "w").write(text)
"#;

#[test]
#[ignore = "needs clingo and the corpus"]
fn corpus_projects_ground_as_before_a_rename() {
    let corpus =
        PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus"));
    let copy = tempfile::tempdir().unwrap();
    let (root, mut files) = (identity(copy.path()), Vec::new());
    for path in crate::project::source_files(&corpus.join("projects")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let path = root.join(path.strip_prefix(corpus.join("projects")).unwrap());
        if !path.parent().unwrap().ends_with("examples") || text.len() < 3000 {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(&path, text).unwrap();
            files.push(path);
        }
    }
    let (snapshot, budget) = (Snapshot::default(), Budget::unlimited());
    snapshot.workspace.catalog.scan(std::slice::from_ref(&root));
    let (mut renamed, mut renamings) = (HashSet::new(), Vec::new());
    for path in &files {
        let file = snapshot.file(path, &budget).unwrap().unwrap();
        for at in file.unit.symbols().all().iter().filter(|it| it.span.file == file.id) {
            let (Symbol::Predicate(name, _), offset) = (&at.symbol, at.span.range().start) else {
                continue;
            };
            if renamed.contains(&(path.clone(), offset)) {
                continue;
            }
            let places = rename::rename(&snapshot, &file, offset, "zzrenamed", &budget);
            if file.program().is_incremental() && name == "query" {
                assert!(places.is_err(), "`incmode` sets `query/1`");
                continue;
            }
            let mut texts = BTreeMap::new();
            for Place { source, range } in places.unwrap() {
                renamed.insert((identity(source.path()), range.start));
                let entry = texts.entry(identity(source.path())).or_insert((source, Vec::new()));
                entry.1.push((range, "zzrenamed"));
            }
            let edited = texts
                .into_iter()
                .map(|(path, (source, edits))| (path, apply(source.text(), edits)));
            renamings.push((name.to_string(), BTreeMap::from_iter(edited)));
        }
    }
    assert!(renamings.len() > 100, "{}", renamings.len());
    let path = |name| root.join(format!("asprilo-encodings/{name}.lp"));
    let runs =
        RUNS.iter().map(|run| Vec::from_iter(run.split_whitespace().chain([INSTANCE]).map(path)));
    let input = tempfile::NamedTempFile::new().unwrap();
    serde_json::to_writer(&input, &(Vec::from_iter(runs), renamings)).unwrap();
    let output = Command::new("python3").args(["-c", CLINGO]).arg(input.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8_lossy(&output.stdout), "");
}
