//! `swapped-arguments`: an atom that can never hold, and could if two of its arguments changed places.

use std::collections::BTreeMap;

use super::Checker;
use super::scope::{Scope, scopes};
use super::set::Values;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::Predicate;
use crate::program::asp::{Atom, Literal, Statement, Term, TermKind};

/// The heads of a predicate with more arguments are not compared with each other.
const MOST_ARGUMENTS: usize = 16;

pub(super) struct Swap<'a> {
    atom: &'a Atom,
    positions: [usize; 2],
    /// Says why the atom is wrong as it stands.
    label: String,
    /// How much more often the other statements have its variables in the new places.
    gain: isize,
}

impl<'a> Checker<'a> {
    /// Where two atoms disagree, either could be swapped. The likeliest comes last: that whose
    /// variables then stand in their usual places.
    pub(super) fn swaps_in(&self, scope: &Scope<'a>) -> Vec<Swap<'a>> {
        let mut found = Vec::from_iter(
            scope.atoms().flat_map(|(literal, atom)| self.swaps_of(scope, literal, atom)),
        );
        found.sort_by_key(|swap| swap.gain);
        found
    }

    fn swaps_of(&self, scope: &Scope, literal: &Literal, atom: &'a Atom) -> Vec<Swap<'a>> {
        let (arguments, predicate) = (&atom.pool[0], predicate(atom));
        let others = scope.binders_but(literal);
        let variables = self.values.variables(scope.statement, &others);
        let given = |at: usize| self.values.of(&arguments[at], &variables);
        let taken = |at: usize| self.values.at(&predicate, at);
        let misfits =
            Vec::from_iter((0..arguments.len()).filter(|&at| given(at).excludes(taken(at))));
        let (first, partners) = match misfits[..] {
            [first] => (
                first,
                Vec::from_iter(
                    (0..arguments.len()).filter(|&at| is_free(&arguments[at], given(at))),
                ),
            ),
            [first, second] => (first, vec![second]),
            _ => return Vec::new(),
        };
        let is_certain = misfits.iter().any(|&at| differ_in_kind(given(at), taken(at)));
        let are_sorts = misfits.len() == 2 && misfits.iter().all(|&at| taken(at).is_symbolic());
        let has_constant = misfits.iter().any(|&at| arguments[at].as_constant().is_some());
        // `p(X,Y), p(Y,X)` asks for symmetry, which the data need not have.
        let is_repeated = others.iter().any(|it| it.atom().is_some_and(|it| it.name == atom.name));
        let swap = |second: usize| {
            let fits = given(first).meets(taken(second)) && given(second).meets(taken(first));
            let gain = self.gain(scope.statement, atom, [first, second]);
            let is_likely = match misfits.len() {
                1 if is_certain => gain >= 0,
                1 => gain >= 2 && !is_repeated && taken(first).is_symbolic(),
                _ => is_certain || are_sorts && (gain >= 0 && !is_repeated || has_constant),
            };
            let label = format!(
                "`{}` is {}, but `{predicate}` has {} there",
                quote(self.program, arguments[first].span),
                self.examples(given(first)),
                self.examples(taken(first))
            );
            let positions = [first.min(second), first.max(second)];
            (fits && is_likely).then_some(Swap { atom, positions, label, gain })
        };
        partners.into_iter().filter_map(swap).collect()
    }

    fn gain(&self, statement: &Statement, atom: &Atom, [one, other]: [usize; 2]) -> isize {
        let usual = |from: usize, to| {
            self.naming.count(statement, &atom.pool[0][from], &predicate(atom), to) as isize
        };
        usual(one, other) + usual(other, one) - usual(one, one) - usual(other, other)
    }

    /// The reports for the swaps of each scope, and for heads that differ from all the others.
    pub(super) fn swapped_arguments(&self, mut swaps: Vec<Vec<Swap<'a>>>) -> Vec<Diagnostic> {
        let mut reports = Vec::new();
        for (predicate, heads) in self.heads() {
            reports.extend(odd_head(&heads).map(|swap| self.report(&swap, false)));
            // If most uses of a predicate disagree with its only head, that is what is wrong.
            let [only @ Head { is_derived: true, .. }] = &heads[..] else { continue };
            let is_use = |swap: &Swap| self::predicate(swap.atom) == predicate;
            let of_uses =
                Vec::from_iter(swaps.iter().filter_map(|all| all.iter().find(|it| is_use(it))));
            let uses = || {
                self.statements
                    .iter()
                    .flat_map(|it| it.tested_atoms())
                    .filter(|it| it.name == predicate.name)
            };
            if let [first, ..] = of_uses[..]
                && of_uses.iter().all(|swap| swap.positions == first.positions)
                && (2 * of_uses.len() > uses().count().max(2)
                    || self.gain(only.statement, only.atom, first.positions) > 2)
            {
                let label = "the other statements use it the other way round".into();
                reports.push(self.report(&Swap { atom: only.atom, label, ..*first }, false));
                swaps.retain(|all| !all.iter().any(is_use));
            }
        }
        for all in &swaps {
            let [others @ .., best] = &all[..] else { continue };
            reports.push(self.report(best, others.iter().all(|other| other.gain < best.gain)));
        }
        reports
    }

    fn heads(&self) -> BTreeMap<Predicate, Vec<Head<'a>>> {
        let mut heads = BTreeMap::<Predicate, Vec<Head>>::new();
        for scope in self.statements.iter().flat_map(|statement| scopes(statement)) {
            let variables = self.values.variables(scope.statement, &scope.binders);
            for &atom in scope.heads.iter().filter(|atom| atom.pool.len() == 1) {
                let values =
                    atom.pool[0].iter().map(|argument| self.values.of(argument, &variables));
                let head = Head {
                    statement: scope.statement,
                    atom,
                    kinds: kinds(values),
                    is_derived: !scope.binders.is_empty(),
                };
                heads.entry(predicate(atom)).or_default().push(head);
            }
        }
        heads
    }

    fn report(&self, swap: &Swap, is_clear: bool) -> Diagnostic {
        let spans = swap.positions.map(|at| swap.atom.pool[0][at].span);
        let [first, second] = spans.map(|span| quote(self.program, span));
        let message = format!(
            "`{first}` and `{second}` seem swapped in `{}`",
            quote(self.program, swap.atom.span)
        );
        let report = Diagnostic::new(Code::SwappedArguments, swap.atom.span, message)
            .with_label(&swap.label);
        let texts = spans.map(|span| self.program.sources.text(span));
        // The span of a term leaves out the brackets around it.
        if texts.iter().any(|text| text.matches('(').count() != text.matches(')').count()) {
            return report;
        }
        let edits = vec![Edit::replace(spans[0], texts[1]), Edit::replace(spans[1], texts[0])];
        report.with_ranked_fix(format!("Swap `{first}` and `{second}`"), edits, is_clear)
    }
}

struct Head<'a> {
    statement: &'a Statement,
    atom: &'a Atom,
    /// A bit for each argument that is a number. None if some argument may be a number or not.
    kinds: Option<u32>,
    is_derived: bool,
}

