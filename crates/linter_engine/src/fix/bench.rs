//! Shows the databases any set of a round's fixes, and says which faults files gain by it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use linter_semantic::edits::EditMap;
use linter_semantic::facts::Surface;
use linter_semantic::{Database, File, Module, OverBudget, facts};
use ruff_python_ast::SourceType;
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;

use super::choose::Candidate;
use super::draft::Drafts;
use super::faults::{self, Fault};
use super::recheck::Edited;
use crate::document::Document;
use crate::workspace::Workspace;
use crate::{Problem, Progress, Severity, workers};

/// A file that is watched for faults. They are numbered in the order of their paths, so that the
/// same fixes are blamed on every run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Witness(usize);

/// The files that gained faults, each with at least one.
pub(super) type Gained = BTreeMap<Witness, Vec<Fault>>;

pub(super) struct Bench<'a> {
    workspace: &'a mut Workspace,
    drafts: &'a Drafts,
    candidates: &'a [Candidate],
    progress: &'a dyn Progress,
    subjects: BTreeMap<usize, Subject>,
    watched: Vec<Watched>,
    /// For each fix, the files that it edits, and whether their importers can notice.
    reach: Vec<Vec<(usize, bool)>>,
    problems: Vec<Problem>,
}

/// A file that fixes edit.
struct Subject {
    witness: Witness,
    importers: BTreeSet<Witness>,
    imported: Vec<PathBuf>,
    /// What the session read in place of the disk when the round began.
    overlaid: Option<Arc<[u8]>>,
    /// The fixes that the workspace's text has, and what they made of the file.
    shown: Vec<usize>,
    result: Option<Result<(Document, EditMap), String>>,
}

struct Watched {
    path: PathBuf,
    module: Option<(usize, File)>,
    subject: Option<usize>,
    before: Vec<Fault>,
    /// With no fix at all. It is not tried again, as each try would cost the whole budget.
    is_over_budget: bool,
}

/// How far the edits of one file can be seen.
#[derive(Default)]
struct Surroundings {
    surface: Option<Surface>,
    imported: Vec<PathBuf>,
    importers: Vec<(PathBuf, Option<(usize, File)>)>,
}

impl<'a> Bench<'a> {
    pub(super) fn new(
        workspace: &'a mut Workspace,
        drafts: &'a Drafts,
        candidates: &'a [Candidate],
        progress: &'a dyn Progress,
    ) -> Self {
        let mut bench = Self {
            workspace,
            drafts,
            candidates,
            progress,
            subjects: BTreeMap::new(),
            watched: Vec::new(),
            reach: Vec::new(),
            problems: Vec::new(),
        };
        let surroundings = bench.survey();
        bench.reach = candidates
            .iter()
            .map(|candidate| {
                let files = candidate.edits.iter().map(|(file, edits)| {
                    let surface = surroundings[file].surface.as_ref();
                    let is_private =
                        |range| surface.is_some_and(|it| it.body_around(range).is_some());
                    (*file, !edits.iter().all(|edit| is_private(edit.range())))
                });
                files.collect()
            })
            .collect();
        bench.number_witnesses(&surroundings);
        bench.record_faults();
        bench
    }

    fn survey(&mut self) -> BTreeMap<usize, Surroundings> {
        let drafts = self.drafts;
        let files = self
            .candidates
            .iter()
            .flat_map(Candidate::files)
            .unique()
            .collect_vec();
        let found = workers::map(self.workspace, &files, |databases, &file| {
            let (database, file) = drafts[file].job.module(databases)?;
            let db = &databases[database];
            let module = Module::new(db, file);
            let importers = facts::importers(module).into_iter();
            Some(Surroundings {
                surface: Some(facts::surface(module).clone()),
                imported: facts::imported(module)
                    .map(|it| it.path(db).as_str().into())
                    .collect(),
                importers: importers
                    .map(|it| (it.path(db).as_str().into(), Some((database, it))))
                    .collect(),
            })
        });
        let surveyed = files.into_iter().zip(found).map(|(file, found)| {
            let crash = |panic: String| {
                self.problems
                    .push(Problem::crash(drafts[file].job.path(), &panic))
            };
            (
                file,
                found.map_err(crash).ok().flatten().unwrap_or_default(),
            )
        });
        surveyed.collect()
    }

