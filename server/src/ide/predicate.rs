//! What there is to say about a predicate: its arguments' names, and the comment above it.

use mgtp_engine::program::{Predicate, Program};
use mgtp_engine::read::{TokenKind, prolog};
use mgtp_engine::source::Span;
use mgtp_engine::symbols::Role;
use mgtp_engine::term::split_module;
use rustc_hash::FxHashSet;

use super::reference::installed::Definition;
use super::reference::{self, Entry};
use super::{Unit, neighbours, pldoc, wording};

const MAX_COMMENT_LINES: usize = 30;

pub struct Signature {
    pub predicate: Predicate,
    pub parameters: Vec<String>,
    pub comment: Option<String>,
    pub is_defined: bool,
    is_prolog: bool,
    is_undocumented_built_in: bool,
}

impl Signature {
    /// `statement` is where the predicate is first defined or declared.
    pub fn new(unit: &Unit, predicate: Predicate, statement: Option<Span>) -> Self {
        let program = &unit.program;
        let built_in = built_in(program, &predicate);
        let statement = program.typing.symbol(&predicate.name).map(|it| it.span).or(statement);
        let mut signature = Self {
            parameters: parameters(unit, &predicate),
            is_defined: statement.is_some() || built_in.is_some(),
            comment: statement.map_or(built_in, |statement| comment_above(unit, statement)),
            is_prolog: program.dialect().is_top_down,
            is_undocumented_built_in: false,
            predicate,
        };
        if statement.is_some() {
            signature.take_pldoc(program, &signature.predicate.clone());
        } else if signature.is_defined && signature.is_prolog {
            match reference::prolog(&signature.predicate) {
                Some(Entry { parameters, summary }) => {
                    signature.name_parameters(parameters.iter().copied().map(Some).collect());
                    signature.comment =
                        signature.comment.map(|origin| format!("{summary}\n{origin}"));
                }
                None => signature.is_undocumented_built_in = true,
            }
        }
        signature
    }

    /// Gives a library's predicate that has no summary of ours its own comment. This reads a file.
    pub fn with_installed_comment(mut self, program: &Program) -> Self {
        if self.is_undocumented_built_in
            && let Some(definition) = Definition::find(program, &self.predicate)
        {
            let origin = self.comment.take();
            self.take_pldoc(&definition.program, &self.predicate.unqualified());
            self.comment = Some(Vec::from_iter(self.comment.into_iter().chain(origin)).join("\n"));
        }
        self
    }

    fn take_pldoc(&mut self, program: &Program, predicate: &Predicate) {
        if let Some(comment) = pldoc::comment(program, predicate) {
            self.name_parameters(comment.parameters);
            self.comment = prose([comment.text]);
        }
    }

    /// Two names fewer than arguments are those of a grammar rule.
    fn name_parameters(&mut self, mut names: Vec<Option<&str>>) {
        names.extend([Some("Input"), Some("Rest")]);
        for (parameter, name) in self.parameters.iter_mut().zip(names) {
            name.into_iter().for_each(|name| name.clone_into(parameter));
        }
    }

    /// As it is written, with its sign and quotes.
    pub fn name(&self) -> String {
        let written = self.predicate.unqualified();
        let is_symbol = |character| r"#$&*+-./:<=>?@^~\".contains(character);
        let is_operator =
            matches!(&*written.name, "is" | "not" | "mod") || written.name.chars().all(is_symbol);
        if self.is_prolog && is_operator && !written.name.is_empty() {
            return written.name.into();
        }
        let mut name = written.to_string();
        name.truncate(name.rfind('/').unwrap_or(name.len()));
        name
    }

    /// Such as `append/3`, with no module.
    pub fn indicator(&self) -> String {
        format!("{}/{}", self.name(), self.predicate.arity)
    }

    pub fn label(&self) -> String {
        match &self.parameters[..] {
            [] => self.name(),
            parameters => format!("{}({})", self.name(), parameters.join(", ")),
        }
    }
}

