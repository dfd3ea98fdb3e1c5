//! Atoms, strings and numbers as text.

use super::arguments::{TextKind, code_character};
use super::{Arguments, Natives};
use crate::prolog::arithmetic::Number;
use crate::prolog::run::{Execution, Interruption, Proceeds, Raised};
use crate::prolog::source::TermBuilder;
use crate::prolog::store::Cell;
use crate::read;
use TextKind::{Atom, Chars, Codes, String as Str};

pub const NATIVES: Natives = &[
    ("atom_length", 2, length),
    ("string_length", 2, length),
    ("atom_chars", 2, |run, [atom, list, ..]| convert(run, (atom, Atom), (list, Chars))),
    ("atom_codes", 2, |run, [atom, list, ..]| convert(run, (atom, Atom), (list, Codes))),
    ("string_chars", 2, |run, [string, list, ..]| convert(run, (string, Str), (list, Chars))),
    ("string_codes", 2, |run, [string, list, ..]| convert(run, (string, Str), (list, Codes))),
    ("atom_string", 2, |run, [atom, string, ..]| convert(run, (atom, Atom), (string, Str))),
    ("string_to_atom", 2, |run, [string, atom, ..]| convert(run, (string, Str), (atom, Atom))),
    ("number_chars", 2, |run, [number, list, ..]| number_text(run, number, list, Chars)),
    ("number_codes", 2, |run, [number, list, ..]| number_text(run, number, list, Codes)),
    ("atom_number", 2, atom_number),
    ("number_string", 2, number_string),
    ("text_to_string", 2, |run, [text, string, ..]| {
        let text = run.nonnumeric_text(text)?;
        run.unify_text(string, Str, &text)
    }),
    ("char_code", 2, char_code),
    ("$string_code", 3, |run, [index, text, code, ..]| {
        let (text, index) = (run.nonnumeric_text(text)?, run.natural_argument(index)?);
        let found = index.checked_sub(1).and_then(|skipped| text.chars().nth(skipped));
        Ok(found.is_some_and(|found| run.heap.unify(code, Cell::count(found as usize))))
    }),
    ("upcase_atom", 2, |run, [text, result, ..]| change_case(run, text, (result, Atom), upper)),
    ("downcase_atom", 2, |run, [text, result, ..]| change_case(run, text, (result, Atom), lower)),
    ("string_upper", 2, |run, [text, result, ..]| change_case(run, text, (result, Str), upper)),
    ("string_lower", 2, |run, [text, result, ..]| change_case(run, text, (result, Str), lower)),
    ("split_string", 4, split_string),
    ("atomic_list_concat", 2, |run, [list, atom, ..]| join(run, list, "", (atom, Atom))),
    ("atomic_list_concat", 3, |run, [list, separator, atom, ..]| {
        join_or_split(run, list, separator, (atom, Atom))
    }),
    ("atomics_to_string", 2, |run, [list, string, ..]| join(run, list, "", (string, Str))),
    ("atomics_to_string", 3, |run, [list, separator, string, ..]| {
        join_or_split(run, list, separator, (string, Str))
    }),
    // The length of an atomic text. The error names the type in the second argument.
    ("$text_length", 3, |run, [text, wanted, length, ..]| {
        let text = run.atomic_argument(text, run.atom_name(wanted).unwrap_or_default())?;
        run.unify_count(length, text.chars().count())
    }),
    ("$part", 5, part),
    ("$places", 3, places),
    ("$read", 3, read_term),
];

impl<'a> Execution<'a> {
    pub fn nonnumeric_text(&mut self, term: Cell) -> Result<super::arguments::Text<'a>, Raised> {
        if self.heap.as_number(term).is_some() {
            return Err(self.type_error("text", term));
        }
        let text = self.text_argument(term, "text");
        text.map_err(|raised| match self.heap.first_variable(term) {
            None if matches!(*raised, Interruption::Throw(_)) => self.type_error("text", term),
            _ => raised,
        })
    }

    /// An atomic term that is given is compared as text.
    fn unify_atomic(&mut self, (term, kind): (Cell, TextKind), text: &str) -> Proceeds {
        match self.atomic_text(term) {
            Some(given) => Ok(*given == *text),
            None => self.unify_text(term, kind, text),
        }
    }

    fn syntax_error(&mut self, what: &str) -> Raised {
        self.raise("syntax_error", &[self.atom(what)])
    }
}

