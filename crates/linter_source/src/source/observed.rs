//! What a database has learned from the file system, in a form that a later run can ask again.

use std::fs;
use std::path::{Path, PathBuf};

use dashmap::DashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

/// Something that can be asked of a path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Question {
    /// Whether it is a file, a folder or nothing.
    Kind,
    /// The names in a folder that can matter to an import.
    Listing,
    Content,
    /// The Python files of the project whose root it is.
    ProjectFiles,
    /// Which of those files a search takes together.
    Clusters,
}

/// The answer to a question about a path that cannot be read.
pub const ABSENT: u64 = 0;

/// A hash that is the same on every machine.
pub fn digest(bytes: &[u8]) -> u64 {
    xxh3_64(bytes)
}

pub fn kind_on_disk(path: &Path) -> u64 {
    kind(fs::metadata(path).ok().map(|it| it.is_dir()))
}

pub fn listing_on_disk(path: &Path) -> u64 {
    fs::read_dir(path).map_or(ABSENT, |entries| {
        let names = entries
            .flatten()
            .filter_map(|it| it.file_name().into_string().ok());
        listing(names)
    })
}

pub(super) fn kind(is_folder: Option<bool>) -> u64 {
    is_folder.map_or(ABSENT, |is_folder| 1 + u64::from(is_folder))
}

/// Leaves out what editors, Python, caches and the steps of a CI job drop into folders.
pub(super) fn listing(names: impl Iterator<Item = impl AsRef<str>>) -> u64 {
    let endings = ["~", ".sarif", ".json", ".xml", ".log"];
    let is_litter = |name: &str| {
        name.starts_with(['.', '#'])
            || endings.iter().any(|it| name.ends_with(it))
            || name == "__pycache__"
    };
    let names = names.filter(|name| !is_litter(name.as_ref()));
    // A sum, since the order of a listing differs between file systems.
    names.fold(1, |sum, name| {
        sum.wrapping_add(digest(name.as_ref().as_bytes()))
    })
}

/// Each question that was asked, with its first answer.
#[derive(Debug, Default)]
pub struct Observed(DashMap<(PathBuf, Question), u64>);

impl Observed {
    pub(crate) fn record(&self, path: &Path, question: Question, answer: u64) {
        self.0.entry((path.to_owned(), question)).or_insert(answer);
    }

    pub fn to_vec(&self) -> Vec<(PathBuf, Question, u64)> {
        let entries = self.0.iter();
        entries
            .map(|it| (it.key().0.clone(), it.key().1, *it.value()))
            .collect()
    }
}
