//! Ways in which a Prolog program can run more than its clauses show.

use rustc_hash::FxHashSet;

use super::number::canonical;
use crate::program::{Atom, Clause, Literal, Predicate, Program, Term, TermKind};
use crate::term::{Name, is_plain_name};

/// Hooks by which the system calls the program from goals that do not name it.
const CALLBACKS: &[(&str, usize)] =
    &[("exception", 3), ("prolog_exception_hook", 4), ("prolog_exception_hook", 5)];

/// Built-ins that install such a hook. As closures they have fewer arguments.
const INSTALLERS: &[(&str, usize)] = &[
    ("arithmetic_function", 1),
    ("format_predicate", 2),
    ("open_prolog_stream", 4),
    ("prolog_listen", 3),
    ("wrap_predicate", 4),
];

const LOADERS: &[&str] = &["consult", "ensure_loaded", "load_files", "use_module"];

/// These add clauses even to a static predicate.
const COMPILERS: &[&str] = &["compile_aux_clauses", "copy_predicate_clauses"];

/// These make a term from text, so it may be any goal.
const PARSERS: &[&str] =
    &["atom_to_term", "read_term", "read_term_from_atom", "term_string", "term_to_atom"];

/// Other built-ins and functions that may give a large float.
const FLOAT_MAKERS: &[&str] = &["atom_number", "exp", "number_chars", "number_codes"];

/// Whether a term that is passed as data gives a float, perhaps a large one, once it is evaluated.
/// `Name/Arity` and `X/Y` are mostly pairs, so a quotient counts only if it has arithmetic in it.
fn is_float_expression(name: &str, arguments: &[Term]) -> bool {
    let may_be_large = |term: &Term| match &term.kind {
        TermKind::Function(name, operands) => {
            operands.len() == 2 && matches!(name.as_str(), "^" | "**" | "<<" | "*")
        }
        TermKind::Integer(value) => value.unsigned_abs() >= 1 << f64::MANTISSA_DIGITS,
        kind => matches!(kind, TermKind::Number(_)),
    };
    match (name, arguments.len()) {
        ("float" | "sqrt" | "sinh" | "cosh", 1) | ("/" | "**", 2) => {
            matches!(name, "sinh" | "cosh") || arguments.iter().any(|it| it.any(&may_be_large))
        }
        _ => false,
    }
}

/// Why a verdict on the clauses as they are written would not be one on the program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// This hook may change any clause as it is loaded.
    Expansion(Predicate),
    /// The text has this number, which may equal another that is spelt differently.
    Number(Name),
    Callback(Predicate),
    /// Code that was not read may have any hook.
    Unread,
}

impl Doubt {
    /// Whether even a loop in the written clauses shows nothing.
    pub fn hides_loops(&self) -> bool {
        matches!(self, Doubt::Expansion(_) | Doubt::Number(_))
    }
}

#[derive(Debug, Default)]
pub struct Hooks {
    pub doubt: Option<Doubt>,
    /// The goals that `goal_expansion` may replace.
    expanded: FxHashSet<Predicate>,
    has_portray: bool,
    has_halt_hook: bool,
    /// Whether a run may define a predicate that the text does not name.
    pub may_define_more: bool,
    /// A built-in that may add a clause to a predicate that its call does not name.
    hidden_assert: Option<Predicate>,
    /// Whether a float may come from a term that is not written in an expression.
    pub may_make_floats: bool,
}

impl Hooks {
    pub fn new(program: &Program) -> Self {
        let mut hooks = Self::default();
        if !program.dialect().is_top_down {
            return hooks;
        }
        let is_unread = program.includes.iter().any(|include| include.file.is_none());
        if is_unread || program.prolog.has_unknown_operators {
            hooks.doubt = Some(Doubt::Unread);
        }
        for head in program.clauses.iter().flat_map(Clause::head_atoms) {
            hooks.note_atom(head);
        }
        let rules = program.clauses.iter().flat_map(|clause| &clause.body);
        let goals = program.queries.iter().chain(&program.directives).flat_map(|goal| &goal.body);
        for literal in rules.chain(goals) {
            Literal::visit_atoms(literal, &mut |atom| hooks.note_atom(atom));
        }
        hooks.may_define_more |= !program.directives.is_empty();
        // A directive can make any predicate dynamic, and then add to it.
        let mut goals = program.directives.iter().flat_map(|directive| &directive.body);
        if let Some(adder) = hooks.hidden_assert.take()
            && goals.any(runs_while_loading)
        {
            hooks.doubt = Some(Doubt::Expansion(adder));
        }
        hooks
    }

    /// A hook may be defined, asserted or installed, so its name counts wherever it stands.
    fn note_atom(&mut self, atom: &Atom) {
        self.note(&atom.predicate().unqualified().name, &atom.arguments);
        for argument in &atom.arguments {
            argument.visit(&mut |term| match &term.kind {
                TermKind::Function(name, arguments) => self.note(name, arguments),
                TermKind::Number(text) if canonical(text).is_none() => {
                    self.doubt = Some(Doubt::Number(text.clone()));
                }
                _ => {}
            });
        }
    }

