//! The order in which a run's files are checked.

use std::cmp::Reverse;

/// Indices into `sizes`, in waves of about equal size that hold about `limit` at most.
///
/// Neighbours stay in one wave, since they import the same modules. Within a wave the large files
/// come first, so that no core is left alone with one at the end.
pub(crate) fn plan(sizes: &[u64], limit: Option<u64>) -> Vec<Vec<usize>> {
    let total: u64 = sizes.iter().sum();
    let count = limit.map_or(1, |limit| total.div_ceil(limit.max(1))).max(1);
    let share = total.div_ceil(count).max(1);
    let mut waves: Vec<Vec<usize>> = Vec::new();
    let (mut before, mut current) = (0, None);
    for (index, size) in sizes.iter().enumerate() {
        let number = (before / share).min(count - 1);
        match waves.last_mut() {
            Some(wave) if current == Some(number) => wave.push(index),
            _ => waves.push(vec![index]),
        }
        (before, current) = (before + size, Some(number));
    }
    for wave in &mut waves {
        wave.sort_by_key(|&index| Reverse(sizes[index]));
    }
    waves
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_stay_together_and_large_files_lead() {
        let sizes = [1, 4, 2, 3, 0];
        assert_eq!(plan(&sizes, None), [[1, 3, 2, 0, 4]]);
        assert_eq!(plan(&sizes, Some(10)), [[1, 3, 2, 0, 4]]);
        assert_eq!(plan(&sizes, Some(9)), [vec![1, 0], vec![3, 2, 4]]);
        assert_eq!(plan(&[0, 0], Some(1)), [[0, 1]]);
        assert!(plan(&[], Some(1)).is_empty());
    }
}
