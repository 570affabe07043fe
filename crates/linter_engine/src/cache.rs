//! Keeps results between runs.
//!
//! Each project has one [`Snapshot`]: results, together with everything on disk that they were
//! drawn from. Opening it asks the disk again and throws out the results that a change can reach.
//! The cache is disposable, so no failure to read or write it is an error.

mod anchors;
mod snapshot;
mod stamp;
mod store;
mod stored;
mod update;
mod validate;

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use itertools::Itertools;
use linter_semantic::Db;
use linter_semantic::project::{Project, files_digest};
use linter_semantic::source::{Overlay, listing_on_disk};
use ruff_linter::package::PackageRoot;
use ruff_python_ast::SourceType;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3;

use self::anchors::Anchors;
use self::snapshot::Snapshot;
use crate::check::{Checked, Job};
use crate::workspace::Workspace;
use crate::{FileReport, Finding};

/// What the cache still has of a file.
pub(crate) enum Cached {
    Whole(FileReport),
    /// The findings that are not Ruff's, before suppression. The guards must judge Ruff's again.
    BeyondRuff(Vec<Finding>),
    Nothing,
}

pub(crate) struct Cache {
    started: SystemTime,
    shelves: Vec<Shelf>,
    /// For each job of the run that can be cached, its shelf and the hash of its settings.
    places: Vec<Option<(usize, u64)>>,
}

/// The snapshot of one project.
struct Shelf {
    file: PathBuf,
    /// A hash of the program and of the project's settings. A snapshot with another is discarded.
    identity: u64,
    anchors: Anchors,
    database: Option<usize>,
    snapshot: Snapshot,
    is_changed: bool,
    /// Whether the disk changed during the run, so that the snapshot must not be saved.
    is_spoiled: bool,
}

impl Cache {
    pub(crate) fn open(jobs: &[Arc<Job>], workspace: &Workspace) -> Self {
        let started = SystemTime::now();
        let mut shelves: Vec<Shelf> = Vec::new();
        let mut by_project = FxHashMap::default();
        let mut by_rules = FxHashMap::default();
        let places = jobs.iter().map(|job| {
            let is_python = matches!(job.source_type, SourceType::Python(_));
            let database = job.database();
            // With types on, a file that has none is rare, and may be so because it is unreadable.
            if !is_python
                || database.is_some() != job.options.types
                || job.path().to_str().is_none()
            {
                return None;
            }
            let settings = &job.target.settings;
            let folder = &settings.ruff.cache_dir;
            let project = (
                database,
                folder,
                database.is_none().then_some(&settings.root),
            );
            let shelf = *by_project.entry(project).or_insert_with(|| {
                shelves.push(Shelf::open(folder, job, workspace, started));
                shelves.len() - 1
            });
            let rules = *by_rules
                .entry(Arc::as_ptr(&job.file_rules))
                .or_insert_with(|| settings_digest(job));
            let package = job.target.package().map(|it| {
                (
                    matches!(it, PackageRoot::Nested { .. }),
                    shelves[shelf].anchors.pack(it.path()),
                )
            });
            Some((
                shelf,
                hash((
                    rules,
                    package,
                    job.version.0,
                    stamp::is_executable(job.path()),
                )),
            ))
        });
        let places = places.collect();
        Self {
            started,
            shelves,
            places,
        }
    }

    /// What is left of the result of `job`, the one at `index` in the run.
    pub(crate) fn get(&self, index: usize, job: &Job, overlay: &Overlay) -> Cached {
        let found = self.places[index].and_then(|(shelf, settings)| {
            let Shelf {
                snapshot, anchors, ..
            } = &self.shelves[shelf];
            let entry = snapshot.entries.get(&anchors.pack(job.path()))?;
            let mut reader = stored::Reader::new(job, anchors, overlay);
            match (&entry.whole, &entry.beyond_ruff) {
                _ if entry.settings != settings => None,
                (Some(whole), _) => reader.report(&whole.bytes).map(Cached::Whole),
                (None, Some(part)) => reader.findings(&part.bytes).map(Cached::BeyondRuff),
                (None, None) => None,
            }
        });
        found.unwrap_or(Cached::Nothing)
    }

    /// Adds those of `results` that are new, each with its index in `jobs`. The workspace must
    /// still have the databases that gave them.
    pub(crate) fn add(
        &mut self,
        jobs: &[Arc<Job>],
        results: &[(usize, Checked)],
        workspace: &Workspace,
    ) {
        let learned = results.iter().filter_map(|(_, it)| it.learned.as_ref());
        let typed = learned.clone().filter(|it| it.beyond_ruff.is_some());
        log::debug!(
            "Not in the cache: {} files, {} of them for the typing rules",
            learned.count(),
            typed.count()
        );
        let fresh = results
            .iter()
            .filter(|(_, it)| it.learned.is_some() && it.problem.is_none());
        let fresh = fresh.filter_map(|(index, checked)| {
            let (shelf, settings) = self.places[*index]?;
            Some((shelf, (&*jobs[*index], checked, settings)))
        });
        for (shelf, fresh) in fresh.into_group_map() {
            let shelf = &mut self.shelves[shelf];
            shelf.is_spoiled |= !shelf.add(&fresh, workspace, self.started);
        }
    }

    /// Writes what has changed.
    pub(crate) fn save(self) {
        for shelf in self
            .shelves
            .iter()
            .filter(|it| it.is_changed && !it.is_spoiled)
        {
            if let Err(error) = store::write(&shelf.file, shelf.identity, &shelf.snapshot) {
                let file = shelf.file.display();
                log::debug!("The cache `{file}` was not written: {error}");
            }
        }
    }
}

impl Shelf {
    fn open(folder: &Path, job: &Job, workspace: &Workspace, started: SystemTime) -> Self {
        let database = job.database();
        let untyped = Project::at(&job.target.settings.root);
        let project = database.map_or(&untyped, |database| workspace.databases[database].project());
        let anchors = Anchors::of(project);
        // A folder that holds the caches of many projects tells them apart by where they lie.
        let place = pathdiff::diff_paths(&project.root, folder);
        let name = hash((place, database.is_some(), project.python_version));
        let identity = hash((
            store::program_digest(),
            job.rules.catalog().rules(),
            anchors.count(),
            project
                .import_roots
                .iter()
                .map(|it| anchors.pack(it))
                .collect_vec(),
            (project.other_search_paths())
                .map(|folder| anchors.pack(folder))
                .collect_vec(),
            (project.stubs_version(), project.is_version_declared),
            anchors.pack(&project.root),
            &project.runtime_evaluated,
            // Ruff tells first-party imports by the files that exist. With types, imports are resolved, which sees those.
            database.is_none().then(|| files_digest(project)),
        ));
        let file = store::path(folder, name);
        let snapshot = store::read(&file, identity).unwrap_or_default();
        let mut shelf = Self {
            file,
            identity,
            anchors,
            database,
            snapshot,
            is_changed: false,
            is_spoiled: false,
        };
        shelf.validate(workspace, started);
        shelf
    }
}

fn settings_digest(job: &Job) -> u64 {
    let rules = &job.file_rules;
    let on = job.rules.all().filter(|&rule| rules.is_enabled(rule));
    let source_folders = rules.ruff.src.iter().map(|it| listing_on_disk(it));
    hash((
        job.target.settings.fingerprint(),
        on.collect_vec(),
        job.options.respect_noqa,
        source_folders.collect_vec(),
    ))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.finish()
}
