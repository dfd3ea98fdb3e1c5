//! From bytes to text and back.

use std::io;
use std::sync::Arc;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8WithMark,
    Utf16LittleEndian,
    Utf16BigEndian,
    /// Assumed for whatever is neither UTF-8 nor marked as UTF-16.
    Windows1252,
}

impl Encoding {
    /// The bytes that [`decode`] reads as `text`, with the byte-order mark if there was one.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let units = || std::iter::once(0xfeff).chain(text.encode_utf16());
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf8WithMark => ["\u{feff}", text].concat().into(),
            Encoding::Utf16LittleEndian => units().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16BigEndian => units().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}

/// The content of a file, without its byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    pub text: Arc<str>,
    pub encoding: Encoding,
}

impl<T: Into<Arc<str>>> From<T> for Text {
    fn from(text: T) -> Self {
        Self { text: text.into(), encoding: Encoding::Utf8 }
    }
}

/// Decodes without loss, or fails with [`io::ErrorKind::InvalidData`] if the bytes are not text.
pub fn decode(bytes: &[u8]) -> io::Result<Text> {
    let refuse = |reason| io::Error::new(io::ErrorKind::InvalidData, reason);
    let strictly = |encoding: &'static encoding_rs::Encoding, bytes| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    let utf8 = |bytes| strictly(encoding_rs::UTF_8, bytes);
    let (text, encoding) = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => (utf8(rest), Encoding::Utf8WithMark),
        [0xff, 0xfe, rest @ ..] => (strictly(UTF_16LE, rest), Encoding::Utf16LittleEndian),
        [0xfe, 0xff, rest @ ..] => (strictly(UTF_16BE, rest), Encoding::Utf16BigEndian),
        _ => match utf8(bytes) {
            Some(text) => (Some(text), Encoding::Utf8),
            None => (strictly(WINDOWS_1252, bytes), Encoding::Windows1252),
        },
    };
    let text = text.ok_or_else(|| {
        refuse("it is not in the encoding that its byte-order mark names; save it as UTF-8")
    })?;
    if text.contains('\0') {
        return Err(refuse("it is a binary file, or UTF-16 without a byte-order mark"));
    }
    Ok(Text { text: text.into(), encoding })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_is_recognised_and_written_back() {
        let files: [(&[u8], Encoding); 5] = [
            (b"\xc3\xa9.", Encoding::Utf8),
            (b"\xef\xbb\xbf\xc3\xa9.", Encoding::Utf8WithMark),
            (b"\xff\xfe\xe9\0.\0", Encoding::Utf16LittleEndian),
            (b"\xfe\xff\0\xe9\0.", Encoding::Utf16BigEndian),
            (b"\xe9.", Encoding::Windows1252),
        ];
        for (bytes, encoding) in files {
            assert_eq!(decode(bytes).unwrap(), Text { text: "é.".into(), encoding });
            assert_eq!(encoding.encode("é."), bytes);
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        for bytes in [&b"\x7fELF\0\0"[..], b"p\0.\0", b"\xff\xfe\x00\xd8", b"\xef\xbb\xbf\xe9"] {
            assert_eq!(decode(bytes).unwrap_err().kind(), io::ErrorKind::InvalidData);
        }
    }
}
