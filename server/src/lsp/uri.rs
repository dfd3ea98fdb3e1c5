//! Between URIs and the paths that the workspace knows files by.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

use crate::ide::identity;

/// The same for every spelling of one file. Any other URI, such as `untitled:1`, is used as a
/// relative path.
pub fn to_path(uri: &Url) -> PathBuf {
    spelt_path(uri).map_or_else(|| uri.as_str().into(), |path| identity(&path))
}

/// For a file that the editor has not named, or a buffer that it has closed.
pub fn from_path(path: &Path) -> Option<Url> {
    if path.is_relative() {
        return path.to_str()?.parse().ok();
    }
    let mut uri = Url::from_file_path(path).ok()?;
    // The library leaves these as they are, which RFC 3986 does not allow in a path.
    let escapes = [('[', "%5B"), (']', "%5D"), ('|', "%7C"), ('^', "%5E")];
    let escape = |path: String, (character, escape)| path.replace(character, escape);
    uri.set_path(&escapes.into_iter().fold(uri.path().to_owned(), escape));
    Some(uri)
}

/// A folder as the editor names it, which may be through a symbolic link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Folder {
    pub real: PathBuf,
    spelt: PathBuf,
}

impl Folder {
    pub fn new(uri: &Url) -> Option<Self> {
        spelt_path(uri).map(|spelt| Self::at(&spelt))
    }

    fn at(spelt: &Path) -> Self {
        Self { real: identity(spelt), spelt: spelt.to_owned() }
    }

    /// The folder of a file, and those above it that lie behind a link. The nearest comes first.
    pub fn around(file: &Url) -> Vec<Self> {
        let Some(file) = spelt_path(file) else { return Vec::new() };
        let mut folders = file.ancestors().skip(1).map(Self::at);
        let nearest = folders.next();
        nearest.into_iter().chain(folders.take_while(|above| above.real != above.spelt)).collect()
    }

    /// The editor's name for a file in or below the folder.
    pub fn spell(&self, real: &Path) -> Option<PathBuf> {
        Some(self.spelt.join(real.strip_prefix(&self.real).ok()?))
    }
}

fn spelt_path(uri: &Url) -> Option<PathBuf> {
    let file = (uri.scheme() == "file").then(|| with_plain_drive(uri).to_file_path().ok())??;
    file.file_name().is_some().then_some(file)
}

/// Editors disagree on the case of a drive letter, and on whether its colon is escaped.
fn with_plain_drive(uri: &Url) -> Url {
    let mut plain = uri.clone();
    if let [b'/', drive @ (b'a'..=b'z' | b'A'..=b'Z'), ..] = uri.path().as_bytes()
        && let Some(rest) =
            [":/", "%3A/", "%3a/"].iter().find_map(|it| uri.path()[2..].strip_prefix(it))
    {
        plain.set_path(&format!("/{}:/{rest}", drive.to_ascii_uppercase() as char));
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(uri: &str) -> PathBuf {
        to_path(&uri.parse().unwrap())
    }

    #[test]
    fn spellings_of_one_file_are_one_path() {
        assert_eq!(path("file:///c%3A/x"), path("file:///C:/x"));
        assert_eq!(path("file:///no/a%20%23%C3%A9.p"), path("file://localhost/no/b/../a %23é.p"));
        assert_ne!(path("file:///c/x"), path("file:///C/x"));
    }

    #[test]
    fn a_buffer_is_not_the_file_of_the_same_name() {
        assert!(path("untitled:/no/a.mgtp").is_relative() && path("file://").is_relative());
    }
}
