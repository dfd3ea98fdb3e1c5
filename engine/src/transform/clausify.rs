//! From first-order formulas to clauses that have a model exactly when the formulas do.
//!
//! Size stays linear because two things get a name of their own: a side of an equivalence that
//! holds another equivalence, and a disjunct that would multiply out into too many clauses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::erase_sorts;
use super::fresh::FreshNames;
use crate::program::{
    Atom, Clause, Connective, Formula, NamedFormula, Origin, Program, Quantifier, Style, Term,
    TermKind, Variable,
};
use crate::term::Name;

/// A disjunction of conjunctions is multiplied out up to this many clauses.
const MAX_PRODUCT: usize = 8;
/// A disjunction with only one conjunction in it, as in `a => b & c`, up to this many.
const MAX_COPIES: usize = 24;

/// The program's own clauses, then those of its formulas with the conjectures negated.
///
/// Several conjectures must all hold, so it is their conjunction that is negated.
pub(crate) fn clausify(program: &Program) -> Vec<Clause> {
    let program = &*erase_sorts(program);
    let mut clauses = program.clauses.clone();
    if program.formulas.is_empty() {
        return clauses;
    }
    let mut names = FreshNames::default();
    program.visit_atoms(&mut |atom| names.avoid(atom));
    let conjectures: Vec<_> = program.formulas.iter().filter(|named| named.is_conjecture).collect();
    let mut some_conjecture_fails = Vec::new();
    for named in &program.formulas {
        let mut converter = Clausifier::new(named, &mut names);
        let mut cnf = converter.closed();
        if named.is_conjecture && conjectures.len() > 1 {
            some_conjecture_fails.push(converter.name_part(std::mem::take(&mut cnf)));
        }
        cnf.extend(converter.definitions());
        clauses.extend(cnf.into_iter().map(|literals| clause(named, literals)));
    }
    if conjectures.len() > 1 {
        clauses.push(clause(conjectures[0], some_conjecture_fails));
    }
    clauses
}

#[derive(Clone)]
struct SignedAtom {
    is_positive: bool,
    atom: Atom,
}

/// A conjunction of disjunctions.
type Cnf = Vec<Vec<SignedAtom>>;

struct Clausifier<'a> {
    named: &'a NamedFormula,
    names: &'a mut FreshNames,
    /// For each variable in scope: itself if it is universal, else its Skolem term.
    scope: Vec<Option<Term>>,
    /// The named sides of equivalences, by address, so that both signs share one name.
    sides: FxHashMap<*const Formula, Atom>,
    undefined_sides: Vec<(&'a Formula, Atom)>,
    definitions: Cnf,
}

impl<'a> Clausifier<'a> {
    fn new(named: &'a NamedFormula, names: &'a mut FreshNames) -> Self {
        Self {
            named,
            names,
            scope: vec![None; named.variables.len()],
            sides: FxHashMap::default(),
            undefined_sides: Vec::new(),
            definitions: Vec::new(),
        }
    }

    /// The whole formula, with any free variables read as universal.
    fn closed(&mut self) -> Cnf {
        let (formula, sign) = (&self.named.formula, !self.named.is_conjecture);
        self.quantified(sign, &free_variables(formula), formula, sign)
    }

    fn definitions(mut self) -> Cnf {
        while let Some((side, name)) = self.undefined_sides.pop() {
            let parameters: Vec<_> = name.arguments.iter().filter_map(Term::as_variable).collect();
            for sign in [true, false] {
                let clauses = self.quantified(true, &parameters, side, sign);
                self.define(SignedAtom { is_positive: sign, atom: name.clone() }, clauses);
            }
        }
        self.definitions
    }

