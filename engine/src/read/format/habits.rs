//! Where the author writes a space and where not, as in `p(X,Y)` or `p(X, Y)`.

use rustc_hash::FxHashMap;

use super::layout::{Gap, Layout};
use super::standard;
use crate::program::Language;
use crate::read::TokenKind;

/// Less evidence than this, counted as in [`weight`], makes no habit.
const LEAST_EVIDENCE: usize = 4;
/// A text follows a habit if it departs from it at most once in so many times.
const ONE_SLIP_IN: usize = 5;

/// A kind of gap that authors space in different ways.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Site<'a> {
    Comma(Context),
    /// Many write `f(g(a,b), c)`.
    CommaAfterBracket(Context),
    Before(Context, &'a str),
    After(Context, &'a str),
    Around(Context, &'a str),
    BeforeArrow,
    InsideBraces,
    /// On both sides of a comparison.
    Comparison(Context),
    BetweenStatements,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    Goals,
    Arguments,
    Group,
    List,
    /// The terms that an aggregate counts, or a cost.
    Tuple,
    /// Prolog's `:- Goal.`, whose lists of names are often written more tightly than its clauses.
    Directive,
}

#[derive(Clone, Copy, Default)]
struct Evidence {
    tight: usize,
    spaced: usize,
}

pub(super) struct Habits<'a> {
    /// That of the gap before each token.
    sites: Vec<Option<Site<'a>>>,
    evidence: FxHashMap<Site<'a>, Evidence>,
}

impl<'a> Habits<'a> {
    pub fn of(layout: &Layout<'a>) -> Self {
        let mut sites = vec![None; layout.tokens.len()];
        let mut evidence = FxHashMap::<Site, Evidence>::default();
        for statement in &layout.statements {
            let care = care(layout, statement.clone());
            let mut is_in_condition = false;
            for at in statement.clone().filter(|&at| at > 0) {
                match layout.word(at - 1) {
                    ":" => is_in_condition = true,
                    "{" => is_in_condition = false,
                    ";" => is_in_condition &= layout.nesting[at].depth > 1,
                    _ => {}
                }
                sites[at] = site(layout, at, is_in_condition);
                if let Some(site) = sites[at].filter(|_| !layout.starts_line(at)) {
                    let Evidence { tight, spaced } = evidence.entry(site).or_default();
                    *if layout.is_spaced(at) { spaced } else { tight } += weight(site, care);
                }
            }
        }
        Self { sites, evidence }
    }

    /// The space before a token, if that is on the same line and in no column.
    pub fn space(&self, layout: &Layout, at: usize) -> Gap<'static> {
        if layout.starts_line(at) {
            return "".into();
        }
        if let Some(space) = inside_brackets(layout, at) {
            return space;
        }
        let standard = match at == layout.nesting[at].first {
            true => standard::kept(&layout.gaps[at]),
            false => standard::within_line(layout, at),
        };
        if is_up_to_the_author(layout, at) && !layout.is_spaced(at) {
            return "".into();
        }
        let Some(Evidence { tight, spaced }) = self.sites[at].and_then(|site| self.habit(site))
        else {
            return standard;
        };
        let is_rare = |count: usize| count * ONE_SLIP_IN <= tight + spaced;
        let is_tight = is_rare(spaced) || !is_rare(tight) && !layout.is_spaced(at);
        if is_tight && standard == " " { "".into() } else { standard }
    }

    fn habit(&self, site: Site) -> Option<Evidence> {
        let known = |site| {
            self.evidence.get(&site).copied().filter(|it| it.tight + it.spaced >= LEAST_EVIDENCE)
        };
        known(site).or_else(|| match site {
            // A text with tight arguments may write its few lists either way.
            Site::Comma(context) | Site::CommaAfterBracket(context)
                if context != Context::Goals =>
            {
                let arguments = known(Site::Comma(Context::Arguments))?;
                (arguments.tight > arguments.spaced).then_some(Evidence { tight: 1, spaced: 1 })
            }
            _ => None,
        })
    }
}

/// How much thought for space a statement shows.
#[derive(Clone, Copy)]
enum Care {
    Usual,
    /// As in `a:-b,c.`
    Little,
    /// As in MGTP's `p( X,Y)`.
    None,
}

fn weight(site: Site, care: Care) -> usize {
    match (care, site) {
        // These have a gap on each side.
        (Care::Usual, Site::Comparison(_) | Site::Around(..) | Site::InsideBraces) => 1,
        (Care::Usual, _) => 2,
        (Care::Little, Site::Comma(context) | Site::CommaAfterBracket(context))
            if context != Context::Goals =>
        {
            1
        }
        _ => 0,
    }
}

fn care(layout: &Layout, statement: std::ops::Range<usize>) -> Care {
    let has_stray_space =
        |at: usize| layout.kind(at - 1) == TokenKind::Open && layout.gaps[at] == " ";
    if layout.is_mgtp() && statement.clone().skip(1).any(has_stray_space) {
        return Care::None;
    }
    let is_arrow = |&at: &usize| matches!(layout.kind(at), TokenKind::Arrow | TokenKind::Directive);
    let is_connective = |&at: &usize| layout.kind(at) == TokenKind::Connective;
    let joint = statement.clone().find(is_arrow).or_else(|| statement.clone().find(is_connective));
    let is_squeezed = joint.is_some_and(|at| {
        (at == statement.start || !layout.is_spaced(at)) && !layout.is_spaced(at + 1)
    });
    if is_squeezed { Care::Little } else { Care::Usual }
}

