//! Shows the databases any set of a round's fixes, and says which faults files gain by it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use linter_index::IndexedFile;
use linter_semantic::Module;
use linter_source::edits::EditMap;
use linter_source::{Database, File, OverBudget};
use ruff_diagnostics::Edit;
use ruff_linter::linter::parse_unchecked_source;
use ruff_python_ast::SourceType;
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;

use super::choose::Candidate;
use super::drafts::Drafts;
use super::faults::{self, Fault};
use super::layout;
use super::outcome::Edited;
use crate::document::Document;
use crate::workspace::Workspace;
use crate::{Problem, Progress, Severity, workers};

/// A file that is watched for faults. They are numbered in the order of their paths, so that the
/// same fixes are blamed on every run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct WatchId(usize);

/// The files that gained faults, each with at least one.
pub(super) type Gained = BTreeMap<WatchId, Vec<Fault>>;

pub(super) struct Trials<'a> {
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
    watch_id: WatchId,
    importers: BTreeSet<WatchId>,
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
    /// Its own fixes change only its layout, and no other can reach it. It is not looked at.
    is_exempt: bool,
    /// Whether `before` comes from an earlier round.
    is_carried: bool,
    /// Its faults at the last look, unless a fix that can reach it has come or gone since.
    latest: Option<Vec<Fault>>,
}

/// How far the edits of one file can be seen.
#[derive(Default)]
struct Surroundings {
    /// The fixes whose edits there can change a type in another module.
    exported: BTreeSet<usize>,
    is_layout_only: bool,
    imported: Vec<PathBuf>,
    importers: Vec<(PathBuf, Option<(usize, File)>)>,
}

