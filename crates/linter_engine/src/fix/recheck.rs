//! Compares the faults of files with those that they had at the checkpoint.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use linter_semantic::Module;
use linter_source::{Database, Db, OverBudget};
use ruff_python_ast::SourceType;

use super::draft::Draft;
use super::drafts::{Drafts, Edited};
use super::faults::{self, Fault};
use super::history::before_steps;
use super::reach;
use crate::workspace::Workspace;
use crate::{Problem, Progress, Severity, workers};

/// The files that gained faults, each with at least one.
pub(super) type Gained = BTreeMap<PathBuf, Vec<Fault>>;

pub(super) struct Recheck<'a> {
    progress: &'a dyn Progress,
    watched: BTreeMap<PathBuf, Watched>,
    /// The first round whose edits may reach files that are not watched yet.
    unsurveyed: usize,
    /// The files that have failed.
    failed: BTreeSet<PathBuf>,
    /// Those of them that each round's fixes are tried against.
    pub(super) witnesses: BTreeSet<PathBuf>,
    /// The faults that no round has brought back yet, of the witnesses that may go once all have.
    unexplained: Gained,
}

struct Watched {
    /// Without one, the file is only parsed.
    database: Option<usize>,
    before: Vec<Fault>,
}

impl<'a> Recheck<'a> {
    pub(super) fn new(progress: &'a dyn Progress) -> Self {
        Self {
            progress,
            watched: BTreeMap::new(),
            unsurveyed: 0,
            failed: BTreeSet::new(),
            witnesses: BTreeSet::new(),
            unexplained: Gained::new(),
        }
    }

    /// Watches the files whose typing rules need all their types anyway. That spares a search for
    /// those that the fixes reach. The workspace must be at the checkpoint.
    pub(super) fn watch_inferred(&mut self, workspace: &Workspace, drafts: &mut Drafts) {
        let inferred = drafts.iter().filter(|draft| draft.checked.needs_types);
        let files = inferred.map(|draft| (draft.job.path().to_owned(), draft.job.database()));
        self.watch(workspace, files.collect(), drafts);
    }

    /// The faults that all fixes since the checkpoint bring, in any file.
    pub(super) fn run(&mut self, workspace: &mut Workspace, drafts: &mut Drafts) -> Gained {
        // Before all others are inferred in vain.
        let gained = self.gained(workspace, drafts, &self.failed, &BTreeMap::new());
        if !gained.is_empty() {
            return gained;
        }
        let is_watched = |path: &Path| self.watched.contains_key(path);
        let is_all_watched = |db: &Database| {
            let mut paths = db.project_paths().iter();
            paths.all(|path| is_watched(path.as_std_path()))
        };
        let mut edited = drafts
            .edited_since(self.unsurveyed.max(drafts.checkpoint))
            .collect_vec();
        let databases = edited
            .iter()
            .filter_map(|&file| drafts[file].job.database());
        let covered = (databases.unique())
            .filter(|&database| is_all_watched(&workspace.databases[database]))
            .collect_vec();
        edited.retain(|&file| {
            let job = &drafts[file].job;
            !(is_watched(job.path()) && job.database().is_some_and(|it| covered.contains(&it)))
        });
        self.unsurveyed = drafts.round;

        drafts.show(workspace, edited.iter().copied(), drafts.checkpoint);
        let mut reached = reach::of(workspace, drafts, &edited);
        reached.retain(|path, _| !is_watched(path));
        if !reached.is_empty() {
            let all = drafts.edited_since(drafts.checkpoint);
            drafts.show(workspace, all, drafts.checkpoint);
            self.watch(workspace, reached, drafts);
        }
        let all = drafts.edited_since(drafts.checkpoint);
        drafts.show(workspace, all, drafts.round);

        log::debug!("Rechecking {} files", self.watched.len());
        self.gained(workspace, drafts, self.watched.keys(), &BTreeMap::new())
    }

    /// Makes witnesses of the files in `gained`. One that has failed before stays for all rounds.
    pub(super) fn call_witnesses(&mut self, gained: &Gained, drafts: &Drafts) {
        for (path, faults) in gained {
            self.witnesses.insert(path.clone());
            self.unexplained.remove(path);
            // So does one with no fixes of its own: a file may break its importer more than once.
            let is_edited = |file: usize| !drafts[file].since(drafts.checkpoint).is_empty();
            if self.failed.insert(path.clone()) && drafts.position(path).is_some_and(is_edited) {
                self.unexplained.insert(path.clone(), faults.clone());
            }
        }
    }

    /// Takes note that the cause of the faults `gained` has been found.
    pub(super) fn explain(&mut self, gained: &Gained) {
        for (path, faults) in &mut self.unexplained {
            for found in gained.get(path).into_iter().flatten() {
                if let Some(known) = faults.iter().position(|it| it.says_the_same(found)) {
                    faults.swap_remove(known);
                }
            }
        }
    }

