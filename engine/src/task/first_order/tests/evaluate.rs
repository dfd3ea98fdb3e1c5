//! Evaluates the user's own formulas in a printed finite model, sharing nothing with the search.

use std::collections::HashMap;

use crate::program::{Atom, Connective, Formula, Program, Quantifier, Term, TermKind};

pub struct Structure<'a> {
    elements: Vec<&'a str>,
    values: HashMap<&'a str, &'a str>,
    atoms: &'a [String],
}

impl<'a> Structure<'a> {
    pub fn new(atoms: &'a [String]) -> Self {
        let values = atoms.iter().filter_map(|atom| atom.split_once('=')).collect();
        let elements =
            atoms.iter().filter_map(|atom| atom.strip_prefix("$element(")?.strip_suffix(')'));
        Self { elements: elements.collect(), values, atoms }
    }

    pub fn satisfies(&self, program: &Program) -> bool {
        let clauses_hold = program.clauses.iter().all(|clause| {
            let all: Vec<_> = (0..clause.variables.len()).collect();
            self.for_all(&all, &mut vec![""; all.len()], &|scope| {
                let holds = |atom| self.atom(atom, scope);
                clause.head.iter().any(|disjunct| disjunct.atoms.iter().all(holds))
                    || !clause.body.iter().filter_map(|literal| literal.positive()).all(holds)
            })
        });
        clauses_hold
            && program.formulas.iter().all(|named| {
                self.formula(&named.formula, &vec![""; named.variables.len()])
                    != named.is_conjecture
            })
    }

    fn for_all(
        &self,
        variables: &[usize],
        scope: &mut [&'a str],
        test: &dyn Fn(&[&'a str]) -> bool,
    ) -> bool {
        let Some((&first, rest)) = variables.split_first() else { return test(scope) };
        self.elements.iter().all(|element| {
            scope[first] = element;
            self.for_all(rest, scope, test)
        })
    }

    fn formula(&self, formula: &Formula, scope: &[&'a str]) -> bool {
        let holds = |part| self.formula(part, scope);
        match formula {
            Formula::Truth(value) => *value,
            Formula::Atom(atom) => self.atom(atom, scope),
            Formula::Not(inner) => !holds(inner),
            Formula::Connected(Connective::And, parts) => parts.iter().all(holds),
            Formula::Connected(Connective::Or, parts) => parts.iter().any(holds),
            Formula::Connected(Connective::Implies, parts) => !holds(&parts[0]) || holds(&parts[1]),
            Formula::Connected(Connective::Equivalent, parts) => {
                holds(&parts[0]) == holds(&parts[1])
            }
            Formula::Quantified(quantifier, bound, inner) => {
                let variables: Vec<_> =
                    bound.iter().map(|(variable, _)| variable.index()).collect();
                let wanted = *quantifier == Quantifier::All;
                let test = |scope: &[&'a str]| self.formula(inner, scope) == wanted;
                self.for_all(&variables, &mut scope.to_vec(), &test) == wanted
            }
        }
    }

    fn atom(&self, atom: &Atom, scope: &[&'a str]) -> bool {
        match &atom.arguments[..] {
            [left, right] if atom.name == Atom::EQUALITY => {
                self.term(left, scope) == self.term(right, scope)
            }
            arguments => self.atoms.contains(&self.applied(&atom.name, arguments, scope)),
        }
    }

    /// A function that the model does not list is in no clause, so any value will do.
    fn term(&self, term: &Term, scope: &[&'a str]) -> &'a str {
        match &term.kind {
            TermKind::Function(name, arguments) => {
                self.values.get(&*self.applied(name, arguments, scope)).unwrap_or(&"@1")
            }
            _ => scope[term.as_variable().unwrap().index()],
        }
    }

    fn applied(&self, name: &str, arguments: &[Term], scope: &[&'a str]) -> String {
        let values: Vec<_> = arguments.iter().map(|argument| self.term(argument, scope)).collect();
        if values.is_empty() { name.into() } else { format!("{name}({})", values.join(",")) }
    }
}