impl Surroundings {
    /// Each of `edits` comes with its fix.
    fn of(
        file: IndexedFile<'_>,
        database: usize,
        document: &Document,
        edits: &[(usize, &Edit)],
    ) -> Self {
        let db = file.db();
        // An edit in a private body can make it public, as by adding `self.total = 0`.
        let edited = document
            .edited(&edits.iter().map(|(_, edit)| *edit).collect_vec())
            .ok();
        let version = db.project().stubs_version();
        let parsed = edited.as_ref().map(|(Document { source, .. }, _)| {
            parse_unchecked_source(source, source.py_source_type(), version)
        });
        let is_exported = file.interface_across(parsed.as_ref().map(|parsed| &parsed.suite()[..]));
        let is_layout_only = edited.zip(parsed).is_some_and(|((after, _), parsed)| {
            layout::is_same_code(document, &after, parsed, version)
        });
        let exported = edits
            .iter()
            .filter(|(_, edit)| !is_layout_only && is_exported(edit.range()))
            .filter(|(_, edit)| !layout::only_sorts_imports(document.text(), edit))
            .collect_vec();
        let ranges = exported.iter().map(|(_, edit)| edit.range()).collect_vec();
        let path = |other: File| PathBuf::from(other.path(db).as_str());
        let importers = file.dependents(&file.globals_at(&ranges)).into_iter();
        Self {
            exported: exported.iter().map(|(fix, _)| *fix).collect(),
            is_layout_only,
            imported: file
                .first_party_dependencies()
                .into_iter()
                .map(path)
                .collect(),
            importers: importers
                .map(|other| (path(other), Some((database, other))))
                .collect(),
        }
    }
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        workspace: &'a mut Workspace,
        drafts: &'a Drafts,
        candidates: &'a [Candidate],
        progress: &'a dyn Progress,
    ) -> Self {
        let mut trials = Self {
            workspace,
            drafts,
            candidates,
            progress,
            subjects: BTreeMap::new(),
            watched: Vec::new(),
            reach: Vec::new(),
            problems: Vec::new(),
        };
        let surroundings = trials.survey();
        let reach = candidates.iter().enumerate().map(|(fix, candidate)| {
            let files = candidate.files();
            files
                .map(|file| (file, surroundings[&file].exported.contains(&fix)))
                .collect()
        });
        trials.reach = reach.collect();
        trials.number_watched(&surroundings);
        let unknown = trials
            .watched
            .iter()
            .positions(|it| !it.is_exempt && !it.is_carried);
        trials.record_faults(&unknown.map(WatchId).collect_vec());
        trials
    }

    fn survey(&mut self) -> BTreeMap<usize, Surroundings> {
        let (drafts, candidates) = (self.drafts, self.candidates);
        let numbered = candidates.iter().enumerate();
        let by_file =
            numbered.flat_map(|(fix, candidate)| candidate.files().map(move |file| (file, fix)));
        let (files, fixes): (Vec<_>, Vec<_>) =
            by_file.into_group_map().into_iter().sorted().unzip();
        let items = files.iter().zip(&fixes).collect_vec();
        let found = workers::map(self.workspace, &items, |databases, &(&file, fixes)| {
            let (database, id) = drafts[file].job.module(databases)?;
            let edits = fixes.iter().flat_map(|&fix| {
                candidates[fix]
                    .edits_in(file)
                    .iter()
                    .map(move |edit| (fix, edit))
            });
            let indexed = IndexedFile::new(&databases[database], id);
            Some(Surroundings::of(
                indexed,
                database,
                drafts[file].document()?,
                &edits.collect_vec(),
            ))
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

    fn number_watched(&mut self, surroundings: &BTreeMap<usize, Surroundings>) {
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
        let reached: BTreeSet<PathBuf> = all.keys().cloned().collect();
        for &file in surroundings.keys() {
            let job = &self.drafts[file].job;
            let module = job.module(&self.workspace.databases);
            all.insert(job.path().to_owned(), (module, Some(file)));
        }
        // A fix in several files can fail elsewhere, and leave this one with a part of its edits.
        let shared = self.candidates.iter().filter(|it| it.edits.len() > 1);
        let shared: BTreeSet<usize> = shared.flat_map(Candidate::files).collect();
        let is_exempt = |file: usize| {
            surroundings[&file].is_layout_only
                && !shared.contains(&file)
                && !reached.contains(self.drafts[file].job.path())
        };
        let watched = all.into_iter().map(|(path, (module, subject))| Watched {
            is_over_budget: self.drafts.over_budget.contains(&path),
            is_exempt: subject.is_some_and(is_exempt),
            is_carried: self.drafts.faults.contains_key(&path),
            before: self.drafts.faults.get(&path).cloned().unwrap_or_default(),
            latest: None,
            path,
            module,
            subject,
        });
        self.watched = watched.collect();
        let numbers: FxHashMap<_, _> = self
            .watched
            .iter()
            .zip(0..)
            .map(|(it, number)| (it.path.as_path(), WatchId(number)))
            .collect();
        for &file in surroundings.keys() {
            let path = self.drafts[file].job.path();
            let subject = Subject {
                watch_id: numbers[path],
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

    /// The workspace must have none of the fixes.
    fn record_faults(&mut self, watch_ids: &[WatchId]) {
        log::debug!(
            "Reading the faults of {} files before fixes",
            watch_ids.len()
        );
        for (watch_id, faults) in watch_ids.iter().zip(self.faults(watch_ids)) {
            let watched = &mut self.watched[watch_id.0];
            watched.is_carried = false;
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

    pub(super) fn watch_id(&self, file: usize) -> WatchId {
        self.subjects[&file].watch_id
    }

    pub(super) fn path(&self, watch_id: WatchId) -> PathBuf {
        self.watched[watch_id.0].path.clone()
    }

    /// Whether `fix` can bring a fault to `watch_id`.
    pub(super) fn watches(&self, fix: usize, watch_id: WatchId) -> bool {
        self.reach[fix].iter().any(|(file, is_exported)| {
            let subject = &self.subjects[file];
            subject.watch_id == watch_id || (*is_exported && subject.importers.contains(&watch_id))
        })
    }

    /// The files that any of `fixes` can bring a fault to.
    pub(super) fn watched(&self, fixes: &[usize]) -> BTreeSet<WatchId> {
        let mut watched = BTreeSet::new();
        for (file, is_exported) in fixes.iter().flat_map(|&fix| &self.reach[fix]).unique() {
            let subject = &self.subjects[file];
            watched.insert(subject.watch_id);
            watched.extend(subject.importers.iter().filter(|_| *is_exported));
        }
        watched.retain(|watch_id| !self.watched[watch_id.0].is_exempt);
        watched
    }

    /// Gives the workspace the text with exactly `fixes`, and looks at `watch_ids`.
    pub(super) fn try_with(
        &mut self,
        fixes: &BTreeSet<usize>,
        watch_ids: &BTreeSet<WatchId>,
    ) -> Gained {
        log::debug!(
            "Rechecking {} files with {} fixes",
            watch_ids.len(),
            fixes.len()
        );
        self.show(fixes);
        let watch_ids = watch_ids.iter().copied().collect_vec();
        let after = self.faults(&watch_ids).into_iter();
        let after = after.map(|it| it.unwrap_or_else(|panic| vec![Fault::crash(&panic)]));
        let after = watch_ids.into_iter().zip(after).collect_vec();
        let mut gained = self.gained(&after);
        // A fix of an earlier round may have reached further than importers are watched.
        let carried = gained.keys().filter(|it| self.watched[it.0].is_carried);
        let carried = carried.copied().collect_vec();
        if !carried.is_empty() {
            self.show(&BTreeSet::new());
            self.record_faults(&carried);
            self.show(fixes);
            gained = self.gained(&after);
        }
        for (watch_id, faults) in after {
            self.watched[watch_id.0].latest = Some(faults);
        }
        gained
    }

    fn gained(&self, after: &[(WatchId, Vec<Fault>)]) -> Gained {
        let gained = after.iter().cloned().map(|(watch_id, after)| {
            let map = self
                .result(watch_id)
                .and_then(|it| it.as_ref().ok())
                .map(|(_, map)| map);
            (
                watch_id,
                faults::gained(&self.watched[watch_id.0].before, after, map),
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
            for watch_id in subject.importers.iter().chain([&subject.watch_id]) {
                self.watched[watch_id.0].latest = None;
            }
            let bytes = match &subject.result {
                Some(Ok((document, _))) => Some(document.bytes.clone()),
                _ => subject.overlaid.clone(),
            };
            self.workspace.set_content(draft.job.path(), bytes);
        }
    }

    fn result(&self, watch_id: WatchId) -> Option<&Result<(Document, EditMap), String>> {
        self.subjects[&self.watched[watch_id.0].subject?]
            .result
            .as_ref()
    }

    fn faults(&self, watch_ids: &[WatchId]) -> Vec<Result<Vec<Fault>, String>> {
        let progress = self.progress;
        progress.start("Rechecking", watch_ids.len());
        let items = watch_ids.iter().map(|&watch_id| {
            let watched = &self.watched[watch_id.0];
            let is_python =
                |&file: &usize| matches!(self.drafts[file].job.source_type, SourceType::Python(_));
            (
                watched.module,
                watched.is_over_budget,
                self.result(watch_id),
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

    /// The faults of each watched file as it was last shown, for the next round to start from.
    pub(super) fn known_faults(&mut self) -> Vec<(PathBuf, Option<Vec<Fault>>)> {
        let known = self.watched.iter_mut().map(|watched| {
            let is_complete = |faults: &Vec<Fault>| faults.iter().all(Fault::has_place);
            (
                watched.path.clone(),
                watched.latest.take().filter(is_complete),
            )
        });
        known.collect()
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
