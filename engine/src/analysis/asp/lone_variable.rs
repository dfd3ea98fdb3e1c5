//! `singleton-variable`, for a lone variable that looks like a slip for another of its statement.
//!
//! Many authors name a variable that they do not need, so standing alone is not enough.

use crate::analysis::naming::{Naming, lone_variables, main_variable};
use crate::analysis::near::is_slip;
use crate::analysis::variable_fix::{MOST_VARIABLES, stem};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::Variable;
use crate::program::asp::{Atom, Sign, Statement, TermKind};
use crate::source::Span;
use crate::term::Name;

/// A lone variable that is an argument of a positive atom.
struct Lone<'a> {
    variable: Variable,
    span: Span,
    atom: &'a Atom,
    position: usize,
}

/// Why one variable seems a slip for another. The greater is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Signs {
    is_near: bool,
    /// No other statement has the written name.
    is_new: bool,
    /// How many other statements have the other variable at this argument.
    habit: usize,
}

pub(super) fn lone_variable(statement: &Statement, naming: &Naming) -> Option<Diagnostic> {
    if statement.variables.len() > MOST_VARIABLES {
        return None;
    }
    let mut checker =
        Checker { statement, naming, lone: lone_variables(statement), arguments: Vec::new() };
    checker.arguments = checker.lone_arguments();
    let variables = (0..statement.variables.len() as u32).map(Variable);
    let pairs =
        checker.arguments.iter().flat_map(|lone| variables.clone().map(move |meant| (lone, meant)));
    let slips = pairs.filter_map(|(lone, meant)| Some((checker.signs(lone, meant)?, lone, meant)));
    let (signs, lone, meant) = slips.max_by_key(|&(signs, ..)| signs)?;
    let (written, meant) = (checker.name(lone.variable), checker.name(meant));
    let replace = |text: &str| vec![Edit::replace(lone.span, text)];
    let report = Diagnostic::new(
        Code::SingletonVariable,
        lone.span,
        format!("`{written}` is used only once"),
    )
    .with_help(format!("write `{meant}` if you meant that variable, or `_` if any value will do"))
    .with_ranked_fix(format!("Change to `{meant}`"), replace(meant), signs.is_near);
    Some(report.with_fix(format!("Replace `{written}` with `_`"), replace("_")))
}

struct Checker<'a> {
    statement: &'a Statement,
    naming: &'a Naming<'a>,
    lone: Vec<(Variable, Span)>,
    arguments: Vec<Lone<'a>>,
}

impl<'a> Checker<'a> {
    fn lone_arguments(&self) -> Vec<Lone<'a>> {
        let positive = self.statement.premises().filter(|literal| literal.sign == Sign::Plain);
        let mut found = Vec::new();
        for atom in positive.filter_map(|it| it.atom()).filter(|atom| atom.pool.len() == 1) {
            for (position, argument) in atom.pool[0].iter().enumerate() {
                let lone = self.lone.iter().find(|(it, _)| Some(*it) == main_variable(argument));
                found.extend(lone.map(|&(variable, span)| Lone { variable, span, atom, position }));
            }
        }
        found
    }

    /// None unless `lone` is most likely a slip for `meant`.
    fn signs(&self, lone: &Lone, meant: Variable) -> Option<Signs> {
        let (written, other) = (self.name(lone.variable), self.name(meant));
        let predicate = lone.atom.predicates().next()?;
        let habit = |name| self.naming.count_name(self.statement, name, &predicate, lone.position);
        let is_beside =
            lone.atom.pool[0].iter().any(|it| it.any(&|it| it.kind == TermKind::Variable(meant)));
        let is_other_lone = self.lone.iter().any(|&(it, _)| it == meant);
        let other_atom = self.arguments.iter().find(|it| it.variable == meant).map(|it| it.atom);
        // A lone variable that no atom binds is unsafe, and is reported as that.
        if is_beside
            || other.starts_with('_')
            || habit(written) > 0
            || is_other_lone && other_atom.is_none()
        {
            return None;
        }
        // `XX` is how some write a second `X`.
        if written.len() > 1 && written.bytes().all(|letter| letter == written.as_bytes()[0]) {
            return None;
        }
        let is_new = self.naming.is_in_one_statement(written);
        let is_unusual = self.naming.has_few_lone_variables();
        let signs = Signs { is_near: is_slip(written, other), is_new, habit: habit(other) };
        // `go(R,D,T), go(R,E,T-1)` has two directions on purpose, but `Day` may be `D`.
        let rest = written.strip_prefix(&**other);
        let is_spelt_out = rest.is_some_and(|rest| rest.starts_with(char::is_lowercase));
        let is_second = self.has_in_like_atom(lone, meant) && !signs.is_near && !is_spelt_out;
        let is_numbered = stem(other) == stem(written);
        if is_numbered && !(is_new && is_unusual && is_other_lone)
            || is_second && !(is_new && is_unusual)
        {
            return None;
        }
        let is_cut_off =
            [Some(lone.atom), other_atom].iter().flatten().any(|it| it.pool[0].len() == 1);
        let count = [is_new, is_other_lone, is_unusual].into_iter().filter(|&sign| sign).count();
        let needed = match (signs.habit > 0, signs.is_near && is_new) {
            (true, true) => 1,
            (true, false) | (false, true) => 2,
            (false, false) if is_cut_off => 3,
            (false, false) => return None,
        };
        (count >= needed).then_some(signs)
    }

    /// Whether another atom of the same predicate has `other` at the same argument.
    fn has_in_like_atom(&self, lone: &Lone, other: Variable) -> bool {
        let atoms = self.statement.premises().filter_map(|literal| literal.atom());
        let alike = atoms.filter(|atom| atom.name == lone.atom.name);
        alike
            .filter_map(|atom| atom.pool[0].get(lone.position))
            .any(|it| main_variable(it) == Some(other))
    }

    fn name(&self, variable: Variable) -> &'a Name {
        &self.statement.variables[variable.index()]
    }
}
