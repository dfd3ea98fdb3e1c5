//! Whether a file that defines what a program needs is meant for that program.
//!
//! An instance goes with an encoding unless each has a better partner. A file of rules goes with it
//! unless it is another encoding of the same problem, or an exercise that stands alone.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mgtp_engine::program::Predicate;

use super::folders::distance;
use super::{Linked, Member, Survey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Sure,
    Doubtful,
}

/// How well an instance suits an encoding. The greater is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    distance: Reverse<usize>,
    /// The share of their predicates that the two have in common, in percent.
    overlap: usize,
    /// As `tsp.lp` and `tsp-small.lp` do.
    shares_first_word: bool,
}

impl Survey<'_> {
    pub(super) fn find_suppliers(&self, consumer: &Member) -> Linked {
        if consumer.signature.used.is_empty() {
            return Vec::new();
        }
        let (mut instances, mut others) = (Vec::new(), Vec::new());
        for other in self.members().iter().filter(|other| consumer.may_draw_on(other)) {
            match fit(consumer, other) {
                Some(fit) => instances.push((fit, other)),
                None => others.push(other),
            }
        }
        instances.sort_by_key(|&(fit, _)| Reverse(fit));
        let mut found = Vec::new();
        for &(fit, instance) in &instances {
            let link = self.instance_link(consumer, instance, fit, instances[0].0);
            found.extend(link.map(|link| (instance.clone(), link)));
        }
        // A file further away counts only for what no nearer file has.
        others.sort_by_key(|other| distance(&consumer.path, &other.path));
        let is_as_near = |one: &&Rc<Member>, other: &&Rc<Member>| {
            distance(&consumer.path, &one.path) == distance(&consumer.path, &other.path)
        };
        for ring in others.chunk_by(is_as_near) {
            let sure = found.iter().filter(|(_, link)| *link == Link::Sure);
            let met = BTreeSet::from_iter(sure.flat_map(|(it, _)| consumer.met_by(it)).cloned());
            for &other in ring {
                let link = if consumer.met_by(other).any(|need| !met.contains(need)) {
                    rules_link(consumer, other, &met)
                } else {
                    self.spare_data_link(consumer, other)
                };
                found.extend(link.map(|link| (other.clone(), link)));
            }
        }
        found
    }

    fn instance_link(
        &self,
        encoding: &Member,
        instance: &Member,
        fit: Fit,
        best: Fit,
    ) -> Option<Link> {
        let rival = self.best_consumer(instance);
        // A file in a folder above the encoding is common ground, and takes no instance from it.
        let is_common = |path: &Path| {
            let mut above = encoding.path.ancestors().skip(2);
            encoding.has_file(path)
                || best == fit
                    && above.any(|it| Some(it) == path.parent())
                    && path.parent() != instance.path.parent()
        };
        let Some((rival, _)) = rival.filter(|(rival, path)| *rival > fit && !is_common(path))
        else {
            return Some(Link::Sure);
        };
        let meets_all = encoding.needs.is_subset(&instance.signature.defined);
        let is_all_used = instance.signature.defined.is_subset(&encoding.signature.used);
        let is_as_near = rival.distance == fit.distance;
        if best > fit {
            (meets_all && is_as_near && best.distance == fit.distance).then_some(Link::Doubtful)
        } else if is_as_near && (meets_all || is_all_used) {
            Some(Link::Sure)
        } else {
            Some(Link::Doubtful)
        }
    }

    /// Data beside a program that could do without it: facts that it uses, or rules that make all
    /// that it needs.
    fn spare_data_link(&self, program: &Member, data: &Member) -> Option<Link> {
        let is_usable = match data.signature.used.is_empty() {
            true => data.signature.defined.is_subset(&program.signature.used),
            false => {
                !data.signature.has_search
                    && data.needs.is_empty()
                    && program.needs.is_subset(&data.signature.defined)
            }
        };
        let is_likely = is_usable
            && distance(&program.path, &data.path) == 0
            && self.best_consumer(data).is_none();
        is_likely.then_some(Link::Doubtful)
    }

    fn best_consumer(&self, instance: &Member) -> Option<(Fit, PathBuf)> {
        let find = || {
            let consumers = self.all_consumers().iter().filter(|it| it.may_draw_on(instance));
            let fits = consumers.filter_map(|it| Some((fit(it, instance)?, &it.path)));
            fits.max_by_key(|&(fit, _)| fit).map(|(fit, path)| (fit, path.clone()))
        };
        self.best_consumers.borrow_mut().entry(instance.path.clone()).or_insert_with(find).clone()
    }
}

