//! `free-variable`: a variable of a `fof` formula that no quantifier binds.

use crate::analysis::near::nearest;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Formula, NamedFormula, Program, Variable};
use crate::source::Span;

pub(super) fn free_variables(program: &Program) -> Vec<Diagnostic> {
    // The variables of a `cnf` conjecture are meant to be free, and in `tff` one is an error.
    let is_fof = |named: &&NamedFormula| program.sources.text(named.span).starts_with("fof");
    let unbound = program.formulas.iter().filter(is_fof).flat_map(|named| unbound(program, named));
    unbound.map(|(_, report)| report).collect()
}

pub(super) fn unbound(program: &Program, named: &NamedFormula) -> Vec<(Variable, Diagnostic)> {
    // Reading binds each free variable at the place where it first stands.
    let Formula::Quantified(_, closure, written) = &named.formula else { return Vec::new() };
    let reports = closure.iter().map_while(|&(variable, span)| {
        let uses = uses_of(variable, written);
        let is_free = uses.first() == Some(&span);
        is_free.then(|| (variable, report(program, named, written, variable, &uses)))
    });
    reports.collect()
}

fn uses_of(variable: Variable, formula: &Formula) -> Vec<Span> {
    let mut uses = Vec::new();
    formula.visit_atoms(&mut |atom| {
        for argument in &atom.arguments {
            argument.visit_variables(&mut |it, span| uses.extend((it == variable).then_some(span)));
        }
    });
    uses.sort();
    // `$distinct` repeats its terms.
    uses.dedup();
    uses
}

/// A quantified variable, and the formula that it is bound in.
struct Binding<'a> {
    name: &'a str,
    span: Span,
    /// The last variable of its list.
    last: Span,
    scope: &'a Formula,
}

fn bindings<'a>(named: &'a NamedFormula, formula: &'a Formula, found: &mut Vec<Binding<'a>>) {
    match formula {
        Formula::Truth(_) | Formula::Atom(_) => {}
        Formula::Not(inner) => bindings(named, inner, found),
        Formula::Connected(_, parts) => parts.iter().for_each(|it| bindings(named, it, found)),
        Formula::Quantified(_, bound, scope) => {
            found.extend(bound.iter().map(|&(variable, span)| {
                let last = bound[bound.len() - 1].1;
                Binding { name: &named.variables[variable.index()], span, last, scope }
            }));
            bindings(named, scope, found);
        }
    }
}

fn report(
    program: &Program,
    named: &NamedFormula,
    written: &Formula,
    variable: Variable,
    uses: &[Span],
) -> Diagnostic {
    let (name, first) = (&*named.variables[variable.index()], uses[0]);
    let report =
        Diagnostic::new(Code::FreeVariable, first, format!("no quantifier binds `{name}`"))
            .with_label("so the whole formula is taken for every value of it");
    let mut bound = Vec::new();
    bindings(named, written, &mut bound);

    let earlier = bound.iter().filter(|it| it.name == name && it.span < first);
    if let Some(binding) = earlier.max_by_key(|it| it.span) {
        let report = report
            .with_related(binding.span, "this quantifier ends before it")
            .with_help("a quantifier takes only the next atom or bracket");
        let last = uses[uses.len() - 1];
        return match wider_scope(program, binding.last, named.span).filter(|it| it.covers(last)) {
            Some(scope) => report.with_fix(
                "Put brackets round the quantifier's formula",
                vec![Edit::insert_before(scope, "("), Edit::insert_after(scope, ")")],
            ),
            None => report,
        };
    }
    let reaches_all = |it: &&Binding| uses_of(variable, it.scope).len() == uses.len();
    match nearest(name, bound.iter().filter(reaches_all).map(|it| it.name)) {
        Some(meant) => report.with_help(format!("did you mean `{meant}`?")).with_fix(
            format!("Change to `{meant}`"),
            uses.iter().map(|&span| Edit::replace(span, meant)).collect(),
        ),
        None => report.with_help(format!("bind it with `![{name}]:` or `?[{name}]:`")),
    }
}

/// From the colon after a quantifier's `variable` to the end of the bracket that holds the quantifier.
fn wider_scope(program: &Program, variable: Span, statement: Span) -> Option<Span> {
    let text = program.sources.get(statement.file).text();
    let (mut offset, mut depth) = (variable.range().end, 0);
    let (mut is_past_list, mut is_past_colon) = (false, false);
    let (mut start, mut end) = (None, offset);
    loop {
        let rest = text.get(offset..statement.range().end)?;
        let (length, is_blank) = match rest.chars().next()? {
            '%' => (rest.find('\n')?, true),
            '/' if rest.starts_with("/*") => (rest.find("*/")? + 2, true),
            quote @ ('\'' | '"') => (quoted_length(rest, quote)?, false),
            other => (other.len_utf8(), other.is_whitespace()),
        };
        match rest.as_bytes()[0] {
            _ if is_blank => {}
            first if !is_past_list => is_past_list = first == b']',
            first if !is_past_colon => is_past_colon = first == b':',
            b')' | b',' if depth == 0 => return Some(Span::new(statement.file, start?..end)),
            first => {
                depth += i32::from(b"([".contains(&first)) - i32::from(b")]".contains(&first));
                start.get_or_insert(offset);
                end = offset + length;
            }
        }
        offset += length;
    }
}

pub(super) fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |&(_, next): &(usize, char)| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = next == '\\' && !was_escaped;
        next == quote && !was_escaped
    };
    text.char_indices().skip(1).find(closes).map(|(at, _)| at + 1)
}
