//! Applies edits to a text, and says where the old text went.

use ruff_diagnostics::{Edit, SourceMap};
use ruff_text_size::{Ranged, TextRange, TextSize};

/// Applies `edits`, given in any order; equal ones count once.
///
/// Returns `None` if two of them overlap, or one lies outside the text or inside a character.
pub fn apply(text: &str, edits: &[&Edit]) -> Option<String> {
    apply_mapped(text, edits).map(|(edited, _)| edited)
}

/// Like [`apply`], with the map from old offsets to new ones.
pub fn apply_mapped(text: &str, edits: &[&Edit]) -> Option<(String, EditMap)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut edits: Vec<&Edit> = edits.iter().copied().filter(|e| seen.insert(*e)).collect();
    // Stable, so that insertions at one place keep their order.
    edits.sort_by_key(|edit| (edit.start(), edit.end()));

    let mut edited = String::with_capacity(text.len());
    let mut replaced = Vec::with_capacity(edits.len());
    let mut copied_to = 0;
    for edit in edits {
        edited.push_str(text.get(copied_to..edit.start().to_usize())?);
        let start = TextSize::try_from(edited.len()).ok()?;
        edited.push_str(edit.content().unwrap_or_default());
        let end = TextSize::try_from(edited.len()).ok()?;
        replaced.push((edit.range(), TextRange::new(start, end)));
        copied_to = edit.end().to_usize();
    }
    edited.push_str(text.get(copied_to..)?);
    Some((edited, EditMap { replaced }))
}

/// The ranges that edits replaced, each with the range of its replacement, in order.
#[derive(Debug, Default, Clone)]
pub struct EditMap {
    replaced: Vec<(TextRange, TextRange)>,
}

impl EditMap {
    /// Where an old offset went: one place, or all of the replacement if an edit covered it.
    pub fn forward(&self, offset: TextSize) -> TextRange {
        translate(&self.replaced, offset, |&(old, new)| (old, new))
    }

    /// Where a new offset came from: one place, or all that an edit replaced.
    pub fn backward(&self, offset: TextSize) -> TextRange {
        translate(&self.replaced, offset, |&(old, new)| (new, old))
    }

    /// Where `range` was before the edits. It takes in all of an edit that wrote a part of it.
    pub fn backward_range(&self, range: TextRange) -> TextRange {
        let start = self.backward(range.start());
        // By its last byte, as the text after a range may be another fix's.
        let last = range.end().checked_sub(1.into());
        match last
            .filter(|_| !range.is_empty())
            .map(|it| self.backward(it))
        {
            Some(last) if last.is_empty() => start.cover(TextRange::at(last.start(), 1.into())),
            Some(last) => start.cover(last),
            None => start,
        }
    }

    /// The form that notebooks need to move their cell boundaries.
    pub fn to_source_map(&self) -> SourceMap {
        let mut map = SourceMap::default();
        for (old, new) in &self.replaced {
            map.push_marker(old.start(), new.start());
            map.push_marker(old.end(), new.end());
        }
        map
    }
}

fn translate(
    pairs: &[(TextRange, TextRange)],
    offset: TextSize,
    orient: impl Fn(&(TextRange, TextRange)) -> (TextRange, TextRange),
) -> TextRange {
    let started = pairs.partition_point(|pair| orient(pair).0.start() <= offset);
    match pairs[..started].last().map(orient) {
        None => TextRange::empty(offset),
        Some((from, to)) if offset < from.end() => to,
        Some((from, to)) => TextRange::empty(to.end() + (offset - from.end())),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn edit(start: usize, end: usize, content: &str) -> Edit {
        let range = TextRange::new(start.try_into().unwrap(), end.try_into().unwrap());
        if content.is_empty() {
            Edit::range_deletion(range)
        } else {
            Edit::range_replacement(content.to_owned(), range)
        }
    }

    #[test]
    fn equal_edits_count_once_and_overlapping_ones_are_refused() {
        let import = edit(0, 0, "import a\n");
        assert_eq!(apply("x", &[&import, &import]).unwrap(), "import a\nx");
        assert_eq!(apply("abcd", &[&edit(0, 2, "x"), &edit(1, 3, "y")]), None);
        assert_eq!(apply("é", &[&edit(0, 1, "e")]), None);
        assert_eq!(apply("a", &[&edit(0, 2, "e")]), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            cases: 2000,
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn characters_outside_the_edits_survive_whole(
            text in "[aé漢😀\r\n]{0,12}",
            raw in prop::collection::vec((0..24usize, 0..5usize, "[xß]{0,2}"), 0..4),
        ) {
            let edits: Vec<_> = raw.iter().map(|(at, len, new)| edit(*at, at + len, new)).collect();
            let Some((edited, map)) = apply_mapped(&text, &edits.iter().collect::<Vec<_>>()) else {
                return Ok(());
            };
            for edit in &edits {
                prop_assert!(text.is_char_boundary(edit.start().to_usize()));
                prop_assert!(text.is_char_boundary(edit.end().to_usize()));
            }
            for (at, character) in text.char_indices() {
                let at = TextSize::try_from(at).unwrap();
                if !edits.iter().any(|edit| edit.range().contains(at)) {
                    let moved = map.forward(at).start();
                    prop_assert!(edited[moved.to_usize()..].starts_with(character));
                    prop_assert_eq!(map.backward(moved), TextRange::empty(at));
                }
            }
        }
    }
}
