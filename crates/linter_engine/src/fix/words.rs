//! Guesses which edits bear on a fault, by the words that their lines share with it.

use itertools::Itertools;
use ruff_diagnostics::Edit;
use ruff_source_file::LineRanges;
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;

/// For each word, the fixes or files that edit a line with it.
#[derive(Default)]
pub(super) struct WordIndex<'a>(FxHashMap<&'a str, Vec<usize>>);

impl<'a> WordIndex<'a> {
    /// All edits of one `editor` must be added in a row.
    pub(super) fn add(&mut self, editor: usize, text: &'a str, edits: &'a [Edit]) {
        for edit in edits {
            // An edit that does not fit the text is a fault of its own.
            let fits = text.get(edit.range().to_std_range()).is_some();
            let lines = fits.then(|| &text[text.lines_range(edit.range())]);
            for word in lines.into_iter().chain(edit.content()).flat_map(words) {
                let editors = self.0.entry(word).or_default();
                if editors.last() != Some(&editor) {
                    editors.push(editor);
                }
            }
        }
    }

    pub(super) fn editors(&self, word: &str) -> &[usize] {
        self.0.get(word).map_or(&[], Vec::as_slice)
    }

    /// Each of `words` gives its editors a share of one point, so that a rare word counts most.
    pub(super) fn scores<'w>(&self, words: impl Iterator<Item = &'w str>) -> FxHashMap<usize, u64> {
        const POINT: u64 = 1 << 32;
        let mut scores = FxHashMap::default();
        for editors in words.unique().map(|word| self.editors(word)) {
            for &editor in editors {
                *scores.entry(editor).or_default() += POINT / editors.len() as u64;
            }
        }
        scores
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|it: char| !it.is_alphanumeric() && it != '_');
    parts.filter(|word| !word.is_empty())
}