    fn number_witnesses(&mut self, surroundings: &BTreeMap<usize, Surroundings>) {
        let exported: BTreeSet<usize> = self
            .reach
            .iter()
            .flatten()
            .filter(|it| it.1)
            .map(|it| it.0)
            .collect();
        let importers = |file| {
            surroundings[&file].importers.iter().filter({
                let is_exported = exported.contains(&file);
                move |_| is_exported
            })
        };
        // A file that fixes edit is watched in its own project's database, so these come last.
        let mut all: BTreeMap<PathBuf, _> = (surroundings.keys().flat_map(|&file| importers(file)))
            .unique_by(|(_, module)| *module)
            .map(|(path, module)| (path.clone(), (*module, None)))
            .collect();
        for &file in surroundings.keys() {
            let job = &self.drafts[file].job;
            let module = job.module(&self.workspace.databases);
            all.insert(job.path().to_owned(), (module, Some(file)));
        }
        let watched = all.into_iter().map(|(path, (module, subject))| Watched {
            is_over_budget: self.drafts.over_budget.contains(&path),
            path,
            module,
            subject,
            before: Vec::new(),
        });
        self.watched = watched.collect();
        let numbers: FxHashMap<_, _> = self
            .watched
            .iter()
            .zip(0..)
            .map(|(it, number)| (it.path.as_path(), Witness(number)))
            .collect();
        for &file in surroundings.keys() {
            let path = self.drafts[file].job.path();
            let subject = Subject {
                witness: numbers[path],
                importers: importers(file)
                    .map(|(path, _)| numbers[path.as_path()])
                    .collect(),
                imported: surroundings[&file].imported.clone(),
                overlaid: self.workspace.overlay.get(path),
                shown: Vec::new(),
                result: None,
            };
            self.subjects.insert(file, subject);
        }
    }

    fn record_faults(&mut self) {
        let all = (0..self.watched.len()).map(Witness).collect_vec();
        for (witness, faults) in all.iter().zip(self.faults(&all)) {
            let watched = &mut self.watched[witness.0];
            watched.before = faults.unwrap_or_else(|panic| {
                self.problems.push(Problem::crash(&watched.path, &panic));
                // An importer that crashes anyway speaks against no fix; a file's own fixes need the check.
                Vec::from_iter(watched.subject.is_none().then(|| Fault::crash(&panic)))
            });
            if watched.before.pop_if(|it| it.is_over_budget()).is_some() {
                watched.is_over_budget = true;
                let message = "its types take too much work to infer, so its fixes are withheld \
                    and those of other files are not checked against it";
                self.problems
                    .push(Problem::at(&watched.path, Severity::Warning, message));
            }
        }
    }

    pub(super) fn witness(&self, file: usize) -> Witness {
        self.subjects[&file].witness
    }

    pub(super) fn path(&self, witness: Witness) -> PathBuf {
        self.watched[witness.0].path.clone()
    }

    /// Whether `fix` can bring a fault to `witness`.
    pub(super) fn watches(&self, fix: usize, witness: Witness) -> bool {
        self.reach[fix].iter().any(|(file, is_exported)| {
            let subject = &self.subjects[file];
            subject.witness == witness || (*is_exported && subject.importers.contains(&witness))
        })
    }

    /// The files that any of `fixes` can bring a fault to.
    pub(super) fn watched(&self, fixes: &[usize]) -> BTreeSet<Witness> {
        let mut watched = BTreeSet::new();
        for (file, is_exported) in fixes.iter().flat_map(|&fix| &self.reach[fix]).unique() {
            let subject = &self.subjects[file];
            watched.insert(subject.witness);
            watched.extend(subject.importers.iter().filter(|_| *is_exported));
        }
        watched
    }

