//! The ground program in clingo's language: the facts, and then the instances of each statement.

use std::fmt::{Display, Write};

use super::bounds::{Bounds, Choice, Piece};
use super::cycles::recursive_statements;
use super::definitions::{BasicRule, Body, Definitions, Numbered};
use super::names::Names;
use super::{Excerpt, Literals, Selection, Unprinted, fitting};
use crate::budget::Budget;
use crate::ground::atoms::AtomId;
use crate::ground::formula::{Literal, Node, SumId};
use crate::ground::program::{Entry, GroundProgram, GroundRule, Origin};
use crate::program::asp::Sign;
use crate::source::Sources;

type Printed = Result<(), Unprinted>;

pub(crate) fn as_text(
    ground: &GroundProgram,
    sources: &Sources,
    selection: Selection,
    budget: &Budget,
) -> Result<String, Unprinted> {
    let excerpt = Excerpt::new(ground, selection, budget)?;
    let mut printer = Printer {
        ground,
        sources,
        budget,
        definitions: Definitions::new(ground, budget),
        names: Names::new(ground, selection == Selection::Whole, budget),
        heading: String::new(),
        out: String::new(),
    };
    for &fact in &excerpt.facts {
        printer.names.write_atom(&mut printer.out, fact)?;
        printer.end(".")?;
    }
    let recursive = recursive_statements(ground, budget)?;
    for rules in excerpt.rules.chunk_by(|one, other| one.origin() == other.origin()) {
        printer.announce(rules[0].origin());
        for piece in ground.pieces(rules, recursive.contains(&rules[0].origin()), budget)? {
            match piece {
                Piece::Rule(rule) => printer.rule(rule)?,
                Piece::Choice(choice) => printer.choice(&choice)?,
            }
            printer.define()?;
        }
    }
    for entries in excerpt.entries.chunk_by(|one, other| one.0 == other.0) {
        printer.announce(entries[0].0);
        for &(_, entry) in entries {
            printer.entry(entry)?;
            printer.define()?;
        }
    }
    if selection == Selection::Whole {
        printer.show_predicates()?;
    }
    Ok(printer.out)
}

struct Printer<'g> {
    ground: &'g GroundProgram,
    sources: &'g Sources,
    budget: &'g Budget,
    definitions: Definitions<'g>,
    names: Names<'g>,
    /// The last comment that said where rules come from.
    heading: String,
    out: String,
}

