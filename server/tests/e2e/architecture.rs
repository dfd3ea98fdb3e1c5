//! Holds the source to `docs/architecture.md`: its layers, and the paths that it names.

use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::cli::checkout;

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(checkout().join(path)).unwrap()
}

fn code_spans(markdown: &str) -> impl Iterator<Item = &str> {
    markdown.split('`').skip(1).step_by(2)
}

/// The first column of the table under the heading.
fn modules_in_table(heading: &str) -> Vec<String> {
    let page = read("docs/architecture.md");
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix('|')?.split('|').next());
    cells.flat_map(code_spans).map(Into::into).collect()
}

fn declared_modules(library: &str) -> Vec<String> {
    let name = |line: &str| Some(line.split_once("mod ")?.1.strip_suffix(';')?.to_owned());
    read(library).lines().filter(|line| !line.starts_with("//")).filter_map(name).collect()
}

/// The top-level modules that the code names through `root`, such as `crate::`.
fn used_modules(source: &str, root: &str) -> Vec<String> {
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = Vec::from_iter(lines).join("\n");
    let first_word = |path: &str| {
        let mut words = path.trim_start().split(|it: char| !it.is_alphanumeric() && it != '_');
        words.next().unwrap().to_owned()
    };
    let mut modules = Vec::new();
    for path in code.split(root).skip(1) {
        match path.strip_prefix('{') {
            Some(list) => {
                modules.extend(list.split(';').next().unwrap().split(',').map(first_word))
            }
            None => modules.push(first_word(path)),
        }
    }
    modules
}

/// Each use of a module by one that comes before it. Unit tests may use any.
fn upward_uses(folder: &str, layers: &[String]) -> Vec<String> {
    let (folder, mut found) = (checkout().join(folder), Vec::new());
    for entry in WalkDir::new(&folder).sort_by_file_name().into_iter().flatten() {
        let path = entry.path().strip_prefix(&folder).unwrap();
        let mut modules =
            Vec::from_iter(path.iter().map(|part| Path::new(part).file_stem().unwrap()));
        modules.pop_if(|last| *last == "mod");
        let layer =
            layers.iter().position(|name| modules.first().is_some_and(|top| *top == &**name));
        let is_code = path.extension().is_some_and(|extension| extension == "rs");
        let Some(layer) = layer.filter(|_| is_code && modules.iter().all(|it| *it != "tests"))
        else {
            continue;
        };
        let source = read(entry.path());
        let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for root in ["crate::".to_owned(), "super::".repeat(modules.len())] {
            let later = used_modules(source, &root)
                .into_iter()
                .filter(|it| layers[layer + 1..].contains(it));
            found.extend(later.map(|module| format!("{} uses {module}", path.display())));
        }
    }
    found
}

#[test]
fn a_module_uses_only_those_before_it() {
    let (mut engine, mut server) =
        (declared_modules("engine/src/lib.rs"), modules_in_table("The server"));
    assert_eq!(upward_uses("engine/src", &engine), [""; 0]);
    assert_eq!(upward_uses("server/src", &server), [""; 0]);

    engine.reverse();
    server.reverse();
    assert!(upward_uses("engine/src", &engine).contains(&"diagnostic.rs uses source".into()));
    assert!(upward_uses("server/src", &server).contains(&"lsp/convert.rs uses ide".into()));
}

#[test]
fn the_tables_list_every_module() {
    for (heading, library) in
        [("The engine", "engine/src/lib.rs"), ("The server", "server/src/lib.rs")]
    {
        let (mut listed, mut declared) = (modules_in_table(heading), declared_modules(library));
        listed.sort();
        declared.sort();
        assert_eq!(listed, declared);
    }
}

#[test]
fn every_path_that_the_page_names_exists() {
    let page = read("docs/architecture.md");
    let is_path = |span: &&str| span.contains('/') && !span.contains([' ', '~']);
    let paths = code_spans(&page).filter(is_path).map(|path| checkout().join(path));
    let targets = page.split("](").skip(1).map(|link| link.split([')', '#']).next().unwrap());
    let all =
        Vec::from_iter(paths.chain(targets.map(|target| checkout().join("docs").join(target))));
    assert!(all.len() > 20, "only {} paths were found", all.len());
    let missing = Vec::from_iter(all.iter().filter(|path| !path.exists()));
    assert!(missing.is_empty(), "{missing:#?}");
}
