//! clingo finds the same models and optima in our ground programs as in other people's programs.

use std::fs;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use super::*;
use crate::clingo;

/// The table counts no further than 1000. The first line of each text says what is wanted of it.
const SOLVE: &str = r#"
def solve(task):
    wanted, text = task.split("\n", 1)
    control = loaded(text, "1000", "--opt-mode=ignore")
    with control.solve(yield_=True) as found:
        models = sorted(line(model) if "listing=true" in wanted else "" for model in found)
    costs = [[]]
    if "optimum=true" in wanted:
        control = loaded(text, "0")
        control.solve(on_model=lambda model: costs.append(model.cost))
    return models, ",".join(map(str, costs[-1])) or "-"
json.dump([solve(task) for task in json.load(sys.stdin)], sys.stdout)
"#;

#[test]
#[ignore = "needs the corpus and clingo"]
fn ground_programs_have_the_models_and_optimum_of_the_originals() {
    let folder = PathBuf::from(std::env::var_os("MGTP_CORPUS").unwrap()).join("asp");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (mut tasks, mut expected) = (Vec::new(), Vec::new());
    for row in table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))) {
        let [name, _, _, count, cost, digest, ..] = row[..] else { panic!("{row:?}") };
        let text = read::decode(&fs::read(folder.join(name)).unwrap()).unwrap().text;
        let program = read::text(&text, Language::Asp);
        let has_listing = !count.starts_with(">=") && digest != "-";
        let wanted = format!("listing={has_listing} optimum={}", cost != "-");
        for format in FORMATS {
            tasks.push(format!("{wanted}\n{}", printed(&program, format)));
            expected.push((format!("{name} as {format:?}"), count, cost, digest, has_listing));
        }
    }
    let found: Vec<(Vec<String>, String)> = clingo::run(&format!("{LOAD}{SOLVE}"), &tasks);
    let (mut wrong, mut listings, mut optima) = (Vec::new(), 0, 0);
    for ((name, count, cost, digest, has_listing), (models, optimum)) in
        expected.into_iter().zip(found)
    {
        let listing = String::from_iter(models.iter().map(|line| format!("{line}\n")));
        if models.len().to_string() != count.trim_start_matches(">=")
            || optimum != cost
            || (has_listing && format!("{:x}", Sha256::digest(listing)) != digest)
        {
            wrong.push(format!(
                "{name}: {} models for {count}, cost {optimum} for {cost}",
                models.len()
            ));
        }
        listings += usize::from(has_listing);
        optima += usize::from(cost != "-");
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    let [solved, listings, optima] =
        [tasks.len(), listings, optima].map(|count| count / FORMATS.len());
    assert!(solved >= 188 && listings >= 172 && optima >= 23, "{:?}", [solved, listings, optima]);
}
