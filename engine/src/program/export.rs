//! Writes programs as files that need no includes and no constants.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter, Write};

use super::{Atom, Clause, Literal, Position, Program, Term, TermKind};
use crate::term::write_name;

impl Program {
    /// All that decides the models of an MGTP program. Each predicate that they show gets a
    /// `#show`, so that clauses can be added without their own showing too.
    pub(crate) fn as_mgtp(&self) -> impl Display {
        fmt::from_fn(move |out| {
            for declaration in &self.declarations {
                let positions = declaration.positions.iter().map(|position| match position {
                    Position::Term => "t".into(),
                    Position::Domain(domain) => format!("{}..{}", domain.start(), domain.end()),
                });
                out.write_str("declare ")?;
                write_name(out, &declaration.name)?;
                writeln!(out, "({}).", Vec::from_iter(positions).join(", "))?;
            }
            self.clauses.iter().try_for_each(|clause| writeln!(out, "{clause}"))?;
            for Clause { head, body, variables, .. } in &self.abducibles {
                for mut disjunct in head.iter().cloned() {
                    disjunct.condition.clone_from(body);
                    writeln!(out, "#abducible {}.", disjunct.display(variables))?;
                }
            }
            let mut shown =
                BTreeSet::from_iter(self.shown.iter().map(|mention| mention.predicate.clone()));
            if shown.is_empty() {
                let heads =
                    self.clauses.iter().chain(&self.abducibles).flat_map(Clause::head_atoms);
                shown.extend(heads.map(Atom::predicate));
            }
            shown.iter().try_for_each(|predicate| writeln!(out, "#show {predicate}."))?;
            // Their symbols are among those that an unbound variable ranges over.
            self.queries.iter().try_for_each(|query| writeln!(out, "?- {query}."))
        })
    }
}

impl Clause {
    /// A clause of a TPTP problem, as a `cnf` line.
    pub(crate) fn as_cnf(&self, name: impl Display) -> impl Display {
        fmt::from_fn(move |out| {
            let is_true = self.head.iter().any(|disjunct| disjunct.atoms.is_empty());
            let denied = self.body.iter().filter_map(Literal::positive).map(|atom| (false, atom));
            let literals = denied.chain(self.head_atoms().map(|atom| (true, atom)));
            let mut literals = Vec::from_iter(literals.map(|(sign, atom)| {
                fmt::from_fn(move |out| write_literal(out, sign, atom)).to_string()
            }));
            if is_true || literals.is_empty() {
                literals.push(format!("${is_true}"));
            }
            write!(out, "cnf({name}, axiom, {}).", literals.join(" | "))
        })
    }
}

fn write_literal(out: &mut Formatter, is_positive: bool, atom: &Atom) -> fmt::Result {
    if let (Atom::EQUALITY, [left, right]) = (&*atom.name, &*atom.arguments) {
        write_term(out, left)?;
        out.write_str(if is_positive { " = " } else { " != " })?;
        return write_term(out, right);
    }
    out.write_str(if is_positive { "" } else { "~" })?;
    write_application(out, &atom.name, &atom.arguments)
}

fn write_term(out: &mut Formatter, term: &Term) -> fmt::Result {
    match &term.kind {
        TermKind::Variable(variable) => write!(out, "X{}", variable.index()),
        TermKind::String(text) => write_quoted(out, text, '"'),
        TermKind::Function(name, arguments) => write_application(out, name, arguments),
        // A name that is spelled as a list's is one all the same.
        TermKind::List(items, None) if items.is_empty() => write_quoted(out, "[]", '\''),
        TermKind::List(..) => {
            write_application(out, "[|]", &Vec::from_iter(term.children().cloned()))
        }
        _ => term.display(&[]).fmt(out),
    }
}

fn write_application(out: &mut Formatter, name: &str, arguments: &[Term]) -> fmt::Result {
    let is_word = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || next == '_');
    if is_word {
        out.write_str(name)?
    } else {
        write_quoted(out, name, '\'')?
    }
    for (at, argument) in arguments.iter().enumerate() {
        out.write_char(if at == 0 { '(' } else { ',' })?;
        write_term(out, argument)?;
    }
    out.write_str(if arguments.is_empty() { "" } else { ")" })
}

fn write_quoted(out: &mut Formatter, text: &str, mark: char) -> fmt::Result {
    write!(out, "{mark}{}{mark}", text.replace('\\', "\\\\").replace(mark, &format!("\\{mark}")))
}
