//! The words of all the files in a listing, and the searches that they answer.

use std::sync::Arc;
use std::{panic, thread};

use ruff_db::system::{SystemPath, SystemPathBuf};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clusters::Groups;
use super::words::{Word, Words};
use crate::source::digest;

/// Fewer files than this are scanned sooner than another thread is started.
const FILES_PER_THREAD: usize = 256;

pub(crate) struct Scan {
    groups: Arc<Groups>,
    /// In the order of the files.
    words: Vec<Arc<Words>>,
    imported: Vec<FxHashSet<Word>>,
}

impl Scan {
    pub(super) fn new(
        groups: Arc<Groups>,
        words_of: impl Fn(&SystemPath) -> Arc<Words> + Sync,
    ) -> Self {
        let threads = thread::available_parallelism().map_or(1, usize::from);
        let share = groups.paths.len().div_ceil(threads).max(FILES_PER_THREAD);
        let scan =
            |paths: &[SystemPathBuf]| paths.iter().map(|path| words_of(path)).collect::<Vec<_>>();
        // Threads of its own: the workers of the pool may all be waiting for this.
        let words = thread::scope(|scope| {
            let mut shares = groups.paths.chunks(share);
            let first = shares.next().unwrap_or_default();
            let others: Vec<_> = shares.map(|paths| scope.spawn(|| scan(paths))).collect();
            let mut words = scan(first);
            for other in others {
                words.extend(
                    other
                        .join()
                        .unwrap_or_else(|payload| panic::resume_unwind(payload)),
                );
            }
            words
        });
        Self {
            imported: groups.imported(&words),
            groups,
            words,
        }
    }
}

/// A project's files, in clusters that no import leads out of. A cluster goes by its first file.
pub struct Clusters {
    scan: Arc<Scan>,
    first_of: Vec<usize>,
    members: FxHashMap<usize, Vec<usize>>,
}

impl Clusters {
    pub(crate) fn new(scan: Arc<Scan>, import_roots: &[SystemPathBuf]) -> Self {
        let first_of = scan.groups.clusters(&scan.imported, import_roots);
        let mut members: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (file, &first) in first_of.iter().enumerate() {
            members.entry(first).or_default().push(file);
        }
        Self {
            scan,
            first_of,
            members,
        }
    }

    /// The first file of the cluster that `path` is in. An installed package is in none.
    pub fn first_file(&self, path: &SystemPath) -> Option<&SystemPath> {
        Some(&self.scan.groups.paths[self.first_of[self.index(path)?]])
    }

    /// The files that may have `word`, in the cluster of `member` or else in the whole project.
    pub fn candidates(&self, member: Option<&SystemPath>, word: Word) -> Vec<&SystemPath> {
        let Scan { groups, words, .. } = &*self.scan;
        let found = |file: usize| words[file].may_have(word).then(|| &*groups.paths[file]);
        let first = member.and_then(|path| Some(self.first_of[self.index(path)?]));
        match first.and_then(|first| self.members.get(&first)) {
            Some(members) => members.iter().copied().filter_map(found).collect(),
            None => (0..words.len()).filter_map(found).collect(),
        }
    }

    /// A hash of which files are together.
    pub fn digest(&self) -> u64 {
        let bytes = self
            .first_of
            .iter()
            .flat_map(|&first| (first as u64).to_le_bytes());
        digest(&bytes.collect::<Vec<_>>())
    }

    fn index(&self, path: &SystemPath) -> Option<usize> {
        let paths = &self.scan.groups.paths;
        paths
            .binary_search_by(|other| other.as_path().cmp(path))
            .ok()
    }
}
