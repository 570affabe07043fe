//! Which files hold a word, so that the others need not be parsed.

use std::sync::Arc;

use ruff_db::files::File;
use ruff_db::source::source_text;

use crate::Db;
use linter_source::Unbilled;

/// The project's files in which `word` stands whole, in code, a string or a comment. Rarely a file
/// without it is among them.
pub(crate) fn files_with<'db>(
    db: &'db dyn Db,
    word: &str,
) -> impl Iterator<Item = File> + use<'db> {
    let word = hash(word.as_bytes());
    let holders = index(db).iter().filter(move |(_, words)| words.holds(word));
    holders.map(|(file, _)| *file)
}

/// Whether `word` may stand in `file`.
pub(crate) fn has_word(db: &dyn Db, file: File, word: &str) -> bool {
    words(db, file).holds(hash(word.as_bytes()))
}

/// A word that every file with a star import holds.
pub(crate) const STAR_IMPORT: &str = "import *";

/// One query, so that a search depends on one thing and not on each file.
#[salsa::tracked(returns(ref))]
fn index(db: &dyn Db) -> Vec<(File, Words)> {
    let _unbilled = Unbilled::start();
    let files = db.project_files().iter();
    files.map(|&file| (file, words(db, file).clone())).collect()
}

#[salsa::tracked(returns(ref))]
fn words(db: &dyn Db, file: File) -> Words {
    Words::of(source_text(db, file).as_bytes())
}

/// A Bloom filter. It has a power of two of slots, and a word sets four bits in one of them.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Words(Arc<[u64]>);

impl Words {
    fn of(text: &[u8]) -> Self {
        // Code has about one new word in 50 bytes.
        let mut slots = vec![0; (text.len() / 96 + 4).next_power_of_two()];
        let mut insert = |word| {
            let (slot, bits) = position(word, slots.len());
            slots[slot] |= bits;
        };
        let mut word = EMPTY;
        for &byte in text {
            if matches!(byte, b'a'..=b'z' | b'_' | b'A'..=b'Z' | b'0'..=b'9' | 0x80..) {
                word = extend(word, byte);
            } else if word != EMPTY {
                insert(word);
                word = EMPTY;
            }
        }
        insert(word);
        let is_starred = |at: usize| text[at..].trim_ascii_start().starts_with(b"*");
        if memchr::memmem::find_iter(text, "import").any(|at| is_starred(at + "import".len())) {
            insert(hash(STAR_IMPORT.as_bytes()));
        }
        Self(slots.into())
    }

    fn holds(&self, word: u64) -> bool {
        let (slot, bits) = position(word, self.0.len());
        self.0[slot] & bits == bits
    }
}

// FNV-1a, which takes a byte at a time and so needs no second pass over a word.
const EMPTY: u64 = 0xcbf2_9ce4_8422_2325;

#[inline(always)]
fn extend(word: u64, byte: u8) -> u64 {
    (word ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
}

fn hash(word: &[u8]) -> u64 {
    word.iter().fold(EMPTY, |word, &byte| extend(word, byte))
}

fn position(word: u64, slots: usize) -> (usize, u64) {
    let mixed = (word ^ (word >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bit = |shift: u32| 1 << ((mixed >> shift) & 63);
    let slot = (mixed >> 16) as usize & (slots - 1);
    (slot, bit(40) | bit(46) | bit(52) | bit(58))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_whole_words_and_star_imports() {
        let words = Words::of("from a.größe import *\npatch('mail.send_all')".as_bytes());
        let holds = |word: &str| words.holds(hash(word.as_bytes()));
        assert!(
            ["from", "größe", "send_all", STAR_IMPORT]
                .into_iter()
                .all(holds)
        );
        assert!(!["send", "gr", "mail.send_all"].into_iter().any(holds));
    }
}
