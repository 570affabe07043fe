//! Lets another thread stop a session's work.

use std::panic::{self};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use linter_source::{CancellationToken, Database};

/// Stops the work of [`Session::attempt`](crate::Session::attempt). Clones share their state.
#[derive(Clone, Default)]
pub struct Cancellation(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    is_cancelled: bool,
    /// Of the workers' databases, to stop a query in its middle.
    tokens: Vec<CancellationToken>,
}

/// What cancelled work unwinds with.
pub(crate) struct Cancelled;

impl Cancellation {
    pub fn cancel(&self) {
        let mut state = self.state();
        state.is_cancelled = true;
        state.tokens.drain(..).for_each(|token| token.cancel());
    }

    pub fn is_cancelled(&self) -> bool {
        self.state().is_cancelled
    }

    /// Makes a later [`cancel`](Self::cancel) reach the queries that run on `databases`.
    pub(crate) fn reach(&self, databases: &[Database]) {
        let tokens = databases.iter().map(Database::cancellation);
        self.state().tokens.extend(tokens);
    }

    /// Leaves the session's method, for `Session::attempt` to catch.
    pub(crate) fn unwind_if_cancelled(&self) {
        if self.is_cancelled() {
            panic::resume_unwind(Box::new(Cancelled));
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
