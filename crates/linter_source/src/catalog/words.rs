//! A file's words, read from its bytes without parsing, so that a search can pass the file over.

use serde::{Deserialize, Serialize};

/// Code has about one new word in 50 bytes, so each gets some 30 bits of the filter.
const BYTES_PER_SLOT: usize = 128;

/// The hash of an identifier. It is FNV-1a, which needs no second pass over a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Word(#[serde(with = "postcard::fixint::le")] u64);

impl Word {
    /// Stands for a star import.
    pub const STAR: Self = Self::of("*");
    /// Stands for a relative import.
    pub const DOT: Self = Self::of(".");

    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);
    const FROM: Self = Self::of("from");
    const IMPORT: Self = Self::of("import");

    pub const fn of(text: &str) -> Self {
        Self::of_bytes(text.as_bytes())
    }

    const fn of_bytes(mut bytes: &[u8]) -> Self {
        let mut word = Self::EMPTY;
        while let [first, rest @ ..] = bytes {
            (word, bytes) = (word.followed_by(*first), rest);
        }
        word
    }

    #[inline(always)]
    const fn followed_by(self, byte: u8) -> Self {
        Self((self.0 ^ byte as u64).wrapping_mul(0x0100_0000_01b3))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Words {
    /// A Bloom filter. It has a power of two of slots, and a word sets four bits in one of them.
    #[serde(with = "super::bytes")]
    filter: Vec<u8>,
    /// The `a` of each `import a.b`, `from a import b` and `"a.b"`.
    pub(super) packages: Vec<Word>,
    /// The most dots that a relative import starts with.
    pub(super) relative_level: usize,
}

impl Words {
    pub(super) fn of(text: &[u8]) -> Self {
        let slots = (text.len() / BYTES_PER_SLOT + 4).next_power_of_two();
        let mut words = Self {
            filter: vec![0; slots * size_of::<u64>()],
            ..Self::default()
        };
        let (mut word, mut start) = (Word::EMPTY, 0);
        for (end, &byte) in text.iter().chain(b"\n").enumerate() {
            if is_in_word(byte) {
                word = word.followed_by(byte);
                continue;
            }
            if start < end {
                words.add(word, &text[..start], &text[end..]);
            }
            (word, start) = (Word::EMPTY, end + 1);
        }
        words.packages.sort_unstable();
        words.packages.dedup();
        words
    }

    /// `false` if the file does not have `word`. Rarely it is `true` of one that the file lacks.
    pub(super) fn may_have(&self, word: Word) -> bool {
        let (slots, _) = self.filter.as_chunks();
        let (slot, bits) = position(word, slots.len());
        (slots.get(slot)).is_some_and(|bytes| u64::from_le_bytes(*bytes) & bits == bits)
    }

    fn insert(&mut self, word: Word) {
        let (slots, _) = self.filter.as_chunks_mut();
        let (slot, bits) = position(word, slots.len());
        slots[slot] = (u64::from_le_bytes(slots[slot]) | bits).to_le_bytes();
    }

    fn add(&mut self, word: Word, before: &[u8], after: &[u8]) {
        self.insert(word);
        match (word, before, after) {
            (Word::IMPORT, ..) if skip_blanks(after).starts_with(b"*") => self.insert(Word::STAR),
            (Word::IMPORT, ..) if starts_statement(before) => self.add_imports(after),
            (Word::FROM, ..) if starts_statement(before) => self.add_from_import(after),
            // `patch("app.mail.send")`, `"app:main"` and `import_module("app")`
            (_, [.., b'"' | b'\''], [b'.' | b':', ..])
            | (_, [.., b'(', b'"' | b'\''], [b'"' | b'\'', ..]) => self.packages.push(word),
            _ => {}
        }
    }

    fn add_imports(&mut self, mut rest: &[u8]) {
        loop {
            rest = skip_blanks(rest);
            self.packages.push(leading_word(rest));
            let next = rest.iter().position(|byte| b",;#\r\n".contains(byte));
            match next.map(|at| &rest[at..]) {
                Some([b',', more @ ..]) => rest = more,
                _ => return,
            }
        }
    }

    fn add_from_import(&mut self, rest: &[u8]) {
        let module = skip_blanks(rest);
        let prefix = module.iter().take_while(|byte| b". ".contains(byte));
        match prefix.filter(|byte| **byte == b'.').count() {
            0 => self.packages.push(leading_word(module)),
            level => {
                self.insert(Word::DOT);
                self.relative_level = self.relative_level.max(level);
            }
        }
    }
}

#[inline(always)]
fn is_in_word(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'_' | b'A'..=b'Z' | b'0'..=b'9' | 0x80..)
}

fn leading_word(text: &[u8]) -> Word {
    let length = text.iter().take_while(|byte| is_in_word(**byte)).count();
    Word::of_bytes(&text[..length])
}

/// Passes over spaces, and over the ends of lines that a backslash continues.
fn skip_blanks(mut text: &[u8]) -> &[u8] {
    loop {
        text = match text {
            [b'\\', b'\r', b'\n', rest @ ..]
            | [b'\\', b'\r' | b'\n', rest @ ..]
            | [b' ' | b'\t', rest @ ..] => rest,
            _ => return text,
        };
    }
}

fn starts_statement(before: &[u8]) -> bool {
    let indent = (before.iter().rev()).take_while(|byte| b" \t\x0c".contains(byte));
    let code = &before[..before.len() - indent.count()];
    code.last().is_none_or(|byte| b"\n\r;:".contains(byte)) || code.ends_with(b"lazy")
}

fn position(word: Word, slots: usize) -> (usize, u64) {
    let mixed = (word.0 ^ (word.0 >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bit = |shift: u32| 1 << ((mixed >> shift) & 63);
    let slot = (mixed >> 16) as usize & slots.wrapping_sub(1);
    (slot, bit(40) | bit(46) | bit(52) | bit(58))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn has_whole_words_and_star_imports() {
        let words = Words::of("from a.größe import *\npatch('mail.send_all')".as_bytes());
        let has = |word: &str| words.may_have(Word::of(word));
        assert!(["from", "größe", "send_all", "*"].into_iter().all(has));
        assert!(!["send", "gr", "mail.send_all", "."].into_iter().any(has));
    }

    #[test]
    fn finds_the_packages_that_imports_and_strings_name() {
        let text = "import a.x as y, \\\n  b  # c, d\nif x: from e.f import g\nfrom ...h import i\n\
                    patch('j.k'), load('l'), {'m': 1}  # taken from n";
        let words = Words::of(text.as_bytes());
        let mut expected = ["a", "b", "e", "j", "l"].map(Word::of);
        expected.sort_unstable();
        assert_eq!(
            (&words.packages[..], words.relative_level),
            (&expected[..], 3)
        );
    }
}
