//! Pairs added files with deleted ones by their lines. Git does so only for files that it tracks.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// The share of its lines that a renamed file keeps, in percent. It is git's default too.
const MIN_SIMILARITY: usize = 50;

/// The old path of each of the `added` files that has one.
pub(super) fn find(
    deleted: &[(PathBuf, Arc<[u8]>)],
    added: &[PathBuf],
) -> FxHashMap<PathBuf, PathBuf> {
    let old_lines = deleted.iter().map(|(_, text)| lines(text)).collect_vec();
    let mut holders: FxHashMap<&[u8], Vec<usize>> = FxHashMap::default();
    for (old, lines) in old_lines.iter().enumerate() {
        lines
            .iter()
            .for_each(|line| holders.entry(line).or_default().push(old));
    }
    let mut pairs = Vec::new();
    for new in added.iter().filter(|_| !deleted.is_empty()) {
        let Ok(text) = std::fs::read(new) else {
            continue;
        };
        let lines = lines(&text);
        let shared = lines.iter().filter_map(|line| holders.get(line)).flatten();
        for (&old, shared) in shared.counts() {
            let similarity = 100 * shared / lines.len().max(old_lines[old].len());
            let old = &deleted[old].0;
            let parts = new.iter().rev().zip(old.iter().rev());
            let same_ending = parts.take_while(|(new, old)| new == old).count();
            pairs.extend((similarity >= MIN_SIMILARITY).then_some((
                similarity,
                same_ending,
                new,
                old,
            )));
        }
    }
    let (mut renamed, mut taken) = (FxHashMap::default(), FxHashSet::default());
    for (.., new, old) in pairs.into_iter().sorted().rev() {
        if !renamed.contains_key(new) && taken.insert(old) {
            renamed.insert(new.clone(), old.clone());
        }
    }
    renamed
}

/// An empty file has one, so that it is like another.
fn lines(text: &[u8]) -> FxHashSet<&[u8]> {
    let all = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let filled: FxHashSet<_> = all.filter(|line| !line.is_empty()).collect();
    if filled.is_empty() {
        FxHashSet::from_iter([&[][..]])
    } else {
        filled
    }
}
