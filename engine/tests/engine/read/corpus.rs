use super::*;

#[test]
#[ignore = "needs the corpus"]
fn every_tptp_problem_reads_and_formats() {
    let corpus =
        PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus"));
    let problems = files_under(&corpus.join("tptp/Problems"), Language::Tptp);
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
