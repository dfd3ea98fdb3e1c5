//! Compiles the generated parsers.

use std::path::Path;

const GRAMMARS: &[&str] = &["mgtp", "prolog", "tptp"];

fn main() {
    for grammar in GRAMMARS {
        let folder = Path::new(grammar).join("src");
        let sources = ["parser.c", "scanner.c"].map(|name| folder.join(name));
        cc::Build::new()
            .std("c11")
            .flag_if_supported("-utf-8")
            .warnings(false)
            .include(&folder)
            .files(sources.iter().filter(|source| source.exists()))
            .compile(&format!("tree-sitter-{grammar}"));
        println!("cargo::rerun-if-changed={}", folder.display());
    }
}
