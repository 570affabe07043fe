//! Walks of a project's folders that a later run can take over. To look at each folder's times is
//! faster than to read it.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::git_index::common_folder;
use super::layout::is_foreign_name;
use super::settings::Project;
use crate::source::digest;

const REPOSITORY_MARKS: [&str; 2] = [".git", ".jj"];

/// What one walk found, and what that rests on.
#[derive(Default, Serialize, Deserialize)]
pub struct Walk {
    /// A hash of all else that it depends on.
    pub(super) key: u64,
    pub(super) files: Vec<String>,
    /// The folders whose [entries](entries_digest) count.
    pub folders: Vec<PathBuf>,
    /// The files whose mode or first line counts.
    pub(super) probed: Vec<PathBuf>,
}

impl Walk {
    /// The files whose content counts.
    pub fn deciding_files(&self) -> impl Iterator<Item = PathBuf> {
        let rules = self.folders.iter().flat_map(|folder| ignore_files(folder));
        rules.chain(self.probed.iter().cloned())
    }

    /// The folders in and above which it found something.
    pub fn fruitful_folders(&self) -> impl Iterator<Item = &Path> {
        let files = self.files.iter().map(Path::new);
        files.flat_map(|file| file.ancestors().skip(1)).unique()
    }
}

/// The walks that hold now.
#[derive(Default)]
pub struct Walks {
    restored: DashMap<u64, Arc<Walk>>,
    used: DashMap<u64, Arc<Walk>>,
}

impl Walks {
    pub fn restore(&self, walk: Arc<Walk>) {
        self.restored.insert(walk.key, walk);
    }

    /// Those that this run has used, unless all of them were restored.
    pub fn to_save(&self) -> Vec<Arc<Walk>> {
        let used = self.used.iter().map(|walk| walk.clone()).collect_vec();
        let is_new = |walk: &Arc<Walk>| !self.restored.contains_key(&walk.key);
        if used.iter().any(is_new) {
            used
        } else {
            Vec::new()
        }
    }

    pub(super) fn get(&self, key: u64) -> Option<Arc<Walk>> {
        let walk = self.restored.get(&key)?.clone();
        self.used.insert(key, walk.clone());
        Some(walk)
    }

    pub(super) fn add(&self, walk: Walk) {
        self.used.insert(walk.key, Arc::new(walk));
    }

    pub(crate) fn clear(&self) {
        self.restored.clear();
        self.used.clear();
    }
}

/// What a walk from `starts` depends on, beside what lies in them.
pub(super) fn key(starts: &[PathBuf], project: &Project) -> u64 {
    let around = || starts.iter().flat_map(|start| start.ancestors()).unique();
    let marks = around().flat_map(|folder| REPOSITORY_MARKS.map(|name| folder.join(name)));
    let rules = around().flat_map(ignore_files);
    let rules = rules.chain(ignore::gitignore::gitconfig_excludes_path());
    let facts = (
        (starts, &project.root, project.linted.fingerprints()),
        marks.filter(|mark| mark.exists()).collect_vec(),
        rules.map(|file| (fs::read(&file).ok(), file)).collect_vec(),
    );
    digest(format!("{facts:?}").as_bytes())
}

/// The files of ignore rules that `folder` has.
fn ignore_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let is_repository = folder.join(".git").exists();
    let excluded = is_repository.then(|| common_folder(folder).join("info").join("exclude"));
    let own = Some(folder.join(".gitignore")).filter(|file| file.exists());
    own.into_iter().chain(excluded)
}

/// A hash of the names and kinds in `folder`, but for those of tools' caches.
pub fn entries_digest(folder: &Path) -> Option<u64> {
    let mut sum = 0_u64;
    for entry in fs::read_dir(folder).ok()? {
        let entry = entry.ok()?;
        let (name, kind) = (entry.file_name(), entry.file_type().ok()?);
        let is_litter = |name| is_foreign_name(name) && !REPOSITORY_MARKS.contains(&name);
        if !(kind.is_dir() && name.to_str().is_some_and(is_litter)) {
            let kind = [u8::from(kind.is_dir()), u8::from(kind.is_symlink())];
            sum = sum.wrapping_add(digest(&[name.as_encoded_bytes(), &kind].concat()));
        }
    }
    Some(sum)
}
