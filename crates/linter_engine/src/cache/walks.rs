//! Keeps the walk of a repository's folders, which takes longer than the check of one file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use linter_source::project::{Walk, Walks, entries_digest};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::keys::hash;
use super::stamp::Stamp;
use super::store;

#[derive(Serialize, Deserialize)]
struct Stored {
    walk: Arc<Walk>,
    /// For each of its folders. Where there is code, editors replace files, so a hash of the
    /// entries goes with it.
    folders: Vec<(Stamp, Option<u64>)>,
    /// A file that is missing has none.
    files: Vec<(PathBuf, Option<Stamp>)>,
}

impl Stored {
    /// `None` if something changed too near to `started`, or since.
    fn new(walk: Arc<Walk>, started: SystemTime) -> Option<Self> {
        let files = walk.deciding_files().map(|file| {
            let stamp = Stamp::of(&file, started);
            (stamp.is_some() || !file.exists()).then_some((file, stamp))
        });
        let files = files.collect::<Option<_>>()?;
        let fruitful: FxHashSet<_> = walk.fruitful_folders().collect();
        let folders = walk.folders.iter().map(|folder| {
            // The stamp comes last, so that it vouches for the entries.
            let entries = fruitful.contains(&**folder).then(|| entries_digest(folder));
            Some((Stamp::of(folder, started)?, entries.flatten()))
        });
        let folders = folders.collect::<Option<_>>()?;
        drop(fruitful);
        Some(Self {
            walk,
            folders,
            files,
        })
    }

    fn holds(&self, started: SystemTime) -> bool {
        let mut folders = self.walk.folders.iter().zip(&self.folders);
        self.files.iter().all(|(file, stamp)| match stamp {
            Some(_) => Stamp::of(file, started) == *stamp,
            None => !file.exists(),
        }) && folders.all(|(folder, &(stamp, entries))| {
            Stamp::of(folder, started) == Some(stamp)
                || (entries.is_some() && entries_digest(folder) == entries)
        })
    }
}

/// Adds to `walks` those in `file` that still hold.
pub(super) fn restore(file: &Path, walks: &Walks, started: SystemTime) {
    let all: Vec<Stored> = store::read(file, identity()).unwrap_or_default();
    for stored in all.into_iter().filter(|stored| stored.holds(started)) {
        walks.restore(stored.walk);
    }
}

/// Writes the walks, if this run had to make one.
pub(super) fn save(file: &Path, walks: &Walks, started: SystemTime) {
    let all = walks.to_save().into_iter();
    let all: Vec<_> = all.filter_map(|walk| Stored::new(walk, started)).collect();
    if !all.is_empty() {
        store::write(file, identity(), &all);
    }
}

fn identity() -> u64 {
    hash(("walks", store::program_digest()))
}
