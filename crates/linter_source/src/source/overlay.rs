//! Content that is read in place of what is on disk: unsaved buffers, standard input, tried fixes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashmap::DashMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// Clones share their content, so that all projects of a run see the same files.
#[derive(Debug, Clone, Default)]
pub struct Overlay(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    files: DashMap<PathBuf, Entry>,
    revisions: AtomicU64,
    /// Files on disk that count as missing.
    hidden: FxHashSet<PathBuf>,
    /// Files that count as part of the project, though they are gone from the disk.
    restored: Vec<PathBuf>,
    /// The folders of those that are gone too.
    restored_folders: FxHashSet<PathBuf>,
}

#[derive(Debug)]
struct Entry {
    bytes: Arc<[u8]>,
    revision: u64,
}

impl Overlay {
    /// An earlier state of the disk, in which `files` had this content, or did not exist.
    pub fn of_past(files: &FxHashMap<PathBuf, Option<Arc<[u8]>>>) -> Self {
        let mut shared = Shared::default();
        for (path, bytes) in files {
            if bytes.is_none() {
                shared.hidden.insert(path.clone());
            } else if !path.is_file() {
                let gone = path.ancestors().skip(1).take_while(|it| !it.is_dir());
                shared.restored_folders.extend(gone.map(Path::to_owned));
                shared.restored.push(path.clone());
            }
        }
        let overlay = Self(Arc::new(shared));
        for (path, bytes) in files {
            overlay.set(path, bytes.clone());
        }
        overlay
    }

    pub fn hides(&self, path: &Path) -> bool {
        self.0.hidden.contains(path)
    }

    pub(crate) fn restored_files(&self) -> &[PathBuf] {
        &self.0.restored
    }

    pub(super) fn restored_folders(&self) -> &FxHashSet<PathBuf> {
        &self.0.restored_folders
    }

    /// Sets the content of `path`, or with `None` goes back to the disk's. Each database must then
    /// be told, with [`crate::Database::sync_file`].
    pub fn set(&self, path: &Path, bytes: Option<Arc<[u8]>>) {
        if let Some(bytes) = bytes {
            let revision = self.next_revision();
            self.0
                .files
                .insert(path.to_owned(), Entry { bytes, revision });
        } else {
            self.0.files.remove(path);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.files.is_empty() && self.0.hidden.is_empty()
    }

    pub fn get(&self, path: &Path) -> Option<Arc<[u8]>> {
        self.0.files.get(path).map(|entry| entry.bytes.clone())
    }

    /// All that it holds now.
    pub fn contents(&self) -> FxHashMap<PathBuf, Arc<[u8]>> {
        let files = self.0.files.iter();
        files
            .map(|it| (it.key().clone(), it.bytes.clone()))
            .collect()
    }

    /// The content of `path`, from here or else from disk.
    pub fn read(&self, path: &Path) -> std::io::Result<Arc<[u8]>> {
        match self.get(path) {
            Some(bytes) => Ok(bytes),
            None if self.hides(path) => Err(std::io::ErrorKind::NotFound.into()),
            None => std::fs::read(path).map(Arc::from),
        }
    }

    /// The files that it holds directly in `folder`.
    pub(super) fn files_in(&self, folder: &Path) -> Vec<PathBuf> {
        let files = self.0.files.iter();
        let inside = files.filter(|it| it.key().parent() == Some(folder));
        inside.map(|it| it.key().clone()).collect()
    }

    pub(crate) fn next_revision(&self) -> u64 {
        self.0.revisions.fetch_add(1, Ordering::Relaxed) + 1
    }

    pub(super) fn revision(&self, path: &Path) -> Option<u64> {
        self.0.files.get(path).map(|entry| entry.revision)
    }
}
