//! Tabling, by suspension.
//!
//! A call to a table that is not complete becomes a consumer: the rest of its clause is put aside, and
//! is resumed once for each answer. Tables that need each other are found as in Tarjan's algorithm,
//! and the oldest of them resumes their consumers. The loop itself is in `library/tabling.pl`.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::choice::{ChoicePoint, Untried};
use super::suspension::Suspension;
use super::{Continuation, Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, Record};

#[derive(Default)]
pub(super) struct Tables {
    numbers: FxHashMap<Record, usize>,
    all: Vec<AnswerTable>,
    /// The tables that are not complete, oldest first.
    open: Vec<usize>,
    evaluations: Vec<Evaluation>,
    pub bytes: usize,
}

enum AnswerTable {
    Open(Box<OpenTable>),
    Complete(Rc<[Record]>),
    /// An exception has left its evaluation.
    Abandoned,
}

#[derive(Default)]
struct OpenTable {
    /// Among the open tables.
    position: usize,
    /// None where a better answer has replaced it.
    answers: Vec<Option<Record>>,
    /// The number of the answer for each key. Without modes, an answer is its own key.
    known: FxHashMap<Record, usize>,
    consumers: Vec<Consumer>,
}

struct Consumer {
    suspension: Rc<Suspension>,
    /// How many answers it has had.
    seen: usize,
    is_scheduled: bool,
}

struct Evaluation {
    position: usize,
    /// The position of the oldest open table that it needs.
    oldest: usize,
    /// How many choice points there were when it began.
    height: usize,
    /// The consumers that have answers to see, by their table and their number.
    scheduled: VecDeque<(usize, usize)>,
}

impl Tables {
    /// Whether cutting back to this height would end an evaluation.
    pub fn is_evaluating_above(&self, height: usize) -> bool {
        self.evaluations.last().is_some_and(|evaluation| evaluation.height >= height)
    }

    fn open_table(&mut self, table: usize) -> Option<&mut OpenTable> {
        match &mut self.all[table] {
            AnswerTable::Open(open) => Some(open),
            _ => None,
        }
    }

    /// Whether the newest evaluation needs no older table, and has a consumer to resume.
    pub fn has_work(&self) -> bool {
        let newest = self.evaluations.last();
        newest.is_some_and(|it| it.oldest == it.position && !it.scheduled.is_empty())
    }

    /// Completes the tables of the newest evaluation, or leaves them to the one before.
    pub fn end_evaluation(&mut self) {
        let Some(mut ended) = self.evaluations.pop() else { return };
        if let Some(outer) = self.evaluations.last_mut().filter(|_| ended.oldest < ended.position) {
            outer.oldest = outer.oldest.min(ended.oldest);
            outer.scheduled.append(&mut ended.scheduled);
            return;
        }
        for table in self.open.split_off(ended.position) {
            let open = self.open_table(table).map(std::mem::take).unwrap_or_default();
            self.bytes -= open.consumers.iter().map(|it| it.suspension.bytes()).sum::<usize>();
            self.all[table] = AnswerTable::Complete(open.answers.into_iter().flatten().collect());
        }
    }

    /// Drops the evaluations that began once there were so many choice points.
    pub fn abandon_above(&mut self, height: usize) {
        while let Some(ended) = self.evaluations.pop_if(|it| it.height >= height) {
            for table in self.open.split_off(ended.position) {
                self.all[table] = AnswerTable::Abandoned;
            }
        }
    }

    /// False while a table is being evaluated.
    pub fn abolish(&mut self) -> bool {
        if self.evaluations.is_empty() {
            *self = Self::default();
        }
        self.evaluations.is_empty()
    }

    fn schedule(&mut self, table: usize, consumers: std::ops::RangeFrom<usize>) {
        let (AnswerTable::Open(open), Some(evaluation)) =
            (&mut self.all[table], self.evaluations.last_mut())
        else {
            return;
        };
        for (number, consumer) in consumers.clone().zip(&mut open.consumers[consumers]) {
            if consumer.seen < open.answers.len() && !consumer.is_scheduled {
                consumer.is_scheduled = true;
                evaluation.scheduled.push_back((table, number));
            }
        }
    }

    /// The next consumer, with an answer that it has not seen.
    fn next_resumption(&mut self) -> Option<(Rc<Suspension>, Record)> {
        let scheduled = &mut self.evaluations.last_mut()?.scheduled;
        let (table, number) = scheduled.pop_front()?;
        let AnswerTable::Open(open) = &mut self.all[table] else { return None };
        let consumer = &mut open.consumers[number];
        consumer.seen += 1;
        consumer.is_scheduled = consumer.seen < open.answers.len();
        if consumer.is_scheduled {
            scheduled.push_front((table, number));
        }
        Some((consumer.suspension.clone(), open.answers[consumer.seen - 1].clone()?))
    }
}