impl Printer<'_> {
    fn write(&mut self, text: impl Display) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.out, "{text}");
    }

    fn end(&mut self, mark: &str) -> Printed {
        self.write(format_args!("{mark}\n"));
        Ok(self.budget.tick_holding(|| self.ground.bytes() + self.out.capacity())?)
    }

    fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T) -> Printed,
    ) -> Printed {
        for (at, item) in items.into_iter().enumerate() {
            if at > 0 {
                self.out.push_str(separator);
            }
            write(self, item)?;
        }
        Ok(())
    }

    fn announce(&mut self, origin: Origin) {
        let heading = match (self.ground.statement(origin), origin) {
            (Some(span), _) => {
                let place = self.sources.location(span);
                // A line break in the name of a file would end the comment.
                format!("{}:{}", place.file.replace(char::is_control, " "), place.line)
            }
            (None, Origin::Statement(_) | Origin::Given) => {
                "The terms that unbound variables range over".into()
            }
            (None, Origin::Opposites(_)) => "No atom holds with its opposite".into(),
            (None, Origin::Acyclicity) => "The edges form no cycle".into(),
        };
        if heading != self.heading {
            self.write(format_args!("% {heading}\n"));
            self.heading = heading;
        }
    }

    fn rule(&mut self, rule: &GroundRule) -> Printed {
        let head = self.ground.rules.head(rule);
        let body = self.ground.open_literals(self.ground.rules.body(rule));
        if head.is_empty() {
            self.write(":- ");
            self.body(&body)?;
            return self.end(".");
        }
        self.separated(head.iter().copied(), " ; ", Self::literal)?;
        self.end_with_body(" :- ", &body)
    }

    fn choice(&mut self, choice: &Choice) -> Printed {
        self.bounded(choice.bounds, "", |this| {
            this.separated(&choice.elements, " ; ", |this, (atom, condition)| {
                this.literal(*atom)?;
                this.condition(condition)
            })
        })?;
        self.end_with_body(" :- ", &choice.body)
    }

    fn entry(&mut self, entry: Entry) -> Printed {
        match entry {
            Entry::Fact(_) => Ok(()),
            Entry::External(atom) => {
                self.write("#external ");
                self.literal(Literal::atom(atom))?;
                self.end(".")
            }
            Entry::Show(term, condition) => {
                self.write("#show ");
                self.names.write_term(&mut self.out, term)?;
                self.end_with_body(" : ", &self.members(&[condition]))
            }
            Entry::Cost(tuple, condition) => {
                self.write(":~ ");
                self.body(&[condition])?;
                for (at, &term) in self.ground.values.arguments(tuple).iter().enumerate() {
                    self.write([". [", "@"].get(at).unwrap_or(&","));
                    self.names.write_term(&mut self.out, term)?;
                }
                self.end("]")
            }
        }
    }

    /// No `#show` is needed if models show every atom.
    fn show_predicates(&mut self) -> Printed {
        let relations = &self.ground.atoms.relations;
        let shown = self.ground.shown_predicates.iter().map(|&number| &relations[number]);
        let shown = Vec::from_iter(shown.filter(|relation| !relation.rows.is_empty()));
        let derived = relations.iter().filter(|relation| !relation.rows.is_empty());
        if shown.len() == derived.count() && self.definitions.count == 0 {
            return Ok(());
        }
        if shown.is_empty() {
            return self.end("#show.");
        }
        for relation in shown {
            self.write("#show ");
            self.names.write_predicate(&mut self.out, &relation.predicate)?;
            self.end(&format!("/{}.", relation.predicate.arity))?;
        }
        Ok(())
    }

    fn end_with_body(&mut self, arrow: &str, body: &[Literal]) -> Printed {
        if !body.is_empty() {
            self.write(arrow);
            self.body(body)?;
        }
        self.end(".")
    }

    /// The literals, with each conjunction among them taken apart.
    fn members(&self, literals: &[Literal]) -> Literals {
        let mut members = Literals::new();
        for &literal in literals {
            let conjuncts = self.ground.conjuncts(literal);
            if conjuncts[..] == [literal] || self.ground.bounds(literal).is_some() {
                members.push(literal);
            } else {
                members.extend(self.members(&conjuncts));
            }
        }
        members
    }

    fn body(&mut self, literals: &[Literal]) -> Printed {
        let members = self.members(literals);
        if members.is_empty() {
            self.write("#true");
        }
        // A comma after a conditional literal would continue its condition.
        let has_condition = members.iter().any(|&member| self.as_conditional(member).is_some());
        self.separated(members, if has_condition { "; " } else { ", " }, Self::member)
    }

    fn member(&mut self, literal: Literal) -> Printed {
        if let Some((consequence, condition)) = self.as_conditional(literal) {
            self.literal(consequence)?;
            return self.condition(&condition);
        }
        if let Some((sum, bounds)) = self.ground.bounds(literal)
            && let Some(elements) = self.elements(sum)
        {
            self.sign(literal.sign());
            return self.aggregate(bounds, &elements);
        }
        self.literal(literal)
    }

    /// If it is a conjunction of atoms with signs.
    fn as_condition(&self, literal: Literal) -> Option<Literals> {
        let conjuncts = self.ground.conjuncts(literal);
        conjuncts.iter().all(|conjunct| conjunct.as_atom().is_some()).then_some(conjuncts)
    }

    fn as_conditional(&self, literal: Literal) -> Option<(Literal, Literals)> {
        match *self.ground.node(literal)? {
            Node::Implies([condition, consequence]) if literal.sign() == Sign::Plain => {
                Some((consequence, self.as_condition(condition)?))
            }
            _ => None,
        }
    }

    /// Each weight, with the conditions under one of which it counts.
    fn elements(&self, sum: SumId) -> Option<Vec<(i64, Vec<Literals>)>> {
        let element = |&(weight, counted): &(i64, Literal)| {
            let ways = match self.ground.node(counted) {
                Some(Node::Any(ways)) if counted.sign() == Sign::Plain => ways.to_vec(),
                _ => vec![counted],
            };
            Some((
                weight,
                ways.into_iter().map(|way| self.as_condition(way)).collect::<Option<_>>()?,
            ))
        };
        self.ground.formulas.sums[sum].iter().map(element).collect()
    }

    fn aggregate(&mut self, bounds: Bounds, elements: &[(i64, Vec<Literals>)]) -> Printed {
        fitting(elements.iter().map(|(weight, _)| weight.abs()).sum())?;
        let is_count = elements.iter().all(|(weight, _)| *weight == 1);
        let lone = |(_, ways): &(i64, Vec<Literals>)| match &ways[..] {
            [way] if way.len() == 1 => Some(way[0]),
            _ => None,
        };
        let literals: Option<Vec<Literal>> = elements.iter().map(lone).collect();
        // A set counts each literal once, so they must differ.
        if let Some(literals) = literals.filter(|all| is_count && all.is_sorted_by(|a, b| a < b)) {
            return self.bounded(bounds, "", |this| this.separated(literals, " ; ", Self::literal));
        }
        self.bounded(bounds, if is_count { "#count " } else { "#sum " }, |this| {
            this.separated(elements.iter().zip(1..), " ; ", |this, ((weight, ways), number)| {
                this.separated(ways, " ; ", |this, way| {
                    if !is_count {
                        this.write(format_args!("{weight},"));
                    }
                    this.write(number);
                    this.condition(way)
                })
            })
        })
    }

    /// Writes the bounds and the braces around what `elements` writes.
    fn bounded(
        &mut self,
        bounds: Bounds,
        function: &str,
        elements: impl FnOnce(&mut Self) -> Printed,
    ) -> Printed {
        let (before, after) = match (bounds.least, bounds.most, bounds.excluded) {
            (.., Some(excluded)) => (None, Some(("!=", excluded))),
            (Some(least), Some(most), _) if least == most => (None, Some(("=", most))),
            (least, Some(most), _) => (least, Some(("<=", most))),
            (least, None, _) => (None, least.map(|least| (">=", least))),
        };
        if let Some(least) = before {
            self.write(format_args!("{} <= ", fitting(least)?));
        }
        self.write(format_args!("{function}{{ "));
        elements(self)?;
        self.write(" }");
        if let Some((comparison, bound)) = after {
            self.write(format_args!(" {comparison} {}", fitting(bound)?));
        }
        Ok(())
    }

    fn condition(&mut self, literals: &[Literal]) -> Printed {
        if !literals.is_empty() {
            self.write(" : ");
        }
        self.separated(literals.iter().copied(), ", ", Self::literal)
    }

    fn sign(&mut self, sign: Sign) {
        self.write(match sign {
            Sign::Plain => "",
            Sign::Not => "not ",
            Sign::NotNot => "not not ",
        });
    }

    /// An atom with its sign. A formula is written as its auxiliary atom.
    fn literal(&mut self, literal: Literal) -> Printed {
        self.sign(literal.sign());
        let atom = self.definitions.literal(literal.unsigned())?;
        self.numbered(atom)
    }

    fn numbered(&mut self, literal: Numbered) -> Printed {
        self.sign(if literal < 0 { Sign::Not } else { Sign::Plain });
        let atom = literal.unsigned_abs() as usize - 1;
        match atom.checked_sub(self.ground.atom_count()) {
            None => self.names.write_atom(&mut self.out, atom as AtomId)?,
            Some(auxiliary) => self.write(format!("{}({})", self.names.prefix, auxiliary + 1)),
        }
        Ok(())
    }

    /// Writes the rules of the auxiliary atoms that are new.
    fn define(&mut self) -> Printed {
        for BasicRule { head, body } in std::mem::take(&mut self.definitions.pending) {
            self.separated(head, " ; ", Self::numbered)?;
            match body {
                Body::All(literals) if literals.is_empty() => {}
                Body::All(literals) => {
                    self.write(" :- ");
                    self.separated(literals, ", ", Self::numbered)?;
                }
                Body::AtLeast(bound, terms) => {
                    self.write(" :- #sum { ");
                    self.separated(terms.into_iter().zip(1..), " ; ", |this, (term, number)| {
                        let (literal, weight) = term;
                        this.write(format_args!("{weight},{number} : "));
                        this.numbered(literal)
                    })?;
                    self.write(format_args!(" }} >= {bound}"));
                }
            }
            self.end(".")?;
        }
        Ok(())
    }
}