    /// Gives the workspace the text with exactly `fixes`, and looks at `witnesses`.
    pub(super) fn try_with(
        &mut self,
        fixes: &BTreeSet<usize>,
        witnesses: &BTreeSet<Witness>,
    ) -> Gained {
        log::debug!(
            "Rechecking {} files with {} fixes",
            witnesses.len(),
            fixes.len()
        );
        self.show(fixes);
        let witnesses = witnesses.iter().copied().collect_vec();
        let after = self.faults(&witnesses);
        let gained = witnesses.into_iter().zip(after).map(|(witness, after)| {
            let after = after.unwrap_or_else(|panic| vec![Fault::crash(&panic)]);
            let map = self
                .result(witness)
                .and_then(|it| it.as_ref().ok())
                .map(|(_, map)| map);
            (
                witness,
                faults::gained(&self.watched[witness.0].before, after, map),
            )
        });
        gained.filter(|(_, faults)| !faults.is_empty()).collect()
    }

    fn show(&mut self, fixes: &BTreeSet<usize>) {
        let by_file = fixes
            .iter()
            .flat_map(|&fix| self.reach[fix].iter().map(move |(file, _)| (*file, fix)));
        let mut by_file = by_file.into_group_map();
        for (&file, subject) in &mut self.subjects {
            let wanted = by_file.remove(&file).unwrap_or_default();
            if wanted == subject.shown {
                continue;
            }
            let draft = &self.drafts[file];
            let edits = wanted
                .iter()
                .flat_map(|&fix| self.candidates[fix].edits_in(file))
                .collect_vec();
            subject.result = draft
                .document()
                .filter(|_| !edits.is_empty())
                .map(|it| it.edited(&edits));
            subject.shown = wanted;
            let bytes = match &subject.result {
                Some(Ok((document, _))) => Some(document.bytes.clone()),
                _ => subject.overlaid.clone(),
            };
            self.workspace.set_content(draft.job.path(), bytes);
        }
    }

    fn result(&self, witness: Witness) -> Option<&Result<(Document, EditMap), String>> {
        self.subjects[&self.watched[witness.0].subject?]
            .result
            .as_ref()
    }

    fn faults(&self, witnesses: &[Witness]) -> Vec<Result<Vec<Fault>, String>> {
        let progress = self.progress;
        progress.start("Rechecking", witnesses.len());
        let items = witnesses.iter().map(|&witness| {
            let watched = &self.watched[witness.0];
            let is_python =
                |&file: &usize| matches!(self.drafts[file].job.source_type, SourceType::Python(_));
            (
                watched.module,
                watched.is_over_budget,
                self.result(witness),
                watched.subject.as_ref().is_some_and(is_python),
            )
        });
        workers::map(
            self.workspace,
            &items.collect_vec(),
            |databases: &[Database], item| {
                progress.advance();
                match *item {
                    (_, _, Some(Err(reason)), _) => vec![Fault::unwritable(reason)],
                    (_, true, edited, _) => Vec::from_iter(edited.map(|_| Fault::over_budget())),
                    (Some((database, file)), ..) => {
                        let db = &databases[database];
                        let faults = db
                            .budget()
                            .spend(|| faults::of_module(Module::new(db, file)));
                        faults.unwrap_or_else(|OverBudget| vec![Fault::over_budget()])
                    }
                    (None, _, Some(Ok((document, _))), true) => faults::of_source(&document.source),
                    // Ruff offers no fix in a file that does not parse.
                    (None, ..) => Vec::new(),
                }
            },
        )
    }

    pub(super) fn over_budget(&self) -> Vec<PathBuf> {
        let given_up = self.watched.iter().filter(|it| it.is_over_budget);
        given_up.map(|it| it.path.clone()).collect()
    }

    /// The files as they were last shown.
    pub(super) fn finish(self) -> (BTreeMap<usize, Edited>, Vec<Problem>) {
        let edited = self.subjects.into_iter().filter_map(|(file, subject)| {
            let (document, map) = subject.result?.ok()?;
            let importers = subject
                .importers
                .iter()
                .map(|it| self.watched[it.0].path.clone());
            Some((
                file,
                Edited {
                    document,
                    map,
                    importers: importers.collect(),
                    imported: subject.imported,
                },
            ))
        });
        (edited.collect(), self.problems)
    }
}
