//! Finds the file that the entries of a missing one belong to now.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::entries::take;
use super::format::Entry;

/// A file's name in a baseline, and its entries in order.
pub(super) type Named<'a> = (&'a str, Vec<&'a Entry>);

/// Pairs each of `unrecorded`, by its position, with at most one of the files that are `gone`.
///
/// Half the entries of one of the two must be the other's too, so that a file can be mended or
/// extended while it is renamed.
pub(super) fn pair<'a>(gone: &[Named<'a>], unrecorded: &[Named<'_>]) -> Vec<(usize, &'a str)> {
    let holders = gone.iter().enumerate();
    let holders = holders
        .flat_map(|(old, (_, entries))| entries.iter().map(move |entry| (*entry, old)))
        .into_group_map();
    let mut pairs = Vec::new();
    for (new, (name, found)) in unrecorded.iter().enumerate() {
        let candidates = found.iter().filter_map(|entry| holders.get(entry));
        for &old in candidates.flatten().unique() {
            let (old_name, recorded) = &gone[old];
            let mut left = recorded.clone();
            let shared = found.iter().filter(|entry| take(&mut left, entry)).count();
            if 2 * shared >= recorded.len().min(found.len()) {
                let parts = name.rsplit('/').zip(old_name.rsplit('/'));
                let same_ending = parts.take_while(|(new, old)| new == old).count();
                let unshared = recorded.len() + found.len() - 2 * shared;
                pairs.push((Reverse(shared), unshared, Reverse(same_ending), new, old));
            }
        }
    }
    pairs.sort_unstable();
    let (mut news, mut olds) = (FxHashSet::default(), FxHashSet::default());
    let best = pairs
        .into_iter()
        .filter(|&(.., new, old)| !news.contains(&new) && olds.insert(old) && news.insert(new));
    best.map(|(.., new, old)| (new, gone[old].0)).collect()
}
