//! Finds a program's plunit tests, and runs them.

use super::Rule;
use super::code::ProcedureId;
use super::compile::Compiler;
use super::load::load;
use super::run::Execution;
use super::source::TermBuilder;
use super::store::Cell;
use super::world::World;
use crate::budget::{Budget, Halt, Stop};
use crate::diagnostic::Diagnostic;
use crate::program::{Clause, DoubleQuotes, Program, Query, Term, TermKind};
use crate::source::Span;
use crate::term::split_module;

/// What stands between `begin_tests` and `end_tests`.
pub struct Unit<'p> {
    pub name: String,
    pub begin: &'p Query,
    pub tests: Vec<Test<'p>>,
    options: Option<&'p Term>,
    span: Span,
}

pub struct Test<'p> {
    pub name: String,
    pub clause: &'p Clause,
    options: Option<&'p Term>,
}

impl Test<'_> {
    /// The text of its body and of its check, unless an option changes how that is run or judged.
    pub fn goal(&self, program: &Program) -> Option<String> {
        let options = self.options.map_or(&[][..], |options| match &options.kind {
            TermKind::List(items, None) => items,
            _ => std::slice::from_ref(options),
        });
        let mut goals = vec![self.clause.body.first()?.span.to(self.clause.body.last()?.span)];
        for option in options {
            let TermKind::Function(name, arguments) = &option.kind else { return None };
            match (name.as_str(), &arguments[..]) {
                ("true", [check]) => goals.push(check.span),
                ("=" | "==" | "=:=" | "=@=", [_, _]) => goals.push(option.span),
                ("true" | "nondet" | "condition" | "timeout", _) => {}
                _ => return None,
            }
        }
        let text =
            Vec::from_iter(goals.into_iter().map(|goal| program.sources.text(goal))).join(", ");
        // Outside the unit, text in double quotes may be read as something else.
        (program.prolog.double_quotes == DoubleQuotes::String || !text.contains('"'))
            .then_some(text)
    }
}

pub fn units(program: &Program) -> Vec<Unit<'_>> {
    let mut units: Vec<Unit> = Vec::new();
    for directive in &program.directives {
        let Some(goal) = directive.body.first().and_then(|goal| goal.positive()) else { continue };
        match (split_module(&goal.name).1, &goal.arguments[..]) {
            ("begin_tests", [name, options @ ..]) => units.push(Unit {
                name: name_of(program, name),
                begin: directive,
                tests: Vec::new(),
                options: options.first(),
                span: Span { end: u32::MAX, ..directive.span },
            }),
            ("end_tests", [_]) => {
                let open = units.iter_mut().rfind(|unit| unit.span.covers(directive.span));
                open.into_iter().for_each(|unit| unit.span.end = directive.span.end);
            }
            _ => {}
        }
    }
    if units.is_empty() {
        return units;
    }
    for clause in &program.clauses {
        let Some(head) = clause.single_head() else { continue };
        let unit = units.iter().rposition(|unit| unit.span.covers(clause.span));
        if let (Some(unit), "test", [name] | [name, _]) =
            (unit, split_module(&head.name).1, &head.arguments[..])
        {
            let test =
                Test { name: name_of(program, name), clause, options: head.arguments.get(1) };
            units[unit].tests.push(test);
        }
    }
    units
}

fn name_of(program: &Program, term: &Term) -> String {
    match &term.kind {
        TermKind::Function(name, arguments) if arguments.is_empty() => name.to_string(),
        TermKind::String(name) => name.to_string(),
        _ => program.sources.text(term.span).into(),
    }
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Passed,
    Skipped(String),
    Failed {
        expected: String,
        found: String,
    },
    /// With the ball, if the test threw one.
    Halted(Halt, Option<String>),
}

/// The tests share one database, as they do in Prolog.
pub struct Runner<'p> {
    program: &'p Program,
    compiler: Compiler<'p>,
    world: World,
}

impl<'p> Runner<'p> {
    /// With the warnings from running the directives.
    pub fn new(program: &'p Program, budget: &Budget) -> Result<(Self, Vec<Diagnostic>), Stop> {
        let mut compiler = Compiler::new(program, Rule::Leftmost);
        let (world, notes) = load(&mut compiler, program, false, budget)?;
        Ok((Self { program, compiler, world }, notes))
    }

    /// What was written since the last call.
    pub fn take_output(&self) -> String {
        let mut output = self.world.output.borrow_mut();
        output.captures.clear();
        output.take()
    }

    pub fn begin(&mut self, unit: &Unit, budget: &Budget) -> Verdict {
        self.run(
            "$begin_unit",
            (unit.options, unit.begin.variables.len()),
            None,
            unit.begin.span,
            budget,
        )
    }

    pub fn end(&mut self, unit: &Unit, budget: &Budget) -> Verdict {
        self.run(
            "$end_unit",
            (unit.options, unit.begin.variables.len()),
            None,
            unit.begin.span,
            budget,
        )
    }

    pub fn test(&mut self, Test { clause, options, .. }: &Test, budget: &Budget) -> Verdict {
        let none = Term::new(clause.span, TermKind::List(Box::default(), None));
        match self.compiler.test(options.unwrap_or(&none), &clause.body, budget) {
            Ok(body) => self.run(
                "$test",
                (*options, clause.variables.len()),
                Some(body),
                clause.span,
                budget,
            ),
            Err(stop) => Verdict::Halted(stop.into(), None),
        }
    }

    /// Calls the library with the options, the body if there is one, and a variable for the verdict.
    fn run(
        &mut self,
        entry: &str,
        (options, variables): (Option<&Term>, usize),
        body: Option<ProcedureId>,
        span: Span,
        budget: &Budget,
    ) -> Verdict {
        let arity = 2 + usize::from(body.is_some());
        let procedure = match self.compiler.library(entry, arity, budget) {
            Ok(procedure) => procedure,
            Err(stop) => return Verdict::Halted(stop.into(), None),
        };
        let (code, query) = (
            &self.compiler.code,
            Query { span, body: Vec::new(), variables: vec!["_".into(); arity] },
        );
        let mut run = Execution::new(code, self.program, &self.world, (&query, procedure), budget);
        let mut builder = TermBuilder::new(&mut run.heap, &code.names, variables);
        let options = options.map_or(Cell::NIL, |options| builder.term(options));
        run.give(&Vec::from_iter([options].into_iter().chain(body.map(Cell::count))));
        if let Err(halt) = run.next_answer() {
            return Verdict::Halted(*halt, run.exception);
        }
        let verdict = run.heap.resolve(Cell::variable(run.variables.end - 1));
        let text = |cell| run.heap.as_string(cell).unwrap_or_default().to_string();
        match (run.atom_name(verdict), run.parts(verdict, "skipped"), run.parts(verdict, "failed"))
        {
            (Some("passed"), ..) => Verdict::Passed,
            (_, Some([reason]), _) => Verdict::Skipped(text(reason)),
            (.., Some([expected, found])) => {
                Verdict::Failed { expected: text(expected), found: text(found) }
            }
            _ => Verdict::Failed { expected: "success".into(), found: "failure".into() },
        }
    }
}
