//! Adds a run's results to a snapshot, with all that they were drawn from.

use std::collections::btree_map::Entry as Slot;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use itertools::Itertools;
use linter_semantic::facts;
use linter_semantic::source::{ABSENT, Question};
use ruff_python_ast::PySourceType;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Shelf;
use super::snapshot::{Entry, Interface, Node, Snapshot, id};
use super::stamp::Stamp;
use super::stored::Writer;
use crate::check::{Checked, Job};
use crate::workers;
use crate::workspace::Workspace;

impl Snapshot {
    fn insert(&mut self, path: String, mut entry: Entry) {
        // A result with no such part of its own was made from the old one, and depends on what that does.
        let old = self
            .entries
            .remove(&path)
            .filter(|old| old.settings == entry.settings && entry.beyond_ruff.is_none());
        if let (Some(part), Some(whole)) = (old.and_then(|old| old.beyond_ruff), &mut entry.whole) {
            whole.asked_for_facts |= part.asked_for_facts;
            whole.quoted.extend(&part.quoted);
            entry.beyond_ruff = Some(part);
        }
        self.entries.insert(path, entry);
    }
}

impl Shelf {
    /// Each result comes with the hash of its settings. Returns whether the snapshot may be saved,
    /// which it may not if the disk changed during the run.
    pub(super) fn add(
        &mut self,
        fresh: &[(&Job, &Checked, u64)],
        workspace: &Workspace,
        started: SystemTime,
    ) -> bool {
        self.is_changed = true;
        let entries = workers::map(workspace, fresh, |_, &(_, checked, settings)| {
            let (whole, beyond_ruff) = Writer::parts(checked, &self.anchors)?;
            Some(Entry {
                settings,
                whole: Some(whole),
                beyond_ruff,
            })
        });
        for ((job, ..), entry) in fresh.iter().zip(entries) {
            if let Ok(Some(entry)) = entry {
                self.snapshot.insert(self.anchors.pack(job.path()), entry);
            }
        }
        let Some(database) = self.database else {
            let read = fresh.iter().filter_map(|(job, checked, _)| {
                Some((
                    job.path().to_owned(),
                    Question::Content,
                    checked.learned.as_ref()?.content?,
                ))
            });
            return self.record(read.collect(), started);
        };
        let observed = || workspace.databases[database].observed().to_vec();
        let checked = fresh.iter().map(|(job, ..)| job.path()).collect_vec();
        // Twice, since the modules to follow are those that were read, and following looks at more.
        self.record(observed(), started)
            && self.follow_imports(&checked, database, workspace)
            && self.record(observed(), started)
    }

    /// Returns whether every answer agrees with what the snapshot has.
    fn record(&mut self, observed: Vec<(PathBuf, Question, u64)>, started: SystemTime) -> bool {
        let is_module = |path: &Path| PySourceType::try_from_path(path).is_some();
        let (modules, others): (Vec<_>, Vec<_>) =
            observed.into_iter().partition(|(path, question, answer)| {
                *question == Question::Content
                    && *answer != ABSENT
                    && (is_module(path)
                        || self.snapshot.entries.contains_key(&self.anchors.pack(path)))
            });
        let Self {
            snapshot, anchors, ..
        } = self;
        modules.into_iter().all(|(path, _, content)| {
            match snapshot.modules.entry(anchors.pack(&path)) {
                Slot::Occupied(node) => node.get().content == content,
                Slot::Vacant(place) => {
                    place.insert(Node {
                        content,
                        stamp: Stamp::of(&path, started),
                        interface: None,
                    });
                    true
                }
            }
        }) && others.into_iter().all(|(path, question, answer)| {
            let path = anchors.pack(&path);
            // A module's own node shows that it is still a file.
            (question == Question::Kind && snapshot.modules.contains_key(&path))
                || *snapshot.answers.entry((path, question)).or_insert(answer) == answer
        })
    }

    /// Gives an interface to each module that was read and that `checked` import, directly or not.
    fn follow_imports(
        &mut self,
        checked: &[&Path],
        database: usize,
        workspace: &Workspace,
    ) -> bool {
        let Self {
            snapshot, anchors, ..
        } = self;
        let mut nodes: FxHashMap<_, _> = snapshot
            .modules
            .iter_mut()
            .map(|(path, node)| (id(path), (path, node)))
            .collect();
        let mut seen: FxHashSet<u64> = checked.iter().map(|path| id(&anchors.pack(path))).collect();
        let mut level = seen.iter().copied().collect_vec();
        while !level.is_empty() {
            let known = level
                .iter()
                .filter_map(|module| Some((*module, nodes.get(module)?)));
            let missing = known.filter(|(_, (_, node))| node.interface.is_none());
            let missing = missing
                .map(|(module, (path, _))| (module, anchors.unpack(path)))
                .collect_vec();
            let interfaces = workers::map(workspace, &missing, |databases, (_, path)| {
                let db = &databases[database];
                let module = linter_semantic::Module::at(db, path)?;
                let (surface, imports) = (
                    facts::surface(module),
                    facts::dependencies(module).into_iter(),
                );
                Some(Interface {
                    surface: surface.digest,
                    bodies: surface.private.iter().map(|body| body.digest).collect(),
                    imports: imports
                        .map(|it| id(&anchors.pack(it.path(db).as_str().as_ref())))
                        .collect(),
                })
            });
            for ((module, _), interface) in missing.iter().zip(interfaces) {
                let (Some((_, node)), Ok(Some(interface))) = (nodes.get_mut(module), interface)
                else {
                    return false;
                };
                node.interface = Some(interface);
            }
            let interfaces = level
                .iter()
                .filter_map(|module| nodes.get(module)?.1.interface.as_ref());
            level = interfaces
                .flat_map(|it| &it.imports)
                .copied()
                .filter(|it| seen.insert(*it))
                .collect();
        }
        true
    }
}