fn site<'a>(layout: &Layout<'a>, right: usize, is_in_condition: bool) -> Option<Site<'a>> {
    use TokenKind::*;
    let left = right - 1;
    let context = |at| context(layout, at, is_in_condition);
    let around = |at: usize, side: fn(Context, &'a str) -> Site<'a>| match layout.word(at) {
        word if word.starts_with(char::is_alphabetic) => None,
        word @ (":" | ";") if layout.language == Language::Asp => Some(side(context(at), word)),
        word @ (":" | ";" | "|" | "->" | "*->" | "&") => Some(Site::Around(context(at), word)),
        _ => Some(Site::Comparison(context(at))),
    };
    let is_brace = layout.word(left) == "{" || layout.word(right) == "}";
    match (layout.kind(left), layout.kind(right)) {
        (Comment, _) | (_, Comment | Comma | FullStop) => None,
        _ if right == layout.nesting[right].first => Some(Site::BetweenStatements),
        _ if is_up_to_the_author(layout, right) => None,
        _ if is_brace && layout.language == Language::Asp => Some(Site::InsideBraces),
        (Open, _) | (_, Close) => None,
        (Comma, _) if layout.word(left) == "," => Some(match context(left) {
            context
                if context != Context::Goals && layout.kind(left.saturating_sub(1)) == Close =>
            {
                Site::CommaAfterBracket(context)
            }
            context => Site::Comma(context),
        }),
        (Arrow, _) => None,
        (Connective, _) => around(left, Site::After),
        (_, Connective) => around(right, Site::Before),
        (_, Arrow) if layout.is_spaced(right + 1) => Some(Site::BeforeArrow),
        _ => None,
    }
}

/// Whether the gap may stay empty, whatever the habit: as in `f(_,_)`, in Prolog's `[size=3]`, and in
/// clingo's `a; b` and `#const n=3.`
fn is_up_to_the_author(layout: &Layout, right: usize) -> bool {
    let (left, nesting) = (right - 1, layout.nesting[right]);
    let is_by_connective = [left, right].iter().any(|&at| layout.kind(at) == TokenKind::Connective);
    let is_blank = layout.word(left) == ","
        && [left.saturating_sub(1), right].iter().any(|&at| layout.word(at) == "_");
    let is_by_arrow = [left, right].iter().any(|&at| layout.kind(at) == TokenKind::Arrow);
    match layout.language {
        Language::Prolog => {
            is_blank
                || is_by_connective && nesting.is_in_term
                || is_by_arrow && nesting.opener.is_some()
        }
        Language::Asp => {
            layout.word(right) == ";"
                || is_by_connective && layout.word(nesting.first) == "#const"
                || layout.kind(left) == TokenKind::Directive && layout.word(right) == "("
        }
        _ => false,
    }
}

fn context(layout: &Layout, at: usize, is_in_condition: bool) -> Context {
    let nesting = layout.nesting[at];
    let is_asp = layout.language == Language::Asp;
    let Some(opener) = nesting.opener else { return Context::Goals };
    match layout.word(opener) {
        _ if layout.language == Language::Prolog
            && layout.kind(nesting.first) == TokenKind::Directive =>
        {
            Context::Directive
        }
        "(" if is_asp || !layout.is_group(opener) => Context::Arguments,
        "{" if is_asp && is_in_condition => Context::Goals,
        _ if is_asp => Context::Tuple,
        "[" => Context::List,
        _ => Context::Group,
    }
}

/// A bracket that opens with a space may close with one, as in `( A ; B )` and in a list that
/// takes several lines.
fn inside_brackets(layout: &Layout, at: usize) -> Option<Gap<'static>> {
    let opener = layout.nesting[at].opener?;
    let is_comment = |at| layout.kind(at) == TokenKind::Comment;
    let is_choice = layout.language == Language::Asp && layout.word(opener) == "{";
    if layout.is_mgtp() || is_choice || is_comment(at) || is_comment(at - 1) {
        return None;
    }
    let is_roomy = layout.is_spaced(opener + 1)
        && (layout.word(opener) != "(" || layout.is_group(opener) || is_tall(layout, opener));
    if layout.kind(at) == TokenKind::Close || layout.word(at) == "]" {
        Some(if is_roomy && layout.is_spaced(at) { " " } else { "" }.into())
    } else {
        (opener + 1 == at && is_roomy).then(|| standard::kept(&layout.gaps[at]))
    }
}

/// Whether the line ends before the bracket is closed.
fn is_tall(layout: &Layout, opener: usize) -> bool {
    const MOST_TOKENS_ON_A_LINE: usize = 500;
    let depth = layout.nesting[opener].depth;
    let mut inside = (opener + 1..layout.tokens.len()).take(MOST_TOKENS_ON_A_LINE);
    let end = inside.find(|&at| layout.starts_line(at) || layout.nesting[at].depth <= depth);
    end.is_none_or(|at| layout.starts_line(at))
}
