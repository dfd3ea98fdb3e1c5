//! Definitions, references, highlights and links.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::Program;
use mgtp_engine::source::Span;
use mgtp_engine::symbols::{Occurrence, Role, Symbol};
use rustc_hash::FxHashSet;

use super::reference::installed;
use super::{File, Place, Snapshot, Unit};

/// Where the name at `offset` is defined in any of `contexts`, or the file that an include names.
pub fn definition(contexts: &[File], offset: usize) -> Vec<Place> {
    let mut seen = FxHashSet::default();
    let mut places = Vec::new();
    for File { unit, id } in contexts {
        let includes = unit.program.includes.iter().filter(|it| it.span.touches(*id, offset));
        let included = includes.filter_map(|include| include.file);
        let starts = included.map(|file| Span::new(file, 0..0));
        let named = unit.symbols().at(*id, offset).into_iter();
        let defined = named.flat_map(|at| definitions(unit, at));
        let new = starts.chain(defined).filter(|it| seen.insert((unit.path(it.file), it.start)));
        places.extend(new.map(|span| unit.place(span)));
    }
    if let Some(file) =
        contexts.first().filter(|file| places.is_empty() && file.dialect().is_top_down)
    {
        places.extend(in_installed_library(file, offset));
    }
    places
}

/// Of a table, the first rows that fit the atom's values, or else just its first row.
fn definitions(unit: &Unit, at: &Occurrence) -> Vec<Span> {
    const MOST_ROWS: usize = 50;
    let all = unit.symbols().definitions(at).into_iter().map(|it| it.span);
    let (mut rows, mut written): (Vec<_>, Vec<_>) =
        all.partition(|it| unit.program.is_table(it.file));
    if !rows.is_empty() {
        rows.dedup_by_key(|row| row.file);
        let fitting = unit.program.rows_matching(at.span).filter(|found| !found.is_empty());
        written.extend(fitting.unwrap_or(rows).into_iter().take(MOST_ROWS));
    }
    written
}

/// For a library's predicate, or for the name in `library(lists)`.
fn in_installed_library(file: &File, offset: usize) -> Option<Place> {
    let (before, after) = file.text().split_at_checked(offset)?;
    let is_in_name = |character: char| character.is_alphanumeric() || "_/".contains(character);
    let start = before.trim_end_matches(is_in_name);
    if start.ends_with("library(") {
        let name = &file.text()[start.len()..offset + after.find(|it| !is_in_name(it))?];
        return installed::start_of(&installed::library_file(name.trim_start_matches('/'))?);
    }
    let predicate = file.unit.symbols().at(file.id, offset)?.predicate()?;
    installed::Definition::find(file.program(), &predicate).map(|definition| definition.place())
}

const INCOMPLETE: &str = "This list may be incomplete: the files that may use this name are too many or too large to read.";

/// What to tell the user, if the file's [definitions](definition) may not be all.
pub fn caveat(snapshot: &Snapshot, file: &File) -> Option<String> {
    may_miss_includers(snapshot, file).then(|| INCOMPLETE.into())
}

fn may_miss_includers(snapshot: &Snapshot, file: &File) -> bool {
    snapshot.workspace.catalog.may_lack_includer(file.path(), file.program().language)
        || snapshot.has_unread_includers(file)
}

/// A symbol, with every program in which it is the same thing.
pub struct Reach {
    pub symbol: Symbol,
    /// Each as a file in which the symbol stands.
    pub programs: Vec<File>,
    /// The programs that have another name for it: a Prolog predicate's depends on who imports it.
    other_names: Vec<(Arc<Unit>, Symbol)>,
    /// Whether there may be further programs, which were not read.
    pub is_partial: bool,
    /// The answer-set files that have the name too, and may belong to another exercise.
    pub doubtful: Vec<PathBuf>,
}

