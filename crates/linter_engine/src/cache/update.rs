//! Adds a run's results to a snapshot, with all that they were drawn from.

use std::collections::btree_map::Entry as Slot;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use itertools::Itertools;
use linter_index::IndexedFile;
use linter_source::source::{ABSENT, Question};
use linter_source::{Database, Db};
use ruff_db::system::SystemPath;
use ruff_python_ast::PySourceType;

use super::conclusions::StoredConclusion;
use super::findings::Writer;
use super::keys::FileKey;
use super::project::ProjectCache;
use super::snapshot::Version;
use super::stamp::Stamp;
use crate::check::{Checked, Job};
use crate::workers;
use crate::workspace::Workspace;

impl ProjectCache {
    /// Each result comes with the hash of its settings. Returns whether the snapshot may be saved,
    /// which it may not if the disk changed during the run.
    pub(super) fn add(
        &mut self,
        fresh: &[(&Job, &Checked, u64)],
        workspace: &Workspace,
        started: SystemTime,
    ) -> bool {
        self.is_changed = true;
        let anchors = &self.anchors;
        let entries = workers::map(workspace, fresh, |databases, &(_, checked, settings)| {
            let db = self.database.map(|index| &databases[index] as &dyn Db);
            Writer::entry(checked, settings, db, anchors, &self.scope)
        });
        for ((job, checked, _), entry) in fresh.iter().zip(entries) {
            let digest = checked
                .provenance
                .as_ref()
                .and_then(|known| known.attribute_digest);
            let key = self.key(job.path());
            self.snapshot
                .attribute_digests
                .extend(digest.map(|digest| (key, digest)));
            match entry {
                Ok(Some((entry, concluded))) => {
                    self.snapshot.insert(key, entry);
                    let db = self.database.map(|index| &workspace.databases[index]);
                    for ((key, conclusion, reads), db) in
                        concluded.into_iter().cartesian_product(db)
                    {
                        let stored = || StoredConclusion::new(db, anchors, conclusion, reads);
                        self.snapshot.conclusions.entry(key).or_insert_with(stored);
                    }
                }
                Ok(None) => log::debug!("The result for {} cannot be cached", job.path().display()),
                Err(panic) => log::warn!("Caching the result for {} {panic}", job.path().display()),
            }
        }
        let Some(database) = self.database else {
            return fresh.iter().all(|(job, checked, _)| {
                let content = checked.provenance.as_ref().and_then(|known| known.content);
                content.is_none_or(|content| self.record_module(job.path(), content, started))
            });
        };
        // In this order, since following imports looks at more of the disk.
        self.follow_imports(database, workspace)
            && self.record(&workspace.databases[database], started)
    }

    /// Keeps what `db` has learned from disk. Returns whether it agrees with what the snapshot has.
    fn record(&mut self, db: &Database, started: SystemTime) -> bool {
        let is_in_catalog = |path: &Path| {
            SystemPath::from_std_path(path).is_some_and(|path| db.catalog().has(path))
                && db.project().owns(path)
        };
        let mut observed = db.observed().to_vec();
        observed.retain(|(path, question, _)| {
            !(matches!(question, Question::Kind | Question::Content) && is_in_catalog(path))
        });
        let (modules, others): (Vec<_>, Vec<_>) = observed.into_iter().partition(is_module_read);
        modules
            .iter()
            .all(|(path, _, content)| self.record_module(path, *content, started))
            && others.into_iter().all(|(path, question, answer)| {
                let path = self.anchors.pack(&path);
                // A module's own version shows that it is still a file.
                (question == Question::Kind && self.snapshot.modules.contains_key(&path))
                    || *self
                        .snapshot
                        .answers
                        .entry((path, question))
                        .or_insert(answer)
                        == answer
            })
    }

    fn record_module(&mut self, path: &Path, content: u64, started: SystemTime) -> bool {
        match self.snapshot.modules.entry(self.anchors.pack(path)) {
            Slot::Occupied(known) => known.get().content == content,
            Slot::Vacant(place) => {
                let stamp = Stamp::of(path, started);
                place.insert(Version { content, stamp });
                true
            }
        }
    }

    /// Notes which of the project's modules are imported by each module that was read. No other
    /// module can have passed a type on.
    fn follow_imports(&mut self, database: usize, workspace: &Workspace) -> bool {
        let db = &workspace.databases[database];
        let is_new = |path: &PathBuf| match db.project().owns(path) {
            true => !self.snapshot.imports.contains_key(&self.key(path)),
            false => !self.snapshot.modules.contains_key(&self.anchors.pack(path)),
        };
        let read = db.observed().to_vec().into_iter().filter(is_module_read);
        let paths = read.map(|(path, ..)| path).filter(is_new).collect_vec();
        let found = workers::map(workspace, &paths, |databases, path| {
            let db = &databases[database];
            let imported = IndexedFile::new(db, db.file(path)?).first_party_dependencies();
            Some(
                imported
                    .into_iter()
                    .filter_map(|file| FileKey::of(db, file))
                    .collect_vec(),
            )
        });
        for (path, imported) in paths.iter().zip(found) {
            let imported = imported.inspect_err(|panic| {
                log::warn!("Caching the imports of {} {panic}", path.display())
            });
            match imported {
                Ok(Some(imported)) if db.project().owns(path) => {
                    self.snapshot.imports.insert(self.key(path), imported);
                }
                Ok(Some(imported)) => self.snapshot.imported_from_outside.extend(imported),
                Ok(None) | Err(_) => return false,
            }
        }
        true
    }
}

fn is_module_read((path, question, answer): &(PathBuf, Question, u64)) -> bool {
    *question == Question::Content
        && *answer != ABSENT
        && PySourceType::try_from_path(path).is_some()
}
