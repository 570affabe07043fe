//! What a whole process costs.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, ensure};
use wait4::Wait4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cost {
    pub(super) seconds: f64,
    pub(super) mebibytes: f64,
}

impl Cost {
    pub(super) fn of(mut command: Command) -> anyhow::Result<Self> {
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let started = Instant::now();
        let usage = (command.spawn().and_then(Wait4::wait4))
            .with_context(|| format!("cannot run {command:?}"))?;
        let seconds = started.elapsed().as_secs_f64();
        let status = usage.status;
        ensure!(
            matches!(status.code(), Some(0 | 1)),
            "{command:?} ended with {status}"
        );
        Ok(Self {
            seconds,
            mebibytes: usage.rusage.maxrss as f64 / f64::from(1 << 20),
        })
    }

    /// The cost of running this and then `next`.
    pub(super) fn then(self, next: Self) -> Self {
        Self {
            seconds: self.seconds + next.seconds,
            mebibytes: self.mebibytes.max(next.mebibytes),
        }
    }

    /// The median of each side, where the sides take turns so that a change of load hits all alike.
    pub(super) fn medians<const SIDES: usize>(
        runs: usize,
        mut turn: impl FnMut(usize) -> anyhow::Result<[Self; SIDES]>,
    ) -> anyhow::Result<[Self; SIDES]> {
        let turns = (0..runs).map(&mut turn);
        let turns = turns.collect::<anyhow::Result<Vec<_>>>()?;
        Ok(std::array::from_fn(|side| Self {
            seconds: median(turns.iter().map(|it| it[side].seconds).collect()),
            mebibytes: median(turns.iter().map(|it| it[side].mebibytes).collect()),
        }))
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_side_and_each_figure_has_its_own_median() {
        let cost = |seconds, mebibytes| Cost { seconds, mebibytes };
        let turns = [
            [cost(9.0, 1.0), cost(1.0, 5.0)],
            [cost(1.0, 3.0), cost(2.0, 5.0)],
            [cost(2.0, 8.0), cost(3.0, 5.0)],
            [cost(3.0, 4.0), cost(4.0, 5.0)],
        ];
        let medians = |runs| Cost::medians(runs, |run| Ok(turns[run])).unwrap();
        assert_eq!(medians(3), [cost(2.0, 3.0), cost(2.0, 5.0)]);
        assert_eq!(medians(4), [cost(2.5, 3.5), cost(2.5, 5.0)]);
    }
}
