//! Values, atoms and instances, as the program's own language writes them.

use super::subject::{SHOWN, Subject};
use crate::budget::{Budget, Stop};
use crate::ground::{AtomId, Atoms, Values};
use crate::program::asp::{Atom, BodyLiteral, Literal, Statement, StatementKind, Term, TermKind};
use crate::program::{self, Position, Predicate, Program};
use crate::term::{Name, TermId, write_name};

#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub subject: &'a Subject<'a>,
    pub atoms: &'a Atoms,
    pub values: &'a Values,
    pub budget: &'a Budget,
}

/// A statement's variables, with values as far as they have them.
#[derive(Clone, Copy)]
pub(super) struct Substitution<'a> {
    pub statement: usize,
    pub names: &'a [Name],
    pub values: &'a [TermId],
}

impl Substitution<'_> {
    fn get(&self, variable: usize) -> Option<TermId> {
        self.values.get(variable).copied().filter(|&value| value != TermId::NONE)
    }
}

/// The arguments must be as small as a text that a user types.
pub(crate) fn spell_atom(
    program: &Program,
    predicate: &Predicate,
    arguments: &[TermId],
    values: &Values,
) -> String {
    let speller = ValueSpeller { program, values, budget: &Budget::unlimited() };
    speller.applied(predicate, arguments).unwrap_or_default()
}

struct ValueSpeller<'a> {
    program: &'a Program,
    values: &'a Values,
    budget: &'a Budget,
}

impl ValueSpeller<'_> {
    fn row(&self, row: &[TermId]) -> Result<String, Stop> {
        let mut text = String::new();
        for (at, &value) in row.iter().enumerate() {
            text += if at == 0 { "" } else { "," };
            if self.program.dialect().has_clingo_terms {
                self.values.write(&mut text, value, self.budget, 0)?;
            } else {
                self.values.terms.write(&mut text, value);
            }
        }
        Ok(text)
    }

    fn applied(&self, predicate: &Predicate, arguments: &[TermId]) -> Result<String, Stop> {
        if predicate.name == SHOWN {
            return self.row(arguments);
        }
        let mut text = String::from(if predicate.negative { "-" } else { "" });
        if self.program.dialect().has_clingo_terms {
            text += &predicate.name;
        } else {
            // Writing to a `String` cannot fail.
            _ = write_name(&mut text, &predicate.name);
        }
        let declared = self.program.declaration_of(&predicate.name, arguments.len());
        for (at, &argument) in arguments.iter().enumerate() {
            let (mark, value) = (if at == 0 { '(' } else { ',' }, self.row(&[argument])?);
            text += &match declared.map(|declared| &declared.positions[at]) {
                Some(Position::Domain(_)) => format!("{mark}{{{value}}}"),
                _ => format!("{mark}{value}"),
            };
        }
        text += if arguments.is_empty() { "" } else { ")" };
        Ok(text)
    }
}

