//! `undeclared`: the reports on sorts and symbols that lack a declaration, each where it first shows.

use rustc_hash::FxHashSet;

use crate::analysis::near::nearest;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Declared, Program, SortName, SortUse, TypeDeclaration};
use crate::source::Span;
use crate::symbols::statements;
use crate::term::Name;

/// Each fix looks through the whole problem, so only so many reports get any.
const MOST_FIXED: usize = 50;

/// A symbol, and the type that its place gives it, as far as that is known.
pub(super) struct SymbolUse<'a> {
    pub name: &'a Name,
    pub span: Span,
    pub arguments: Vec<Option<SortName>>,
    pub result: Option<SortName>,
}

pub(super) fn reports(program: &Program, mut symbols: Vec<SymbolUse>) -> Vec<Diagnostic> {
    // Text that was not read may declare anything, and has an error of its own.
    if program.diagnostics.iter().any(|it| it.is_error() && it.code != Code::Syntax) {
        return Vec::new();
    }
    let broken = program.broken.iter().map(|&span| program.sources.text(span));
    let is_break = |character: char| !character.is_alphanumeric() && character != '_';
    let unread =
        FxHashSet::from_iter(broken.flat_map(|text| text.split(is_break).chain(text.split('\''))));
    let mut reports = Vec::new();
    for sort in sorts(program).filter(|it| !unread.contains(it.sort.as_str().trim_matches('\''))) {
        reports.push(of_sort(program, sort, reports.len() < MOST_FIXED));
    }
    symbols.sort_by_key(|symbol| symbol.span);
    for symbol in symbols.iter().filter(|it| !unread.contains(&**it.name)) {
        reports.push(of_symbol(program, symbol, reports.len() < MOST_FIXED));
    }
    reports
}

/// Whether it is an axiom file that builds on the sorts of another, which a problem includes first.
pub(in crate::analysis) fn is_continuation(program: &Program) -> bool {
    let root = program.sources.iter().next().map(|(_, source)| source.path());
    root.is_some_and(|path| path.extension().is_some_and(|it| it == "ax"))
        && sorts(program).next().is_some()
}

fn sorts(program: &Program) -> impl Iterator<Item = &SortUse> {
    let ranks = program.typing.declarations().iter().filter_map(|it| match &it.declared {
        Declared::Symbol(rank) => Some(rank),
        _ => None,
    });
    let bound = program.formulas.iter().flat_map(|named| named.written_sorts());
    let is_missing =
        |it: &&SortUse| !it.sort.is_built_in() && program.typing.sort(&it.sort).is_none();
    let mut missing =
        Vec::from_iter(ranks.flat_map(|it| it.sorts()).chain(bound).filter(is_missing));
    missing.sort_by_key(|it| it.span);
    let mut seen = FxHashSet::default();
    missing.into_iter().filter(move |it| seen.insert(&it.sort))
}

fn of_sort(program: &Program, SortUse { sort, span }: &SortUse, has_fixes: bool) -> Diagnostic {
    let report =
        Diagnostic::new(Code::Undeclared, *span, format!("the type `{sort}` is not declared"));
    if !has_fixes {
        return report;
    }
    let is_sort = |it: &&TypeDeclaration| matches!(it.declared, Declared::Sort);
    let declared = program.typing.declarations().iter().filter(is_sort);
    with_fixes(program, report, declared, Some("$tType".into()))
}

fn of_symbol(program: &Program, symbol: &SymbolUse, has_fixes: bool) -> Diagnostic {
    let name = quote(program, symbol.span);
    let is_other = |it: &&SortName| *it != SortName::INDIVIDUAL;
    let label = match (symbol.arguments.iter().flatten().find(is_other), &symbol.result) {
        (Some(sort), _) => format!("so it takes `$i`, and here it is given `{sort}`"),
        (None, Some(sort)) => format!("so it has type `$i`, where `{sort}` is wanted"),
        (None, None) => "so it has type `$i`".into(),
    };
    let report =
        Diagnostic::new(Code::Undeclared, symbol.span, format!("`{name}` is not declared"))
            .with_label(label);
    if !has_fixes {
        return report;
    }
    let fits = |it: &&TypeDeclaration| {
        let Declared::Symbol(rank) = &it.declared else { return false };
        let wanted = symbol.arguments.iter().chain([&symbol.result]);
        rank.arguments.len() == symbol.arguments.len()
            && wanted.zip(rank.sorts()).all(|(wanted, has)| wanted.iter().all(|it| *it == has.sort))
    };
    let declared = program.typing.declarations().iter().filter(fits);
    with_fixes(program, report, declared, written_type(symbol))
}

fn written_type(symbol: &SymbolUse) -> Option<String> {
    let arguments = symbol.arguments.iter().map(|sort| Some(sort.as_ref()?.as_str()));
    let result = symbol.result.as_ref()?;
    Some(match arguments.collect::<Option<Vec<_>>>()?[..] {
        [] => result.to_string(),
        [only] => format!("{only} > {result}"),
        ref several => format!("({}) > {result}", several.join(" * ")),
    })
}

/// The near name among the `declared`, and a declaration with this type before the statement.
fn with_fixes<'a>(
    program: &'a Program,
    mut report: Diagnostic,
    declared: impl Iterator<Item = &'a TypeDeclaration>,
    written_type: Option<String>,
) -> Diagnostic {
    let (span, name) = (report.span, program.sources.text(report.span));
    let near = nearest(name, declared.map(|it| program.sources.text(it.name_span)));
    if let Some(meant) = near {
        report = report
            .with_help(format!("did you mean `{meant}`?"))
            .with_fix(format!("Change to `{meant}`"), vec![Edit::replace(span, meant)]);
    }
    let statement = statements(program).find(|statement| statement.span.covers(span));
    let (Some(written_type), Some(statement)) = (written_type, statement) else { return report };
    let stem = name.replace(|it: char| !it.is_ascii_alphanumeric() && it != '_', "");
    let label = if stem.starts_with(|it: char| it.is_ascii_lowercase()) { &stem } else { "new" };
    let declaration = format!("tff({label}_type, type, {name}: {written_type}).");
    let has_crlf = program.sources.get(span.file).text().contains("\r\n");
    let line = format!("{declaration}{}", if has_crlf { "\r\n" } else { "\n" });
    if near.is_none() {
        report = report.with_help(format!("declare it with `{declaration}`"));
    }
    report.with_fix(format!("Declare `{name}`"), vec![Edit::insert_before(statement.span, line)])
}
