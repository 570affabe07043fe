//! What goes into one commit.

use std::collections::BTreeSet;
use std::path::PathBuf;

/// What was done about one rule.
#[derive(Default)]
pub(crate) struct Work {
    pub(crate) paths: BTreeSet<PathBuf>,
    pub(crate) fixed: usize,
    pub(crate) suppressed: usize,
    pub(crate) edited: usize,
}
