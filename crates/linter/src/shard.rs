//! `--shard K/N`: one machine's share of the files.

use std::str::FromStr;

use linter_config::Target;

/// What a file costs beyond its bytes. It also spreads empty files.
const FILE_OVERHEAD: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    /// From 1.
    number: u32,
    count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(number, count)| {
            Some(Self {
                number: number.parse().ok()?,
                count: count.parse().ok()?,
            })
        });
        shard
            .filter(|it| (1..=it.count).contains(&it.number))
            .ok_or("expected K/N with K from 1 to N, such as 2/4")
    }
}

impl Shard {
    /// A run of neighbours in the order of paths. Neighbours need the same modules' types, and an
    /// edit moves only files at the ends of a run, so each shard's cache stays useful.
    pub(crate) fn take(self, mut targets: Vec<Target>) -> Vec<Target> {
        targets.sort_by(|a, b| a.path.cmp(&b.path));
        let size = |it: &Target| it.path.metadata().map_or(0, |it| it.len());
        let sizes: Vec<_> = targets.iter().map(size).collect();
        let mut numbers = numbers(&sizes, self.count);
        targets.retain(|_| numbers.next() == Some(self.number.into()));
        targets
    }
}

/// The shard of each file: the one in whose part of all bytes its middle lies.
fn numbers(sizes: &[u64], count: u32) -> impl Iterator<Item = u128> {
    let weights = sizes.iter().map(|it| u128::from(it + FILE_OVERHEAD));
    let total: u128 = weights.clone().sum();
    weights.scan(0, move |end, weight| {
        *end += weight;
        Some((*end - weight / 2) * u128::from(count) / total + 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_even_in_size_not_in_number() {
        let of = |sizes: &[u64], count| Vec::from_iter(numbers(sizes, count));
        assert_eq!(of(&[9000, 3000, 3000, 3000], 2), [1, 2, 2, 2]);
        assert_eq!(of(&[0; 6], 3), [1, 1, 2, 2, 3, 3]);
        assert_eq!(of(&[10], 3), [2]);
        assert!(of(&[], 3).is_empty());
    }

    #[test]
    fn only_a_number_within_the_count_is_a_shard() {
        let (number, count) = (2, 4);
        assert_eq!("2/4".parse(), Ok(Shard { number, count }));
        for text in ["0/4", "5/4", "1/0", "2", "a/b", "-1/2", "1/2/3", ""] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
