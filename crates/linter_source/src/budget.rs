//! Bounds the work that one file may cost.
//!
//! On a few constructs ty's inference takes minutes and gigabytes, and it has no bound of its own.
//! Work is counted, so that a slow machine gives the same result. Some work seldom touches the
//! database, so the processor time is bounded too. That bound depends on the machine, so reaching
//! it is an error.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, thread};

use anyhow::Context;
use cpu_time::ThreadTime;
use salsa::Cancelled;

/// How many steps one file may take. `docs/files.md` compares it with what real files need.
const DEFAULT_STEPS: u64 = 50_000_000;

/// A step is about one query, which with the fields that it reads makes this many accesses.
const ACCESSES_PER_STEP: u64 = 7;

/// With more steps than the default, the time grows too.
const TIME_PER_STEP: Duration = Duration::from_nanos(600);

/// Reading the clock is a system call. A power of two, so that the test for it is cheap.
const ACCESSES_BETWEEN_READINGS: u64 = 1 << 14;

/// What is left outside [`Budget::spend`]. No process counts it down.
const UNLIMITED: u64 = u64::MAX;

thread_local! {
    static ACCESSES_LEFT: Cell<u64> = const { Cell::new(UNLIMITED) };
    static DEADLINE: Cell<Option<Deadline>> = const { Cell::new(None) };
    static LAST_SPENT: Cell<u64> = const { Cell::new(0) };
}

#[derive(Clone, Copy)]
struct Deadline {
    started: ThreadTime,
    allowed: Duration,
}

/// Work was given up, as it went past the budget or needed a result of other work that did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OverBudget;

/// Clones share their state.
#[derive(Clone)]
pub struct Budget {
    steps: u64,
    time: Duration,
    overruns: Arc<Overruns>,
}

#[derive(Default)]
struct Overruns {
    any: AtomicBool,
    of_time: AtomicBool,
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
        let Some(value) = env::var_os(Self::VARIABLE).filter(|value| !value.is_empty()) else {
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
            overruns: Arc::default(),
        }
    }

    /// What `work` gives, unless it asks too much of the database. Not for use inside a query.
    pub fn spend<R>(&self, work: impl FnOnce() -> R) -> Result<R, OverBudget> {
        let accesses = self.steps.saturating_mul(ACCESSES_PER_STEP);
        let allowed = self.time;
        DEADLINE.set(
            ThreadTime::try_now()
                .ok()
                .map(|started| Deadline { started, allowed }),
        );
        ACCESSES_LEFT.set(accesses);
        let result = panic::catch_unwind(AssertUnwindSafe(work));
        LAST_SPENT
            .set(accesses.saturating_sub(ACCESSES_LEFT.replace(UNLIMITED)) / ACCESSES_PER_STEP);
        DEADLINE.set(None);
        result.map_err(|payload| {
            // Salsa refuses the queries that were unwound to all who ask, until a file changes.
            let is_refused = matches!(payload.downcast_ref(), Some(Cancelled::PropagatedPanic))
                && self.overruns.any.load(Ordering::Acquire);
            if payload.is::<OverBudget>() {
                LAST_SPENT.set(self.steps);
            } else if !is_refused {
                panic::resume_unwind(payload);
            }
            OverBudget
        })
    }

    pub fn is_default(&self) -> bool {
        self.steps == DEFAULT_STEPS
    }

    /// How many steps this thread took in its last [`Self::spend`].
    pub fn last_spent(&self) -> u64 {
        LAST_SPENT.get()
    }

    /// Whether work has been given up for its time, and not its steps, since this was last asked.
    pub fn take_time_overrun(&self) -> bool {
        self.overruns.of_time.swap(false, Ordering::AcqRel)
    }

    /// Salsa refuses nothing after a change, so a panic from then on is a real one.
    pub(crate) fn forget_overruns(&self) {
        self.overruns.any.store(false, Ordering::Release);
    }

    #[inline]
    fn count_access(&self) {
        let left = ACCESSES_LEFT.get();
        ACCESSES_LEFT.set(left.wrapping_sub(1));
        if left.is_multiple_of(ACCESSES_BETWEEN_READINGS) {
            self.enforce(left);
        }
    }

    #[cold]
    fn enforce(&self, left: u64) {
        let is_late = |deadline: Deadline| {
            deadline
                .started
                .try_elapsed()
                .is_ok_and(|spent| spent > deadline.allowed)
        };
        if (left == 0 || DEADLINE.get().is_some_and(is_late)) && !thread::panicking() {
            ACCESSES_LEFT.set(UNLIMITED);
            DEADLINE.set(None);
            self.overruns.of_time.fetch_or(left > 0, Ordering::AcqRel);
            self.overruns.any.store(true, Ordering::Release);
            panic::resume_unwind(Box::new(OverBudget));
        }
    }
}

