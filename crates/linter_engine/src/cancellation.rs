//! Lets another thread stop a session's work.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use linter_source::{CancellationToken, Database};

use crate::Session;

/// Stops the work of [`Session::attempt`]. Clones share their state.
#[derive(Clone, Default)]
pub struct Cancellation(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    is_cancelled: bool,
    /// Of the workers' databases, to stop a query in its middle.
    tokens: Vec<CancellationToken>,
}

/// What cancelled work unwinds with.
struct Cancelled;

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

    /// Leaves the session's method, for [`Session::attempt`] to catch.
    pub(crate) fn unwind_if_cancelled(&self) {
        if self.is_cancelled() {
            panic::resume_unwind(Box::new(Cancelled));
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Session {
    /// What `work` gives, or `None` if it was cancelled first. Either way the session's text is
    /// then put back, so fixes that `work` made in memory are undone.
    pub fn attempt<R>(
        &mut self,
        cancellation: &Cancellation,
        work: impl FnOnce(&mut Self) -> R,
    ) -> Option<R> {
        let before = self.workspace.overlay.contents();
        self.workspace.cancellation = Some(cancellation.clone());
        let result = panic::catch_unwind(AssertUnwindSafe(|| work(self)));
        self.workspace.cancellation = None;
        let after = self.workspace.overlay.contents();
        for path in after.keys().chain(before.keys()) {
            self.workspace.set_content(path, before.get(path).cloned());
        }
        match result {
            Ok(result) => Some(result),
            Err(payload) if payload.is::<Cancelled>() => None,
            Err(payload) => panic::resume_unwind(payload),
        }
    }
}
