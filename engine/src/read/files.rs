//! Where texts come from.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use super::{MAX_FILE_BYTES, Text, decode};

/// The disk, or an editor's buffers in front of it.
pub trait Files {
    fn read(&self, path: &Path) -> io::Result<Text>;

    /// A path that is the same for every spelling of one file.
    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| tidy(path))
    }
}

/// Reads ordinary files only, since a device or a pipe may never end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Text> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"))
        } else if !metadata.is_file() {
            Err(io::Error::new(ErrorKind::InvalidInput, "it is a device or a pipe, not a file"))
        } else if metadata.len() > MAX_FILE_BYTES as u64 {
            Err(too_large())
        } else {
            Text::from_reader(File::open(path)?)
        }
    }
}

impl Text {
    /// Reads and decodes a stream, such as standard input, of at most [`MAX_FILE_BYTES`].
    pub fn from_reader(reader: impl Read) -> io::Result<Text> {
        let mut bytes = Vec::new();
        reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MAX_FILE_BYTES { Err(too_large()) } else { decode(&bytes) }
    }
}

pub(super) fn too_large() -> io::Error {
    let reason = format!("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
    io::Error::new(ErrorKind::FileTooLarge, reason)
}

/// Takes out `.` and `folder/..`, without asking the disk.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            _ => tidied.push(component),
        }
    }
    tidied
}
