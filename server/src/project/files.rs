//! Finds programs on the disk.

use std::path::{Path, PathBuf};

use globset::GlobBuilder;
use mgtp_engine::program::Language;
use walkdir::{DirEntry, WalkDir};

use super::extensions::{Languages, language_of};

/// One spelling for all the paths that name a file, which need not exist.
pub fn identity(path: &Path) -> PathBuf {
    // On Windows, the standard library's form starts with `\\?\`, which would show in messages.
    let resolved = dunce::canonicalize(path).or_else(|_| std::path::absolute(path));
    resolved.unwrap_or_else(|_| path.to_owned())
}

/// The programs in and below `folder`, in the order of their names.
pub fn source_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let mut languages = Languages::default();
    walk(folder, usize::MAX).filter(move |path| languages.of(path).is_some())
}

/// The identities of those up to `depth` levels below `folder`, as far as a quick walk gets.
pub fn answer_set_files(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    const MOST_SEEN: usize = 20_000;
    let mut languages = Languages::default();
    let seen = entries(folder, depth).take(MOST_SEEN).map(DirEntry::into_path);
    let found =
        seen.filter(move |path| languages.of(path) == Some(Language::Asp) && path.is_file());
    found.map(|path| identity(&path))
}

/// The files that `pattern` names, relative to `folder`, in the order of their names.
pub(super) fn matching(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, globset::Error> {
    let literal = folder.join(pattern);
    if literal.is_file() {
        return Ok(vec![literal]);
    }
    let Some(wildcard) = pattern.find(['*', '?', '[', '{']) else {
        return Ok(source_files(&literal).collect());
    };
    let (fixed, rest) = pattern.split_at(pattern[..wildcard].rfind('/').map_or(0, |at| at + 1));
    let glob = GlobBuilder::new(rest).literal_separator(true).build()?.compile_matcher();
    let depth = if rest.contains("**") { usize::MAX } else { rest.split('/').count() };
    let start = Path::new(".").join(folder).join(fixed);
    let below = walk(&start, depth).filter_map(|path| {
        let relative = path.strip_prefix(&start).ok()?;
        let is_wanted = glob.is_match(relative) && language_of(&path).is_some();
        is_wanted.then(|| folder.join(fixed).join(relative))
    });
    Ok(below.collect())
}

fn walk(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder, depth).map(DirEntry::into_path).filter(|path| path.is_file())
}

fn entries(folder: &Path, depth: usize) -> impl Iterator<Item = DirEntry> + use<> {
    let entries = WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter();
    entries.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry)).flatten()
}

/// Hidden files, and the folders that build tools fill.
fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    let is_cache = || entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists();
    name.starts_with(b".") || name == b"node_modules" || is_cache()
}
