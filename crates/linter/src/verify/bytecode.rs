//! Keeps Python from running the bytecode of an earlier trial.
//!
//! A `.pyc` file counts as current if its source has the same size, and the same time in whole
//! seconds. Trials can follow each other faster than that.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use linter_engine::Patch;
use rustc_hash::FxHashSet;

/// The sizes and times that files have had.
#[derive(Default)]
pub(super) struct Stamps(FxHashSet<(PathBuf, u64, u64)>);

impl Stamps {
    /// Takes note of the files of `patch`, before they are written.
    pub(super) fn note(&mut self, patch: &Patch) {
        self.0.extend(patch.paths().filter_map(stamp));
    }

    /// Gives a later time to each file of `patch` that now has a stamp that it had before.
    pub(super) fn make_new(&mut self, patch: &Patch) {
        let stamps = patch.paths().filter_map(stamp);
        let repeated: Vec<_> = stamps.filter(|stamp| self.0.contains(stamp)).collect();
        if !repeated.is_empty() {
            let passed = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
            let passed = Duration::from_nanos(passed.subsec_nanos().into());
            thread::sleep(Duration::from_secs(1) - passed);
        }
        for (path, ..) in repeated {
            let file = File::options().append(true).open(&path);
            if let Err(error) = file.and_then(|file| file.set_modified(SystemTime::now())) {
                log::debug!("The time of `{}` was not set: {error}", path.display());
            }
        }
        self.note(patch);
    }
}

fn stamp(path: &Path) -> Option<(PathBuf, u64, u64)> {
    let metadata = path.metadata().ok()?;
    let time = metadata.modified().ok()?;
    let seconds = time.duration_since(SystemTime::UNIX_EPOCH).ok()?.as_secs();
    Some((path.to_owned(), metadata.len(), seconds))
}
