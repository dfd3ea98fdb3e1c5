//! A derivation as annotated formulas, which is how the TSTP library and other provers write one.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Derivation, StepBasis, disjunction};
use crate::program::{
    Atom, Connective, Formula, NamedFormula, Program, Quantifier, Term, TermKind,
};
use crate::source::Span;
use crate::term::{Name, write_name};
use crate::transform::{erase_sorts, guards, is_equation};

impl Derivation {
    /// It starts from the formulas of `program` that it uses. Step N is named `cN`.
    ///
    /// The steps have no types. So a typed problem's formulas are written as they stand with their sorts
    /// erased or guarded, each with its place in the file as its parent.
    pub fn tstp(&self, program: &Program) -> String {
        let guards = Vec::from_iter(guards(program).into_values().map(|name| format!("{name}(")));
        let is_typed = program.has_types();
        let program = &*erase_sorts(program);
        let mut writer = Writer {
            program,
            is_typed,
            text: String::new(),
            formulas: program.formulas.iter().map(|named| (named.span, named)).collect(),
            clause_names: program
                .clauses
                .iter()
                .filter_map(|it| Some((it.span, it.name.as_ref()?)))
                .collect(),
            written: FxHashMap::default(),
        };
        for (step, number) in self.steps.iter().zip(1..) {
            let (clause, parents) = (step.clause(), step.parents());
            let line = match &step.basis {
                StepBasis::Input(Some(span)) => writer.input(*span, number, &clause),
                StepBasis::Input(None) => {
                    let is_guard = |it: &String| guards.iter().any(|guard| it.starts_with(guard));
                    let theory =
                        if step.literals.iter().all(is_guard) { "sorts" } else { "equality" };
                    format!("cnf(c{number}, axiom, {clause}, theory({theory})).")
                }
                StepBasis::Definition(parameters, locals) => {
                    let (name, rest) = (&step.literals[0], disjunction(&step.literals[1..]));
                    let name =
                        name.strip_prefix('~').map_or_else(|| format!("~{name}"), Into::into);
                    let meaning =
                        closed(parameters, &format!("{name} <=> {}", closed(locals, &rest)));
                    format!("fof(c{number}, definition, {meaning}, introduced(definition)).")
                }
                StepBasis::Inference(..) if parents.is_empty() => {
                    format!("cnf(c{number}, plain, {clause}, introduced(tautology)).")
                }
                StepBasis::Inference(rule, _) => {
                    let parents = Vec::from_iter(parents.iter().map(|at| format!("c{}", at + 1)));
                    let source = inference(&rule.replace(' ', "_"), "thm", &parents.join(","));
                    format!("cnf(c{number}, plain, {clause}, {source}).")
                }
            };
            writer.add(&line);
        }
        writer.text
    }
}

fn inference(rule: &str, status: &str, parents: &str) -> String {
    format!("inference({rule},[status({status})],[{parents}])")
}

fn closed(variables: &[String], formula: &str) -> String {
    match variables {
        [] => format!("({formula})"),
        _ => format!("(![{}]: ({formula}))", variables.join(",")),
    }
}

struct Writer<'a> {
    program: &'a Program,
    /// Whether its formulas differ from those of the file, which have types.
    is_typed: bool,
    text: String,
    formulas: FxHashMap<Span, &'a NamedFormula>,
    clause_names: FxHashMap<Span, &'a Name>,
    /// By the span of a formula, the name of the line that its clauses come from.
    written: FxHashMap<Span, String>,
}

