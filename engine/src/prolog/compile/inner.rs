//! A body that is written inside `findall/3` and the like is compiled as a clause of its own. It then
//! runs as fast as any other, and an error in it has its own place.

use super::Namespace;
use super::clause::ClauseCompiler;
use crate::program::{Atom, Control, Literal, LiteralKind, Term, TermKind};
use crate::prolog::builtin::COMPARISONS;
use crate::prolog::store::{Cell, TermPattern};

impl<'t> ClauseCompiler<'_, '_, 't> {
    /// The arguments of a call from the program to the library.
    pub fn library_arguments(&mut self, call: &'t Atom) -> Box<[TermPattern]> {
        let goals: &[usize] = match (&*call.name, call.arguments.len()) {
            ("forall", 2) => &[0, 1],
            ("findall", 3 | 4) | ("aggregate_all", 3) => &[1],
            ("once" | "ignore", 1) | ("catch", 3) => &[0],
            _ => &[],
        };
        let pattern = |(at, argument): (usize, &'t Term)| match (goals.contains(&at)
            && gains_by_compiling(argument))
        .then(|| body(argument))
        .flatten()
        {
            Some(body) => self.inner_goal(argument, &body),
            None => self.pattern(argument),
        };
        call.arguments.iter().enumerate().map(pattern).collect()
    }

    /// A goal that runs the body as a procedure, whose arguments are its variables.
    fn inner_goal(&mut self, goal: &'t Term, body: &[Literal]) -> TermPattern {
        let mut variables = Vec::new();
        goal.visit(&mut |term| variables.extend(term.as_variable().map(|_| term)));
        variables.sort_by_key(|term| term.as_variable());
        variables.dedup_by_key(|term| term.as_variable());
        let parameters = Vec::from_iter(variables.iter().map(|&term| term.clone()));
        let mut inner = ClauseCompiler::new(self.compiler, self.scope);
        let head = inner.patterns(&parameters);
        inner.prolog_body(body, &parameters);
        let clause = inner.finish(head, goal.span);
        let procedure =
            TermPattern::Constant(Cell::count(self.compiler.add_clauses(0, vec![clause])));
        let arguments = variables.into_iter().map(|variable| self.pattern(variable)).collect();
        let arguments = self.structure("variables", arguments);
        self.compiler.mention("$run");
        let run = Cell::functor(self.compiler.symbol(Namespace::Library, "$run"), 2);
        TermPattern::Structure(run, Box::new([procedure, arguments]))
    }
}

fn gains_by_compiling(goal: &Term) -> bool {
    let TermKind::Function(name, _) = &goal.kind else { return false };
    matches!(&**name, "," | ";" | "->" | "\\+" | "is") || COMPARISONS.iter().any(|it| name == it.1)
}

/// None if a part cannot be called, or is a variable, which may turn out to hold a cut.
fn body(goal: &Term) -> Option<Vec<Literal>> {
    let TermKind::Function(name, arguments) = &goal.kind else {
        return None;
    };
    let (control, parts) = match (name.as_str(), &arguments[..]) {
        ("true", []) => return Some(Vec::new()),
        (",", [first, second]) => return Some([body(first)?, body(second)?].concat()),
        ("!", []) => (Control::Cut, Vec::new()),
        ("\\+", [inner]) => (Control::Not, vec![inner]),
        ("->", [test, then]) => (Control::IfThenElse, vec![test, then]),
        (";", [left, right]) => match &left.kind {
            TermKind::Function(arrow, _) if arrow == "*->" => return None,
            TermKind::Function(arrow, sides) if arrow == "->" && sides.len() == 2 => {
                (Control::IfThenElse, vec![&sides[0], &sides[1], right])
            }
            _ => (Control::Or, vec![left, right]),
        },
        ("[]", []) => return None,
        _ => return Some(vec![Atom::new(goal.span, name.clone(), arguments.to_vec()).into()]),
    };
    let parts = parts.into_iter().map(body).collect::<Option<_>>()?;
    Some(vec![Literal::new(goal.span, LiteralKind::Control(control, parts))])
}
