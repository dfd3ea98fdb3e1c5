//! Test input as text. A line `//- NAME` starts a file, `$0` is the cursor, and `«…»` marks ranges.

use std::ops::Range;
use std::path::PathBuf;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use tempfile::TempDir;

use super::{File, Place, Snapshot, identity};

pub struct Fixture {
    pub snapshot: Snapshot,
    /// The file with the cursor, or else the first. It is open; the others are on the disk.
    pub path: PathBuf,
    pub offset: usize,
    marked: Vec<(String, Range<usize>)>,
    folder: TempDir,
}

impl Fixture {
    pub fn new(text: &str) -> Self {
        let start = if text.starts_with("//- ") { "" } else { "//- main.mgtp\n" };
        let text = format!("{start}{text}");
        let folder = tempfile::tempdir().unwrap();
        let (snapshot, path, marked) = Default::default();
        let mut fixture = Self { snapshot, path, offset: 0, marked, folder };
        text.split("//- ").skip(1).for_each(|file| fixture.write(file.split_once('\n').unwrap()));
        let open = std::fs::read_to_string(&fixture.path).unwrap();
        let language = Language::from_path(&fixture.path);
        fixture.snapshot.buffers.set(fixture.path.clone(), open, language);
        fixture.snapshot.workspace.catalog.scan(&[fixture.folder.path().to_owned()]);
        fixture
    }

    fn write(&mut self, (name, marked_text): (&str, &str)) {
        let path = identity(self.folder.path()).join(name);
        if marked_text.contains("$0") || self.path.as_os_str().is_empty() {
            self.path.clone_from(&path);
        }
        let (mut text, mut start) = (String::new(), 0);
        for character in marked_text.replace("$0", "‸").chars() {
            match character {
                '‸' => self.offset = text.len(),
                '«' => start = text.len(),
                '»' => self.marked.push((name.into(), start..text.len())),
                _ => text.push(character),
            }
        }
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    pub fn contexts(&self) -> Vec<File> {
        self.snapshot.contexts(&self.path, &Budget::unlimited()).unwrap()
    }

    pub fn file(&self) -> File {
        self.contexts().remove(0)
    }

    #[track_caller]
    pub fn assert_marked(&self, places: impl IntoIterator<Item = Place>) {
        let root = identity(self.folder.path());
        let name = |it: &Place| it.source.path().strip_prefix(&root).unwrap().display().to_string();
        let mut found: Vec<_> = places.into_iter().map(|it| (name(&it), it.range)).collect();
        let mut marked = self.marked.clone();
        for list in [&mut found, &mut marked] {
            list.sort_by_key(|(name, range)| (name.clone(), range.start));
        }
        assert_eq!(found, marked);
    }
}

/// The text after edits that do not overlap.
pub fn apply<'a>(text: &str, edits: impl IntoIterator<Item = (Range<usize>, &'a str)>) -> String {
    let mut edits: Vec<_> = edits.into_iter().collect();
    edits.sort_by_key(|(range, _)| range.start);
    let mut edited = text.to_owned();
    edits.into_iter().rev().for_each(|(range, new)| edited.replace_range(range, new));
    edited
}