impl Reach {
    /// Follows the symbol at `offset` from file to file: a predicate of an included file is one
    /// predicate for all who include that file.
    pub fn find(
        snapshot: &Snapshot,
        file: &File,
        offset: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        Self::find_among(snapshot, file, offset, false, budget)
    }

    /// As [`find`](Self::find), and through the [doubtful](Self::doubtful) files too if it takes them.
    pub fn find_among(
        snapshot: &Snapshot,
        file: &File,
        offset: usize,
        takes_doubtful: bool,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(at) = file.unit.symbols().at(file.id, offset) else { return Ok(None) };
        let symbol = at.symbol.clone();
        let (programs, other_names) = (vec![file.clone()], Vec::new());
        let mut reach =
            Self { symbol, programs, other_names, is_partial: false, doubtful: Vec::new() };
        let mut followed = FxHashSet::<PathBuf>::default();
        let mut next = 0;
        while let Some(File { unit, .. }) = reach.programs.get(next).cloned()
            && !matches!(reach.symbol, Symbol::Variable(..))
        {
            let mut holders: Vec<_> =
                unit.symbols().of(reach.symbol_in(&unit)).map(|it| it.span).collect();
            holders.dedup_by_key(|span| span.file);
            reach.is_partial |= has_unread_file(&unit.program);
            holders.retain(|span| followed.insert(unit.path(span.file).to_owned()));
            for Span { file: id, start, .. } in holders {
                reach.is_partial |= may_miss_includers(snapshot, &File { unit: unit.clone(), id });
                for other in snapshot.contexts(unit.path(id), budget)? {
                    if !reach.programs.iter().any(|known| Arc::ptr_eq(&known.unit, &other.unit)) {
                        let there = other.unit.symbols().at(other.id, start as usize);
                        if let Some(there) = there.filter(|_| other.dialect().is_top_down) {
                            reach.other_names.push((other.unit.clone(), there.symbol.clone()));
                        }
                        reach.programs.push(other);
                    }
                }
            }
            next += 1;
            if next == reach.programs.len() && file.dialect().is_answer_set {
                reach.add_neighbours(snapshot, takes_doubtful, budget)?;
            }
        }
        Ok(Some(reach))
    }

    pub fn symbol_in(&self, unit: &Arc<Unit>) -> &Symbol {
        let other = self.other_names.iter().find(|(known, _)| Arc::ptr_eq(known, unit));
        other.map_or(&self.symbol, |(_, symbol)| symbol)
    }

    fn add_neighbours(
        &mut self,
        snapshot: &Snapshot,
        takes_doubtful: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let sharing = snapshot.sharing(&self.paths(), &self.symbol, takes_doubtful);
        for path in &sharing.sure {
            self.programs.extend(snapshot.program(path, budget)?);
        }
        self.doubtful = sharing.doubtful;
        Ok(())
    }

    /// The root of each program, and each file in which the symbol stands.
    pub fn paths(&self) -> Vec<PathBuf> {
        let holders = self.occurrences().map(|(unit, it)| unit.path(it.span.file));
        let mut seen = FxHashSet::default();
        let all = self.programs.iter().map(|file| file.unit.root_path()).chain(holders);
        all.filter(|&path| seen.insert(path)).map(PathBuf::from).collect()
    }

    /// What to tell the user, if the places may not be all.
    pub fn caveat(&self) -> Option<String> {
        self.is_partial.then(|| INCOMPLETE.into())
    }

    /// Each once, however many programs share its file.
    pub fn occurrences(&self) -> impl Iterator<Item = (&Arc<Unit>, &Occurrence)> {
        let mut seen = FxHashSet::default();
        let units = self.programs.iter().map(|file| &file.unit);
        let all = units
            .flat_map(|unit| unit.symbols().of(self.symbol_in(unit)).map(move |it| (unit, it)));
        all.filter(move |(unit, it)| seen.insert((unit.path(it.span.file), it.span.start)))
    }

