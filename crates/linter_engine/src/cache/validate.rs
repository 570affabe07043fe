//! Brings a snapshot in line with the disk, by throwing out all that a change can reach.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use itertools::Itertools;
use linter_semantic::project::files_digest;
use linter_semantic::source::{ABSENT, Question, digest, kind_on_disk, listing_on_disk};
use linter_semantic::{Database, Db, facts};
use rustc_hash::FxHashSet;

use super::Shelf;
use super::snapshot::{Node, Part, Snapshot, body_id, id};
use super::stamp::Stamp;
use crate::workers;
use crate::workspace::Workspace;

/// One thing to ask the disk again.
enum Claim<'a> {
    Answer(&'a str, Question, u64),
    Module(&'a str, &'a Node),
}

enum Outcome {
    Holds,
    /// The module's content is the same, and has this stamp now.
    Touched(Option<Stamp>),
    /// `bodies` are the digests of its private bodies, if its surface is the same.
    Edited {
        content: u64,
        stamp: Option<Stamp>,
        bodies: Option<Vec<u64>>,
    },
    /// A change that any result may depend on.
    Upheaval,
}

impl Shelf {
    pub(super) fn validate(&mut self, workspace: &Workspace, started: SystemTime) {
        let Snapshot {
            answers, modules, ..
        } = &self.snapshot;
        let answers = answers
            .iter()
            .map(|((path, question), answer)| Claim::Answer(path, *question, *answer));
        // The walk of the project is the slowest claim, so it starts first.
        let answers = answers
            .sorted_by_key(|claim| !matches!(claim, Claim::Answer(_, Question::ProjectFiles, _)));
        let claims = modules.iter().map(|(path, node)| Claim::Module(path, node));
        let claims = answers.chain(claims).collect_vec();
        let outcomes = workers::map(workspace, &claims, |databases, claim| {
            self.examine(claim, self.database.map(|it| &databases[it]), started)
        });
        if outcomes
            .iter()
            .any(|it| matches!(it, Ok(Outcome::Upheaval) | Err(_)))
        {
            self.snapshot = Snapshot::default();
            self.is_changed = true;
            return;
        }

        let of_modules = outcomes
            .into_iter()
            .flatten()
            .skip(self.snapshot.answers.len());
        let (mut edited, mut reshaped) = (FxHashSet::default(), Vec::new());
        for ((path, node), outcome) in self.snapshot.modules.iter_mut().zip(of_modules) {
            match outcome {
                Outcome::Holds | Outcome::Upheaval => continue,
                Outcome::Touched(stamp) => node.stamp = stamp,
                Outcome::Edited {
                    content,
                    stamp,
                    bodies,
                } => {
                    (node.content, node.stamp) = (content, stamp);
                    edited.insert(id(path));
                    if let (Some(new), Some(interface)) = (bodies, &mut node.interface) {
                        let changed = new
                            .iter()
                            .zip(&interface.bodies)
                            .positions(|(new, old)| new != old);
                        edited.extend(changed.map(|index| body_id(id(path), index)));
                        interface.bodies = new;
                    } else {
                        node.interface = None;
                        reshaped.push(id(path));
                    }
                }
            }
            self.is_changed = true;
        }
        if !edited.is_empty() {
            self.snapshot.discard(&edited, reshaped);
        }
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
                        database.map_or(ABSENT, |db| files_digest(db.project()))
                    }
                };
                if now == answer {
                    Outcome::Holds
                } else {
                    Outcome::Upheaval
                }
            }
            Claim::Module(path, node) => {
                examine_module(&self.anchors.unpack(path), node, database, started)
            }
        }
    }
}

fn examine_module(
    path: &Path,
    node: &Node,
    database: Option<&Database>,
    started: SystemTime,
) -> Outcome {
    let stamp = Stamp::of(path, started);
    if stamp.is_some() && stamp == node.stamp {
        return Outcome::Holds;
    }
    let content = content_on_disk(path);
    if content == node.content {
        return Outcome::Touched(stamp);
    }
    let Some(database) = database else {
        return Outcome::Edited {
            content,
            stamp,
            bodies: None,
        };
    };
    match linter_semantic::Module::at(database, path).filter(|module| !facts::is_ambient(*module)) {
        Some(module) => {
            let old = node.interface.as_ref();
            let surface = old.and_then(|old| {
                Some(facts::surface(module)).filter(|new| new.digest == old.surface)
            });
            let bodies = surface.map(|it| it.private.iter().map(|body| body.digest).collect());
            Outcome::Edited {
                content,
                stamp,
                bodies,
            }
        }
        None => Outcome::Upheaval,
    }
}

fn content_on_disk(path: &Path) -> u64 {
    fs::read(path).map_or(ABSENT, |bytes| digest(&bytes))
}

impl Snapshot {
    /// Throws out what depends on the text of `edited`, or on the surface of `reshaped`.
    fn discard(&mut self, edited: &FxHashSet<u64>, mut reshaped: Vec<u64>) {
        let edges = self.modules.iter().flat_map(|(path, node)| {
            let (importer, imports) = (id(path), node.interface.iter().flat_map(|it| &it.imports));
            imports.map(move |&imported| (imported, importer))
        });
        let mut importers = if reshaped.is_empty() {
            Default::default()
        } else {
            edges.into_group_map()
        };
        let mut reached = edited.clone();
        while let Some(module) = reshaped.pop() {
            reached.insert(module);
            reshaped.extend(importers.remove(&module).unwrap_or_default());
        }
        let is_stale = |part: &mut Part| {
            part.asked_for_facts || part.quoted.iter().any(|it| edited.contains(it))
        };
        self.entries.retain(|path, entry| {
            entry.whole.take_if(is_stale);
            entry.beyond_ruff.take_if(is_stale);
            !reached.contains(&id(path))
        });
    }
}
