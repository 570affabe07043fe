//! Between offsets in a text and the client's lines and characters.

use gen_lsp_types::{Position, Range};
use ruff_source_file::{LineIndex, PositionEncoding};
use ruff_text_size::{TextRange, TextSize};

/// A text, with the means to count in it as the client does.
pub(crate) struct Lines<'a> {
    text: &'a str,
    index: LineIndex,
    encoding: PositionEncoding,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str, encoding: PositionEncoding) -> Self {
        Self::indexed(text, LineIndex::from_source_text(text), encoding)
    }

    pub(crate) fn indexed(text: &'a str, index: LineIndex, encoding: PositionEncoding) -> Self {
        Self {
            text,
            index,
            encoding,
        }
    }

    /// A position past the end of its line means that end, and one inside a character its start.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let Some(start) = self.index.line_starts().get(position.line as usize) else {
            return self.text.len();
        };
        let (mut offset, mut units) = (start.to_usize(), 0);
        for character in self.text[offset..].chars() {
            units += match self.encoding {
                PositionEncoding::Utf8 => character.len_utf8(),
                PositionEncoding::Utf16 => character.len_utf16(),
                PositionEncoding::Utf32 => 1,
            };
            if units > position.character as usize || matches!(character, '\r' | '\n') {
                break;
            }
            offset += character.len_utf8();
        }
        offset
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let offset = TextSize::try_from(self.text.floor_char_boundary(offset)).unwrap_or_default();
        let place = self.index.source_location(offset, self.text, self.encoding);
        Position {
            line: count(place.line.to_zero_indexed()),
            character: count(place.character_offset.to_zero_indexed()),
        }
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        Range {
            start: self.position(range.start().to_usize()),
            end: self.position(range.end().to_usize()),
        }
    }
}

pub(crate) fn count(number: usize) -> u32 {
    u32::try_from(number).unwrap_or(u32::MAX)
}

/// Ranges that only touch overlap too, so that a cursor at either end of a word is on it.
pub(crate) fn overlap(a: Range, b: Range) -> bool {
    a.start <= b.end && b.start <= a.end
}