    pub fn references(&self, with_definitions: bool) -> Vec<Place> {
        let wanted = self.occurrences().filter(|(_, it)| with_definitions || it.role >= Role::Call);
        wanted.map(|(unit, it)| unit.place(it.span)).collect()
    }
}

/// Whether a file of the program was left out because it passes a limit.
pub fn has_unread_file(program: &Program) -> bool {
    let is_a_file = |span: Span| {
        span.range().is_empty()
            || program.includes.iter().any(|it| it.file.is_none() && it.span.covers(span))
    };
    program.diagnostics.iter().any(|report| report.code == Code::Limit && is_a_file(report.span))
}

/// The occurrences in this file of the name at `offset`, each with whether it defines the name.
pub fn highlights(file: &File, offset: usize) -> Vec<(Range<usize>, bool)> {
    let symbols = file.unit.symbols();
    let same = symbols.at(file.id, offset).into_iter().flat_map(|at| symbols.of(&at.symbol));
    let here = same.filter(|it| it.span.file == file.id);
    here.map(|it| (it.span.range(), it.role == Role::Definition)).collect()
}

/// The path of each include that could be read, and its file.
pub fn links(file: &File) -> Vec<(Range<usize>, PathBuf)> {
    let here = file.program().includes.iter().filter(|include| include.span.file == file.id);
    here.filter_map(|it| Some((it.path_span.range(), file.unit.path(it.file?).to_owned())))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    /// The fixture marks what is expected as `«…»`.
    fn check_definition(text: &str) {
        let fixture = Fixture::new(text);
        fixture.assert_marked(definition(&fixture.contexts(), fixture.offset));
    }

    fn check_references(text: &str) {
        let fixture = Fixture::new(text);
        let budget = Budget::unlimited();
        let reach = Reach::find(&fixture.snapshot, &fixture.file(), fixture.offset, &budget);
        fixture.assert_marked(reach.unwrap().unwrap().references(true));
    }

    #[test]
    fn a_predicate_is_defined_by_consequents_of_its_arity_and_sign() {
        check_definition("«p»(a). p(a, b). -p(c). q -> r ; «p»(b). s :- p$0(X), t(p).");
        check_definition("p(a). -«p»(c). s :- -$0p(X).");
        check_definition("declare «at»(t, 3). n(X) -> «at»(X, 1). a$0t(X, 1) -> q(X).");
        check_definition("s :- undefined$0.");
    }

    #[test]
    fn a_constant_is_defined_by_its_directive_and_a_variable_where_it_first_stands() {
        check_definition("p(1..n$0). #const «n» = 3.");
        check_definition("p(X). q(«X»), r(X) -> s(X$0).");
    }

    #[test]
    fn an_include_leads_to_its_file() {
        let text = "//- main.mgtp\n#include \"li$0b.mgtp\".\n//- lib.mgtp\n«»p.";
        check_definition(text);
        let found = links(&Fixture::new(text).file());
        assert!(
            matches!(&found[..], [(range, to)] if *range == (9..19) && to.ends_with("lib.mgtp"))
        );
    }

    #[test]
    fn a_file_sees_what_its_includer_brings() {
        check_definition(
            "//- main.mgtp\n#include \"a.mgtp\". #include \"b.mgtp\".\n\
             //- a.mgtp\n«p»(1).\n//- b.mgtp\nq(X) :- p$0(X).",
        );
    }

    #[test]
    fn references_reach_every_program_that_shares_the_file_and_no_other() {
        check_references(
            "//- one.mgtp\n#include \"lib.mgtp\". :- «p$0»(1).\n\
             //- two.mgtp\n#include \"lib.mgtp\". ?- «p»(X). #show «p»/1.\n\
             //- lib.mgtp\n«p»(2).\n//- apart.mgtp\np(3).",
        );
    }

    #[test]
    fn a_constants_value_is_not_mistaken_for_text() {
        check_references("#const k = f(«a»). p(k). q(«a$0», 'b c'). r(«'a'»).");
        check_references("#const k = g(«f»([1, 2], f(3)), f). p(k, «f$0»(a, b)).");
    }

    #[test]
    fn tptp_variables_follow_their_quantifiers() {
        check_references("//- a.p\nfof(f, axiom, (![«X»]: p(«X$0»)) & ?[X]: q(X)).");
        check_definition("//- a.p\nfof(f, axiom, p => «q»).\ncnf(c, axiom, ~q$0 | r).");
    }

    #[test]
    fn prolog_goals_are_found_inside_meta_calls() {
        check_references(
            "//- a.pl\n:- dynamic «p»/1.\n«p$0»(1).\nq(L) :- findall(X, «p»(X), L), maplist(«p», L).",
        );
    }

    #[test]
    fn a_prolog_predicate_belongs_to_its_module() {
        check_references(
            "//- stack.pl\n:- module(stack, [size/1]).\n%!  «count»(-N) is det.\n«count$0»(1).\n\
             size(N) :- findall(X, «count»(X), N).\n\
             //- tree.pl\n:- module(tree, []).\ncount(2).\n\
             //- main.pl\n:- use_module(stack), use_module(tree).\ncount(3).\n\
             p :- count(_), stack:«count»(_), maplist(stack:«count», _), tree:count(_).\n\
             //- stack.plt\n:- begin_tests(s).\ntest(a, condition(«count»(1))).\n:- end_tests(s).",
        );
        check_definition(
            "//- main.pl\n:- use_module(all).\np :- on$0e.\n\
             //- all.pl\n:- module(all, []).\n:- reexport(a).\n:- use_module(b, []).\n\
             //- a.pl\n:- module(a, [one/0]).\n«one».\n//- b.pl\n:- module(b, [one/0]).\none.",
        );
    }

    #[test]
    #[ignore = "needs swipl"]
    fn a_library_predicate_is_defined_in_the_installed_library() {
        for (text, file, line) in [
            ("p :- nth$01(1, [], _).", "lists.pl", "nth1("),
            (":- use_module(library(clpfd)). p(X) :- X #$0= 1.", "clpfd.pl", "#= Y :-"),
            ("p :- ig$0nore(true).", "init.pl", "ignore("),
            (":- use_module(library(dcg/ba$0sics)).", "basics.pl", "/*"),
        ] {
            let fixture = Fixture::new(&format!("//- a.pl\n{text}"));
            let Place { source, range } = definition(&fixture.contexts(), fixture.offset).remove(0);
            assert!(
                source.path().ends_with(file) && source.text()[range.start..].starts_with(line),
                "{text}"
            );
        }
    }

    #[test]
    fn a_pool_is_a_reference_to_each_of_its_predicates() {
        check_references("//- a.lp\n«p»(1;2,3). q :- p(1). r :- «p$0»(2,3).");
    }

    #[test]
    fn references_past_the_includers_that_are_read_say_so() {
        for (count, is_cut) in [(20, false), (40, true)] {
            let includer = |at| format!("//- u{at}.mgtp\n#include \"lib.mgtp\". :- p.\n");
            let includers: String = (0..count).map(includer).collect();
            let fixture = Fixture::new(&format!("{includers}//- lib.mgtp\np$0."));
            let (snapshot, file) = (&fixture.snapshot, fixture.file());
            let reach = Reach::find(snapshot, &file, 0, &Budget::unlimited()).unwrap().unwrap();
            assert_eq!(reach.references(true).len() <= count, is_cut);
            assert_eq!(
                (reach.caveat().is_some(), caveat(snapshot, &file).is_some()),
                (is_cut, is_cut)
            );
        }
    }

    #[test]
    fn highlights_tell_definitions_from_calls() {
        let fixture = Fixture::new("p. q :- $0p.");
        assert_eq!(highlights(&fixture.file(), fixture.offset), [(0..1, true), (8..9, false)]);
    }
}
