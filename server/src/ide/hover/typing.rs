//! The type of a sort, a function or a variable of a TPTP problem. That of a predicate is its title.

use mgtp_engine::program::{Declared, SortName};
use mgtp_engine::symbols::{Occurrence, Symbol};

use super::{Markup, Target};
use crate::ide::predicate::comment_above;
use crate::ide::wording::list;
use crate::ide::{Unit, typing};

pub fn typing(target: &Target, out: &mut Markup) -> Option<()> {
    let (unit, name) = (&target.file.unit, target.name?);
    let declaration = match &name.symbol {
        Symbol::Predicate(..) => return None,
        Symbol::Variable(..) => return variable(unit, name, out),
        symbol => typing::declaration(unit, symbol)?,
    };
    out.code(unit.program.language, [typing::label(unit, declaration)], 1);
    comment_above(unit, declaration.span).into_iter().for_each(|comment| out.text(comment));
    let mut facts = vec![format!("Declared at {}.", unit.place(declaration.span).describe())];
    if let Symbol::Sort(sort) = &name.symbol {
        facts.extend(constants(unit, sort));
    }
    out.text(facts.join("\n"));
    Some(())
}

fn variable(unit: &Unit, name: &Occurrence, out: &mut Markup) -> Option<()> {
    let program = &unit.program;
    program.dialect().is_classical.then_some(())?;
    let binding = unit.symbols().definitions(name).first()?.span;
    let tokens = unit.tokens(binding.file);
    let rest = &tokens[tokens.partition_point(|token| token.start < binding.start)..];
    let written = typing::type_of_binding(rest, program.sources.get(binding.file).text());
    let sort = written.or_else(|| program.has_types().then(|| SortName::INDIVIDUAL.to_string()))?;
    out.code(program.language, [format!("{}: {sort}", program.sources.text(binding))], 1);
    Some(())
}

fn constants(unit: &Unit, sort: &SortName) -> Option<String> {
    let constants = unit.program.typing.declarations().iter().filter(|it| match &it.declared {
        Declared::Symbol(rank) => rank.arguments.is_empty() && rank.result.sort == *sort,
        _ => false,
    });
    let names = constants.map(|it| format!("`{}`", unit.program.sources.text(it.name_span)));
    let names = list(names, ", ", 8);
    (!names.is_empty()).then(|| format!("Its constants: {names}."))
}
