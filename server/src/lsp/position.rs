//! Between byte offsets and the protocol's lines and columns.

use std::ops::Range;
use std::sync::Arc;

use mgtp_engine::source::Source;
use ropey::Rope;
use tower_lsp::lsp_types::{self as lsp, Position, PositionEncodingKind};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PositionEncoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl PositionEncoding {
    /// The first of the client's encodings that the server knows: they come in order of preference.
    pub fn negotiate(offered: &[PositionEncodingKind]) -> Self {
        let known = [Self::Utf8, Self::Utf16, Self::Utf32];
        let find = |kind: &PositionEncodingKind| {
            known.into_iter().find(|encoding| encoding.kind() == *kind)
        };
        offered.iter().find_map(find).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub fn columns(self, text: &str) -> usize {
        text.chars().map(|character| self.width(character)).sum()
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    /// The index of the character at `position`. One past the end of its line or of the text is
    /// that end, and one inside a character is its start.
    pub fn character_index(self, text: &Rope, position: Position) -> usize {
        let Some(line) = text.get_line(position.line as usize) else { return text.len_chars() };
        let ending = line.chars_at(line.len_chars()).reversed();
        let ending = ending.take_while(|last| matches!(last, '\r' | '\n')).count();
        let line = line.slice(..line.len_chars() - ending);
        let column = position.character as usize;
        let within = match self {
            Self::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Self::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Self::Utf32 => column.min(line.len_chars()),
        };
        text.line_to_char(position.line as usize) + within
    }
}

/// Finds the position of an offset in logarithmic time, however long its line is.
pub struct Lines {
    source: Arc<Source>,
    /// The end of each character that is shorter in columns than in bytes, and the difference
    /// summed so far.
    shortfalls: Vec<(usize, usize)>,
}

impl Lines {
    pub fn new(source: Arc<Source>, encoding: PositionEncoding) -> Self {
        let mut shortfalls = Vec::new();
        if encoding != PositionEncoding::Utf8 && !source.text().is_ascii() {
            let mut sum = 0;
            for (at, wide) in source.text().char_indices().filter(|(_, next)| !next.is_ascii()) {
                sum += wide.len_utf8() - encoding.width(wide);
                shortfalls.push((at + wide.len_utf8(), sum));
            }
        }
        Self { source, shortfalls }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.source.text().floor_char_boundary(offset);
        let line = self.source.line(offset as u32) - 1;
        let start = self.source.line_starts()[line] as usize;
        Position::new(
            line as u32,
            (self.columns_before(offset) - self.columns_before(start)) as u32,
        )
    }

    pub fn range(&self, range: Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(range.start), self.position(range.end))
    }

    fn columns_before(&self, offset: usize) -> usize {
        let passed = self.shortfalls.partition_point(|&(end, _)| end <= offset);
        offset - self.shortfalls[..passed].last().map_or(0, |&(_, sum)| sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_and_offsets_agree_in_every_encoding() {
        let text = "é𝕀x\r\n\u{c}\u{2028}y\r𝕀\n";
        let rope = Rope::from_str(text);
        for encoding in [PositionEncoding::Utf8, PositionEncoding::Utf16, PositionEncoding::Utf32] {
            let lines = Lines::new(Arc::new(Source::new("a", text)), encoding);
            for (offset, _) in text.char_indices().filter(|&(at, _)| !text[..at].ends_with("x\r")) {
                let index = encoding.character_index(&rope, lines.position(offset));
                assert_eq!(rope.char_to_byte(index), offset, "{encoding:?}");
            }
        }
    }

    #[test]
    fn a_position_out_of_range_is_clamped() {
        let rope = Rope::from_str("a𝕀\r\nb");
        let index = |line, column| {
            PositionEncoding::Utf16.character_index(&rope, Position::new(line, column))
        };
        assert_eq!([index(0, 2), index(0, 99), index(1, 99), index(7, 0)], [1, 2, 5, 5]);
    }
}
