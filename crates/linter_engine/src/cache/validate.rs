//! Brings a snapshot in line with the disk, by throwing out all that a change can reach.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use itertools::Itertools;
use linter_semantic::Module;
use linter_source::source::{ABSENT, Question, digest, kind_on_disk, listing_on_disk};
use linter_source::{Database, Db};
use rustc_hash::FxHashSet;

use super::journal::{Changes, Journal};
use super::keys::{FileKey, Key};
use super::project::ProjectCache;
use super::snapshot::{Snapshot, Version};
use super::stamp::Stamp;
use crate::workers;
use crate::workspace::Workspace;

/// One thing to ask the disk again.
enum Claim<'a> {
    Answer(&'a str, Question, u64),
    Module(&'a str, &'a Version),
}

enum Outcome {
    Holds,
    /// The module has this version now, which may differ only in its stamp.
    Touched(Version),
    /// A change that any result may depend on.
    AffectsAll,
}

impl ProjectCache {
    /// `journal` is that of the project's sources. Without types there is none.
    pub(super) fn validate(
        &mut self,
        journal: Option<&Journal>,
        workspace: &Workspace,
        started: SystemTime,
    ) {
        if self.catch_up(journal, workspace, started).is_none() {
            (self.snapshot, self.is_changed) = (Snapshot::default(), true);
        }
    }

    /// `None` if no result can be kept.
    fn catch_up(
        &mut self,
        journal: Option<&Journal>,
        workspace: &Workspace,
        started: SystemTime,
    ) -> Option<()> {
        let edits = match journal {
            Some(journal) => journal.since(self.snapshot.state)?.collect(),
            None => Vec::new(),
        };
        self.is_changed |= !edits.is_empty();
        let mut changed: FxHashSet<_> = edits.iter().flat_map(|it| it.keys.iter()).collect();
        let mut files = self.snapshot.entries.keys();
        files.find(|file| !changed.contains(&file.text()))?;

        let Snapshot {
            answers, modules, ..
        } = &self.snapshot;
        // Clusters follow from the files' texts. The walk is the slowest claim, so it starts first.
        let answers = (answers.iter())
            .filter(|((_, question), _)| *question != Question::Clusters || !changed.is_empty())
            .sorted_by_key(|((_, question), _)| *question != Question::ProjectFiles)
            .map(|((path, question), answer)| Claim::Answer(path, *question, *answer));
        let modules = modules
            .iter()
            .map(|(path, version)| Claim::Module(path, version));
        let claims = answers.chain(modules).collect_vec();
        let outcomes = workers::map(workspace, &claims, |databases, claim| {
            self.examine(claim, self.database.map(|index| &databases[index]), started)
        });

        let mut touched = Vec::new();
        for (claim, outcome) in claims.iter().zip(outcomes) {
            let (Claim::Answer(path, ..) | Claim::Module(path, _)) = *claim;
            match outcome
                .inspect_err(|panic| log::warn!("The cache is discarded, as reading it {panic}"))
                .ok()?
            {
                Outcome::Holds => {}
                Outcome::Touched(version) => touched.push((path.to_owned(), version)),
                Outcome::AffectsAll => {
                    log::debug!(
                        "The cache is discarded, as `{}` changed",
                        self.anchors.unpack(path).display()
                    );
                    return None;
                }
            }
        }
        for (path, version) in touched {
            let (key, content) = (self.key(&self.anchors.unpack(&path)), version.content);
            if self
                .snapshot
                .modules
                .insert(path, version)
                .is_some_and(|old| old.content != content)
            {
                changed.insert(key.text());
            }
            self.is_changed = true;
        }
        self.discard(edits.into_iter(), changed, workspace);
        Some(())
    }

    /// Throws out what `edits` can reach, or asked one of the `changed` questions. The workspace
    /// has the files as the edits leave them.
    pub(super) fn discard<'a>(
        &mut self,
        edits: impl Iterator<Item = &'a Changes>,
        mut changed: FxHashSet<Key>,
        workspace: &Workspace,
    ) {
        let (mut interfaces, mut attribute_bodies) = (Vec::new(), FxHashSet::default());
        for edit in edits {
            changed.extend(edit.keys.iter());
            interfaces.extend(&edit.interfaces);
            attribute_bodies.extend(edit.attribute_bodies.iter().map(|it| self.scope.join(it)));
        }
        attribute_bodies.retain(|path| !interfaces.contains(&self.key(path)));
        interfaces.extend(self.with_other_attributes(&Vec::from_iter(attribute_bodies), workspace));
        if !changed.is_empty() {
            let (anchors, database) = (&self.anchors, self.database);
            self.snapshot.discard(changed, interfaces, |conclusions| {
                let confirmed = workers::map(workspace, conclusions, |databases, conclusion| {
                    conclusion.confirm(&databases[database?], anchors)
                });
                confirmed.into_iter().map(|reads| reads.ok()?).collect()
            });
        }
    }

    /// Those of `paths` in which an attribute may now have another type.
    fn with_other_attributes(&self, paths: &[PathBuf], workspace: &Workspace) -> Vec<FileKey> {
        let is_same = workers::map(workspace, paths, |databases, path| {
            let known = self.snapshot.attribute_digests.get(&self.key(path))?;
            let db = &databases[self.database?];
            let now = db
                .budget()
                .spend(|| Module::at(db, path)?.attribute_digest());
            Some(now == Ok(Some(*known)))
        });
        let changed = paths
            .iter()
            .zip(is_same)
            .filter(|(_, is_same)| *is_same != Ok(Some(true)));
        changed.map(|(path, _)| self.key(path)).collect()
    }

    fn examine(
        &self,
        claim: &Claim<'_>,
        database: Option<&Database>,
        started: SystemTime,
    ) -> Outcome {
        match *claim {
            Claim::Answer(path, question, answer) => {
                let path = self.anchors.unpack(path);
                let now = match question {
                    Question::Kind => kind_on_disk(&path),
                    Question::Listing => listing_on_disk(&path),
                    Question::Content => content_on_disk(&path),
                    Question::ProjectFiles => {
                        database.map_or(ABSENT, |db| db.walk().digest(db.project()))
                    }
                    Question::Clusters => database.map_or(ABSENT, |db| db.clusters().digest()),
                };
                if now == answer {
                    Outcome::Holds
                } else {
                    Outcome::AffectsAll
                }
            }
            Claim::Module(path, known) => {
                let path = self.anchors.unpack(path);
                let stamp = Stamp::of(&path, started);
                if stamp.is_some() && stamp == known.stamp {
                    return Outcome::Holds;
                }
                match content_on_disk(&path) {
                    content if content != known.content && database.is_some() => {
                        Outcome::AffectsAll
                    }
                    content => Outcome::Touched(Version { content, stamp }),
                }
            }
        }
    }
}

fn content_on_disk(path: &Path) -> u64 {
    fs::read(path).map_or(ABSENT, |bytes| digest(&bytes))
}