    /// The clauses of the formula, or of its negation if `sign` is false.
    fn convert(&mut self, formula: &'a Formula, sign: bool) -> Cnf {
        match formula {
            Formula::Truth(value) if *value == sign => Vec::new(),
            Formula::Truth(_) => vec![Vec::new()],
            Formula::Atom(atom) => self.literal(atom, sign),
            Formula::Not(inner) => self.convert(inner, !sign),
            Formula::Quantified(quantifier, bound, inner) => {
                let variables: Vec<_> = bound.iter().map(|&(variable, _)| variable).collect();
                self.quantified((*quantifier == Quantifier::All) == sign, &variables, inner, sign)
            }
            Formula::Connected(Connective::Equivalent, sides) => self.equivalence(sides, sign),
            Formula::Connected(connective, parts) => {
                let mut converted = Vec::with_capacity(parts.len());
                for (at, part) in parts.iter().enumerate() {
                    let is_premise = *connective == Connective::Implies && at == 0;
                    converted.push(self.convert(part, sign != is_premise));
                }
                if (*connective == Connective::And) == sign {
                    converted.into_iter().flatten().collect()
                } else {
                    self.disjunction(converted)
                }
            }
        }
    }

    fn literal(&self, atom: &Atom, is_positive: bool) -> Cnf {
        let mut atom = atom.clone();
        for argument in &mut atom.arguments {
            replace_variables(argument, &mut |variable| {
                self.scope[variable.index()].as_ref().map(|value| value.kind.clone())
            });
        }
        vec![vec![SignedAtom { is_positive, atom }]]
    }

    fn quantified(
        &mut self,
        is_universal: bool,
        variables: &[Variable],
        inner: &'a Formula,
        sign: bool,
    ) -> Cnf {
        // A witness depends only on the universal variables that its own formula mentions.
        let parameters = (!is_universal && !variables.is_empty()).then(|| {
            let free = free_variables(inner);
            self.universals(free.iter().filter_map(|free| self.scope[free.index()].as_ref()))
        });
        for &variable in variables {
            let kind = match &parameters {
                None => TermKind::Variable(variable),
                Some(parameters) => {
                    TermKind::Function(self.names.next("sk"), parameters[..].into())
                }
            };
            self.scope[variable.index()] = Some(Term::new(self.named.span, kind));
        }
        let clauses = self.convert(inner, sign);
        variables.iter().for_each(|variable| self.scope[variable.index()] = None);
        clauses
    }

    fn equivalence(&mut self, sides: &'a [Formula], sign: bool) -> Cnf {
        let mut clauses = Vec::new();
        for left_sign in [false, true] {
            let left = self.side(&sides[0], left_sign);
            let right = self.side(&sides[1], left_sign != sign);
            clauses.extend(self.disjunction(vec![left, right]));
        }
        clauses
    }

    fn side(&mut self, side: &'a Formula, sign: bool) -> Cnf {
        if !has_equivalence(side) {
            return self.convert(side, sign);
        }
        let span = self.named.span;
        let name = self.sides.entry(side).or_insert_with(|| {
            let as_term = |variable| Term::new(span, TermKind::Variable(variable));
            let parameters = free_variables(side).into_iter().map(as_term).collect();
            let name = Atom::new(span, self.names.next("def"), parameters);
            self.undefined_sides.push((side, name.clone()));
            name
        });
        let name = name.clone();
        self.literal(&name, sign)
    }

    fn disjunction(&mut self, parts: Vec<Cnf>) -> Cnf {
        if parts.iter().any(Vec::is_empty) {
            return Vec::new();
        }
        let mut product = vec![Vec::new()];
        for mut part in parts {
            let most = if product.len() == 1 { MAX_COPIES } else { MAX_PRODUCT };
            if part.len() > 1 && product.len() * part.len() > most {
                part = vec![vec![self.name_part(part)]];
            }
            if let [only] = &part[..] {
                product.iter_mut().for_each(|clause| clause.extend_from_slice(only));
            } else {
                let pairs = product.iter().flat_map(|old| part.iter().map(move |new| (old, new)));
                product = pairs.map(|(old, new)| [&old[..], new].concat()).collect();
            }
        }
        product
    }

