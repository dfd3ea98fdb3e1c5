//! The directives that bring in other code. A file is read, and a library is looked up in the table.

use std::path::{Path, PathBuf};

use smol_str::format_smolstr;

use super::directive::{define, indicator, operators};
use super::file::File;
use super::library::{import_operators, is_scryers};
use super::link::mark_unknown;
use super::tree::{NodeId, Shape, Tree};
use crate::budget::Stop;
use crate::program::{Atom, Clause, DoubleQuotes, Import, Mention, Origin, Predicate, Provider};
use crate::program::{Style, Term, TermKind, Variable};
use crate::source::{FileId, Span};
use crate::term::Name;

/// Those that a file's name may leave out, in the order in which they are tried.
const EXTENSIONS: [&str; 2] = ["pl", "prolog"];

/// The file that a plunit file tests: `stack.pl` for `stack.plt` and for `stack_tests.plt`.
pub fn tested_file(tests: &Path) -> Option<PathBuf> {
    let stem = tests.file_name()?.to_str()?.strip_suffix(".plt")?;
    let stem = stem.strip_suffix("_tests").or(stem.strip_suffix("_test")).unwrap_or(stem);
    Some(tests.with_file_name(format!("{stem}.pl")))
}

impl File<'_, '_> {
    /// Obeys the goal if it loads code, and says whether it does.
    pub fn load(&mut self, tree: &Tree, span: Span, goal: NodeId) -> Result<bool, Stop> {
        let (directive, sources, imports) = match tree.compound(goal) {
            Some((name @ "include", &[source])) => (name, source, None),
            Some((
                name @ ("use_module" | "ensure_loaded" | "consult" | "reexport" | "autoload"),
                &[sources, ref imports @ ..],
            )) if imports.len() <= 1 => (name, sources, imports.first().copied()),
            _ if matches!(tree.node(goal).shape, Shape::List { .. }) => ("consult", goal, None),
            _ => return Ok(false),
        };
        let is_reexport = directive == "reexport";
        let importer: Name =
            self.reading.program.prolog.modules.at(tree.node(goal).name_span).into();
        for source in tree.members(sources) {
            let provider = match (library_name(tree, source), path(tree, source)) {
                (Some(name), _) => self.library(&name),
                (_, Some(path)) => {
                    let candidates = self.candidates(&path);
                    let is_separate = directive != "include";
                    let file =
                        self.local(span, tree.node(source).span, &candidates, is_separate)?;
                    file.map(Provider::File)
                }
                _ => None,
            };
            let list = ImportList::new(tree, imports);
            if provider.is_none() && list.only.is_none() {
                let program = &mut self.reading.program;
                (program.is_open, program.prolog.has_unknown_operators) = (true, true);
                let module = program.prolog.modules.entry(&importer);
                module.is_open = true;
                module.exports_unknown |= is_reexport;
            }
            self.import(&importer, provider, list, is_reexport);
        }
        Ok(true)
    }

    /// None if the library is not known.
    pub fn library(&mut self, name: &str) -> Option<Provider> {
        let prolog = &mut self.reading.program.prolog;
        prolog.libraries.push(name.into());
        if is_scryers(name) {
            prolog.double_quotes = DoubleQuotes::Chars;
        }
        import_operators(name, &mut prolog.operators).then(|| Provider::Library(name.into()))
    }

    fn candidates(&self, path: &str) -> Vec<PathBuf> {
        let folder = self.reading.folder(self.id);
        let as_written = folder.join(path);
        if as_written.extension().is_some_and(|given| EXTENSIONS.iter().any(|it| given == *it)) {
            return vec![as_written];
        }
        let completed = EXTENSIONS.map(|extension| folder.join(format!("{path}.{extension}")));
        completed.into_iter().chain([as_written]).collect()
    }

