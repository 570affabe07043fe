//! What is stored for one project. Paths are packed by its anchors.

use std::collections::BTreeMap;

use linter_source::source::Question;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::conclusions::StoredConclusion;
use super::journal::State;
use super::keys::{FileKey, Key, KeySet};
use super::stamp::Stamp;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Snapshot {
    /// The file of the catalog that it goes with, from the folder of its own.
    pub(super) sources: Option<String>,
    /// The state of that catalog's files for which the entries hold.
    pub(super) state: State,
    /// What was learned from disk other than the text of modules. If any answer changes, an import
    /// may lead elsewhere, and all is discarded.
    pub(super) answers: BTreeMap<(String, Question), u64>,
    /// The modules that were read and are not in the catalog: installed ones, or all without types.
    pub(super) modules: BTreeMap<String, Version>,
    /// For each of the project's modules that was read, those that it imports.
    pub(super) imports: FxHashMap<FileKey, Vec<FileKey>>,
    /// The project's modules that installed ones import.
    pub(super) imported_from_outside: FxHashSet<FileKey>,
    /// What the attributes' types hashed to in each module. It goes when types there may change.
    pub(super) attribute_digests: FxHashMap<FileKey, u64>,
    pub(super) conclusions: FxHashMap<Key, StoredConclusion>,
    pub(super) entries: FxHashMap<FileKey, Entry>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Version {
    pub(super) content: u64,
    /// While this is the same, the content need not be read.
    pub(super) stamp: Option<Stamp>,
}

/// A file's result. It holds while the file's text and the interfaces of all that it imports do.
#[derive(Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) settings: u64,
    /// It is made from `beyond_ruff`, and goes with it.
    pub(super) whole: Option<Part>,
    pub(super) beyond_ruff: Option<Part>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Part {
    /// The questions that were asked of other files.
    pub(super) reads: KeySet,
    /// Decoded only for the files that a run names.
    #[serde(with = "linter_source::catalog::bytes")]
    pub(super) bytes: Vec<u8>,
}

impl Snapshot {
    pub(super) fn insert(&mut self, file: FileKey, mut entry: Entry) {
        if let Some(old) = self
            .entries
            .remove(&file)
            .filter(|old| old.settings == entry.settings)
        {
            entry.beyond_ruff = entry.beyond_ruff.or(old.beyond_ruff);
        }
        self.entries.insert(file, entry);
    }

    /// For a run on `files` that saves nothing, and so need not ask whether the rest holds.
    pub(super) fn keep_only(&mut self, files: &FxHashSet<FileKey>) {
        self.entries.retain(|file, _| files.contains(file));
        let parts = self.entries.values();
        let parts = parts.flat_map(|entry| entry.whole.iter().chain(&entry.beyond_ruff));
        let asked: FxHashSet<Key> = parts.flat_map(|part| part.reads.iter()).collect();
        self.conclusions.retain(|key, _| asked.contains(key));
    }

    /// Throws out what asked one of the `changed` questions, or takes types from `interfaces`.
    /// `confirm` gives the new reads of each conclusion that is true still.
    pub(super) fn discard(
        &mut self,
        mut changed: FxHashSet<Key>,
        mut interfaces: Vec<FileKey>,
        confirm: impl FnOnce(&[&StoredConclusion]) -> Vec<Option<KeySet>>,
    ) {
        let mut types = FxHashSet::default();
        let mut importers: FxHashMap<FileKey, Vec<FileKey>> = FxHashMap::default();
        for (&importer, imported) in self.imports.iter().filter(|_| !interfaces.is_empty()) {
            imported
                .iter()
                .for_each(|&file| importers.entry(file).or_default().push(importer));
        }
        // Their own imports may have changed.
        self.imports.retain(|file, _| !interfaces.contains(file));
        while let Some(file) = interfaces.pop() {
            if self.imported_from_outside.contains(&file) {
                log::debug!("The cache is discarded, as an installed package imports what changed");
                *self = Self::default();
                return;
            }
            types.insert(file.types());
            self.attribute_digests.remove(&file);
            interfaces.extend(importers.remove(&file).unwrap_or_default());
        }
        changed.extend(&types);
        let stale = self
            .conclusions
            .iter()
            .filter(|(_, it)| it.reads.meets(&changed));
        // Where types have changed, those who drew it are checked again anyway.
        let (lost, open): (Vec<_>, Vec<_>) = stale.partition(|(_, it)| it.reads.meets(&types));
        let (keys, open): (Vec<Key>, Vec<_>) = open.into_iter().unzip();
        let lost = lost.into_iter().map(|(key, _)| (*key, None));
        let judged: Vec<_> = keys.into_iter().zip(confirm(&open)).chain(lost).collect();
        for (key, reads) in judged {
            if let Some((conclusion, reads)) = self.conclusions.get_mut(&key).zip(reads) {
                conclusion.reads = reads;
            } else {
                self.conclusions.remove(&key);
                changed.insert(key);
            }
        }
        self.entries.retain(|file, entry| {
            let is_stale = |part: &Part| part.reads.meets(&changed);
            entry.whole.take_if(|whole| is_stale(whole));
            !(changed.contains(&file.text())
                || changed.contains(&file.types())
                || entry.beyond_ruff.as_ref().is_some_and(is_stale))
        });
    }
}