    /// A new literal that implies the clauses. Its sign keeps Horn formulas Horn.
    fn name_part(&mut self, part: Cnf) -> SignedAtom {
        let literals = || part.iter().flatten();
        let parameters = self.universals(literals().flat_map(|literal| &literal.atom.arguments));
        let name = SignedAtom {
            is_positive: literals().any(|literal| literal.is_positive),
            atom: Atom::new(self.named.span, self.names.next("def"), parameters),
        };
        self.define(name.clone(), part);
        name
    }

    fn define(&mut self, name: SignedAtom, clauses: Cnf) {
        let premise = SignedAtom { is_positive: !name.is_positive, ..name };
        for mut literals in clauses {
            literals.insert(0, premise.clone());
            self.definitions.push(literals);
        }
    }

    /// The variables in the terms that are now in scope, each once.
    fn universals<'t>(&self, terms: impl Iterator<Item = &'t Term>) -> Vec<Term> {
        let mut variables = Vec::new();
        terms.for_each(|term| term.visit_variables(&mut |variable, _| variables.push(variable)));
        variables.sort_unstable();
        variables.dedup();
        variables.iter().filter_map(|variable| self.scope[variable.index()].clone()).collect()
    }
}

fn has_equivalence(formula: &Formula) -> bool {
    match formula {
        Formula::Truth(_) | Formula::Atom(_) => false,
        Formula::Not(inner) | Formula::Quantified(_, _, inner) => has_equivalence(inner),
        Formula::Connected(connective, parts) => {
            *connective == Connective::Equivalent || parts.iter().any(has_equivalence)
        }
    }
}

fn free_variables(formula: &Formula) -> Vec<Variable> {
    // Each quantifier has variables of its own, so one set serves all scopes.
    let mut seen = FxHashSet::default();
    let mut free = Vec::new();
    let mut open = vec![formula];
    while let Some(next) = open.pop() {
        match next {
            Formula::Truth(_) => {}
            Formula::Atom(atom) => atom.arguments.iter().for_each(|argument| {
                argument.visit_variables(&mut |variable, _| {
                    if seen.insert(variable) {
                        free.push(variable);
                    }
                });
            }),
            Formula::Not(inner) => open.push(inner),
            Formula::Connected(_, parts) => open.extend(parts.iter().rev()),
            Formula::Quantified(_, bound, inner) => {
                seen.extend(bound.iter().map(|&(variable, _)| variable));
                open.push(inner);
            }
        }
    }
    free
}

fn replace_variables(term: &mut Term, value: &mut impl FnMut(Variable) -> Option<TermKind>) {
    match term.as_variable().and_then(&mut *value) {
        Some(kind) => term.kind = kind,
        None => term.children_mut().for_each(|child| replace_variables(child, value)),
    }
}

/// Gives the literals variables of their own, with names that differ.
fn clause(named: &NamedFormula, literals: Vec<SignedAtom>) -> Clause {
    let mut variables: Vec<Name> = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut taken = FxHashSet::default();
    let mut renumber = |old: Variable| {
        let new = numbers.entry(old).or_insert_with(|| {
            let mut name = named.variables[old.index()].clone();
            while !taken.insert(name.clone()) {
                name = smol_str::format_smolstr!("{name}_{}", variables.len());
            }
            variables.push(name);
            Variable(variables.len() as u32 - 1)
        });
        Some(TermKind::Variable(*new))
    };
    let (mut head, mut body) = (Vec::new(), Vec::new());
    for SignedAtom { is_positive, mut atom } in literals {
        atom.arguments.iter_mut().for_each(|argument| replace_variables(argument, &mut renumber));
        if is_positive { head.push(atom.into()) } else { body.push(atom.into()) }
    }
    Clause {
        span: named.span,
        origin: Origin::Derived,
        style: if body.is_empty() { Style::Bare } else { Style::Backward },
        arrow: None,
        name: Some(named.name.clone()),
        head,
        body,
        variables,
    }
}
