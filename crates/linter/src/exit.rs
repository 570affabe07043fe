//! How a run ends.

use std::process::ExitCode;

/// In rising order of gravity: of two, `max` gives the one to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Clean = 0,
    Findings = 1,
    /// Bad usage or configuration, or a file that could not be read or written.
    Error = 2,
    /// Our own failure.
    Crash = 101,
    Interrupted = 130,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}
