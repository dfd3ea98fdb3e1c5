//! What can be folded: long statements, the clauses of a predicate, and blocks of comments.

use mgtp_engine::read::TokenKind;

use super::File;
use super::outline::outline;

/// Lines are counted from 0, and the last is part of the fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first: usize,
    pub last: usize,
    pub is_comment: bool,
}

/// In order. Of those that start on one line, only the longest is kept.
pub fn folds(file: &File) -> Vec<Fold> {
    let fold = |range: std::ops::Range<usize>, is_comment| {
        let line = |offset: usize| file.source().line(offset as u32) - 1;
        Fold { first: line(range.start), last: line(range.end), is_comment }
    };
    let mut folds: Vec<Fold> = Vec::new();
    let mut previous: Option<Fold> = None;
    for token in file.tokens() {
        let lines = fold(token.range(), token.kind == TokenKind::Comment);
        let starts_line = previous.is_none_or(|before| before.last < lines.first);
        match folds.last_mut() {
            _ if !lines.is_comment || !starts_line => {}
            Some(block) if block.last + 1 == lines.first => block.last = lines.last,
            _ => folds.push(lines),
        }
        previous = Some(lines);
    }
    folds.extend(outline(file).into_iter().map(|it| fold(it.range, false)));
    folds.extend(file.statements().map(|statement| fold(statement.span.range(), false)));
    folds.retain(|fold| fold.first < fold.last);
    folds.sort_by_key(|fold| (fold.first, std::cmp::Reverse(fold.last)));
    folds.dedup_by_key(|fold| fold.first);
    folds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    #[test]
    fn comments_predicates_and_long_clauses_fold() {
        let text = "% a\n% b\np(1). % c\np(X) :- % d\n  q(X).\n\n/* e\n*/\nq(2).";
        let found = folds(&Fixture::new(text).file());
        let found: Vec<_> = found.iter().map(|it| (it.first, it.last, it.is_comment)).collect();
        assert_eq!(found, [(0, 1, true), (2, 4, false), (3, 4, false), (6, 7, true)]);
    }
}
