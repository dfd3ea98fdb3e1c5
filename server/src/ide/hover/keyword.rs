//! A directive or an aggregate of clingo's: its parts, and what it does.

use std::ops::Range;

use super::{Markup, Target};
use crate::ide::File;
use crate::ide::reference::{self, Keyword};

pub fn keyword(target: &Target, out: &mut Markup) -> Option<()> {
    let (_, Keyword { forms, summary }) = at(target.file, target.offset)?;
    out.code(target.file.program().language, &forms, forms.len());
    out.text(summary);
    Some(())
}

pub fn at(file: &File, offset: usize) -> Option<(Range<usize>, Keyword)> {
    let tokens = file.dialect().is_answer_set.then(|| file.tokens())?;
    let token = tokens.get(tokens.partition_point(|token| token.range().end <= offset))?;
    let keyword = reference::clingo(token.text(file.text()))?;
    token.range().contains(&offset).then(|| (token.range(), keyword))
}