fn length(run: &mut Execution, [text, length, ..]: Arguments) -> Proceeds {
    let text = run.text_argument(text, "text")?;
    run.unify_count(length, text.chars().count())
}

/// From the first if that is given, and else from the second.
fn convert(run: &mut Execution, first: (Cell, TextKind), second: (Cell, TextKind)) -> Proceeds {
    let makes_list = matches!(second.1, Chars | Codes);
    if first.0.is_variable() {
        let text = run.text_argument(
            second.0,
            if makes_list {
                "list"
            } else if second.1 == Str {
                "string"
            } else {
                "atom"
            },
        )?;
        return run.unify_text(first.0, first.1, &text);
    }
    let text = match (first.1, makes_list) {
        (Atom, true) => run.atomic_argument(first.0, "atom")?,
        (_, true) => run.text_argument(first.0, "text")?,
        (kind, false) => run
            .text_argument(first.0, "text")
            .map_err(|_| run.type_error(if kind == Atom { "atom" } else { "string" }, first.0))?,
    };
    match run.text_argument(second.0, "text") {
        Ok(given) if first.1 == Atom && makes_list => Ok(*given == *text),
        _ => run.unify_text(second.0, second.1, &text),
    }
}

fn number_text(run: &mut Execution, number: Cell, list: Cell, kind: TextKind) -> Proceeds {
    let value = run.heap.as_number(number);
    match (run.text_argument(list, "list"), value) {
        (Err(_), Some(value)) => run.unify_text(list, kind, &value.to_string()),
        (_, None) if !number.is_variable() => Err(run.type_error("number", number)),
        (text, _) => match Number::read(text?.trim_start()) {
            Some(read) => run.unify_number(number, read),
            None => Err(run.syntax_error("illegal_number")),
        },
    }
}

fn atom_number(run: &mut Execution, [atom, number, ..]: Arguments) -> Proceeds {
    match (
        run.atomic_text(atom).filter(|_| run.heap.as_number(atom).is_none()),
        run.heap.as_number(number),
    ) {
        (Some(text), _) => {
            Number::read(&text).map_or(Ok(false), |read| run.unify_number(number, read))
        }
        (None, Some(value)) => run.unify_text(atom, Atom, &value.to_string()),
        (None, None) if number.is_variable() => Err(run.type_error("atom", atom)),
        (None, None) => Err(run.type_error("number", number)),
    }
}

fn number_string(run: &mut Execution, [number, string, ..]: Arguments) -> Proceeds {
    if string.is_variable() {
        let value = run.heap.as_number(number).ok_or_else(|| run.type_error("number", number))?;
        return run.unify_text(string, Str, &value.to_string());
    }
    let text = run.text_argument(string, "list")?;
    Number::read(&text).map_or(Ok(false), |read| run.unify_number(number, read))
}

fn char_code(run: &mut Execution, [character, code, ..]: Arguments) -> Proceeds {
    let given = run.one_character(character);
    if given.is_none() && !character.is_variable() {
        return Err(run.type_error("character", character));
    }
    if let Some(given) = given.filter(|_| code.is_variable()) {
        return run.unify_count(code, given as usize);
    }
    run.integer_argument(code)?;
    let meant = code_character(code).ok_or_else(|| run.type_error("character_code", code))?;
    Ok(run.heap.unify(character, run.character_atom(meant)))
}

/// A character whose other case is several characters stays as it is.
pub fn upper(character: char) -> char {
    let mut cased = character.to_uppercase();
    cased.next().filter(|_| cased.next().is_none()).unwrap_or(character)
}

pub fn lower(character: char) -> char {
    let mut cased = character.to_lowercase();
    cased.next().filter(|_| cased.next().is_none()).unwrap_or(character)
}

fn change_case(
    run: &mut Execution,
    text: Cell,
    result: (Cell, TextKind),
    change: fn(char) -> char,
) -> Proceeds {
    let changed: String = run.atomic_argument(text, "atomic")?.chars().map(change).collect();
    run.unify_atomic(result, &changed)
}

