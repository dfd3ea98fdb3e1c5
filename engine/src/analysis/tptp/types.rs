//! `type`: a term of one sort where another is wanted. `undeclared`: a sort, or a symbol that needs
//! a declaration, that has none.
//!
//! A symbol without a declaration takes and gives `$i`. What reading has refused to run is passed
//! over, so a problem that runs has every term checked.

use rustc_hash::{FxHashMap, FxHashSet};

use super::free_variable::unbound;
use super::symbols::name_span;
use super::undeclared::{self, SymbolUse};
use crate::analysis::wording::{arguments, quote};
use crate::diagnostic::{Code, Diagnostic, Edit, Severity};
use crate::program::{
    Atom, Declared, NamedFormula, Program, Rank, SortName, Term, TermKind, TypeDeclaration,
};
use crate::source::Span;
use crate::term::Name;

pub(in crate::analysis) fn type_errors(program: &Program) -> Vec<Diagnostic> {
    let is_typed = |named: &NamedFormula| named.sorts.is_some();
    if !program.has_types() && !program.formulas.iter().any(is_typed) {
        return Vec::new();
    }
    let (reports, unbound_variables, wanting) = Default::default();
    let mut checker = Checker { program, formula: None, unbound_variables, reports, wanting };
    for clause in &program.clauses {
        clause.visit_atoms(&mut |atom| checker.atom(atom));
    }
    for named in &program.formulas {
        checker.formula(named);
    }
    let Checker { mut reports, wanting, .. } = checker;
    reports.extend(redeclarations(program));
    reports.extend(formula_arguments(program));
    reports.extend(undeclared::reports(program, wanting.into_values().collect()));
    // `$distinct` repeats its terms.
    reports.sort_by_key(|report| report.span);
    reports.dedup_by_key(|report| report.span);
    reports
}

struct Checker<'a> {
    program: &'a Program,
    /// None in a `cnf` clause.
    formula: Option<&'a NamedFormula>,
    /// They have been reported, and fit anywhere.
    unbound_variables: FxHashSet<usize>,
    reports: Vec<Diagnostic>,
    /// The symbols for which `$i` will not do, each where that first shows.
    wanting: FxHashMap<&'a Name, SymbolUse<'a>>,
}

/// A predicate or a function with its arguments.
#[derive(Clone, Copy)]
struct Application<'a> {
    name: &'a Name,
    name_span: Span,
    arguments: &'a [Term],
}

impl<'a> Checker<'a> {
    fn formula(&mut self, named: &'a NamedFormula) {
        self.formula = Some(named);
        self.unbound_variables.clear();
        if self.program.sources.text(named.span).starts_with("tff") {
            for (variable, report) in unbound(self.program, named) {
                self.unbound_variables.insert(variable.index());
                let label = Some("a `tff` formula must bind each of its variables".into());
                let severity = Severity::Error;
                self.reports.push(Diagnostic { code: Code::Undeclared, severity, label, ..report });
            }
        }
        named.formula.visit_atoms(&mut |atom| self.atom(atom));
    }

    fn atom(&mut self, atom: &'a Atom) {
        match &*atom.arguments {
            [left, right] if atom.name == Atom::EQUALITY => self.equation(atom, left, right),
            arguments => {
                let application =
                    Application { name: &atom.name, name_span: atom.name_span, arguments };
                self.application(application, Some(SortName::TRUTH));
            }
        }
    }