/// Counts each access to what it holds, which is the database's storage. Salsa's own hook would
/// build an event, with the thread's id, for every query.
#[derive(Clone)]
pub(crate) struct Metered<T> {
    pub(crate) budget: Budget,
    pub(crate) inner: T,
}

impl<T> Deref for Metered<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.budget.count_access();
        &self.inner
    }
}

impl<T> DerefMut for Metered<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.inner
    }
}

/// While it lives, work counts against no file. It is for a search of the whole project, which grows
/// with the project and falls to whichever file needs it first.
pub struct Unbilled {
    accesses_left: u64,
    /// The deadline that is put off, and since when.
    paused: Option<(Deadline, ThreadTime)>,
}

impl Unbilled {
    pub fn start() -> Self {
        Self {
            accesses_left: ACCESSES_LEFT.replace(UNLIMITED),
            paused: DEADLINE
                .take()
                .and_then(|deadline| Some((deadline, ThreadTime::try_now().ok()?))),
        }
    }
}

impl Drop for Unbilled {
    fn drop(&mut self) {
        ACCESSES_LEFT.set(self.accesses_left);
        DEADLINE.set(self.paused.map(|(deadline, since)| Deadline {
            allowed: deadline.allowed + since.try_elapsed().unwrap_or_default(),
            ..deadline
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take_steps(budget: &Budget, steps: u64) {
        (0..steps * ACCESSES_PER_STEP).for_each(|_| budget.count_access());
    }

    #[test]
    fn time_ends_work_that_has_steps_left_and_is_told_apart() {
        let mut budget = Budget::of(1_000_000);
        assert_eq!(budget.spend(|| take_steps(&budget, 1_000_000)), Ok(()));
        assert_eq!(
            budget.spend(|| take_steps(&budget, 1_000_001)),
            Err(OverBudget)
        );
        assert!(!budget.take_time_overrun());
        budget.time = Duration::from_micros(10);
        assert_eq!(
            budget.spend(|| take_steps(&budget, 1_000_000)),
            Err(OverBudget)
        );
        assert!(budget.take_time_overrun());
    }

    #[test]
    fn a_search_of_the_project_counts_against_no_file() {
        let budget = Budget::of(10);
        let result = budget.spend(|| {
            let search = Unbilled::start();
            take_steps(&budget, 100);
            drop(search);
            take_steps(&budget, 1);
        });
        assert_eq!((result, budget.last_spent()), (Ok(()), 1));
    }

    #[test]
    fn after_a_change_another_threads_panic_is_not_taken_for_an_overrun() {
        let budget = Budget::of(1);
        let refused =
            || budget.spend(|| panic::resume_unwind(Box::new(Cancelled::PropagatedPanic)));
        assert_eq!(budget.spend(|| take_steps(&budget, 2)), Err(OverBudget));
        assert_eq!(refused(), Err::<(), _>(OverBudget));
        budget.forget_overruns();
        assert!(panic::catch_unwind(AssertUnwindSafe(refused)).is_err());
    }
}
