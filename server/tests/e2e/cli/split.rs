use serde_json::json;

use super::{Folder, strings};

const PIGEONS: &str = include_str!("../../../../tests/bench/pigeons.mgtp");

#[test]
fn parts_stand_alone_and_replace_those_of_an_earlier_split() {
    let folder =
        Folder::with(&[("main.mgtp", "#include \"pigeons.mgtp\"."), ("pigeons.mgtp", PIGEONS)]);
    folder.json("split main.mgtp -c n=4 --parts 5 --out new/parts", 0);
    folder.write("new/parts/part-1.log", "kept");
    let report = folder.json("split main.mgtp -c n=4 --parts 2 --out new/parts", 0);
    assert_eq!(report["parts"], json!(["new/parts/part-1.mgtp", "new/parts/part-2.mgtp"]));
    assert_eq!(folder.path("new/parts").read_dir().unwrap().count(), 3);
    for part in strings(&report["parts"]) {
        let elsewhere = Folder::with(&[("part.mgtp", &folder.read(part))]);
        assert_eq!(elsewhere.json("prove part.mgtp", 0)["status"], "unsatisfiable");
    }
}

#[test]
fn no_file_of_the_users_is_lost() {
    let folder = Folder::with(&[("a.mgtp", "p ; q."), ("mine/part-1.mgtp", "r.")]);
    folder.run("split a.mgtp --parts 2 --out mine").ends_with(2);
    assert_eq!(folder.read("mine/part-1.mgtp"), "r.");
    folder.run("split a.mgtp --parts 2 --out parts").ends_with(0);
    folder.run("split parts/part-1.mgtp --parts 2 --out parts").ends_with(2);
    folder.run("split a.mgtp --parts 0 --out parts").ends_with(2);
    assert!(folder.json("split a.mgtp --parts 2 --out a.mgtp", 1)["error"].is_string());
}

mod oracle {
    use super::{Folder, PIGEONS};
    use crate::docs::shell;

    #[test]
    #[ignore = "needs GNU parallel"]
    fn the_manuals_command_runs_the_parts_with_gnu_parallel() {
        let manual = include_str!("../../../../docs/cluster.md");
        let command = manual.lines().find(|line| line.starts_with("parallel mgtp prove")).unwrap();
        let folder = Folder::with(&[("pigeons.mgtp", PIGEONS)]);
        folder.run("split pigeons.mgtp -c n=5 --parts 4 --out parts").ends_with(0);
        let output = shell(&folder, &format!("export PARALLEL_HOME=\"$PWD\"; {command}"));
        assert_eq!(output.trim(), "4 Unsatisfiable");
    }
}