    /// plunit loads a `.plt` file after the file that it tests, and into that file's module.
    pub fn load_tested_file(&mut self) -> Result<(), Stop> {
        let source = self.reading.program.sources.get(self.id).clone();
        let Some(tested) = tested_file(source.path()) else { return Ok(()) };
        let stem = tested.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let loads_it = |line: &str| {
            let loaders = ["use_module(", "ensure_loaded(", "consult(", "include(", ":- ["];
            let mut words = line.split(|it: char| "()[]'\",./ ".contains(it));
            line.starts_with(":-")
                && loaders.iter().any(|loader| line.contains(loader))
                && !line.contains("library(")
                && words.any(|word| word == stem)
        };
        if source.text().lines().any(loads_it) {
            return Ok(());
        }
        let (start, program) = (Span::new(self.id, 0..0), &self.reading.program);
        let (slot, reports) = (program.includes.len(), program.diagnostics.len());
        let file = self.local(start, start, &[tested], true)?;
        let program = &mut self.reading.program;
        program.includes.remove(slot);
        match file {
            Some(file) => self.enter_module(self.reading.program.prolog.modules.of(file).into()),
            None => program.diagnostics.truncate(reports),
        }
        Ok(())
    }

    /// None if the file could not be read.
    fn local(
        &mut self,
        span: Span,
        path_span: Span,
        candidates: &[PathBuf],
        is_separate: bool,
    ) -> Result<Option<FileId>, Stop> {
        let before = &mut self.reading.program.prolog;
        let (operators, double_quotes) = (before.operators.clone(), before.double_quotes);
        before.loading = Some(self.id);
        let reports = self.reading.program.diagnostics.len();
        let file = self.reading.include(span, path_span, candidates)?;
        let program = &mut self.reading.program;
        program.prolog.loading = None;
        let Some(file) = file else {
            if self.conditionals.are_open() {
                program.diagnostics.truncate(reports);
            }
            return Ok(None);
        };
        let prolog = &mut program.prolog;
        // A file that was read before has a lower number, unless this one has loaded it already.
        if file > self.id {
            prolog.loaders.entry(file).or_insert((!is_separate).then_some(self.id));
        }
        if is_separate {
            prolog.double_quotes = double_quotes;
        }
        if let Some(module) = prolog.modules.declared_by(file) {
            prolog.operators = operators;
            define(&mut prolog.operators, &module.operators);
        }
        Ok(Some(file))
    }

    fn import(
        &mut self,
        importer: &str,
        provider: Option<Provider>,
        list: ImportList,
        is_reexport: bool,
    ) {
        let program = &mut self.reading.program;
        let ImportList { only, except, aliases, operators, has_any_operator } = list;
        define(&mut program.prolog.operators, &operators);
        if is_reexport {
            let passed_on = aliases.iter().map(|(_, alias)| alias);
            let unread = only.iter().flatten().filter(|_| provider.is_none());
            let exported = passed_on.chain(unread).map(|mention| mention.predicate.clone());
            program.prolog.modules.entry(importer).exported.extend(exported);
        }
        let Some(provider) = provider else {
            program.prolog.has_unknown_operators |= has_any_operator;
            let aliases = aliases.into_iter().map(|(_, alias)| alias);
            for mention in only.into_iter().flatten().chain(aliases) {
                mark_unknown(program, mention, "it comes from code that was not read");
            }
            return;
        };
        let modules = &mut program.prolog.modules;
        let (source, passed_operators): (Name, _) = match &provider {
            Provider::File(file) => (
                modules.of(*file).into(),
                modules.declared_by(*file).map(|it| it.operators.clone()),
            ),
            Provider::Library(library) => {
                (library.rsplit('/').next().unwrap_or_default().into(), None)
            }
        };
        if is_reexport {
            let library = match &provider {
                Provider::Library(library) => super::library::operators(library),
                Provider::File(_) => &[],
            };
            let library =
                library.iter().map(|&(priority, kind, name)| (priority, kind.into(), name.into()));
            modules
                .entry(importer)
                .operators
                .extend(passed_operators.into_iter().flatten().chain(library));
        }
        // These names are the provider's, whatever the importer defines.
        let originals = aliases.iter().map(|(original, _)| original);
        for mention in only.iter().flatten().chain(&except).chain(originals.clone()) {
            let is_plain =
                matches!(provider, Provider::Library(_)) && modules.is_flat() && aliases.is_empty();
            if !is_plain {
                let Span { file, start, .. } = mention.name_span;
                modules.qualifiers.insert((file, start), source.clone());
            }
            program.mentions.push(mention.clone());
        }
        let except = except.iter().chain(originals.filter(|_| only.is_none()));
        let except = except.map(|mention| mention.predicate.clone()).collect();
        modules.entry(importer).imports.push(Import { provider, only, except, is_reexport });
        program.clauses.extend(aliases.iter().map(|(original, alias)| bridge(original, alias)));
    }
}

