//! Gives atoms their resolved names, and writes `Module:` before the terms that would otherwise be
//! looked up in the wrong module.

use super::meta::{declared_marks, is_control, lambda_arguments};
use super::naming::takes_predicate;
use super::units::GOAL_OPTIONS;
use crate::program::{Atom, Clause, Literal, LiteralKind, Mention, Predicate, Program};
use crate::program::{Term, TermKind};
use crate::source::Span;
use crate::term::split_module;

pub(super) struct Qualifier<'a> {
    pub program: &'a Program,
}

impl Qualifier<'_> {
    pub fn mention(&self, mention: &mut Mention) {
        let modules = &self.program.prolog.modules;
        mention.predicate = modules.resolve(modules.at(mention.name_span), &mention.predicate);
    }

    pub fn clause(&self, clause: &mut Clause) {
        let heads = clause.head.iter_mut().flat_map(|disjunct| &mut disjunct.atoms);
        for head in heads {
            if let ("test", [_, options]) = (head.name.as_str(), &mut head.arguments[..])
                && self.has_tests()
            {
                self.test_options(options);
            }
            self.name(head);
        }
        self.body(&mut clause.body);
    }

    pub fn body(&self, body: &mut [Literal]) {
        for literal in body {
            match &mut literal.kind {
                LiteralKind::Atom(atom) => {
                    if let ("begin_tests", [_, options]) =
                        (atom.name.as_str(), &mut atom.arguments[..])
                    {
                        self.test_options(options);
                    }
                    self.name(atom);
                    let module = self.program.prolog.modules.at(atom.name_span);
                    self.arguments(&atom.predicate(), &mut atom.arguments, module);
                }
                LiteralKind::Control(_, parts) => parts.iter_mut().for_each(|it| self.body(it)),
                _ => {}
            }
        }
    }

    fn has_tests(&self) -> bool {
        let mut goals =
            self.program.directives.iter().flat_map(|it| &it.body).filter_map(Literal::positive);
        goals.any(|goal| goal.name == "begin_tests")
    }

    fn test_options(&self, options: &mut Term) {
        let module = self.program.prolog.modules.at(options.span);
        match &mut options.kind {
            TermKind::List(items, _) => items.iter_mut().for_each(|item| self.test_options(item)),
            TermKind::Function(name, arguments)
                if GOAL_OPTIONS.contains(&name.as_str())
                    && module != self.program.prolog.modules.top() =>
            {
                arguments.iter_mut().for_each(|goal| self.goal(goal, 0, module));
            }
            _ => {}
        }
    }

    fn name(&self, atom: &mut Atom) {
        let modules = &self.program.prolog.modules;
        atom.name = modules.resolve(modules.at(atom.name_span), &atom.predicate()).name;
    }

    fn arguments(&self, callee: &Predicate, arguments: &mut [Term], module: &str) {
        let prolog = &self.program.prolog;
        let is_top = module == prolog.modules.top();
        let marks = declared_marks(self.program, callee).unwrap_or_default();
        if prolog.meta_predicates.contains_key(callee) {
            // The callee may pass the term on, or take the module out of it.
            let written = callee.unqualified();
            let is_local =
                prolog.modules.all.get(module).is_some_and(|it| it.defined.contains(&written));
            for (argument, mark) in arguments.iter_mut().zip(marks.chars()) {
                if mark == ':' || mark != '-' && !(is_top && is_local) {
                    wrap(argument, module);
                }
            }
        } else if is_top || prolog.modules.predicates.contains(callee) {
        } else if takes_predicate(split_module(&callee.name).1) {
            arguments.iter_mut().take(1).for_each(|first| wrap(first, module));
        } else {
            for (argument, mark) in arguments.iter_mut().zip(marks.chars()) {
                match mark {
                    '/' => wrap(argument, module),
                    '^' => self.goal(argument, 0, module),
                    '0'..='9' => self.goal(argument, mark as usize - '0' as usize, module),
                    _ => {}
                }
            }
        }
    }

    fn goal(&self, term: &mut Term, extra: usize, module: &str) {
        let TermKind::Function(name, arguments) = &mut term.kind else { return wrap(term, module) };
        let written = Predicate::new(name.clone(), arguments.len() + extra);
        match (name.as_str(), &mut arguments[..]) {
            ("^", [_, inner]) if extra == 0 => self.goal(inner, 0, module),
            (">>", [parameters, body]) => match lambda_arguments(parameters, extra) {
                Some(left) => self.goal(body, left, module),
                None => wrap(term, module),
            },
            (name, parts) if extra == 0 && is_control(name, parts.len()) => {
                parts.iter_mut().for_each(|part| self.goal(part, 0, module));
            }
            (name, arguments) => {
                let may_get_goal =
                    takes_predicate(name) || declared_marks(self.program, &written).is_some();
                let is_same = self.program.prolog.modules.resolve(module, &written) == written;
                if is_same && !(extra > 0 && may_get_goal) && name != "\\" {
                    self.arguments(&written, arguments, module);
                } else {
                    wrap(term, module);
                }
            }
        }
    }
}

/// The module is not in the text, and so has an empty span.
fn wrap(term: &mut Term, module: &str) {
    if matches!(&term.kind, TermKind::Function(name, parts) if name == ":" && parts.len() == 2) {
        return;
    }
    let span = term.span;
    let name = TermKind::Function(module.into(), Box::default());
    let qualifier = Term::new(Span { end: span.start, ..span }, name);
    let inner = std::mem::replace(term, qualifier.clone());
    *term = Term::new(span, TermKind::Function(":".into(), [qualifier, inner].into()));
}
