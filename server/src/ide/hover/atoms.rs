//! How many atoms a predicate has, and a few of them, from the program's profile.

use mgtp_engine::task::with_commas;

use super::{Markup, Target};
use crate::ide::wording::clip;

const MOST_SAMPLES: usize = 3;

pub fn atoms(target: &Target, out: &mut Markup) -> Option<()> {
    let predicate = target.name?.predicate()?;
    let profile = target.file.unit.results.lock().profile.clone()?;
    let name = predicate.to_string();
    let size = profile.predicates.iter().find(|size| size.predicate == name)?;
    let is_whole = profile.reason.is_none();
    if size.atoms == 0 {
        return is_whole.then(|| out.text("No atom of it can hold."));
    } else if predicate.arity == 0 {
        return None;
    }
    let count = format!("{}{}", if is_whole { "" } else { "At least " }, with_commas(size.atoms));
    // A backtick would end the code span that holds its atom.
    let plain = size.samples.iter().filter(|atom| !atom.contains('`')).take(MOST_SAMPLES);
    let samples = Vec::from_iter(plain.map(|atom| format!("`{}`", clip(atom, 40))));
    let mut text = format!("{count} possible atom{}", if size.atoms == 1 { "" } else { "s" });
    if !samples.is_empty() {
        let rest = if size.atoms > samples.len() as u64 { ", …" } else { "" };
        text += &format!(": {}{rest}", samples.join(", "));
    }
    out.text(text);
    Some(())
}
