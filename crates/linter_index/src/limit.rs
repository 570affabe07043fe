//! Bounds on analyses that could otherwise run for ever, or link everything to everything.

use std::fmt::Display;

/// A bound, with the words for the log line that says when it is reached.
#[derive(Debug, PartialEq, Eq)]
pub struct Limit {
    pub most: usize,
    /// What is counted, in the plural: "steps to resolve a name".
    pub of: &'static str,
}

impl Limit {
    /// Whether `count` is within the limit. For a horizon, past which evidence is too remote to
    /// count. Where the answer is incomplete without the rest, call [`Self::give_up`].
    pub fn allows(&self, count: usize, subject: impl Display) -> bool {
        let is_within = count <= self.most;
        if !is_within {
            self.log(subject);
        }
        is_within
    }

    pub fn log(&self, subject: impl Display) {
        log::debug!("Reached the limit of {self}, at {subject}");
    }
}

impl Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.most, self.of)
    }
}
