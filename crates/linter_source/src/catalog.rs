//! What is known of each source file from its bytes alone: its words and its summary.
//!
//! The databases of a session share one catalog, so a repository of many projects is read once, and
//! what it holds outlives them. The cache stores it between runs.

pub mod bytes;
mod clusters;
mod scan;
mod words;

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use dashmap::DashMap;
use ruff_db::system::{SystemPath, SystemPathBuf};
use ruff_python_ast::{PySourceType, PythonVersion};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use self::clusters::Groups;
pub use self::scan::Clusters;
use self::scan::Scan;
pub use self::words::Word;
use self::words::Words;
use crate::project::Walks;
use crate::project::files::Extent;
use crate::source::{Overlay, decode, digest, read_notebook};

#[derive(Default)]
pub struct Catalog {
    records: DashMap<SystemPathBuf, Record>,
    /// By the folders that were walked.
    listings: Mutex<FxHashMap<Vec<PathBuf>, Listing>>,
    pub walks: Walks,
    has_grown: AtomicBool,
    saw_two_texts: AtomicBool,
}

/// What has been drawn from one text of one file.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    /// The [`digest`] of the file's bytes.
    pub content: u64,
    words: Option<Arc<Words>>,
    summaries: Vec<Arc<EncodedSummary>>,
}

/// The index's summary of a file. Version tests make it depend on the Python version.
#[derive(Serialize, Deserialize)]
pub struct EncodedSummary {
    version: PythonVersion,
    #[serde(with = "bytes")]
    pub bytes: Vec<u8>,
}

struct Listing {
    extent: Arc<Extent>,
    groups: Option<Arc<Groups>>,
    /// Gone after an edit.
    scan: Option<Arc<Scan>>,
}

impl Record {
    /// The summary for any version of Python.
    pub fn any_summary(&self) -> Option<&EncodedSummary> {
        self.summaries.first().map(Arc::as_ref)
    }
}

impl Catalog {
    pub fn has(&self, path: &SystemPath) -> bool {
        self.records.contains_key(path)
    }

    pub fn records(&self) -> Vec<(SystemPathBuf, Record)> {
        let entries = self.records.iter();
        (entries.map(|entry| (entry.key().clone(), entry.value().clone()))).collect()
    }

    /// Adds what an earlier run drew from a file that has not changed since.
    pub fn restore(&self, path: SystemPathBuf, record: Record) {
        let content = record.content;
        let mut known = self.records.entry(path).or_insert_with(|| record.clone());
        if known.content != content {
            self.saw_two_texts.store(true, Ordering::Relaxed);
        } else if known.words.is_none() && known.summaries.is_empty() {
            // The file was read while the cache was being opened.
            *known = record;
        }
    }

    /// Whether it holds more than was restored.
    pub fn has_grown(&self) -> bool {
        self.has_grown.load(Ordering::Relaxed)
    }

    /// Whether a file changed unannounced while it was in use. The records may then mix two texts.
    pub fn saw_two_texts(&self) -> bool {
        self.saw_two_texts.load(Ordering::Relaxed)
    }

    pub fn summary(
        &self,
        path: &SystemPath,
        version: PythonVersion,
    ) -> Option<Arc<EncodedSummary>> {
        let record = self.records.get(path)?;
        let mut summaries = record.summaries.iter();
        summaries
            .find(|summary| summary.version == version)
            .cloned()
    }

    /// Keeps the summary of a file that a database has read.
    pub fn add_summary(&self, path: &SystemPath, version: PythonVersion, bytes: Vec<u8>) {
        if let Some(mut record) = self.records.get_mut(path) {
            record
                .summaries
                .retain(|summary| summary.version != version);
            record
                .summaries
                .push(Arc::new(EncodedSummary { version, bytes }));
            self.has_grown.store(true, Ordering::Relaxed);
        }
    }

    /// Takes note that the file at `path` was read, and had this digest.
    pub(crate) fn note_content(&self, path: &SystemPath, content: u64) {
        let empty = || {
            self.has_grown.store(true, Ordering::Relaxed);
            Record {
                content,
                words: None,
                summaries: Vec::new(),
            }
        };
        let mut record = self.records.entry(path.to_path_buf()).or_insert_with(empty);
        if record.content != content {
            self.saw_two_texts.store(true, Ordering::Relaxed);
            *record = empty();
        }
    }

    /// Takes note that the content of the file at `path` changed.
    pub(crate) fn forget_file(&self, path: &SystemPath) {
        self.records.remove(path);
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        listings
            .values_mut()
            .for_each(|listing| listing.scan = None);
    }

    /// Takes note that files or folders at `paths` changed, appeared or went away.
    pub(crate) fn forget_trees(&self, paths: &[SystemPathBuf]) {
        (self.records).retain(|file, _| !paths.iter().any(|path| file.starts_with(path)));
        self.forget_listings();
    }

    pub(crate) fn forget_listings(&self) {
        self.walks.clear();
        (self.listings.lock().unwrap_or_else(PoisonError::into_inner)).clear();
    }

    /// The files in `folders`. `list` is called once for all the projects that ask.
    pub(crate) fn extent(&self, folders: &[PathBuf], list: impl FnOnce() -> Extent) -> Arc<Extent> {
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = listings.entry(folders.to_vec()).or_insert_with(|| Listing {
            extent: Arc::new(list()),
            groups: None,
            scan: None,
        });
        listing.extent.clone()
    }

    /// The words of all the files of `extent`. Only those that have no record are read.
    pub(crate) fn scan(
        &self,
        extent: &Arc<Extent>,
        scope: &SystemPath,
        overlay: &Overlay,
    ) -> Arc<Scan> {
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        let group = || Arc::new(Groups::new(scope, extent.files.clone()));
        let scan = |groups| Arc::new(Scan::new(groups, |path| self.words(path, overlay)));
        match (listings.values_mut()).find(|listing| Arc::ptr_eq(&listing.extent, extent)) {
            Some(Listing {
                groups,
                scan: known,
                ..
            }) => (known.get_or_insert_with(|| scan(groups.get_or_insert_with(group).clone())))
                .clone(),
            None => scan(group()),
        }
    }

    fn words(&self, path: &SystemPath, overlay: &Overlay) -> Arc<Words> {
        if let Some(words) = self
            .records
            .get(path)
            .and_then(|record| record.words.clone())
        {
            return words;
        }
        let Ok(bytes) = overlay.read(path.as_std_path()) else {
            return Arc::default();
        };
        let words = Arc::new(if PySourceType::from(path).is_ipynb() {
            let notebook = read_notebook(&bytes);
            notebook.map_or_else(
                |_| Words::default(),
                |it| Words::of(it.source_code().as_bytes()),
            )
        } else if bytes.is_ascii() {
            Words::of(&bytes)
        } else {
            Words::of(decode(&bytes).unwrap_or_default().as_bytes())
        });
        log::debug!("Read the words of {path}");
        self.note_content(path, digest(&bytes));
        if let Some(mut record) = self.records.get_mut(path) {
            record.words = Some(words.clone());
            self.has_grown.store(true, Ordering::Relaxed);
        }
        words
    }
}
