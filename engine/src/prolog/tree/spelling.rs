//! The text of goals and unifiers. The nth clause on a branch has the variables `X_n`, `Y_n`.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::goals::{GoalItem, GoalList, SldGoal};
use super::rules::SiteKind;
use super::search::SldSearch;
use crate::analysis::binding::ANONYMOUS;
use crate::prolog::Answer;
use crate::prolog::store::{Cell, HeapMark, TermWriter};
use crate::term::Name;

const LONGEST_TERM: usize = 200;
const MOST_GOALS: usize = 16;

pub(super) struct VariableNames {
    by_address: BTreeMap<usize, Name>,
    of_query: FxHashSet<Name>,
    /// How many clauses with variables lie on the branch.
    pub clause_uses: usize,
    unnamed: usize,
}

impl VariableNames {
    pub fn of_query(names: &[Name], variables: &[Cell]) -> Self {
        let named = variables.iter().zip(names).filter(|(_, name)| *name != ANONYMOUS);
        Self {
            by_address: named.map(|(variable, name)| (variable.value(), name.clone())).collect(),
            of_query: names.iter().cloned().collect(),
            clause_uses: 0,
            unnamed: 0,
        }
    }

    /// Names the variables of one more use of a clause, and returns those that are not `_`.
    pub fn of_clause(&mut self, names: &[Name], variables: &[Cell]) -> Vec<Cell> {
        self.clause_uses += usize::from(!names.is_empty());
        let mut named = Vec::new();
        for (&variable, name) in variables.iter().zip(names).filter(|(_, name)| *name != ANONYMOUS)
        {
            self.add(variable.value(), format!("{name}_{}", self.clause_uses));
            named.push(variable);
        }
        named
    }

    pub fn go_back(&mut self, mark: HeapMark, clause_uses: usize) {
        self.by_address.split_off(&mark.cells);
        self.clause_uses = clause_uses;
    }

    fn add(&mut self, address: usize, mut name: String) {
        while self.of_query.contains(&*name) {
            name.push('_');
        }
        self.by_address.insert(address, name.into());
    }

    fn get(&mut self, address: usize) -> Name {
        if !self.by_address.contains_key(&address) {
            self.unnamed += 1;
            self.add(address, format!("_{}", self.unnamed));
        }
        self.by_address[&address].clone()
    }
}

impl SldSearch<'_> {
    pub(super) fn term_text(&mut self, term: Cell) -> String {
        let operators = self.program.operators();
        let mut name = |address| self.names.get(address);
        TermWriter::new(&self.heap, &self.code.names, operators).excerpt(
            term,
            LONGEST_TERM,
            &mut name,
        )
    }

    fn goal_text(&mut self, goal: SldGoal) -> String {
        match &goal.site.kind {
            SiteKind::Not(query, _) | SiteKind::Test(query, _) => {
                let values: Vec<_> = self.heap.arguments(goal.term).collect();
                let mut texts = query.variables.clone();
                for term in query.body[0].terms() {
                    term.visit_variables(&mut |variable, _| {
                        if texts[variable.index()] != ANONYMOUS {
                            texts[variable.index()] =
                                self.term_text(values[variable.index()]).into();
                        }
                    });
                }
                query.body[0].display(&texts).to_string()
            }
            SiteKind::Atom(predicate) if predicate.negative => {
                format!("-{}", self.term_text(goal.term))
            }
            _ => self.term_text(goal.term),
        }
    }

    pub(super) fn goal_texts(&mut self, selected: Option<SldGoal>, rest: GoalList) -> Vec<String> {
        let later = self.items(rest).filter_map(|item| match item {
            GoalItem::Goal(goal) => Some(goal),
            _ => None,
        });
        let goals: Vec<_> = selected.into_iter().chain(later).take(MOST_GOALS + 1).collect();
        let mut texts: Vec<_> =
            goals.iter().take(MOST_GOALS).map(|&goal| self.goal_text(goal)).collect();
        if goals.len() > MOST_GOALS {
            texts.push("…".into());
        }
        texts
    }

    /// The first few unbound variables of the term.
    pub(super) fn variables_of(&mut self, term: Cell) -> Vec<Cell> {
        let mut variables = Vec::new();
        self.heap.find_variable(term, |variable| {
            if !variables.contains(&variable) {
                variables.push(variable);
            }
            variables.len() == MOST_GOALS
        });
        variables
    }

    /// What has become of those of the variables that are now bound.
    pub(super) fn unifier(&mut self, variables: &[Cell]) -> Vec<String> {
        let mut equations = Vec::new();
        for &variable in variables {
            if self.heap.resolve(variable) != variable {
                equations.push(format!(
                    "{} = {}",
                    self.names.get(variable.value()),
                    self.term_text(variable)
                ));
            }
        }
        equations
    }

    /// As the machine gives it.
    pub(super) fn current_answer(&self) -> Answer {
        let mut writer = TermWriter::new(&self.heap, &self.code.names, self.program.operators());
        let variables = self.rules.query.variables.iter().zip(&self.query_variables);
        let named =
            variables.take(self.rules.written_variables).filter(|(name, _)| *name != ANONYMOUS);
        Answer {
            bindings: named.map(|(name, &value)| (name.clone(), writer.text(value))).collect(),
            residuals: self.constraints().into_iter().map(|(_, goal)| writer.text(goal)).collect(),
            output: String::new(),
        }
    }
}
