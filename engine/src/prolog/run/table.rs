//! Tabling, by passes to a fixpoint.
//!
//! A call that is a variant of one being evaluated takes the answers found so far. Tables that need
//! each other are found as in Tarjan's algorithm, and the oldest of them is evaluated again and again
//! until no reader has missed an answer. The loop itself is `'$tabled'/2` in `library.pl`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::choice::{ChoicePoint, Untried};
use super::{Continuation, Execution, Proceeds};
use crate::budget::Halt;
use crate::diagnostic::Code;
use crate::prolog::store::{Cell, Record};

#[derive(Default)]
pub(super) struct Tables {
    numbers: FxHashMap<Record, usize>,
    all: Vec<AnswerTable>,
    /// The tables that have been entered in the current passes, and are not complete.
    open: Vec<usize>,
    evaluations: Vec<Evaluation>,
}

#[derive(Default)]
struct AnswerTable {
    state: TableState,
    answers: Vec<Record>,
    known: FxHashSet<Record>,
    /// Whether a reader has come to the end of the answers in this pass.
    is_read: bool,
    /// Whether an answer came after that.
    is_missed: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum TableState {
    #[default]
    Unevaluated,
    /// With its position among the open tables.
    Open(usize),
    Complete,
}

struct Evaluation {
    position: usize,
    /// The position of the oldest open table that it needs.
    oldest: usize,
    /// How many choice points there were when it began.
    height: usize,
}

impl Tables {
    pub fn is_evaluating(&self) -> bool {
        !self.evaluations.is_empty()
    }

    fn need(&mut self, position: usize) {
        if let Some(evaluation) = self.evaluations.last_mut() {
            evaluation.oldest = evaluation.oldest.min(position);
        }
    }

    /// Ends a pass of the newest evaluation. Returns whether it needs another.
    pub fn end_pass(&mut self) -> bool {
        let Some(evaluation) = self.evaluations.pop() else { return false };
        if evaluation.oldest < evaluation.position {
            self.need(evaluation.oldest);
            return false;
        }
        let leader = self.open[evaluation.position];
        let repeats =
            self.open[evaluation.position..].iter().any(|&member| self.all[member].is_missed);
        for member in self.open.drain(evaluation.position..) {
            let table = &mut self.all[member];
            (table.is_read, table.is_missed) = (false, false);
            table.state = if repeats { TableState::Unevaluated } else { TableState::Complete };
            if !repeats {
                table.known = FxHashSet::default();
            }
        }
        if repeats {
            self.begin(leader, evaluation.height);
        }
        repeats
    }

    fn begin(&mut self, table: usize, height: usize) {
        let position = self.open.len();
        self.open.push(table);
        self.all[table].state = TableState::Open(position);
        self.evaluations.push(Evaluation { position, oldest: position, height });
    }
}

impl Execution<'_> {
    /// Gives the goal's table, and 1 if it is to be evaluated now, or else 0.
    pub(super) fn enter_table(&mut self, goal: Cell, table: Cell, is_new: Cell) -> Proceeds {
        let (variant, tables) = (self.record(goal)?, &mut self.tables);
        let number = *tables.numbers.entry(variant).or_insert_with_key(|variant| {
            self.record_bytes += variant.bytes() + 2 * size_of::<AnswerTable>();
            tables.all.push(AnswerTable::default());
            tables.all.len() - 1
        });
        let state = tables.all[number].state;
        match state {
            TableState::Unevaluated => tables.begin(number, self.choices.len()),
            TableState::Open(position) => tables.need(position),
            TableState::Complete => {}
        }
        Ok(self.heap.unify(table, Cell::count(number))
            && self.heap.unify(is_new, Cell::count(usize::from(state == TableState::Unevaluated))))
    }

    pub(super) fn add_answer(&mut self, table: usize, goal: Cell) -> Proceeds {
        let (answer, table) = (self.record(goal)?, &mut self.tables.all[table]);
        if table.known.insert(answer.clone()) {
            self.record_bytes += answer.bytes();
            table.answers.push(answer);
            table.is_missed |= table.is_read;
        }
        Ok(true)
    }

    pub(super) fn answers(&mut self, table: usize, goal: Cell, next: Continuation) -> Proceeds {
        let is_condition = |choice: &ChoicePoint| matches!(choice.alternative, Untried::Otherwise);
        if self.tables.all[table].state != TableState::Complete
            && let Some(evaluation) = self.tables.evaluations.last()
            && self.choices[evaluation.height..].iter().any(is_condition)
        {
            return Err(self.incomplete("`\\+`, a condition or `findall/3`"));
        }
        self.arguments.clear();
        self.arguments.push(goal);
        Ok(self.answer_from(table, 0, next))
    }

    /// Unifies the one argument with each answer in turn, those that are added meanwhile too.
    pub(super) fn answer_from(&mut self, table: usize, number: usize, next: Continuation) -> bool {
        let source = &mut self.tables.all[table];
        let Some(answer) = source.answers.get(number).cloned() else {
            source.is_read = true;
            return false;
        };
        if source.state != TableState::Complete || number + 1 < source.answers.len() {
            self.push_choice(
                Untried::Answers { table, number: number + 1 },
                next,
                self.heap.mark(),
            );
        }
        let answer = self.heap.restore(&answer);
        self.heap.unify(self.arguments[0], answer) && self.go_to(next)
    }

    pub(super) fn check_cut(&self, height: usize) -> Result<(), Box<Halt>> {
        let reads_open_table = |choice: &ChoicePoint| matches!(choice.alternative, Untried::Answers { table, .. } if self.tables.all[table].state != TableState::Complete);
        if self.choices[height..].iter().any(reads_open_table) {
            Err(self.incomplete("a cut"))
        } else {
            Ok(())
        }
    }

    fn incomplete(&self, construct: &str) -> Box<Halt> {
        self.error(
            Code::Unsupported,
            &format!("a tabled predicate cannot recurse through {construct}"),
        )
    }
}