fn split_string(run: &mut Execution, [text, separators, padding, list, ..]: Arguments) -> Proceeds {
    // The error in a list names its item here.
    let mut read = |term| match run.heap.goal_functor(term) {
        Some(Cell::CONS) => run.text_argument(term, "text"),
        _ => run.nonnumeric_text(term),
    };
    let (text, separators, padding) = (read(text)?, read(separators)?, read(padding)?);
    let is_padding = |character| padding.contains(character);
    let (mut rest, mut fields) = (Some(text.trim_matches(is_padding)), Vec::new());
    // Padding goes first, so separators that are padding too count as one.
    while let Some(unread) = rest.map(|rest| rest.trim_start_matches(is_padding)) {
        run.heap.budget.tick()?;
        let split = unread.split_once(|character| separators.contains(character));
        let field = split.map_or(unread, |(field, _)| field);
        fields.push(run.heap.string(field.trim_end_matches(is_padding)));
        rest = split.map(|(_, after)| after);
    }
    run.unify_list(list, &fields)
}

fn join(run: &mut Execution, list: Cell, separator: &str, result: (Cell, TextKind)) -> Proceeds {
    let mut joined = String::new();
    for (at, item) in run.list_argument(list)?.into_iter().enumerate() {
        let text = run.atomic_text(item).ok_or_else(|| run.type_error("text", item))?;
        joined.extend([if at == 0 { "" } else { separator }, &text]);
        run.reserve(joined.len())?;
    }
    run.unify_atomic(result, &joined)
}

fn join_or_split(
    run: &mut Execution,
    list: Cell,
    separator: Cell,
    whole: (Cell, TextKind),
) -> Proceeds {
    let (items, tail) = run.heap.items(list);
    let between = run.atomic_argument(separator, "text")?;
    if whole.0.is_variable() || !items.iter().chain([&tail]).any(|item| item.is_variable()) {
        return join(run, list, &between, whole);
    }
    if between.is_empty() {
        return Err(run.domain_error("non_empty_atom", separator));
    }
    let text = run.atomic_argument(whole.0, "text")?;
    let parts: Vec<Cell> = text.split(&*between).map(|part| run.atom(part)).collect();
    run.unify_list(list, &parts)
}

/// `'$part'(Kind, Text, Before, Length, Part)`, where the kind is `atom` or `string`.
fn part(run: &mut Execution, [kind, text, before, length, part, _]: Arguments) -> Proceeds {
    let kind = if run.atom_name(kind) == Some("atom") { Atom } else { Str };
    let text = run.text_argument(text, "text")?;
    let offset = |text: &str, count: Cell| match text.get(..count.value()) {
        Some(start) if start.is_ascii() => start.len(),
        _ => text.char_indices().nth(count.value()).map_or(text.len(), |(offset, _)| offset),
    };
    let rest = &text[offset(&text, before)..];
    run.unify_atomic((part, kind), &rest[..offset(rest, length)])
}

/// How many characters of the text stand before each occurrence of the part.
fn places(run: &mut Execution, [text, part, list, ..]: Arguments) -> Proceeds {
    let (text, part) = (run.text_argument(text, "text")?, run.text_argument(part, "text")?);
    let starts = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
    let mut found = Vec::new();
    for (before, offset) in starts.enumerate() {
        run.heap.budget.tick()?;
        if text[offset..].starts_with(&*part) {
            found.push(Cell::count(before));
        }
    }
    run.unify_list(list, &found)
}

/// `'$read'(Text, Term, Bindings)`
fn read_term(run: &mut Execution, [text, term, bindings, ..]: Arguments) -> Proceeds {
    let text = run.text_argument(text, "text")?;
    run.reserve(100 * text.len())?;
    let Some((read, names)) = read::prolog::term(&text, &run.program.prolog, &run.heap.budget)?
    else {
        return Err(run.syntax_error("cannot_start_term"));
    };
    let mut builder = TermBuilder::new(&mut run.heap, &run.code.names, names.len());
    let (built, variables) = (builder.term(&read), builder.variables);
    let named = names.iter().zip(variables).filter(|(name, _)| *name != "_");
    let equations: Vec<Cell> =
        named.map(|(name, it)| run.compound("=", &[run.atom(name), it])).collect();
    Ok(run.heap.unify(term, built) && run.unify_list(bindings, &equations)?)
}