/// The second argument of `use_module/2`.
#[derive(Default)]
struct ImportList {
    only: Option<Vec<Mention>>,
    except: Vec<Mention>,
    /// Each `name/2 as other`, as those two predicates.
    aliases: Vec<(Mention, Mention)>,
    operators: Vec<(u16, Name, Name)>,
    /// Whether it has `op(_, _, _)`, which imports whatever operators there are.
    has_any_operator: bool,
}

impl ImportList {
    fn new(tree: &Tree, imports: Option<NodeId>) -> Self {
        let mut list = Self::default();
        let (items, is_exception) = match imports.map(|it| (it, tree.compound(it))) {
            Some((_, Some(("except", &[items])))) => (items, true),
            Some((items, _)) if matches!(tree.node(items).shape, Shape::List { .. }) => {
                (items, false)
            }
            _ => return list,
        };
        let mut named = Vec::new();
        for item in tree.members(items) {
            if let Some(("as", &[original, alias])) = tree.compound(item)
                && let Some((original, name)) = indicator(tree, original).zip(tree.atom(alias))
            {
                let predicate = Predicate::new(name, original.predicate.arity);
                let (span, name_span) = (tree.node(item).span, tree.node(alias).span);
                list.aliases.push((original, Mention { span, name_span, predicate }));
            } else if let Some(mention) = indicator(tree, item) {
                named.push(mention);
            } else if !is_exception {
                let operators = operators(tree, item);
                list.has_any_operator |= operators.is_empty();
                list.operators.extend(operators);
            }
        }
        if is_exception {
            Self { except: named, ..list }
        } else {
            Self { only: Some(named), ..list }
        }
    }
}

/// No predicate has more arguments than this in a clause that is made for it.
const MOST_BRIDGED: usize = 1 << 10;

/// `alias(A, B) :- original(A, B).`
fn bridge(original: &Mention, alias: &Mention) -> Clause {
    let numbers = 0..original.predicate.arity.min(MOST_BRIDGED) as u32;
    let nowhere = Span { start: alias.span.end, ..alias.span };
    let variable = |number| Term::new(nowhere, TermKind::Variable(Variable(number)));
    let atom = |Mention { span, name_span, predicate }: &Mention| Atom {
        name_span: *name_span,
        ..Atom::new(*span, predicate.name.clone(), numbers.clone().map(variable).collect())
    };
    let variables = numbers.clone().map(|number| format_smolstr!("_A{}", number + 1)).collect();
    let clause = Clause::axiom(vec![atom(original).into()], vec![atom(alias).into()], variables);
    Clause { span: alias.span, origin: Origin::Derived, style: Style::Backward, ..clause }
}

/// The name in `library(Name)`, as the table has it.
pub(super) fn library_name(tree: &Tree, source: NodeId) -> Option<String> {
    let ("library", &[name]) = tree.compound(source)? else { return None };
    Some(path(tree, name)?.trim_start_matches("clp/").trim_end_matches(".pl").into())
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
