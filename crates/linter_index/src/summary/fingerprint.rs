//! What tells one version of a file from another, and which [`Read`]s an edit bears on.

use itertools::{EitherOrBoth, Itertools};
use linter_source::File;
use linter_source::catalog::Word;
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::Ranged;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::exposure::{Exposure, Visibility};
use super::mentions::Uses;
use crate::reads::Read;

/// The part of a summary that is the same for every version of Python.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    /// A hash of all that the types of other modules, and their lookups of names, can depend on.
    pub interface: u64,
    /// A hash of the bodies that set attributes. An edit there shows if it changes a value's type.
    pub attribute_bodies: u64,
    /// A hash of the tokens of each part.
    pub(crate) parts: Vec<u64>,
    /// Sorted. A function's own variables are left out.
    pub(crate) mentions: Vec<Mention>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Mention {
    pub(crate) word: Word,
    pub(crate) part: u32,
    pub(crate) uses: Uses,
}

impl Fingerprint {
    /// The fingerprint that an encoded summary starts with.
    pub fn decode(summary: &[u8]) -> Option<Self> {
        postcard::take_from_bytes(summary)
            .ok()
            .map(|(fingerprint, _)| fingerprint)
    }

    pub(crate) fn mentions_of(&self, word: Word) -> &[Mention] {
        let first = self.mentions.partition_point(|mention| mention.word < word);
        let rest = &self.mentions[first..];
        &rest[..rest
            .iter()
            .take_while(|mention| mention.word == word)
            .count()]
    }

    /// The questions about `file` whose answers differ between this version of it and `new`.
    pub fn changes(&self, new: &Self, file: File) -> Vec<Read> {
        let mut changed = vec![Read::Text(file)];
        if self.interface != new.interface {
            changed.extend([Read::Outline(file), Read::Types(file)]);
        }
        // Where the number of bodies differs, so does the outline, which each reader of one reads.
        let bodies = (0..).zip(self.parts.iter().zip(&new.parts)).skip(1);
        let edited = bodies.filter(|(_, (old, new))| old != new);
        changed.extend(edited.map(|(part, _)| Read::Body(file, part)));

        let [old, new] = [self, new].map(|it| it.mentions.chunk_by(|a, b| a.word == b.word));
        for pair in old.merge_join_by(new, |old, new| old[0].word.cmp(&new[0].word)) {
            let (word, is_same_to_search) = match pair {
                EitherOrBoth::Both(old, new) if old == new => continue,
                EitherOrBoth::Both(old, new) => (old[0].word, all_uses(old) == all_uses(new)),
                EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => (only[0].word, false),
            };
            changed.push(Read::Mentions(file, word));
            changed.extend((!is_same_to_search).then_some(Read::Search(word)));
        }
        changed
    }
}

pub(crate) fn all_uses(mentions: &[Mention]) -> Uses {
    (mentions.iter()).fold(Uses::default(), |all, mention| all.or(mention.uses))
}

/// The [`Fingerprint::interface`] and the [`Fingerprint::attribute_bodies`] of a file. `digests` are
/// those of its parts, and `outline` is a hash of its encoded outline.
pub(super) fn interface(module: &[Stmt], text: &str, digests: &[u64], outline: u64) -> (u64, u64) {
    let mix = |hash: &mut u64, bytes: &[u8]| *hash = xxh3_64_with_seed(bytes, *hash);
    let (mut interface, mut attribute_bodies) =
        (outline ^ digests.first().copied().unwrap_or_default(), 0);
    for (digest, exposure) in digests.iter().skip(1).zip(Exposure::all(module)) {
        mix(&mut interface, &[u8::from(exposure.yields)]);
        if exposure.is_whole {
            mix(&mut interface, &digest.to_le_bytes());
        } else if !exposure.assignments.is_empty() {
            mix(&mut attribute_bodies, &digest.to_le_bytes());
        }
        for (statement, _) in exposure.assignments {
            mix(&mut interface, text[statement.range()].as_bytes());
        }
    }
    (interface, attribute_bodies)
}

/// The values that the functions of `module` assign to attributes of their receivers, in order.
pub fn attribute_values(module: &[Stmt]) -> impl Iterator<Item = &Expr> {
    let assignments = Exposure::all(module)
        .into_iter()
        .flat_map(|exposure| exposure.assignments);
    assignments.filter_map(|(_, value)| value)
}

/// For each outermost function of `module`, in order.
pub(crate) fn visibilities(module: &[Stmt]) -> Vec<Visibility> {
    Exposure::all(module)
        .iter()
        .map(Exposure::visibility)
        .collect()
}