    /// Spares further rounds the witnesses whose faults are explained.
    pub(super) fn dismiss_witnesses(&mut self, drafts: &Drafts) {
        let done = self.unexplained.extract_if(.., |path, faults| {
            faults.is_empty()
                && drafts
                    .position(path)
                    .is_some_and(|it| !drafts[it].has_open_case())
        });
        for (path, _) in done {
            self.witnesses.remove(&path);
        }
    }

    /// Takes the faults that the witnesses have now for the ones to compare with.
    pub(super) fn excuse_witnesses(&mut self, workspace: &Workspace, drafts: &mut Drafts) {
        let files = self.witnesses.iter();
        let files = files.map(|path| (path.clone(), self.database(path)));
        self.watch(workspace, files.collect(), drafts);
    }

    /// The database in which the file at `path` is watched.
    pub(super) fn database(&self, path: &Path) -> Option<usize> {
        self.watched.get(path)?.database
    }

    fn watch(
        &mut self,
        workspace: &Workspace,
        files: BTreeMap<PathBuf, Option<usize>>,
        drafts: &mut Drafts,
    ) {
        log::debug!("Reading the faults of {} files before fixes", files.len());
        let (files, progress) = (Vec::from_iter(files), self.progress);
        progress.start("Rechecking", files.len());
        let found = workers::map(workspace, &files, |databases, (path, database)| {
            progress.advance();
            // Ruff offers no fix in a file that does not parse.
            let db = &databases[(*database)?];
            Some(of_file(db, Module::at(db, path)?))
        });
        for ((path, database), faults) in files.into_iter().zip(found) {
            let before = faults
                .map(Option::unwrap_or_default)
                .unwrap_or_else(|panic| {
                    drafts.problems.push(Problem::crash(&path, &panic));
                    vec![Fault::crash(&panic)]
                });
            if before.iter().any(Fault::is_over_budget) {
                let message = "its types take too much work to infer, so its fixes are withheld \
                    and those of other files are not checked against it";
                (drafts.problems).push(Problem::at(&path, Severity::Warning, message));
            }
            self.watched.insert(path, Watched { database, before });
        }
    }

    /// Looks at those of `paths` that are watched. The workspace has the drafts' texts, or those `on_trial`.
    pub(super) fn gained<'p>(
        &self,
        workspace: &Workspace,
        drafts: &Drafts,
        paths: impl IntoIterator<Item = &'p PathBuf>,
        on_trial: &BTreeMap<usize, Edited>,
    ) -> Gained {
        let files = (paths.into_iter())
            .filter_map(|path| self.watched.get_key_value(path))
            .collect_vec();
        if !files.is_empty() {
            self.progress.start("Rechecking", files.len());
        }
        let found = workers::map(workspace, &files, |databases, (path, watched)| {
            self.progress.advance();
            let file = drafts.position(path);
            let draft = file.map(|file| &drafts[file]);
            let steps = draft.map_or(&[][..], |draft| draft.since(drafts.checkpoint));
            let trial = file.and_then(|file| on_trial.get(&file));
            if let Some(fault) = watched.before.iter().find(|it| it.ended_the_check()) {
                // A file that cannot be checked speaks against no fix but its own.
                let is_edited = trial.is_some() || !steps.is_empty();
                return Vec::from_iter(is_edited.then(|| fault.clone()));
            }
            let compare = |after, text: &str| {
                let map = trial.map(|trial| &trial.map);
                let at_checkpoint = |range| before_steps(steps, range);
                faults::gained(&watched.before, after, text, map, at_checkpoint)
            };
            let db = watched.database.map(|database| &databases[database]);
            if let Some((db, module)) = db.and_then(|db| Some((db, Module::at(db, path)?))) {
                return compare(of_file(db, module), &module.source());
            }
            let is_python = |draft: &&Draft| matches!(draft.job.source_type, SourceType::Python(_));
            let current = draft.filter(is_python).and_then(Draft::document);
            let shown = current.map(|current| trial.map_or(current, |trial| &trial.document));
            shown.map_or_else(Vec::new, |shown| {
                compare(faults::of_source(&shown.source), shown.text())
            })
        });
        let gained = files
            .into_iter()
            .zip(found)
            .filter_map(|((path, _), faults)| {
                let faults = faults.unwrap_or_else(|panic| vec![Fault::crash(&panic)]);
                (!faults.is_empty()).then(|| (path.clone(), faults))
            });
        gained.collect()
    }
}

fn of_file(db: &Database, module: Module<'_>) -> Vec<Fault> {
    let faults = db.budget().spend(|| faults::of_module(module));
    faults.unwrap_or_else(|OverBudget| vec![Fault::over_budget()])
}
