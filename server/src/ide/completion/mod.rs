//! Completion of predicates, variables, constants, sorts, directives and include paths.

mod directives;
mod paths;
mod typed;

use std::ops::Range;

use mgtp_engine::program::{Language, Position};
use mgtp_engine::read::TokenKind;
use mgtp_engine::read::prolog::module_of;
use mgtp_engine::symbols::Symbol;
use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::predicate::{Signature, signatures};
use super::{File, neighbours, wording};
use directives::{ROLES, TPTP_WORDS, directives, keywords};
use paths::{include_path, paths};

const MAX_ITEMS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Predicate,
    Constant,
    Sort,
    Keyword,
    Value,
    File,
    Folder,
}

#[derive(Debug)]
pub struct Item {
    /// The text to match against what was typed, and to insert if there is no template.
    pub word: String,
    pub label: String,
    pub kind: Kind,
    pub detail: Option<String>,
    pub comment: Option<String>,
    /// Text and placeholders by turns, starting with text.
    pub template: Option<Vec<String>>,
}

impl Item {
    fn new(word: impl Into<String>, kind: Kind) -> Self {
        let word = word.into();
        Self { label: word.clone(), word, kind, detail: None, comment: None, template: None }
    }

    /// Placeholders stand between `‹` and `›`.
    fn snippet(word: &str, kind: Kind, template: &str, detail: &str) -> Self {
        let template = Some(template.split(['‹', '›']).map(str::to_owned).collect());
        Self { template, detail: Some(detail.into()), ..Self::new(word, kind) }
    }
}

pub struct Completions {
    pub replace: Range<usize>,
    /// The likeliest first.
    pub items: Vec<Item>,
    /// Whether typing on may bring items that were left out.
    pub is_partial: bool,
}

pub fn complete(file: &File, offset: usize) -> Completions {
    let cursor = Cursor::new(file, offset);
    let (replace, mut items) = match include_path(&cursor) {
        Some(path) => paths(file, path),
        None if is_in_prose(&cursor) => (offset..offset, Vec::new()),
        None => (cursor.word(), words(file, &cursor)),
    };
    let is_partial = items.len() > MAX_ITEMS || has_many_predicates(file);
    if is_partial {
        let typed = &file.text()[replace.clone()];
        items.retain(|item| item.word.trim_start_matches('\'').starts_with(typed));
        items.truncate(MAX_ITEMS);
    }
    Completions { replace, items, is_partial }
}

/// Too many to describe them all, counting Prolog's built-ins.
fn has_many_predicates(file: &File) -> bool {
    let occurrences = file.unit.symbols().all().iter();
    let mut seen = FxHashSet::default();
    let mut predicates =
        occurrences.filter_map(|it| it.predicate()).filter(|it| seen.insert(it.clone()));
    file.dialect().is_top_down || predicates.nth(MAX_ITEMS - 1).is_some()
}

fn is_in_prose(cursor: &Cursor) -> bool {
    cursor.token().is_some_and(|token| match token.kind {
        TokenKind::Comment => {
            cursor.offset < token.range().end || token.text(cursor.text).starts_with('%')
        }
        TokenKind::String | TokenKind::Number => true,
        _ => token.text(cursor.text).starts_with(['"', '\'']),
    })
}

fn words(file: &File, cursor: &Cursor) -> Vec<Item> {
    let (language, word) = (file.program().language, cursor.word());
    let typed = &cursor.text[word.clone()];
    let first = cursor.before(word.start).next().map(|token| token.text(cursor.text));
    let calls = cursor.open_calls();
    let has_arguments =
        cursor.text[cursor.offset..].trim_start_matches(char::is_alphanumeric).starts_with('(');
    let predicates = || {
        let start = if has_many_predicates(file) { typed } else { "" };
        let module = cursor.qualifier(word.start).unwrap_or(module_of(file.program(), file.id));
        let known = signatures(&file.unit, module, move |name| name.starts_with(start));
        known.filter(|it| !is_only_here(file, &Symbol::of(&it.predicate), &word)).take(MAX_ITEMS)
    };
    let atoms = || predicates().map(|signature| atom(signature, has_arguments));
    let terms = || variables(cursor).into_iter().chain(constants(file, &word));
    match (language, first) {
        (Language::Mgtp | Language::Asp, _) if typed.starts_with('#') => {
            directives(language).collect()
        }
        (Language::Mgtp, Some("#show" | "#deterministic")) => predicates().map(indicator).collect(),
        (Language::Mgtp, Some("#mode")) if !calls.is_empty() => {
            [("i", "ground"), ("o", "anything")]
                .map(|(it, is)| Item::snippet(it, Kind::Value, it, is))
                .into()
        }
        (Language::Mgtp, _) if !calls.is_empty() => {
            subsets(file, cursor).into_iter().chain(terms()).collect()
        }
        (Language::Mgtp, None) => {
            atoms().chain(directives(language)).chain(keywords(&["true", "false"])).collect()
        }
        (Language::Mgtp, _) => {
            atoms().chain(keywords(&["not", "true", "false"])).chain(terms()).collect()
        }
        (Language::Asp, Some("#show" | "#defined")) if calls.is_empty() => {
            predicates().map(indicator).collect()
        }
        (Language::Asp, _) if calls.iter().any(Option::is_some) => terms().collect(),
        (Language::Asp, Some(_)) => atoms().chain(keywords(&["not"])).chain(terms()).collect(),
        (Language::Tptp, None) => directives(language).collect(),
        (Language::Tptp, _) if matches!(&calls[..], [Some(call)] if call.argument == 1) => {
            keywords(ROLES).collect()
        }
        (Language::Tptp, _) if typed::is_in_type(cursor) => typed::sorts(file),
        (Language::Tptp, _) if !calls.is_empty() => {
            let terms = typed::with_types(file, cursor, has_arguments, terms().collect());
            terms.into_iter().chain(atoms()).chain(keywords(TPTP_WORDS)).collect()
        }
        (Language::Prolog, Some(":-")) if lists_indicators(cursor) => {
            predicates().map(indicator).collect()
        }
        (_, None) => atoms().chain(directives(language)).collect(),
        _ if calls.is_empty() => atoms().chain(variables(cursor)).collect(),
        _ => terms().chain(atoms()).collect(),
    }
}