impl Execution<'_> {
    /// Gives the goal's table, and 1 if it is to be evaluated now, or else 0.
    pub(super) fn enter_table(&mut self, goal: Cell, table: Cell, is_new: Cell) -> Proceeds {
        let (variant, tables) = (self.plain_record(goal)?, &mut self.tables);
        let fresh = tables.all.len();
        let bytes = variant.bytes() + 2 * size_of::<OpenTable>();
        let number = tables.numbers.entry(variant).or_insert(fresh);
        if matches!(tables.all.get(*number), None | Some(AnswerTable::Abandoned)) {
            let (position, height) = (tables.open.len(), self.choices.len());
            (*number, tables.bytes) = (fresh, tables.bytes + bytes);
            tables
                .all
                .push(AnswerTable::Open(Box::new(OpenTable { position, ..Default::default() })));
            tables.open.push(fresh);
            let scheduled = VecDeque::new();
            tables.evaluations.push(Evaluation { position, oldest: position, height, scheduled });
        }
        Ok(self.heap.unify(table, Cell::count(*number))
            && self.heap.unify(is_new, Cell::count(usize::from(*number == fresh))))
    }

    /// Adds the answer if it is new. With a key, it replaces the answer for that.
    pub(super) fn add_answer(&mut self, table: usize, key: Option<Cell>, goal: Cell) -> Proceeds {
        let answer = self.plain_record(goal)?;
        let key = key.map(|key| self.record(key)).transpose()?;
        let Some(open) = self.tables.open_table(table) else { return Ok(true) };
        if key.is_none() && open.known.contains_key(&answer) {
            return Ok(true);
        }
        let bytes = answer.bytes();
        if let Some(old) =
            open.known.insert(key.unwrap_or_else(|| answer.clone()), open.answers.len())
        {
            open.answers[old] = None;
        }
        open.answers.push(Some(answer));
        self.tables.bytes += bytes;
        self.tables.schedule(table, 0..);
        Ok(true)
    }

    pub(super) fn best_answer(&mut self, table: usize, key: Cell, answer: Cell) -> Proceeds {
        let key = self.record(key)?;
        let open = self.tables.open_table(table);
        let Some(best) = open.and_then(|open| open.answers[*open.known.get(&key)?].clone()) else {
            return Ok(false);
        };
        let best = self.heap.restore(&best);
        Ok(self.heap.unify(answer, best))
    }

    pub(super) fn answers(&mut self, table: usize, goal: Cell, next: Continuation) -> Proceeds {
        if let AnswerTable::Complete(answers) = &self.tables.all[table] {
            self.arguments.clear();
            self.arguments.push(goal);
            return Ok(self.answer_from(answers.clone(), 0, next));
        }
        let height = self.tables.evaluations.last().map_or(0, |evaluation| evaluation.height);
        let is_condition = |choice: &ChoicePoint| {
            matches!(choice.alternative, Untried::Otherwise | Untried::Catch { .. })
        };
        if self.choices[height..].iter().any(is_condition) {
            return Err(self.incomplete("`\\+`, a condition, `findall/3` or `catch/3`"));
        }
        let suspension = Rc::new(self.suspend(goal, next)?);
        self.tables.bytes += suspension.bytes();
        let Some(open) = self.tables.open_table(table) else { return Ok(false) };
        let (position, number) = (open.position, open.consumers.len());
        open.consumers.push(Consumer { suspension, seen: 0, is_scheduled: false });
        if let Some(evaluation) = self.tables.evaluations.last_mut() {
            evaluation.oldest = evaluation.oldest.min(position);
        }
        self.tables.schedule(table, number..);
        Ok(false)
    }

    /// Unifies the one argument with each answer in turn.
    pub(super) fn answer_from(
        &mut self,
        answers: Rc<[Record]>,
        at: usize,
        next: Continuation,
    ) -> bool {
        let Some(answer) = answers.get(at).cloned() else { return false };
        if at + 1 < answers.len() {
            self.push_choice(Untried::Answers(answers, at + 1), next, self.heap.mark());
        }
        self.heap.unify_record(&answer, self.arguments[0]) && self.go_to(next)
    }

    pub(super) fn resume_consumer(&mut self, next: Continuation) -> bool {
        let Some((suspension, answer)) = self.tables.next_resumption() else { return false };
        let goal = self.revive(&suspension, next);
        self.heap.unify_record(&answer, goal)
    }

    pub(super) fn plain_record(&mut self, term: Cell) -> Result<Record, Raised> {
        if self.heap.has_attributed_variable(term) {
            return Err(self.unsupported("a table cannot hold a variable with constraints"));
        }
        self.record(term)
    }

    pub(super) fn incomplete(&self, construct: &str) -> Raised {
        self.unsupported(&format!("a tabled predicate cannot recurse through {construct}"))
    }
}
