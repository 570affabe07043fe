//! Work on a session that may be cancelled, and that leaves its text as it was.

use std::panic::{self, AssertUnwindSafe};

use crate::Session;
use crate::cancellation::{Cancellation, Cancelled};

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
