//! Short names for files, and for the questions that results ask of them.

use std::hash::{BuildHasher, Hash, Hasher};
use std::path::Path;

use linter_index::Read;
use linter_source::source::digest;
use linter_source::{Db, File, ModuleFile};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

/// A file, by its path below the project's scope.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct FileKey(u64);

/// A [`Read`]. Two that share a key cost a needless check, and nothing worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Key(u32);

impl FileKey {
    pub(super) fn new(scope: &Path, path: &Path) -> Self {
        let (scope, path) = (
            scope.as_os_str().as_encoded_bytes(),
            path.as_os_str().as_encoded_bytes(),
        );
        Self(digest(path.strip_prefix(scope).unwrap_or(path)))
    }

    /// `None` for installed code, any change to which discards all results.
    pub(super) fn of(db: &dyn Db, file: File) -> Option<Self> {
        let is_own = ModuleFile::new(db, file).is_first_party();
        is_own.then(|| Self::new(&db.project().scope, file.path(db).as_str().as_ref()))
    }

    pub(super) fn text(self) -> Key {
        Key::new(("text", self))
    }

    pub(super) fn conclusion(self, question: &str) -> Key {
        Key::new(("conclusion", self, question))
    }

    pub(super) fn types(self) -> Key {
        Key::new(("types", self))
    }
}

impl Key {
    fn new(question: impl Hash) -> Self {
        let [a, b, c, d, ..] = FxBuildHasher.hash_one(question).to_le_bytes();
        Self(u32::from_le_bytes([a, b, c, d]))
    }

    pub(super) fn of(read: Read, mut key_of: impl FnMut(File) -> Option<FileKey>) -> Option<Self> {
        Some(match read {
            Read::Text(file) => key_of(file)?.text(),
            Read::Types(file) => key_of(file)?.types(),
            Read::Outline(file) => Self::new(("outline", key_of(file)?)),
            Read::Body(file, part) => Self::new(("body", key_of(file)?, part)),
            Read::Mentions(file, word) => Self::new(("mentions", key_of(file)?, word)),
            Read::Search(word) => Self::new(("search", word)),
        })
    }
}

/// Keys, kept as bytes since nearly all are only copied from one run's file to the next.
#[derive(Default, Clone, Serialize, Deserialize)]
pub(super) struct KeySet(#[serde(with = "linter_source::catalog::bytes")] Vec<u8>);

impl KeySet {
    pub(super) fn of(db: &dyn Db, reads: FxHashSet<Read>) -> Self {
        let mut files = FxHashMap::default();
        let mut key_of = |file| *files.entry(file).or_insert_with(|| FileKey::of(db, file));
        let keys = reads.into_iter();
        keys.filter_map(|read| Key::of(read, &mut key_of)).collect()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Key> {
        let (keys, _) = self.0.as_chunks();
        keys.iter().map(|bytes| Key(u32::from_le_bytes(*bytes)))
    }

    pub(super) fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub(super) fn meets(&self, changed: &FxHashSet<Key>) -> bool {
        self.iter().any(|key| changed.contains(&key))
    }
}

impl FromIterator<Key> for KeySet {
    fn from_iter<I: IntoIterator<Item = Key>>(keys: I) -> Self {
        Self(
            keys.into_iter()
                .flat_map(|key| key.0.to_le_bytes())
                .collect(),
        )
    }
}

pub(super) fn hash(value: impl Hash) -> u64 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.finish()
}
