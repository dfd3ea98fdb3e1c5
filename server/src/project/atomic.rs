//! Writes a file whole or not at all, where its links allow that.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::identity;

/// A file that exists keeps its permissions and its links. One that is read-only is left alone.
pub fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        content(&mut writer).and_then(|()| writer.flush())
    };
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must not be replaced.
        return fill(&File::options().write(true).open(path)?);
    }
    if let Some(old) = &old {
        // Renaming over a file needs only write access to its folder, so the file's permissions are
        // checked here.
        if old.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
        File::options().write(true).open(path)?;
    }
    let target = identity(path);
    let folder = target.parent().unwrap_or(Path::new("."));
    let new =
        tempfile::Builder::new().prefix(".mgtp").make_in(folder, |name| File::create_new(name))?;
    if let Some(old) = &old {
        keep_owner(new.as_file(), old);
        new.as_file().set_permissions(old.permissions())?;
    }
    fill(new.as_file())?;
    new.as_file().sync_all()?;
    if old.as_ref().is_some_and(has_other_names) {
        return overwrite(&target, new);
    }
    new.persist(target).map(drop).map_err(|failure| failure.error)
}

/// Copies `new` into the file itself, so that all its names see it. If that fails, `new` is kept.
fn overwrite(target: &Path, new: NamedTempFile) -> io::Result<()> {
    let mut source = File::open(new.path())?;
    let mut file = File::options().write(true).open(target)?;
    let copied = io::copy(&mut source, &mut file)
        .and_then(|length| file.set_len(length))
        .and_then(|()| file.sync_all());
    let Err(error) = copied else { return Ok(()) };
    let (_, kept) = new.keep().map_err(|failure| failure.error)?;
    Err(io::Error::new(error.kind(), format!("{error}; its whole text is in `{}`", kept.display())))
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Most users may not give a file away, and then it is right that it becomes theirs.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
