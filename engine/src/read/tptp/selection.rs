//! Keeps of each included file only the formulas that some include selects.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::Program;
use crate::read::reading::Reading;
use crate::read::statement::{Selection, Unlinked, quote};
use crate::source::FileId;
use crate::term::Name;

/// A file, and one formula of it, or None for all.
type Taken<'a> = (FileId, Option<&'a Name>);

pub(super) fn link(reading: &mut Reading) -> Result<(), Stop> {
    let Unlinked { selections, mut unsupported, .. } = std::mem::take(&mut reading.unlinked);
    let program = &mut reading.program;
    if selections.iter().any(|selection| selection.names.is_some()) {
        let includes = Includes::new(&selections, reading.budget);
        let missing = includes.missing_names(program, &unsupported)?;
        program.diagnostics.extend(missing);
        let taken = includes.reach(reading.roots.iter().map(|&root| (root, None)).collect())?;
        let is_taken = |file, name: Option<&Name>| {
            taken.contains(&(file, None)) || taken.contains(&(file, name))
        };
        program.clauses.retain(|clause| is_taken(clause.span.file, clause.name.as_ref()));
        program.formulas.retain(|named| is_taken(named.span.file, Some(&named.name)));
        program.typing.retain(|span, name| is_taken(span.file, Some(name)));
        unsupported.retain(|(name, fault)| is_taken(fault.span.file, Some(name)));
    }
    program.unsupported.extend(unsupported.into_iter().map(|(_, fault)| fault));
    Ok(())
}

struct Includes<'a> {
    all: &'a [Selection],
    by_file: FxHashMap<FileId, Vec<&'a Selection>>,
    budget: &'a Budget,
}

impl<'a> Includes<'a> {
    fn new(all: &'a [Selection], budget: &'a Budget) -> Self {
        let mut by_file: FxHashMap<_, Vec<_>> = FxHashMap::default();
        all.iter().for_each(|include| by_file.entry(include.from).or_default().push(include));
        Self { all, by_file, budget }
    }

    /// All that is taken with `open`. A selection also applies to what its file includes.
    fn reach(&self, mut open: Vec<Taken<'a>>) -> Result<FxHashSet<Taken<'a>>, Stop> {
        let mut taken = FxHashSet::default();
        while let Some((file, wanted)) = open.pop() {
            self.budget.tick()?;
            if !taken.insert((file, wanted)) {
                continue;
            }
            for Selection { included, names, .. } in self.by_file.get(&file).into_iter().flatten() {
                let Some(names) = names else {
                    open.push((*included, wanted));
                    continue;
                };
                let names = names.iter().map(|(name, _)| (*included, Some(name)));
                open.extend(names.filter(|(_, name)| wanted.is_none() || wanted == *name));
            }
        }
        Ok(taken)
    }

    fn missing_names(
        &self,
        program: &Program,
        unsupported: &[(Name, Diagnostic)],
    ) -> Result<Vec<Diagnostic>, Stop> {
        let present: FxHashSet<Taken> = (program.clauses.iter())
            .map(|clause| (clause.span.file, clause.name.as_ref()))
            .chain(program.formulas.iter().map(|named| (named.span.file, Some(&named.name))))
            .chain(program.typing.declarations().iter().map(|it| (it.span.file, Some(&it.label))))
            .chain(unsupported.iter().map(|(name, fault)| (fault.span.file, Some(name))))
            .collect();
        // The name may be that of a formula that could not be read.
        let broken: FxHashSet<FileId> = program.broken.iter().map(|span| span.file).collect();
        let mut faults = Vec::new();
        for Selection { included, names, .. } in self.all {
            for (name, span) in names.iter().flatten() {
                let places = self.reach(vec![(*included, Some(name))])?;
                if !places
                    .iter()
                    .any(|place @ (file, _)| present.contains(place) || broken.contains(file))
                {
                    let path = program.sources.get(*included).path().display();
                    let message = format!("`{path}` has no formula named {}", quote(name));
                    faults.push(Diagnostic::new(Code::Include, *span, message));
                }
            }
        }
        Ok(faults)
    }
}