impl Writer<'_> {
    fn add(&mut self, line: &str) {
        // Writing to a `String` cannot fail.
        _ = writeln!(self.text, "{line}");
    }

    fn file(&self, span: Span, name: &str) -> String {
        let path =
            self.program.sources.location(span).file.replace('\\', "\\\\").replace('\'', "\\'");
        let is_number = name.parse::<i64>().is_ok();
        let file = format!("file('{path}',{})", if is_number { name.into() } else { word(name) });
        if self.is_typed { inference("erase_sorts", "esa", &file) } else { file }
    }

    fn input(&mut self, span: Span, number: usize, clause: &str) -> String {
        let Some(&named) = self.formulas.get(&span) else {
            let is_goal = self.program.negated_conjectures.contains(&span);
            let role = if is_goal { "negated_conjecture" } else { "axiom" };
            let name = self.clause_names.get(&span).map_or("unknown", |name| name.as_str());
            return format!("cnf(c{number}, {role}, {clause}, {}).", self.file(span, name));
        };
        if !self.written.contains_key(&span) {
            self.add_formula(named);
        }
        let role = if named.is_conjecture { "negated_conjecture" } else { "plain" };
        format!(
            "cnf(c{number}, {role}, {clause}, {}).",
            inference("clausify", "esa", &self.written[&span])
        )
    }

    /// All conjectures must hold, so they are negated together.
    fn add_formula(&mut self, first: &NamedFormula) {
        let conjectures = self.program.formulas.iter().filter(|named| named.is_conjecture);
        let all = if first.is_conjecture { conjectures.collect() } else { vec![first] };
        let (mut names, mut texts) = (Vec::new(), Vec::new());
        for named in &all {
            let (name, text) =
                (format!("f{}", self.written.len() + 1), formula(&named.formula, &named.variables));
            let role = if named.is_conjecture { "conjecture" } else { "axiom" };
            self.add(&format!(
                "fof({name}, {role}, {text}, {}).",
                self.file(named.span, &named.name)
            ));
            self.written.insert(named.span, name.clone());
            names.push(name);
            texts.push(text);
        }
        if first.is_conjecture {
            let source = inference("negate_conjecture", "cth", &names.join(","));
            self.add(&format!(
                "fof(negated, negated_conjecture, ~({}), {source}).",
                texts.join(" & ")
            ));
            self.written.extend(all.iter().map(|named| (named.span, "negated".into())));
        }
    }
}

fn word(name: &str) -> String {
    std::fmt::from_fn(|out| write_name(out, name)).to_string()
}

/// It can stand beside any connective.
fn formula(whole: &Formula, names: &[Name]) -> String {
    match whole {
        Formula::Truth(value) => format!("${value}"),
        Formula::Atom(it) => atom(it, names),
        Formula::Not(inner) => format!("~ {}", formula(inner, names)),
        Formula::Connected(connective, parts) => {
            let symbol = match connective {
                Connective::And => " & ",
                Connective::Or => " | ",
                Connective::Implies => " => ",
                Connective::Equivalent => " <=> ",
            };
            format!("({})", Vec::from_iter(parts.iter().map(|it| formula(it, names))).join(symbol))
        }
        Formula::Quantified(quantifier, bound, inner) => {
            let symbol = if *quantifier == Quantifier::All { '!' } else { '?' };
            let bound = Vec::from_iter(bound.iter().map(|(it, _)| names[it.index()].as_str()));
            format!("({symbol}[{}]: {})", bound.join(","), formula(inner, names))
        }
    }
}

fn atom(atom: &Atom, names: &[Name]) -> String {
    match &atom.arguments[..] {
        [left, right] if is_equation(atom) => {
            format!("({} = {})", term(left, names), term(right, names))
        }
        arguments => application(&atom.name, arguments, names),
    }
}

fn term(term: &Term, names: &[Name]) -> String {
    match &term.kind {
        TermKind::Function(name, arguments) => application(name, arguments, names),
        _ => term.display(names).to_string(),
    }
}

fn application(name: &str, arguments: &[Term], names: &[Name]) -> String {
    match Vec::from_iter(arguments.iter().map(|it| term(it, names))).join(",") {
        none if none.is_empty() => word(name),
        arguments => format!("{}({arguments})", word(name)),
    }
}
