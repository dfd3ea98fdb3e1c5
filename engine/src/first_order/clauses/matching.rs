//! One-way unification. The target's variables are never bound, so pattern and target need not be
//! renamed apart.

use super::{Bank, Term};

#[derive(Debug, Default)]
pub(crate) struct Matcher {
    values: Vec<Option<Term>>,
    trail: Vec<usize>,
}

impl Matcher {
    /// Extends the bindings so that the pattern becomes the target. A failure may leave some.
    pub fn matches(&mut self, bank: &Bank, pattern: Term, target: Term) -> bool {
        if let Some(number) = pattern.as_variable() {
            return self.bind(number, target);
        }
        if bank.is_ground(pattern) || target.is_variable() {
            return pattern == target;
        }
        bank.symbol(pattern) == bank.symbol(target)
            && bank.size(pattern) <= bank.size(target)
            && std::iter::zip(bank.arguments(pattern), bank.arguments(target))
                .all(|(&pattern, &target)| self.matches(bank, pattern, target))
    }

    #[inline]
    fn bind(&mut self, number: usize, target: Term) -> bool {
        if number >= self.values.len() {
            self.values.resize(number + 1, None);
        }
        let value = self.values[number].get_or_insert_with(|| {
            self.trail.push(number);
            target
        });
        *value == target
    }

    #[inline]
    pub fn value(&self, number: usize) -> Option<Term> {
        self.values.get(number).copied().flatten()
    }

    /// Each variable that has a value, by number.
    pub fn bindings(&self) -> impl Iterator<Item = (usize, Term)> {
        self.trail.iter().filter_map(|&number| Some((number, self.value(number)?)))
    }

    /// Whether every variable of the pattern has a value.
    pub fn binds(&self, bank: &Bank, pattern: Term) -> bool {
        let mut is_bound = true;
        bank.visit_variables(pattern, &mut |number| is_bound &= self.value(number).is_some());
        is_bound
    }

    /// Whether the bindings only give variables other numbers.
    pub fn is_renaming(&self) -> bool {
        let mut values: Vec<_> = self.trail.iter().filter_map(|&bound| self.value(bound)).collect();
        values.sort_unstable();
        values.iter().all(|value| value.is_variable()) && values.windows(2).all(|it| it[0] != it[1])
    }

    pub fn instance(&self, bank: &mut Bank, pattern: Term) -> Term {
        bank.substitute(pattern, &mut |number| self.value(number).unwrap_or(Term::variable(number)))
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|number| self.values[number] = None);
    }
}