/// The program's predicates in the order of the text, then the built-in ones. In Prolog, only those
/// that `module` sees.
pub fn signatures(
    unit: &Unit,
    module: &str,
    is_wanted: impl Fn(&str) -> bool,
) -> impl Iterator<Item = Signature> {
    let occurrences = unit.symbols().all().iter();
    let written = |defining: bool| {
        let alike = occurrences.clone().filter(move |it| (it.role < Role::Call) == defining);
        alike.filter_map(move |it| Some((it.predicate()?, defining.then_some(it.statement))))
    };
    let dialect = unit.dialect();
    let simple = dialect.built_ins.iter().map(|&(name, arity, _)| Predicate::new(name, arity));
    let library =
        dialect.is_top_down.then(|| prolog::builtins(&unit.program)).into_iter().flatten();
    let library = library.filter(|builtin| builtin.name.starts_with(char::is_alphabetic));
    let built_ins =
        simple.chain(library.map(|builtin| Predicate::new(builtin.name, builtin.arity)));
    let mut seen = FxHashSet::default();
    (written(true)
        .chain(written(false))
        .chain(neighbours::predicates(unit).chain(built_ins).map(|it| (it, None))))
    .filter(move |(predicate, _)| {
        is_wanted(split_module(&predicate.name).1)
            && seen.insert(predicate.clone())
            && prolog::is_visible_in(&unit.program, module, predicate)
    })
    .map(|(predicate, statement)| Signature::new(unit, predicate, statement))
}

/// A sentence on what the language provides under this name, unless the program defines it.
pub fn built_in(program: &Program, predicate: &Predicate) -> Option<String> {
    let dialect = program.dialect();
    if dialect.is_top_down {
        return Some(match prolog::visible_builtin(program, predicate)?.library {
            Some(system) if system.contains(' ') => format!("Built into {system}."),
            Some(library) => format!("From `library({library})`."),
            None => "Built in.".into(),
        });
    }
    let is_meant = |&&(name, arity, _): &&_| predicate.name == name && predicate.arity == arity;
    dialect.built_ins.iter().find(is_meant).map(|(.., meaning)| format!("Built in: {meaning}."))
}

/// A sort or a domain where one is declared, else the variable that a head has there.
fn parameters(unit: &Unit, predicate: &Predicate) -> Vec<String> {
    if let Some(rank) = unit.program.typing.rank(&predicate.name) {
        return rank.arguments.iter().map(|argument| argument.sort.to_string()).collect();
    }
    let mut declarations = unit.program.declarations.iter();
    let declared =
        declarations.find(|it| it.name == predicate.name && it.positions.len() == predicate.arity);
    let mut taken = FxHashSet::default();
    let name = |at: usize| {
        let mut variables = unit.symbols().parameter_names(predicate, at);
        let domain = declared.and_then(|it| wording::domain(&it.positions[at]));
        let named = || variables.find(|it| !it.starts_with('_') && taken.insert(*it));
        let variable = domain.is_none().then(named).flatten().map(|it| it.to_string());
        domain.or(variable).unwrap_or_else(|| format!("Arg{}", at + 1))
    };
    (0..predicate.arity).map(name).collect()
}

/// The comments that stand on lines of their own, right above the statement, without their marks.
pub fn comment_above(unit: &Unit, statement: Span) -> Option<String> {
    let source = unit.program.sources.get(statement.file);
    let tokens = unit.tokens(statement.file);
    let before = &tokens[..tokens.partition_point(|token| token.end <= statement.start)];
    let (mut first, mut line) = (before.len(), source.line(statement.start));
    // A blank line may follow a PlDoc comment, which need not have a mode line that could be read.
    let comments = before.iter().rev().take_while(|token| token.kind == TokenKind::Comment);
    let is_pldoc = |text: &str| {
        (text.starts_with("%!") || text.starts_with("/** ")) && !text.contains("<module>")
    };
    if unit.dialect().is_top_down && comments.map(|it| it.text(source.text())).any(is_pldoc) {
        line = line.saturating_sub(1);
    }
    while let [earlier @ .., comment] = &before[..first]
        && comment.kind == TokenKind::Comment
        && source.line(comment.end) + 1 >= line
        && earlier.last().is_none_or(|it| source.line(it.end) < source.line(comment.start))
    {
        (first, line) = (first - 1, source.line(comment.start));
    }
    prose(before[first..].iter().map(|comment| comment.text(source.text())))
}

/// The lines of the comments that say something, without their marks.
fn prose<'a>(comments: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let texts = comments.into_iter().map(|it| it.trim_start_matches("/*").trim_end_matches("*/"));
    let lines = texts.flat_map(|text| text.split(['\n', '\r']));
    let lines = lines.map(|line| line.trim().trim_start_matches(['%', '*', '!']).trim());
    let is_prose = |line: &&str| line.contains(char::is_alphanumeric) && !line.starts_with("mgtp:");
    let lines = lines.filter(is_prose).map(|line| wording::clip(line, 300));
    Some(wording::list(lines, "\n", MAX_COMMENT_LINES)).filter(|comment| !comment.is_empty())
}