fn kinds(arguments: impl Iterator<Item = Values>) -> Option<u32> {
    arguments.enumerate().try_fold(0, |kinds, (at, values)| {
        let is_pure = values.is_numeric() || values.is_known() && !values.meets(Values::NUMBERS);
        (is_pure && at < MOST_ARGUMENTS).then(|| kinds | u32::from(values.is_numeric()) << at)
    })
}

/// The one head that has a number and a name where several others have a name and a number.
fn odd_head<'a>(heads: &[Head<'a>]) -> Option<Swap<'a>> {
    let [first, second, third, ..] = heads else { return None };
    let usual = if first.kinds == second.kinds { first.kinds } else { third.kinds }?;
    let mut others = heads.iter().filter(|head| head.kinds != Some(usual));
    let odd = others.next().filter(|_| others.next().is_none())?;
    let difference = odd.kinds? ^ usual;
    let is_swap = difference.count_ones() == 2 && (difference & usual).count_ones() == 1;
    is_swap.then(|| Swap {
        atom: odd.atom,
        positions: [difference.trailing_zeros(), difference.ilog2()].map(|at| at as usize),
        label: "the other heads have the number and the name the other way round".into(),
        gain: 0,
    })
}

fn differ_in_kind(one: Values, other: Values) -> bool {
    one.is_numeric() && !other.meets(one) && other.is_known()
        || other.is_numeric() && one.is_symbolic()
}

/// Whether the argument fits anywhere, since nothing else restricts it.
fn is_free(argument: &Term, values: Values) -> bool {
    matches!(argument.kind, TermKind::Variable(_)) && values.is_open()
}

fn predicate(atom: &Atom) -> Predicate {
    Predicate { name: atom.name.clone(), arity: atom.pool[0].len(), negative: atom.negative }
}
