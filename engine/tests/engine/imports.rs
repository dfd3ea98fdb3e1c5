//! A file can be understood, and changed, without the files that use it.

use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

/// The groups of files in one directory of the engine that import each other.
fn circles(module: &str) -> Vec<Vec<String>> {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
    let paths = Vec::from_iter(directory.read_dir().unwrap().map(|entry| entry.unwrap().path()));
    let mut imports = DiGraph::<String, ()>::new();
    for path in &paths {
        imports.add_node(path.file_stem().unwrap().to_str().unwrap().into());
    }
    for (path, importer) in paths.iter().zip(imports.node_indices()) {
        let text = std::fs::read_to_string(path).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap();
        let code = code.replace(&format!("crate::{module}::"), "super::");
        let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
        for import in lines.flat_map(|line| line.split("super::").skip(1)) {
            let name = import.split("::").next().unwrap();
            let imported = imports.node_indices().find(|&file| imports[file] == name);
            let imported =
                imported.unwrap_or_else(|| panic!("{path:?}: name the file of {import}"));
            imports.add_edge(importer, imported, ());
        }
    }
    assert!(imports.edge_count() > 0);
    let groups = tarjan_scc(&imports).into_iter().filter(|group| group.len() > 1);
    groups.map(|group| group.into_iter().map(|file| imports[file].clone()).collect()).collect()
}

#[test]
fn no_files_of_the_tree_search_import_each_other_in_a_circle() {
    assert_eq!(circles("tree"), Vec::<Vec<String>>::new());
}
