//! Notices a change to a config or baseline that the client does not report.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// `None` for a file that does not exist.
type Stamp = Option<(SystemTime, u64)>;

/// The files that a root's settings come from, each as it was when first seen.
#[derive(Default)]
pub(super) struct Inputs(BTreeMap<PathBuf, Stamp>);

impl Inputs {
    pub(super) fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.0.entry(path).or_insert_with_key(|path| stamp(path));
        }
    }

    pub(super) fn have_changed(&self) -> bool {
        self.0.iter().any(|(path, seen)| stamp(path) != *seen)
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
