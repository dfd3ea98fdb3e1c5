//! Between URIs and the paths that the workspace knows files by.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

use crate::ide::identity;

/// The same for every spelling of one file. What is no file gets its URI as a relative path.
pub fn to_path(uri: &Url) -> PathBuf {
    let file =
        (uri.scheme() == "file").then(|| with_plain_drive(uri).to_file_path().ok()).flatten();
    match file.filter(|path| path.file_name().is_some()) {
        Some(path) => identity(&path),
        None => uri.as_str().into(),
    }
}

/// For a file that the editor has not named.
pub fn from_path(path: &Path) -> Option<Url> {
    Url::from_file_path(path).ok()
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
