//! The catalog on disk: the words and summaries of one repository's files, for all its projects.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use linter_index::{Fingerprint, IndexedFile};
use linter_source::catalog::{Catalog, Record};
use linter_source::source::digest;
use linter_source::{Database, Db};
use ruff_db::system::SystemPathBuf;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::journal::{Changes, Journal};
use super::keys::hash;
use super::stamp::Stamp;
use super::{changes, store, walks};
use crate::workers;
use crate::workspace::Workspace;

#[derive(Default, Serialize, Deserialize)]
struct Stored {
    journal: Journal,
    /// Each path is relative to the scope, if it lies there.
    files: Vec<(String, Option<Stamp>, Record)>,
}

pub(super) struct Sources {
    pub(super) file: PathBuf,
    pub(super) journal: Journal,
    /// How many files changed since it was written.
    pub(super) edited: usize,
    scope: PathBuf,
    /// The databases of the projects in the scope.
    databases: Vec<usize>,
    /// Those taken before the files were read.
    stamps: FxHashMap<SystemPathBuf, Option<Stamp>>,
    is_changed: bool,
}

enum Outcome {
    Unchanged,
    Edited(Changes),
    /// It went away, or any module may depend on it with no import.
    AffectsAll,
}

impl Sources {
    /// Puts into the catalog what still holds, and into the journal what has changed.
    pub(super) fn open(
        file: PathBuf,
        scope: &Path,
        databases: Vec<usize>,
        workspace: &Workspace,
        started: SystemTime,
    ) -> Self {
        let Stored { journal, files } = store::read(&file, identity()).unwrap_or_default();
        walks::restore(&walks_file(&file), &workspace.catalog.walks, started);
        let mut sources = Self {
            file,
            journal,
            edited: 0,
            scope: scope.to_owned(),
            databases,
            stamps: FxHashMap::default(),
            is_changed: false,
        };
        let catalog = &workspace.catalog;
        let outcomes = workers::map(workspace, &files, |databases, (path, known, record)| {
            let path = SystemPathBuf::from_path_buf_lossy(scope.join(path));
            let stamp = Stamp::of(path.as_std_path(), started);
            let is_same = (stamp.is_some() && stamp == *known)
                || fs::read(&path).is_ok_and(|bytes| digest(&bytes) == record.content);
            if is_same {
                catalog.restore(path.clone(), record.clone());
                return (path, stamp, Outcome::Unchanged);
            }
            let outcome = sources.compare(path.as_std_path(), record, databases);
            (path, stamp, outcome.unwrap_or(Outcome::AffectsAll))
        });

        let mut all = Changes::default();
        for ((_, known, _), outcome) in files.iter().zip(outcomes) {
            let outcome = outcome
                .inspect_err(|panic| log::warn!("The cache is discarded, as reading it {panic}"));
            let outcome = outcome.map_or(Outcome::AffectsAll, |(path, stamp, outcome)| {
                sources.is_changed |= stamp != *known;
                sources.stamps.insert(path, stamp);
                outcome
            });
            match outcome {
                Outcome::Unchanged => {}
                Outcome::Edited(changes) => {
                    sources.edited += 1;
                    all.keys.append(changes.keys);
                    all.interfaces.extend(changes.interfaces);
                    all.attribute_bodies.extend(changes.attribute_bodies);
                }
                Outcome::AffectsAll => {
                    (sources.journal, sources.is_changed) = (Journal::default(), true)
                }
            }
        }
        if sources.edited > 0 {
            sources.journal.advance(all);
            sources.is_changed = true;
        }
        sources
    }

    /// How the file at `path` differs from the text that `old` was drawn from.
    fn compare(&self, path: &Path, old: &Record, databases: &[Database]) -> Option<Outcome> {
        let mut own = self.databases.iter().map(|&index| &databases[index]);
        let db = own.find(|db| db.project().owns(path))?;
        let file = IndexedFile::new(db, db.file(path)?);
        // Without a summary, every word of the new text counts as new.
        let old = old
            .any_summary()
            .and_then(|summary| Fingerprint::decode(&summary.bytes));
        changes::of(file, &self.scope, &old.unwrap_or_default()).map(Outcome::Edited)
    }

    /// Writes the catalog if it has changed. Returns whether the file on disk is now current.
    pub(super) fn save(&mut self, workspace: &Workspace, started: SystemTime) -> bool {
        let catalog: &Catalog = &workspace.catalog;
        if catalog.saw_two_texts() {
            log::debug!("The cache is not written, as a file changed during the run");
            return false;
        }
        walks::save(&walks_file(&self.file), &catalog.walks, started);
        if catalog.has_grown() || self.journal.since(self.journal.state()).is_none() {
            self.journal.advance(Changes::default());
        } else if !self.is_changed {
            return true;
        }
        let projects = || {
            self.databases
                .iter()
                .map(|&index| workspace.databases[index].project())
        };
        let files = catalog.records().into_iter().filter_map(|(path, record)| {
            let full = path.as_std_path();
            let name = match full.strip_prefix(&self.scope) {
                Ok(inside) => inside,
                Err(_) => projects()
                    .any(|project| project.owns(full))
                    .then_some(full)?,
            };
            let stamp = self.stamps.get(&path).copied();
            Some((
                name.to_str()?.to_owned(),
                stamp.unwrap_or_else(|| Stamp::of(full, started)),
                record,
            ))
        });
        let stored = Stored {
            files: files.collect(),
            journal: std::mem::take(&mut self.journal),
        };
        let is_written = store::write(&self.file, identity(), &stored);
        self.journal = stored.journal;
        is_written
    }
}

fn walks_file(sources: &Path) -> PathBuf {
    sources.with_extension("walks")
}

fn identity() -> u64 {
    hash(("sources", store::program_digest()))
}
