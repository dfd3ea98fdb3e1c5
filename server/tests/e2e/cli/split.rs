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

#[test]
fn the_manuals_job_array_proves_each_part() {
    let manual = include_str!("../../../../docs/cluster.md");
    let mut scripts = manual.split("```sh\n").skip(2).map(|rest| rest.split("```").next().unwrap());
    let problem = "1 { in(P, 1..6) } 1 :- P = 1..7. :- in(P, H), in(Q, H), P < Q.";
    let folder = Folder::with(&[("problem.lp", problem), ("prove.sh", scripts.next().unwrap())]);
    let sbatch = r#"sbatch() {
        for task in $(seq "${1#--array=1-}"); do SLURM_ARRAY_TASK_ID=$task sh "$2"; done
    }"#;
    let start = scripts.next().unwrap().replace("--parts 200", "--parts 3");
    let output = crate::docs::shell(&folder, &format!("{sbatch}\n{start}"));
    assert_eq!(output.matches(r#""status":"unsatisfiable""#).count(), 3, "{output}");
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
