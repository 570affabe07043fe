//! The order in which a run's files are checked. Memory is given back between two waves.

use std::cmp::Reverse;
use std::hash::Hash;

use itertools::Itertools;

/// A wave may end after this share of its limit, where no import leads into the next. Each wave
/// infers the standard library's types anew, which for smaller ones would show.
const EARLY_END: u64 = 8;

/// Indices into `sizes`, in waves that hold about `limit` at most.
///
/// The files of one `cluster` stay together where they fit, and else neighbours do, since they
/// import the same modules. Within a wave the large files come first, so that no core is left alone
/// with one at the end.
pub(crate) fn plan<C: Eq + Hash>(
    sizes: &[u64],
    cluster: impl Fn(usize) -> C,
    limit: Option<u64>,
) -> Vec<Vec<usize>> {
    let size = |files: &[usize]| files.iter().map(|&index| sizes[index]).sum::<u64>();
    let all = (0..sizes.len()).collect_vec();
    let mut left = size(&all);
    let limit = limit.unwrap_or(u64::MAX).max(1);
    let enough = limit / EARLY_END;
    let clusters = match left > enough {
        true => all
            .into_iter()
            .into_group_map_by(|&index| cluster(index))
            .into_values()
            .sorted()
            .collect(),
        false => vec![all],
    };

    let (mut waves, mut wave, mut filled) = (Vec::new(), Vec::new(), 0);
    for files in clusters {
        (filled, left) = (filled + size(&files), left - size(&files));
        wave.extend(files);
        if filled >= enough && left > enough / 2 {
            waves.extend(split(std::mem::take(&mut wave), sizes, limit));
            filled = 0;
        }
    }
    waves.extend(split(wave, sizes, limit));
    for wave in &mut waves {
        wave.sort_by_key(|&index| Reverse(sizes[index]));
    }
    waves
}

/// In runs of about equal size.
fn split(files: Vec<usize>, sizes: &[u64], limit: u64) -> Vec<Vec<usize>> {
    let total: u64 = files.iter().map(|&index| sizes[index]).sum();
    let count = total.div_ceil(limit).max(1);
    let share = total.div_ceil(count).max(1);
    let mut before = 0;
    let runs = files.into_iter().chunk_by(|&index| {
        let number = (before / share).min(count - 1);
        before += sizes[index];
        number
    });
    runs.into_iter().map(|(_, run)| run.collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_stay_together_and_large_files_lead() {
        let (sizes, one) = ([1, 4, 2, 3, 0], |_| ());
        assert_eq!(plan(&sizes, one, None), [[1, 3, 2, 0, 4]]);
        assert_eq!(plan(&sizes, one, Some(10)), [[1, 3, 2, 0, 4]]);
        assert_eq!(plan(&sizes, one, Some(9)), [vec![1, 0], vec![3, 2, 4]]);
        assert_eq!(plan(&[0, 0], one, Some(1)), [[0, 1]]);
        assert!(plan(&[], one, Some(1)).is_empty());
    }

    #[test]
    fn a_wave_ends_early_only_between_clusters() {
        let cluster = |index: usize| ["a", "b", "a", "b", "c"][index];
        assert_eq!(
            plan(&[6, 6, 5, 5, 1], cluster, Some(80)),
            [vec![0, 2], vec![1, 3, 4]]
        );
        assert_eq!(
            plan(&[6, 6, 5, 5, 1], cluster, Some(800)),
            [[0, 1, 2, 3, 4]]
        );
    }
}
