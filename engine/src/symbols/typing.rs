//! The names in TPTP's declarations and types, and in the formulas of which only names are kept.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::{Role, Symbol};
use crate::program::{Declared, NameKind, SketchedName, SortName, SortUse, TypeDeclaration};
use crate::term::Name;

/// It follows the formulas, whose names it matches with their declarations.
pub(super) fn collect(builder: &mut Builder) {
    let program = builder.program;
    let typing = &program.typing;
    if typing.declarations().is_empty() && typing.sketches.is_empty() {
        return quantifiers(builder);
    }
    sketches(builder);
    let is_polymorphic = !typing.sketches.is_empty();
    for occurrence in &mut builder.found {
        let (Symbol::Predicate(name, _) | Symbol::Function(name, _)) = &occurrence.symbol else {
            continue;
        };
        // A polymorphic symbol takes types as arguments.
        let as_type = || typing.sort(&SortName::declared(name)).filter(|_| is_polymorphic);
        if let Some(declaration) = typing.symbol(name).or_else(as_type) {
            occurrence.symbol = Symbol::declared_by(declaration);
        }
    }
    for declaration in typing.declarations() {
        builder.statement = declaration.span;
        let first = match declaration.declared {
            Declared::Sort => declaration,
            _ => typing.symbol(&declaration.name).unwrap_or(declaration),
        };
        builder.add(declaration.name_span, Symbol::declared_by(first), Role::Declaration, false);
        if let Declared::Symbol(rank) = &declaration.declared {
            rank.sorts().for_each(|sort| builder.sort(sort));
        }
    }
    quantifiers(builder);
}

fn quantifiers(builder: &mut Builder) {
    for named in &builder.program.formulas {
        builder.statement = named.span;
        named.written_sorts().for_each(|sort| builder.sort(sort));
    }
}

fn sketches(builder: &mut Builder) {
    let sketches = &builder.program.typing.sketches;
    // A sketch does not say whether a name is a predicate, nor how many arguments `@` gives it.
    let mut known = FxHashMap::<Name, Symbol>::default();
    for occurrence in builder.found.iter().filter(|_| !sketches.is_empty()) {
        if let Symbol::Predicate(name, _) | Symbol::Function(name, _) = &occurrence.symbol {
            known.entry(name.clone()).or_insert_with(|| occurrence.symbol.clone());
        }
    }
    for sketch in sketches {
        builder.statement = sketch.span;
        for SketchedName { span, kind, is_binding } in &sketch.names {
            let symbol = match kind {
                NameKind::Sort(sort) if sort.is_built_in() => continue,
                NameKind::Sort(sort) => Symbol::Sort(sort.clone()),
                NameKind::Variable(number) => Symbol::Variable(sketch.span, *number),
                NameKind::Symbol(name, arity) => {
                    let function = || Symbol::Function(name.clone(), *arity);
                    known.entry(name.clone()).or_insert_with(function).clone()
                }
            };
            builder.add(
                *span,
                symbol,
                if *is_binding { Role::Definition } else { Role::Mention },
                false,
            );
        }
    }
}

impl Builder<'_> {
    fn sort(&mut self, SortUse { sort, span }: &SortUse) {
        if !sort.is_built_in() {
            self.add(*span, Symbol::Sort(sort.clone()), Role::Mention, false);
        }
    }
}

impl Symbol {
    pub fn declared_by(declaration: &TypeDeclaration) -> Self {
        let name = declaration.name.clone();
        match &declaration.declared {
            Declared::Sort => Self::Sort(SortName::declared(&name)),
            Declared::Symbol(rank) if rank.is_predicate() => {
                Self::Predicate(name, rank.arguments.len())
            }
            Declared::Symbol(rank) => Self::Function(name, rank.arguments.len()),
            Declared::Unchecked => Self::Function(name, 0),
        }
    }
}