impl Speller<'_> {
    fn of_values(&self) -> ValueSpeller<'_> {
        ValueSpeller { program: self.subject.program, values: self.values, budget: self.budget }
    }

    pub fn value(&self, value: TermId) -> Result<String, Stop> {
        self.row(&[value])
    }

    /// With commas between them.
    pub fn row(&self, values: &[TermId]) -> Result<String, Stop> {
        self.of_values().row(values)
    }

    pub fn atom(&self, atom: AtomId) -> Result<String, Stop> {
        self.applied(&self.atoms.relation(atom).predicate, self.atoms.arguments(atom))
    }

    pub fn applied(&self, predicate: &Predicate, arguments: &[TermId]) -> Result<String, Stop> {
        self.of_values().applied(predicate, arguments)
    }

    fn names(&self, substitution: Substitution) -> Result<Vec<Name>, Stop> {
        let spell = |(variable, name): (usize, &Name)| match substitution.get(variable) {
            Some(value) => self.value(value).map(Name::from),
            None => Ok(name.clone()),
        };
        substitution.names.iter().enumerate().map(spell).collect()
    }

    /// Without the full stop. `statement` is the substitution's, perhaps with only a part of its head.
    pub fn instance(
        &self,
        statement: &Statement,
        substitution: Substitution,
    ) -> Result<String, Stop> {
        let names = self.names(substitution)?;
        let is_goal = self.subject.is_goal(substitution.statement);
        if let Some(clause) = self.subject.clause(substitution.statement) {
            let mut clause = clause.clone();
            let heads = clause.head.iter_mut().flat_map(|disjunct| &mut disjunct.atoms);
            for argument in heads.flat_map(|atom| &mut atom.arguments) {
                self.fold_in_clause(argument, substitution);
            }
            clause.body.iter_mut().for_each(|it| self.fold_clause_literal(it, substitution));
            let text = clause.display(&names).to_string();
            return Ok(if is_goal {
                format!("?- {}", text.trim_end_matches(" -> false"))
            } else {
                text
            });
        }
        let mut statement = statement.clone();
        statement.visit_terms_mut(&mut |term| self.put_integers(term, substitution));
        statement.visit_literals_mut(&mut fold_arguments);
        let shown = statement.head_atoms().find(|(head, _)| head.name == SHOWN);
        if let Some(term) = shown.map(|(head, _)| head.pool[0][0].clone()) {
            statement.kind = StatementKind::Show(term);
        }
        let mut text = statement.display(&names).to_string();
        text.truncate(text.strip_suffix('.').map_or(text.len(), str::len));
        Ok(match text.split_once(":- ") {
            Some((_, body)) if is_goal => format!("?- {body}"),
            _ => text,
        })
    }

    pub fn member(&self, member: &BodyLiteral, substitution: Substitution) -> Result<String, Stop> {
        let names = self.names(substitution)?;
        let clause = self.subject.clause(substitution.statement);
        let mut written = clause.iter().flat_map(|it| it.body.iter().chain(it.conditions()));
        let is_meant = |literal: &&program::Literal| {
            literal.span == member.span()
                || literal.atom().is_some_and(|it| it.span == member.span())
        };
        if let Some(mut literal) = written.find(is_meant).cloned() {
            self.fold_clause_literal(&mut literal, substitution);
            let is_positive = matches!(member, BodyLiteral::Literal(it) if it.positive().is_some());
            return Ok(match literal.atom() {
                Some(atom) if is_positive => atom.display(&names).to_string(),
                _ => literal.display(&names).to_string(),
            });
        }
        let whole = self.subject.statement(substitution.statement);
        let mut alone = Statement::constraint(whole.span, vec![member.clone()]);
        alone.visit_terms_mut(&mut |term| self.put_integers(term, substitution));
        alone.visit_literals_mut(&mut fold_arguments);
        Ok(alone.body[0].display(&names).to_string())
    }

    pub fn pattern(&self, atom: &Atom, substitution: Substitution) -> Result<String, Stop> {
        self.member(&BodyLiteral::Literal(atom.clone().into()), substitution)
    }

    /// As numbers, they get their brackets and can be computed with.
    fn put_integers(&self, term: &mut Term, substitution: Substitution) {
        if let TermKind::Variable(variable) = term.kind
            && let Some(value) = substitution.get(variable.index())
            && let Some(number) = self.values.as_integer(value)
        {
            term.kind = TermKind::Integer(number);
        }
        term.children_mut().iter_mut().for_each(|child| self.put_integers(child, substitution));
    }

    fn fold_clause_literal(&self, literal: &mut program::Literal, substitution: Substitution) {
        if literal.atom().is_some() {
            literal.terms_mut().iter_mut().for_each(|it| self.fold_in_clause(it, substitution));
        }
    }

    fn fold_in_clause(&self, term: &mut program::Term, substitution: Substitution) {
        term.children_mut().for_each(|child| self.fold_in_clause(child, substitution));
        let value = match term.as_variable() {
            Some(variable) => (substitution.get(variable.index()))
                .and_then(|value| self.values.terms.as_integer(value)),
            None => term.integer_value(),
        };
        if let Some(value) = value {
            term.kind = program::TermKind::Integer(value);
        }
    }
}

/// `p(3+1)` becomes `p(4)`. A comparison stays, since `5 = 6` would say less than `5\7 = 6`.
fn fold_arguments(literal: &mut Literal) {
    fn fold(term: &mut Term) {
        match term.integer_value() {
            Some(value) => term.kind = TermKind::Integer(value),
            None => term.children_mut().iter_mut().for_each(fold),
        }
    }
    if literal.atom().is_some() {
        literal.visit_terms_mut(&mut fold);
    }
}
