//! Reads what an explanation is asked about: an atom, or a query.

use super::Failure;
use super::supports::cannot_explain;
use super::why::is_ground_atom;
use crate::diagnostic::Diagnostic;
use crate::explain::{Claim, spell_atom};
use crate::ground::Values;
use crate::program::asp::{self, Asp, BodyLiteral, Statement, StatementKind, TermKind};
use crate::program::{Clause, Program, Query};
use crate::read;
use crate::source::FileId;
use crate::transform::asp::Audience;

/// An empty program with the same constants, and with the text as its goal.
fn with_goal(program: &Program, text: &str) -> Program {
    let (definitions, given) = (program.asp.definitions.clone(), program.asp.given.clone());
    let mut alone = Program {
        language: program.language,
        sources: program.sources.clone(),
        declarations: program.declarations.clone(),
        constants: program.constants.clone(),
        given_constants: program.given_constants.clone(),
        asp: Asp { definitions, given, ..Asp::default() },
        ..Program::default()
    };
    read::goal(&mut alone, text);
    alone
}

pub(super) fn not_an_atom(text: &str) -> Failure {
    Failure::Inapplicable(format!(
        "`{text}` is not one atom without variables, such as `path(a,b)`"
    ))
}

/// What the text may mean in a model, each with its spelling there: an atom, a term of `#show`, or
/// both in this order.
pub(super) fn readings(program: &Program, text: &str) -> Result<Vec<(Claim, String)>, Failure> {
    let is_defined = |atom: &asp::Atom| {
        let mut heads = program.asp.all().flat_map(Statement::head_atoms);
        heads.any(|(head, _)| head.predicates().any(|it| atom.predicates().eq([it])))
    };
    if !program.declarations.is_empty() {
        let read = with_goal(program, text);
        let is_declared = |query: &&Query| {
            is_ground_atom(query)
                && query.body[0].atom().is_some_and(|it| read.declaration(it).is_some())
        };
        // Its subsets are tests on the values, so it is asked as a goal.
        if let Some(query) = read.queries.first().filter(is_declared) {
            return Ok(vec![(goal(&read, query)?, query.to_string())]);
        }
    }
    Ok(match (atom(program, text), shown_term(program, text)) {
        (Ok((atom, spelt)), Some(shown)) if is_defined(&atom) => {
            vec![(Claim::Atom(atom), spelt), shown]
        }
        (_, Some(shown)) => vec![shown],
        (atom, None) => vec![atom.map(|(atom, spelt)| (Claim::Atom(atom), spelt))?],
    })
}

/// None unless the text is a term that a `#show` statement may give.
fn shown_term(program: &Program, text: &str) -> Option<(Claim, String)> {
    let patterns = Vec::from_iter(program.asp.all().filter_map(|it| match &it.kind {
        StatementKind::Show(pattern) => Some(pattern),
        _ => None,
    }));
    patterns.first()?;
    let (wrapped, spelt) =
        atom(program, &format!("t({})", text.trim().trim_end_matches('.'))).ok()?;
    let [term] = &*wrapped.pool[0] else { return None };
    let may_give = |pattern: &&asp::Term| match (&pattern.kind, &term.kind) {
        (TermKind::Function(name, these), TermKind::Function(other, those)) => {
            name == other && these.len() == those.len()
        }
        (TermKind::Function(..), _) => false,
        _ => true,
    };
    let spelt = spelt.strip_prefix("t(")?.strip_suffix(')')?;
    patterns.iter().any(may_give).then(|| (Claim::Shown(term.clone()), spelt.into()))
}

/// The atom, and its text as a model would print it.
fn atom(program: &Program, text: &str) -> Result<(asp::Atom, String), Failure> {
    let read = with_goal(program, text);
    if read.diagnostics.iter().chain(&read.unsupported).any(Diagnostic::is_error) {
        return Err(not_an_atom(text));
    }
    let query = read.queries.first().ok_or_else(|| not_an_atom(text))?;
    let goal = statement(&read, query)?;
    let [BodyLiteral::Literal(literal)] = &goal.body[..] else { return Err(not_an_atom(text)) };
    let atom = literal.positive().filter(|_| goal.variables.is_empty());
    let atom = atom.ok_or_else(|| not_an_atom(text))?;
    let mut values = Values::default();
    let Some(arguments) = values.evaluate_all(&atom.pool[0]).filter(|_| atom.pool.len() == 1)
    else {
        return Err(Failure::Inapplicable(format!(
            "`{text}` is not one atom: give each argument one value"
        )));
    };
    let predicate = atom.predicates().next().ok_or_else(|| not_an_atom(text))?;
    let text = spell_atom(program, &predicate, &arguments, &values);
    Ok((atom.clone(), text))
}

/// The constraint with the query's body.
fn statement(program: &Program, query: &Query) -> Result<Statement, Failure> {
    if !program.dialect().is_answer_set {
        let refuse = |obstacle| Failure::Inapplicable(cannot_explain(program, obstacle));
        return Audience::Explainer.query(program, query).map_err(refuse);
    }
    let goal = program.asp.goal(query.span);
    goal.cloned().ok_or_else(|| Failure::Inapplicable("this is not the program's goal".into()))
}

pub(super) fn goal(program: &Program, query: &Query) -> Result<Claim, Failure> {
    let written = Clause::axiom(query.body.clone(), Vec::new(), query.variables.clone());
    let written = (!program.dialect().is_answer_set).then(|| written.into());
    Ok(Claim::Goal(statement(program, query)?.into(), written))
}

/// The goal of an answer-set program, with an answer's values in the place of its variables.
pub(super) fn answer(
    program: &Program,
    query: &Query,
    values: &[String],
) -> Result<Claim, Failure> {
    let mut goal = statement(program, query)?;
    // With the constants, a name among the values could be taken for one of them.
    let mut read = Program { language: program.language, ..Program::default() };
    read::goal(&mut read, &format!("values({})", values.join(",")));
    let atom = read.asp.goals.iter().flat_map(Statement::tested_atoms).next();
    let terms = atom.map(|atom| &atom.pool[0]).filter(|terms| terms.len() == values.len());
    let too_deep =
        || Failure::Inapplicable("an answer that nests so deeply cannot be explained".into());
    let bindings = Vec::from_iter(query.answer_variables().zip(terms.ok_or_else(too_deep)?));
    fn substitute(term: &mut asp::Term, value: &impl Fn(usize) -> Option<TermKind>) {
        match term.kind {
            TermKind::Variable(variable) => {
                term.kind = value(variable.index()).unwrap_or(TermKind::Variable(variable))
            }
            _ => term.children_mut().iter_mut().for_each(|child| substitute(child, value)),
        }
    }
    let value = |wanted| {
        let binding = bindings.iter().find(|((variable, _), _)| variable.index() == wanted);
        binding.map(|(_, term)| term.kind.clone())
    };
    goal.visit_terms_mut(&mut |term| substitute(term, &value));
    Ok(Claim::Goal(goal.into(), None))
}

/// The atom of an answer-set statement at this place, if it is one atom without variables.
#[doc(hidden)]
pub fn ground_atom_at(program: &Program, file: FileId, offset: usize) -> Option<String> {
    let statements = program.asp.statements.iter().filter(|it| it.span.touches(file, offset));
    let mut atoms = statements.flat_map(Statement::literals).filter_map(asp::Literal::atom);
    let atom = atoms.find(|atom| atom.span.touches(file, offset) && atom.pool.len() == 1)?;
    let mut values = Values::default();
    let arguments = values.evaluate_all(&atom.pool[0])?;
    Some(spell_atom(program, &atom.predicates().next()?, &arguments, &values))
}
