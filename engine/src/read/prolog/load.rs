//! The directives that bring in other code. A file is read, and a library is looked up in the table.

use super::directive::{define, indicator, operators};
use super::file::File;
use super::library::import_operators;
use super::link::mark_unknown;
use super::tree::{NodeId, Shape, Tree};
use crate::budget::Stop;
use crate::program::{Mention, Predicate};
use crate::source::Span;

impl File<'_, '_> {
    /// Obeys the goal if it loads code, and says whether it does.
    pub fn load(&mut self, tree: &Tree, span: Span, goal: NodeId) -> Result<bool, Stop> {
        let (sources, imports, is_separate) = match tree.compound(goal) {
            Some(("include", &[source])) => (source, None, false),
            Some((
                "use_module" | "ensure_loaded" | "consult" | "reexport" | "autoload",
                &[sources, ref imports @ ..],
            )) if imports.len() <= 1 => (sources, imports.first().copied(), true),
            _ if matches!(tree.node(goal).shape, Shape::List { .. }) => (goal, None, true),
            _ => return Ok(false),
        };
        let mut is_known = true;
        for source in tree.members(sources) {
            is_known &= match (tree.compound(source), path(tree, source)) {
                (Some(("library", &[name])), _) => self.library(tree, name),
                (_, Some(path)) => self.local(span, tree.node(source).span, &path, is_separate)?,
                _ => false,
            };
        }
        let list = imports.filter(|&list| matches!(tree.node(list).shape, Shape::List { .. }));
        let program = &mut self.reading.program;
        if !is_known && list.is_none() {
            program.is_open = true;
            program.prolog.has_unknown_operators = true;
        }
        if let Some(imports) = imports {
            self.imports(tree, imports, is_known);
        }
        Ok(true)
    }

    fn library(&mut self, tree: &Tree, name: NodeId) -> bool {
        let Some(path) = path(tree, name) else { return false };
        let name = path.trim_start_matches("clp/").trim_end_matches(".pl");
        let prolog = &mut self.reading.program.prolog;
        prolog.libraries.push(name.into());
        import_operators(name, &mut prolog.operators)
    }

    /// Says whether the file could be read.
    fn local(
        &mut self,
        span: Span,
        path_span: Span,
        path: &str,
        is_separate: bool,
    ) -> Result<bool, Stop> {
        let folder = self.reading.folder(self.id);
        let mut candidates = vec![folder.join(path)];
        if !path.ends_with(".pl") {
            candidates.insert(0, folder.join(format!("{path}.pl")));
        }
        let before = &self.reading.program.prolog;
        let (operators, double_quotes) = (before.operators.clone(), before.double_quotes);
        let reports = self.reading.program.diagnostics.len();
        let file = self.reading.include(span, path_span, &candidates)?;
        let program = &mut self.reading.program;
        let Some(file) = file else {
            if self.conditions > 0 {
                program.diagnostics.truncate(reports);
            }
            return Ok(false);
        };
        let prolog = &mut program.prolog;
        // A file that was read before has a lower number, unless this one has loaded it already.
        if file > self.id {
            prolog.loaders.entry(file).or_insert((!is_separate).then_some(self.id));
        }
        if is_separate {
            prolog.double_quotes = double_quotes;
        }
        if let Some(module) = prolog.modules.iter().find(|module| module.file == file) {
            prolog.operators = operators;
            define(&mut prolog.operators, &module.operators);
        }
        Ok(true)
    }

    /// The list that says what to import, or with `except`, what not to.
    fn imports(&mut self, tree: &Tree, imports: NodeId, is_known: bool) {
        let program = &mut self.reading.program;
        let (list, is_exception) = match tree.compound(imports) {
            Some(("except", &[list])) => (list, true),
            _ => (imports, false),
        };
        for item in tree.members(list) {
            if let Some(("as", &[original, alias])) = tree.compound(item)
                && let Some((original, name)) = indicator(tree, original).zip(tree.atom(alias))
            {
                let span = tree.node(alias).span;
                let predicate = Predicate::new(name, original.predicate.arity);
                let renamed = Mention { span, name_span: span, predicate };
                mark_unknown(program, renamed, "it is imported under another name");
                program.mentions.push(original);
            } else if let Some(mention) = indicator(tree, item) {
                if is_known || is_exception {
                    program.mentions.push(mention);
                } else {
                    mark_unknown(program, mention, "it comes from code that was not read");
                }
            } else if !is_exception {
                let operators = operators(tree, item);
                // `op(_, _, _)` imports whatever operators there are.
                program.prolog.has_unknown_operators |= !is_known && operators.is_empty();
                define(&mut program.prolog.operators, &operators);
            }
        }
    }
}

/// `'lib/util.pl'`, `"util"` or `lib/util`.
fn path(tree: &Tree, mut id: NodeId) -> Option<String> {
    let segment = |id| match &tree.node(id).shape {
        Shape::String(text) => Some(text.as_str()),
        _ => tree.atom(id),
    };
    let mut segments = Vec::new();
    while let Some(("/", &[folder, last])) = tree.compound(id) {
        segments.push(segment(last)?);
        id = folder;
    }
    segments.push(segment(id)?);
    segments.reverse();
    // `user` is the terminal.
    Some(segments.join("/")).filter(|path| path != "user")
}
