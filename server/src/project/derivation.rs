//! The order in which the command line and the editors show a derivation.

use mgtp_engine::task::Inference;

/// Deeper premises are not indented further, so that the text grows in step with the derivation.
const MAX_INDENT: usize = 30;

pub struct Visit<'a> {
    pub inference: &'a Inference,
    pub depth: usize,
    /// Its premises are shown only where it first stands.
    pub is_repeat: bool,
}

/// Each atom, and then its premises.
pub fn preorder(derivation: &[Inference]) -> impl Iterator<Item = Visit<'_>> {
    let mut is_shown = vec![false; derivation.len()];
    let mut pending = Vec::from_iter(derivation.first().map(|_| (0, 0)));
    std::iter::from_fn(move || {
        let (at, depth) = pending.pop()?;
        let (inference, is_repeat) = (&derivation[at], std::mem::replace(&mut is_shown[at], true));
        if !is_repeat {
            pending.extend(inference.premises.iter().rev().map(|&premise| (premise, depth + 1)));
        }
        Some(Visit { inference, depth, is_repeat })
    })
}

pub fn indent(depth: usize) -> String {
    "  ".repeat(depth.min(MAX_INDENT))
}
