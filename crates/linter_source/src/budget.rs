//! Bounds the work that one file may cost.
//!
//! On a few constructs ty's inference takes minutes and gigabytes, and it has no bound of its own.
//! Work is counted, so that a slow machine gives the same result. Some work asks few queries, so the
//! processor time is bounded too, at more than the count allows ordinary queries.

use std::cell::Cell;
use std::env;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Context;
use cpu_time::ThreadTime;
use salsa::{Cancelled, Event, EventKind};

/// How many queries one file may ask. `docs/files.md` compares it with what real files need.
const DEFAULT_STEPS: u64 = 50_000_000;

/// With more steps than the default, the time grows too.
const TIME_PER_STEP: Duration = Duration::from_nanos(600);

/// Reading the clock is a system call.
const STEPS_BETWEEN_READINGS: u64 = 4096;

thread_local! {
    /// `None` outside [`Budget::spend`].
    static STEPS_LEFT: Cell<Option<u64>> = const { Cell::new(None) };
    static STARTED: Cell<Option<ThreadTime>> = const { Cell::new(None) };
    static UNBILLED_TIME: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    static LAST_SPENT: Cell<u64> = const { Cell::new(0) };
}

/// Work was given up, as it went past the budget or needed a result of other work that did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OverBudget;

/// Clones share their state.
#[derive(Clone)]
pub struct Budget {
    steps: u64,
    time: Duration,
    was_exceeded: Arc<AtomicBool>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::of(DEFAULT_STEPS)
    }
}

impl Budget {
    /// The environment variable that sets another number of steps.
    pub const VARIABLE: &str = "LINTER_INFERENCE_STEPS";

    pub(crate) fn from_environment() -> anyhow::Result<Self> {
        let Some(value) = env::var_os(Self::VARIABLE).filter(|it| !it.is_empty()) else {
            return Ok(Self::default());
        };
        let value = value.to_string_lossy();
        let steps = value.parse().with_context(|| {
            format!("`{}` must be a whole number, not `{value}`", Self::VARIABLE)
        })?;
        Ok(Self::of(steps))
    }

    fn of(steps: u64) -> Self {
        Self {
            steps,
            time: TIME_PER_STEP * u32::try_from(steps.max(DEFAULT_STEPS)).unwrap_or(u32::MAX),
            was_exceeded: Arc::default(),
        }
    }

    /// What `work` gives, unless it asks too much of the database. Not for use inside a query.
    pub fn spend<R>(&self, work: impl FnOnce() -> R) -> Result<R, OverBudget> {
        STEPS_LEFT.set(Some(self.steps));
        STARTED.set(ThreadTime::try_now().ok());
        UNBILLED_TIME.set(Duration::ZERO);
        let result = panic::catch_unwind(AssertUnwindSafe(work));
        LAST_SPENT.set(self.steps - STEPS_LEFT.take().unwrap_or(0));
        result.map_err(|payload| {
            // Salsa refuses the queries that were unwound to all who ask, until a file changes.
            let is_refused = matches!(payload.downcast_ref(), Some(Cancelled::PropagatedPanic))
                && self.was_exceeded.load(Ordering::Acquire);
            if !is_refused && !payload.is::<OverBudget>() {
                panic::resume_unwind(payload);
            }
            OverBudget
        })
    }

    /// How many queries this thread asked in its last [`Self::spend`].
    pub fn last_spent(&self) -> u64 {
        LAST_SPENT.get()
    }

    /// Counts a step where salsa looks for cancellation, which is where it is safe to unwind.
    pub(crate) fn observe(&self, event: &Event) {
        if matches!(event.kind, EventKind::WillCheckCancellation) {
            self.step();
        }
    }

    fn step(&self) {
        let Some(left) = STEPS_LEFT.get() else {
            return;
        };
        if left == 0 || (left.is_multiple_of(STEPS_BETWEEN_READINGS) && self.is_out_of_time()) {
            STEPS_LEFT.set(None);
            self.was_exceeded.store(true, Ordering::Release);
            panic::resume_unwind(Box::new(OverBudget));
        }
        STEPS_LEFT.set(Some(left - 1));
    }

    fn is_out_of_time(&self) -> bool {
        let spent = STARTED.get().and_then(|it| it.try_elapsed().ok());
        spent.is_some_and(|it| it > self.time + UNBILLED_TIME.get())
    }
}

/// While it lives, work counts against no file. It is for a search of the whole project, which grows
/// with the project and falls to whichever file needs it first.
pub struct Unbilled {
    steps_left: Option<u64>,
    started: Option<ThreadTime>,
}

impl Unbilled {
    pub fn start() -> Self {
        let steps_left = STEPS_LEFT.take();
        Self {
            steps_left,
            started: steps_left.and_then(|_| ThreadTime::try_now().ok()),
        }
    }
}

impl Drop for Unbilled {
    fn drop(&mut self) {
        STEPS_LEFT.set(self.steps_left);
        let spent = self.started.and_then(|it| it.try_elapsed().ok());
        UNBILLED_TIME.set(UNBILLED_TIME.get() + spent.unwrap_or_default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take_steps(budget: &Budget) -> Result<(), OverBudget> {
        budget.spend(|| (0..1_000_000).for_each(|_| budget.step()))
    }

    #[test]
    fn time_ends_work_that_has_steps_left() {
        let mut budget = Budget::default();
        assert_eq!(take_steps(&budget), Ok(()));
        budget.time = Duration::from_micros(10);
        assert_eq!(take_steps(&budget), Err(OverBudget));
    }

    #[test]
    fn a_search_of_the_project_counts_against_no_file() {
        let budget = Budget::of(10);
        let result = budget.spend(|| {
            let search = Unbilled::start();
            (0..100).for_each(|_| budget.step());
            drop(search);
            budget.step();
        });
        assert_eq!((result, budget.last_spent()), (Ok(()), 1));
    }
}