    fn note(&mut self, name: &Name, arguments: &[Term]) {
        let hook = || Predicate::new(name.clone(), arguments.len());
        self.may_make_floats |= FLOAT_MAKERS.contains(&name.as_str()) && !arguments.is_empty()
            || matches!((name.as_str(), arguments.len()), ("read", 1 | 2))
            || is_float_expression(name, arguments);
        match (name.as_str(), arguments) {
            ("goal_expansion", [goal, _] | [goal, _, _, _]) => match called_predicate(goal) {
                Some(predicate) => _ = self.expanded.insert(predicate),
                None => self.doubt = Some(Doubt::Expansion(hook())),
            },
            ("term_expansion", [_, _] | [_, _, _, _]) => {
                self.doubt = Some(Doubt::Expansion(hook()))
            }
            ("portray" | "portray_goal", _) => self.has_portray = true,
            ("at_halt", _) => self.has_halt_hook = true,
            ("assert" | "asserta" | "assertz", _)
                if !arguments.first().is_some_and(shows_its_head) =>
            {
                self.may_define_more = true;
                self.hidden_assert = Some(Predicate::new(name.clone(), arguments.len().max(1)));
            }
            _ if PARSERS.contains(&name.as_str()) => {
                _ = self.hidden_assert.get_or_insert_with(hook)
            }
            _ if COMPILERS.contains(&name.as_str()) => self.doubt = Some(Doubt::Expansion(hook())),
            _ if LOADERS.contains(&name.as_str()) => self.may_define_more = true,
            _ if CALLBACKS.contains(&(name, arguments.len()))
                || INSTALLERS
                    .iter()
                    .any(|&(installer, arity)| name == installer && arguments.len() <= arity) =>
            {
                self.doubt.get_or_insert_with(|| Doubt::Callback(hook()));
            }
            _ => {}
        }
    }

    pub fn expands(&self, goal: &Atom) -> bool {
        !self.expanded.is_empty() && self.expanded.contains(&goal.predicate())
    }

    pub fn expands_any(&self) -> bool {
        !self.expanded.is_empty()
    }

    /// Whether this call of a built-in may run a goal of the program.
    pub fn calls_back(&self, goal: &Atom) -> bool {
        match (&*goal.name, &goal.arguments[..]) {
            ("print", _) => self.has_portray,
            ("halt", _) => self.has_halt_hook,
            ("format", [text] | [text, _] | [_, text, _]) => spelt_out(text).is_none_or(|text| {
                directives(&text).any(|it| it == '@' || self.has_portray && matches!(it, 'p' | 'W'))
            }),
            _ => false,
        }
    }
}

fn runs_while_loading(goal: &Literal) -> bool {
    let Some(atom) = goal.positive() else { return true };
    match (atom.name.as_str(), &atom.arguments[..]) {
        ("initialization", [_]) => false,
        ("initialization", [_, when]) => spelt_out(when).is_none_or(|when| when == "now"),
        _ => true,
    }
}

/// None for a variable, an operator or a control construct, which the analysis takes apart.
fn called_predicate(goal: &Term) -> Option<Predicate> {
    let TermKind::Function(name, arguments) = &goal.kind else { return None };
    let is_call = is_plain_name(name) && !matches!(name.as_str(), "true" | "not");
    is_call.then(|| Predicate::new(name.clone(), arguments.len()))
}

fn shows_its_head(clause: &Term) -> bool {
    match &clause.kind {
        TermKind::Function(name, parts) => match (name.as_str(), &parts[..]) {
            (":-", [inner, _]) | (":", [_, inner]) => shows_its_head(inner),
            _ => true,
        },
        _ => false,
    }
}

/// A string, an atom, or a list of codes or characters.
fn spelt_out(text: &Term) -> Option<String> {
    let character = |item: &Term| match &item.kind {
        TermKind::Integer(code) => char::from_u32(u32::try_from(*code).ok()?),
        TermKind::Function(name, arguments) if arguments.is_empty() => name.chars().next(),
        _ => None,
    };
    match &text.kind {
        TermKind::String(text) => Some(text.to_string()),
        TermKind::Function(name, arguments) if arguments.is_empty() => Some(name.to_string()),
        TermKind::List(items, None) => items.iter().map(character).collect(),
        _ => None,
    }
}

/// The letter of each directive of a format: the `w` of `~w`, and the `t` of ``~`-t``.
fn directives(format: &str) -> impl Iterator<Item = char> {
    let mut characters = format.chars();
    std::iter::from_fn(move || {
        characters.find(|&character| character == '~')?;
        loop {
            match characters.next()? {
                '`' => _ = characters.next(),
                '0'..='9' | '*' | ':' => {}
                letter => return Some(letter),
            }
        }
    })
}
