//! The recent changes to a repository's files, so that each project's results can catch up alone.

use std::path::PathBuf;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::keys::{FileKey, KeySet, hash};

/// Results that are further behind are discarded. Each step costs a few hundred bytes.
const MAX_STEPS: usize = 256;

/// One state of the files, and of what has been drawn from them.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct State(u64);

/// What differs between a state and the one before.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Changes {
    /// The questions that have another answer.
    pub(super) keys: KeySet,
    /// The files whose interface changed, which may change types in all that import them.
    pub(super) interfaces: Vec<FileKey>,
    /// The files in which a method that sets attributes was edited, by their paths from the scope.
    pub(super) attribute_bodies: Vec<PathBuf>,
}

/// The oldest first. The changes that led to the first state are of no use.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Journal(Vec<(State, Changes)>);

impl Journal {
    pub(super) fn state(&self) -> State {
        self.0.last().map(|(state, _)| *state).unwrap_or_default()
    }

    /// Goes on to a state that no other run has, so that of two runs at once neither takes the
    /// other's catalog for its own.
    pub(super) fn advance(&mut self, changes: Changes) {
        let state = State(hash((
            self.state().0,
            SystemTime::now(),
            std::process::id(),
        )));
        self.0.push((state, changes));
        self.0.drain(..self.0.len().saturating_sub(MAX_STEPS));
    }

    /// `None` if it does not reach back to `state`.
    pub(super) fn since(
        &self,
        state: State,
    ) -> Option<impl ExactSizeIterator<Item = &Changes> + Clone> {
        let position = self.0.iter().rposition(|(known, _)| *known == state)?;
        Some(self.0[position + 1..].iter().map(|(_, changes)| changes))
    }
}
