//! How names and strings are written so that they read back the same.

use std::fmt::{self, Write};

/// Whether a name can be written without quotes.
pub fn is_plain_name(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(|first| first.is_alphabetic() && !first.is_uppercase())
        && characters.all(continues_name)
        && !matches!(name, "not" | "mod" | "is")
}

/// Letters, digits and `_`, and the marks that combine with letters.
pub(crate) fn continues_name(character: char) -> bool {
    unicode_ident::is_xid_continue(character) || character.is_alphanumeric()
}

/// Joins a Prolog module to the name of its predicate. It is a colon that nobody types, since a plain
/// one may stand in a quoted name.
const QUALIFIER: char = '\u{FE13}';

pub(crate) fn qualified_name(module: &str, name: &str) -> super::Name {
    smol_str::format_smolstr!("{module}{QUALIFIER}{name}")
}

/// The Prolog module that is part of a predicate's name, and the name as it is written.
pub fn split_module(name: &str) -> (Option<&str>, &str) {
    if name.is_ascii() {
        return (None, name);
    }
    name.split_once(QUALIFIER).map_or((None, name), |(module, name)| (Some(module), name))
}

pub(crate) fn write_name(out: &mut impl Write, name: &str) -> fmt::Result {
    let (module, name) = split_module(name);
    if let Some(module) = module {
        write_name(out, module)?;
        out.write_char(':')?;
    }
    if is_plain_name(name) || name == "[]" { out.write_str(name) } else { quote(out, name, '\'') }
}

pub(crate) fn write_string(out: &mut impl Write, text: &str) -> fmt::Result {
    quote(out, text, '"')
}

fn quote(out: &mut impl Write, text: &str, mark: char) -> fmt::Result {
    out.write_char(mark)?;
    for character in text.chars() {
        match character {
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            '\t' => out.write_str("\\t")?,
            _ if character == mark || character == '\\' => write!(out, "\\{character}")?,
            _ if character.is_control() => write!(out, "\\x{:x}\\", u32::from(character))?,
            _ => out.write_char(character)?,
        }
    }
    out.write_char(mark)
}