/// None unless `instance` is data, much of which the encoding needs. Data may have a few rules, as
/// long as they serve the encoding.
fn fit(encoding: &Member, instance: &Member) -> Option<Fit> {
    let data = &instance.signature;
    let makes_inputs = !data.derived.is_disjoint(&encoding.needs);
    let is_used =
        |it| encoding.signature.used.contains(it) || makes_inputs && data.used.contains(it);
    if data.has_search || !instance.needs.is_empty() || !data.derived.iter().all(is_used) {
        return None;
    }
    let met = encoding.met_by(instance).count();
    let used = data.defined.intersection(&encoding.signature.used).count();
    let is_suited = met > 0 && (2 * used >= data.defined.len() || 2 * met >= encoding.needs.len());
    is_suited.then(|| Fit {
        distance: Reverse(distance(&encoding.path, &instance.path)),
        overlap: 100 * met / (encoding.needs.len() + data.defined.len() - used),
        shares_first_word: first_word(&encoding.path) == first_word(&instance.path),
    })
}

fn first_word(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()?.split(['-', '_', '.']).next()
}

/// Nearer files have `met` some of the consumer's needs.
fn rules_link(consumer: &Member, supplier: &Member, met: &BTreeSet<Predicate>) -> Option<Link> {
    if are_alternatives(consumer, supplier) {
        return None;
    }
    let (own, theirs) = (&consumer.signature, &supplier.signature);
    let open = consumer.needs.difference(met).count();
    let news = || consumer.met_by(supplier).filter(|need| !met.contains(*need));
    let (met, results) = (news().count(), news().filter(|it| theirs.derived.contains(it)).count());
    let is_beside = distance(&consumer.path, &supplier.path) == 0;
    let is_sure = if supplier.needs.is_empty() && theirs.has_search {
        // It stands alone, so only an addition to it belongs with it.
        let has_own_data =
            own.defined.difference(&own.derived).any(|it| theirs.defined.contains(it));
        results > 0 && met == open && !has_own_data
    } else if supplier.needs.is_empty() {
        2 * met >= open && own.defined.is_disjoint(&theirs.defined)
    } else {
        let share_inputs = consumer.needs.intersection(&supplier.needs).nth(1).is_some();
        let are_parts = !(own.has_search && theirs.has_search) || results > 0 && share_inputs;
        let meets_most = 2 * consumer.met_by(supplier).count() >= consumer.needs.len();
        meets_most || 2 * met >= open || results >= 2 || is_beside && are_parts
    };
    if is_sure { Some(Link::Sure) } else { is_beside.then_some(Link::Doubtful) }
}

/// Whether the two derive much the same predicates, apart from the files that they share.
fn are_alternatives(one: &Member, other: &Member) -> bool {
    let shared = other.files.iter().filter(|file| one.has_file(&file.path));
    let shared = BTreeSet::from_iter(shared.flat_map(|file| &file.interface.signature.derived));
    let [one, other] = [one, other].map(|member| {
        BTreeSet::<&Predicate>::from_iter(
            member.signature.derived.iter().filter(|it| !shared.contains(it)),
        )
    });
    let common = one.intersection(&other).count();
    common >= 2 && 2 * common >= one.len().max(other.len())
}
