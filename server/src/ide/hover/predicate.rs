//! A predicate: its arity, its comment, where it is defined, how it is called, and whether it ends.

use mgtp_engine::program::Predicate;
use mgtp_engine::symbols::Role;
use mgtp_engine::term::split_module;
use mgtp_engine::termination::{self, Verdict};

use super::{Markup, Target};
use crate::ide::predicate::Signature;
use crate::ide::wording::{count, list, mode};
use crate::ide::{neighbours, typing};

pub fn predicate(target: &Target, out: &mut Markup) -> Option<()> {
    let (unit, name) = (&target.file.unit, target.name?);
    let predicate = name.predicate()?;
    let definitions = unit.symbols().definitions(name);
    let first = definitions.first().map(|it| it.statement);
    let signature =
        Signature::new(unit, predicate.clone(), first).with_installed_comment(&unit.program);
    let module = split_module(&predicate.name).0.map(|module| format!("{module}:"));
    let indicator = module.unwrap_or_default() + &signature.indicator();
    let title = match (typing::declaration(unit, &name.symbol), predicate.arity) {
        (Some(declaration), _) => typing::label(unit, declaration),
        (None, 0) => indicator,
        _ => format!("{indicator}  % {}", signature.label()),
    };
    out.code(unit.program.language, [title], 1);
    signature.comment.iter().for_each(|comment| out.text(comment));

    let statements = |role| {
        let mut found: Vec<_> =
            definitions.iter().filter(|it| it.role == role).map(|it| it.statement).collect();
        found.dedup();
        let mut places: Vec<_> = found.iter().map(|&span| unit.place(span).describe()).collect();
        places.dedup();
        (found.len(), list(places, ", ", 3))
    };
    let mut facts = Vec::new();
    let noun = if unit.program.formulas.is_empty() { "clause" } else { "formula" };
    match statements(Role::Definition) {
        (0, _) if signature.is_defined => {}
        (0, _) => facts.push(
            neighbours::defined_in(unit, &predicate)
                .unwrap_or_else(|| format!("No {noun} defines it.")),
        ),
        (number, places) => facts.push(format!("Defined by {} at {places}.", count(number, noun))),
    }
    if let (1.., places) = statements(Role::Declaration) {
        facts.push(format!("Declared at {places}."));
    }
    facts.extend(calls(target, &predicate));
    if !facts.is_empty() {
        out.text(facts.join("\n"));
    }
    ending(target, &predicate, out);
    Some(())
}

fn calls(target: &Target, predicate: &Predicate) -> Option<String> {
    let patterns = target.file.unit.calls(&target.budget()).ok()?.patterns(predicate);
    let modes = list(patterns.iter().map(|it| format!("`{}`", mode(&it.inputs))), ", ", 6);
    (predicate.arity > 0 && !patterns.is_empty())
        .then(|| format!("Called as {modes}, where `i` is ground."))
}

fn ending(target: &Target, predicate: &Predicate, out: &mut Markup) {
    let program = target.file.program();
    if target.file.dialect().is_classical {
        return;
    }
    let verdicts = termination::summary(program, predicate, &target.budget());
    let lines = verdicts.iter().map(|it| {
        let verdict = match it.verdict {
            Verdict::Finite => "ends",
            Verdict::Infinite => "has an infinite SLD tree",
            _ => "may not end",
        };
        format!("`{}` {verdict}: {}", it.calls, it.reason)
    });
    if !verdicts.is_empty() {
        out.heading("Termination");
        out.text(list(lines, "\n", 3));
    }
}