/// Whether the cursor is where a Prolog directive wants `name/arity`.
fn lists_indicators(cursor: &Cursor) -> bool {
    let directive = cursor.before(cursor.word().start).nth(1).map(|name| name.text(cursor.text));
    match directive {
        Some("dynamic" | "discontiguous" | "multifile" | "table") => true,
        Some("module") => matches!(cursor.open_calls()[..], [Some(_), None]),
        _ => false,
    }
}

/// Whether the symbol is just the half-typed word.
fn is_only_here(file: &File, symbol: &Symbol, word: &Range<usize>) -> bool {
    let symbols = file.unit.symbols();
    symbols.starting_in(file.id, word.clone()).first().is_some_and(|here| here.symbol == *symbol)
        && symbols.of(symbol).nth(1).is_none()
        && !neighbours::predicates(&file.unit).any(|known| Symbol::of(&known) == *symbol)
}

fn atom(signature: Signature, has_arguments: bool) -> Item {
    let name = signature.name();
    let template = template(&name, &signature.parameters).filter(|_| !has_arguments);
    let (label, detail) = (signature.indicator(), Some(signature.label()));
    Item { word: name, label, kind: Kind::Predicate, detail, comment: signature.comment, template }
}

/// The name with a placeholder for each parameter, if it has any.
fn template(name: &str, parameters: &[String]) -> Option<Vec<String>> {
    let separators = std::iter::once(format!("{name}(")).chain(std::iter::repeat(", ".into()));
    let parts = separators.zip(parameters.to_vec()).flat_map(<[String; 2]>::from);
    (!parameters.is_empty()).then(|| parts.chain([")".into()]).collect())
}

fn indicator(signature: Signature) -> Item {
    Item { word: signature.indicator(), ..atom(signature, true) }
}

fn variables(cursor: &Cursor) -> Vec<Item> {
    let mut seen = FxHashSet::from_iter(["_"]);
    let tokens = cursor.statement.iter().filter(|it| it.kind == TokenKind::Variable);
    let others = tokens.filter(|token| token.range().start != cursor.word().start);
    let names = others.map(|token| token.text(cursor.text)).filter(|name| seen.insert(name));
    names.map(|name| Item::new(name, Kind::Variable)).collect()
}

fn constants(file: &File, word: &Range<usize>) -> Vec<Item> {
    let program = file.program();
    let mut seen = FxHashSet::default();
    let mut items = Vec::new();
    for constant in program.constants.iter().filter(|it| seen.insert((&it.name, 0))) {
        let detail = Some(wording::clip(&format!("= {}", constant.value.display(&[])), 60));
        items.push(Item { detail, ..Item::new(&*constant.name, Kind::Constant) });
    }
    for occurrence in file.unit.symbols().all() {
        let written = program.sources.text(occurrence.span);
        if let Symbol::Function(name, arity) = &occurrence.symbol
            && written.starts_with(|first: char| first.is_alphabetic() || first == '\'')
            && !occurrence.span.touches(file.id, word.end)
            && seen.insert((name, *arity))
        {
            let label = if *arity == 0 { written.into() } else { format!("{written}/{arity}") };
            items.push(Item { label, ..Item::new(written, Kind::Constant) });
        }
    }
    for (name, arity) in file.unit.neighbours().iter().flat_map(|it| it.interface.functions()) {
        if seen.insert((name, arity)) {
            let label = if arity == 0 { name.to_string() } else { format!("{name}/{arity}") };
            items.push(Item { label, ..Item::new(&**name, Kind::Constant) });
        }
    }
    items
}

/// The ways to write a subset, at a declared position.
fn subsets(file: &File, cursor: &Cursor) -> Vec<Item> {
    let calls = cursor.open_calls();
    let [Some(call)] = &calls[..] else { return Vec::new() };
    let mut declared = file.program().declarations.iter().filter(|it| it.name == call.name);
    let Some(Position::Domain(values)) = declared.find_map(|it| it.positions.get(call.argument))
    else {
        return Vec::new();
    };
    let (low, high) = (values.start(), values.end());
    let forms = [
        (format!("[‹{low}›, ‹{high}›]"), "every value from one to the other"),
        (format!("{{‹{low}›}}"), "these values"),
        (format!("~{{‹{low}›}}"), "every value but these"),
        (format!("]‹{low}›, ‹{low}›["), "every value below the one or above the other"),
    ];
    let item = |(form, meaning): &(String, &str)| {
        let detail = format!("{meaning}, in {low}..{high}");
        Item::snippet(&form.replace(['‹', '›'], ""), Kind::Value, form, &detail)
    };
    forms.iter().map(item).collect()
}

#[cfg(test)]
mod tests;