    fn application_in(&self, term: &'a Term) -> Option<Application<'a>> {
        let TermKind::Function(name, arguments) = &term.kind else { return None };
        Some(Application { name, name_span: name_span(self.program, term, name), arguments })
    }

    fn is_interpreted(&self, application: Application) -> bool {
        self.program.sources.text(application.name_span).starts_with('$')
    }

    fn is_undeclared(&self, term: &'a Term) -> bool {
        let is_unknown = |it: Application| self.program.typing.symbol(it.name).is_none();
        self.application_in(term).is_some_and(|it| is_unknown(it) && !self.is_interpreted(it))
    }

    /// None if it is not known.
    fn sort(&self, term: &'a Term) -> Option<SortName> {
        let sort = match &term.kind {
            TermKind::Variable(it) if self.unbound_variables.contains(&it.index()) => return None,
            TermKind::Variable(it) => {
                self.formula.map_or(SortName::INDIVIDUAL, |of| of.sort_of(*it))
            }
            TermKind::Number(text) if text.contains('/') => {
                return Some(SortName::built_in("$rat"));
            }
            TermKind::Number(text) if text.contains(['.', 'e', 'E']) => {
                return Some(SortName::built_in("$real"));
            }
            TermKind::Number(_) => return Some(SortName::built_in("$int")),
            TermKind::Function(name, _) if self.is_interpreted(self.application_in(term)?) => {
                matches!(&**name, "$true" | "$false").then_some(SortName::TRUTH)?
            }
            TermKind::Function(name, _) if !self.is_undeclared(term) => {
                &self.program.typing.rank(name)?.result.sort
            }
            _ => SortName::INDIVIDUAL,
        };
        // A sort that is not declared is reported as such, and may be a slip for the right one.
        self.is_known(sort).then(|| sort.clone())
    }

    fn is_known(&self, sort: &SortName) -> bool {
        sort.is_built_in() || self.program.typing.sort(sort).is_some()
    }

    fn term(&mut self, term: &'a Term, wanted: Option<&SortName>) {
        if let Some(application) = self.application_in(term) {
            self.application(application, wanted.filter(|&sort| sort != SortName::TRUTH));
        }
    }

    /// Checks the arguments. Whether a function's value fits its place is the caller's to say.
    fn application(&mut self, application: Application<'a>, wanted: Option<&SortName>) {
        let Application { name, name_span, arguments: terms } = application;
        if self.is_interpreted(application) {
            return terms.iter().for_each(|term| self.term(term, None));
        }
        let Some(declaration) = self.program.typing.symbol(name) else {
            return self.undeclared(application, wanted);
        };
        let Declared::Symbol(rank) = &declaration.declared else { return };
        let name = quote(self.program, name_span);
        let message = if wanted == Some(SortName::TRUTH) && !rank.is_predicate() {
            format!("`{name}` has type `{}`, where a formula is wanted", rank.result.sort)
        } else if terms.len() != rank.arguments.len() {
            let (declared, given) = (arguments(rank.arguments.len()), arguments(terms.len()));
            format!("`{name}` takes {declared}, and has {given} here")
        } else {
            return self.arguments(application, declaration, rank);
        };
        let report = Diagnostic::new(Code::Type, name_span, message);
        self.reports.push(with_declaration(self.program, report, declaration));
        terms.iter().for_each(|term| self.term(term, None));
    }

    fn arguments(&mut self, application: Application<'a>, of: &TypeDeclaration, rank: &Rank) {
        let mut misfits = Vec::new();
        for (at, (term, place)) in application.arguments.iter().zip(&rank.arguments).enumerate() {
            let wanted = Some(&place.sort).filter(|sort| self.is_known(sort));
            self.term(term, wanted);
            let is_predicate_wanted = wanted == Some(SortName::TRUTH);
            if wanted.is_some() && !is_predicate_wanted && !self.is_undeclared(term) {
                misfits.extend(self.sort(term).filter(|it| *it != place.sort).map(|it| (at, it)));
            }
        }
        let misfit = |(at, found): &(usize, SortName)| {
            let (term, wanted) = (&application.arguments[*at], &rank.arguments[*at].sort);
            let name = quote(self.program, application.name_span);
            let message =
                format!("{}, where `{name}` wants `{wanted}`", self.describe(term, found));
            let report = Diagnostic::new(Code::Type, term.span, message)
                .with_label(format!("argument {} of `{name}`", at + 1));
            self.with_binding(with_declaration(self.program, report, of), term, wanted)
        };
        let reports = match &misfits[..] {
            [first @ (one, one_sort), (other, other_sort)]
                if *one_sort == rank.arguments[*other].sort
                    && *other_sort == rank.arguments[*one].sort =>
            {
                let spans = [one, other].map(|&at| application.arguments[at].span);
                vec![self.with_swap(misfit(first), spans)]
            }
            _ => misfits.iter().map(misfit).collect(),
        };
        self.reports.extend(reports);
    }

    fn undeclared(&mut self, application: Application<'a>, wanted: Option<&SortName>) {
        let Application { name, name_span, arguments } = application;
        let sort = |term| self.sort(term).filter(|_| !self.is_undeclared(term));
        let sorts = Vec::from_iter(arguments.iter().map(sort));
        let mut all = sorts.iter().flatten().chain(wanted.filter(|&it| it != SortName::TRUTH));
        if all.any(|sort| sort != SortName::INDIVIDUAL) {
            let found =
                SymbolUse { name, span: name_span, arguments: sorts, result: wanted.cloned() };
            self.wanting.entry(name).or_insert(found);
        }
        arguments.iter().for_each(|term| self.term(term, None));
    }

    fn equation(&mut self, atom: &Atom, left: &'a Term, right: &'a Term) {
        let sort = |term| self.sort(term).filter(|_| !self.is_undeclared(term));
        let sorts = [sort(left), sort(right)];
        self.term(left, sorts[1].as_ref());
        self.term(right, sorts[0].as_ref());
        let operator = self.program.sources.text(atom.name_span);
        if sorts.contains(&Some(SortName::TRUTH.clone())) {
            // The extended `tff`, which reading has then refused to run, compares formulas so.
            if self.program.unsupported.is_empty() {
                let is_between_formulas = sorts.iter().flatten().all(|it| it == SortName::TRUTH);
                self.reports.push(formulas_compared(atom, operator, is_between_formulas));
            }
        } else if let [Some(wanted), Some(found)] = &sorts
            && wanted != found
        {
            let (one, other) = (self.describe(left, wanted), self.describe(right, found));
            let span = if operator == Atom::DISTINCT { right.span } else { atom.span };
            let report = Diagnostic::new(Code::Type, span, format!("{one}, and {other}"))
                .with_label(format!("`{operator}` compares terms of one type"));
            let report = self.with_binding(self.with_binding(report, left, found), right, wanted);
            self.reports.push(report);
        }
    }

    fn describe(&self, term: &Term, sort: &SortName) -> String {
        let text = quote(self.program, term.span);
        match sort == SortName::TRUTH {
            true => format!("`{text}` is a formula"),
            false => format!("`{text}` has type `{sort}`"),
        }
    }

    /// Adds where a variable has its sort from, and gives it the wanted one if it has none.
    fn with_binding(&self, report: Diagnostic, term: &Term, wanted: &SortName) -> Diagnostic {
        let Some(variable) = term.as_variable() else { return report };
        let name = quote(self.program, term.span);
        let Some(named) = self.formula.filter(|named| named.sorts.is_some()) else {
            return report
                .with_help(format!("only a `tff` or `tcf` formula can give `{name}` a type"));
        };
        let Some(binding) = named.binding_of(variable) else { return report };
        if named.written_sort(variable).is_some() {
            return report.with_related(binding, format!("`{name}` gets its type here"));
        }
        let report = report.with_help(format!(
            "a variable has type `$i` unless it is bound as `{name}: {wanted}`"
        ));
        let is_bound = unbound(self.program, named).iter().all(|(free, _)| *free != variable);
        let edits = vec![Edit::insert_after(binding, format!(": {wanted}"))];
        if is_bound { report.with_fix(format!("Write `{name}: {wanted}`"), edits) } else { report }
    }

    fn with_swap(&self, mut report: Diagnostic, [one, other]: [Span; 2]) -> Diagnostic {
        let text = |span| self.program.sources.text(span);
        let edits = vec![Edit::replace(one, text(other)), Edit::replace(other, text(one))];
        let [one, other] = [one, other].map(|span| quote(self.program, span));
        report.fixes.clear();
        report
            .with_help(format!("`{one}` and `{other}` fit each other's places"))
            .with_fix(format!("Swap `{one}` and `{other}`"), edits)
    }
}

fn formulas_compared(atom: &Atom, operator: &str, is_between_formulas: bool) -> Diagnostic {
    let message = format!("`{operator}` compares terms, and here it has a formula");
    let report = Diagnostic::new(Code::Type, atom.name_span, message);
    let meant = match operator {
        "=" if is_between_formulas => "<=>",
        "!=" if is_between_formulas => "<~>",
        _ => return report,
    };
    // The connective binds less tightly.
    let edits = vec![
        Edit::insert_before(atom.span, "("),
        Edit::replace(atom.name_span, meant),
        Edit::insert_after(atom.span, ")"),
    ];
    report
        .with_help(format!("formulas are compared with `{meant}`"))
        .with_fix(format!("Write `{meant}`"), edits)
}

fn with_declaration(program: &Program, report: Diagnostic, of: &TypeDeclaration) -> Diagnostic {
    let (name, written) = (quote(program, of.name_span), quote(program, of.type_span));
    report.with_related(of.name_span, format!("`{name}` is declared as `{written}`"))
}

fn redeclarations(program: &Program) -> impl Iterator<Item = Diagnostic> {
    program.typing.declarations().iter().filter_map(|again| {
        let Declared::Symbol(rank) = &again.declared else { return None };
        let first = program.typing.rank(&again.name)?;
        if first.sorts().map(|it| &it.sort).eq(rank.sorts().map(|it| &it.sort)) {
            return None;
        }
        let message = format!("`{}` already has another type", quote(program, again.name_span));
        let report = Diagnostic::new(Code::Type, again.name_span, message)
            .with_help("a name has one type, so rename one of the two");
        Some(with_declaration(program, report, program.typing.symbol(&again.name)?))
    })
}

/// Only a symbol that is declared to take `$o` can take a formula.
fn formula_arguments(program: &Program) -> impl Iterator<Item = Diagnostic> {
    let all = program.typing.sketches.iter().flat_map(|sketch| &sketch.formula_arguments);
    all.filter_map(|argument| {
        let declaration = program.typing.symbol(&argument.symbol)?;
        let wanted = &program.typing.rank(&argument.symbol)?.arguments.get(argument.position)?.sort;
        let (text, name) = (quote(program, argument.span), quote(program, declaration.name_span));
        let message = format!("`{text}` is a formula, where `{name}` wants `{wanted}`");
        let report = Diagnostic::new(Code::Type, argument.span, message);
        (wanted != SortName::TRUTH).then(|| with_declaration(program, report, declaration))
    })
}
