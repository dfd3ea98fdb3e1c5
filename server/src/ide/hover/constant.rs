//! The value of a named constant.

use mgtp_engine::symbols::Symbol;

use super::{Markup, Target};
use crate::ide::predicate::comment_above;

pub fn constant(target: &Target, out: &mut Markup) -> Option<()> {
    let Symbol::Function(name, 0) = &target.name?.symbol else { return None };
    let unit = &target.file.unit;
    let written = unit.program.constants.iter().find(|constant| constant.name == *name);
    let configured = unit.configured(name);
    let value =
        written.map(|it| it.value.display(&[]).to_string()).or(configured.map(Into::into))?;
    out.code(unit.dialect().literals, [format!("#const {name} = {value}.")], 1);
    if configured.is_some() {
        out.text("The value comes from `mgtp.toml`.");
    }
    out.text(comment_above(unit, written?.span)?);
    Some(())
}
