use mgtp_engine::read::Files;

use super::*;

fn corpus() -> PathBuf {
    std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus").into()
}

#[test]
#[ignore = "needs the corpus"]
fn every_tptp_problem_reads_and_formats() {
    let problems = files_under(&corpus().join("tptp/Problems"), Language::Tptp);
    assert_eq!(problems.len(), 254);
    for path in problems {
        let program = read_path(&path, &Settings::default());
        assert_eq!((faults(&program), program.unsupported.len()), (vec![], 0), "{path:?}");
        let starts = |form| {
            let lines = program.sources.iter().flat_map(|(_, source)| source.text().lines());
            lines.filter(|line| line.starts_with(form)).count()
        };
        assert_eq!(
            (program.clauses.len(), program.formulas.len()),
            (starts("cnf("), starts("fof(")),
            "{path:?}"
        );
        mutants::check(&fs::read_to_string(&path).unwrap(), Language::Tptp, &mut Reader::default());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_typed_file_is_well_typed_and_can_be_run() {
    let mut typed = 0;
    for path in files_under(&corpus().join("tptp-uniform"), Language::Tptp) {
        if fs::read_to_string(&path).unwrap().contains("\ntff(") {
            let program = read_path(&path, &Settings::default());
            let reports = mgtp_engine::analysis::quick(&program, &Budget::unlimited());
            assert_eq!(
                (reports.iter().find(|it| it.is_error()), &program.unsupported[..]),
                (None, &[][..]),
                "{path:?}"
            );
            typed += 1;
        }
    }
    assert_eq!(typed, 79);
}

/// A few lines from anywhere in a text, since short mutants are quick to check and to understand.
fn excerpt(text: &str, random: &mut fastrand::Rng) -> String {
    let lines: Vec<&str> = text.split_inclusive('\n').filter(|it| !it.starts_with('%')).collect();
    let first = random.usize(..=lines.len());
    let is_start = |line: &str| line.starts_with(char::is_alphabetic);
    lines[first..].iter().copied().skip_while(|line| !is_start(line)).take(6).collect()
}

/// `MGTP_MUTANTS` sets how many there are.
#[test]
#[ignore = "needs the corpus"]
fn mutants_of_the_corpus_are_read_formatted_and_checked() {
    let count = std::env::var("MGTP_MUTANTS").map_or(3000, |count| count.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(11);
    for &language in Language::ALL {
        let paths = files_under(&corpus(), language).into_iter();
        let texts = match language {
            Language::Mgtp => bundled_programs(),
            _ => paths.map(|path| Disk.read(&path).unwrap().text.to_string()).collect(),
        };
        let excerpts: Vec<String> = (texts.iter().cycle().take(3000))
            .map(|text| excerpt(text, &mut random))
            .filter(|excerpt| (1..1000).contains(&excerpt.len()))
            .collect();
        let mut reader = Reader::default();
        for _ in 0..count / Language::ALL.len() {
            let mutant = mutants::mutate(&excerpts[random.usize(..excerpts.len())], &mut random);
            mutants::check(&mutant, language, &mut reader);
        }
    }
}
