//! Keeps results between runs.
//!
//! A result is stored with the questions that it asked of other files. A repository's [`Sources`]
//! tell which questions an edit gives another answer, and each [`ProjectCache`] throws out the
//! results that asked one. The cache is disposable, so no failure to read or write it is an error.

mod anchors;
mod changes;
mod conclusions;
mod findings;
mod journal;
mod keys;
mod project;
pub(crate) mod rendered;
mod snapshot;
mod sources;
mod stamp;
pub(crate) mod store;
mod update;
mod validate;
mod walks;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use itertools::Itertools;
use linter_source::Db;
use linter_source::source::{Overlay, listing_on_disk};
use ruff_linter::package::PackageRoot;
use ruff_python_ast::SourceType;
use rustc_hash::{FxHashMap, FxHashSet};

use self::findings::Reader;
use self::keys::hash;
use self::project::ProjectCache;
use self::sources::Sources;
use crate::check::{Checked, Job};
use crate::finding::Finding;
use crate::report::FileReport;
use crate::workspace::Workspace;

/// A run on fewer than one in this many of the cached files writes nothing. Writing would take longer
/// than its checks, and the file that was just edited will be edited again.
const SMALL_RUN: usize = 100;

/// A small run does write once this many files are to be summarised anew in each.
const MAX_UNSAVED_EDITS: usize = 8;

/// What the cache still has of a file.
pub(crate) enum Cached {
    Whole(FileReport),
    /// The findings that are not Ruff's, before suppression. The guards must judge Ruff's again.
    BeyondRuff(Vec<Finding>),
    Nothing,
}

pub(crate) struct Cache {
    started: SystemTime,
    projects: Vec<ProjectCache>,
    /// By scope.
    sources: FxHashMap<PathBuf, Sources>,
    /// For each job of the run that can be cached, its project and the hash of its settings.
    places: Vec<Option<(usize, u64)>>,
    is_worth_saving: bool,
    /// For the log.
    checked: usize,
    checked_with_types: usize,
}

impl Cache {
    pub(crate) fn open(jobs: &[Arc<Job>], workspace: &Workspace) -> Self {
        let started = SystemTime::now();
        let mut projects: Vec<ProjectCache> = Vec::new();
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
            let key = (
                database,
                folder,
                database.is_none().then_some(&settings.root),
            );
            let project = *by_project.entry(key).or_insert_with(|| {
                projects.push(ProjectCache::read(folder, job, workspace));
                projects.len() - 1
            });
            let rules = *by_rules
                .entry(Arc::as_ptr(&job.file_rules))
                .or_insert_with(|| settings_digest(job));
            let package = job.target.package().map(|root| {
                (
                    matches!(root, PackageRoot::Nested { .. }),
                    projects[project].anchors.pack(root.path()),
                )
            });
            let is_executable = stamp::is_executable(job.path());
            Some((
                project,
                hash((rules, package, job.version.0, is_executable)),
            ))
        });
        let places = places.collect();

        let typed = projects.iter().filter(|project| project.database.is_some());
        let by_scope = typed
            .into_group_map_by(|project| project.scope.clone())
            .into_iter();
        let sources: FxHashMap<_, _> = by_scope
            .map(|(scope, projects)| {
                let databases = projects
                    .iter()
                    .filter_map(|project| project.database)
                    .collect();
                let sources = Sources::open(
                    sources_file(&scope, &projects),
                    &scope,
                    databases,
                    workspace,
                    started,
                );
                (scope, sources)
            })
            .collect();
        let cached: usize = projects
            .iter()
            .map(|project| project.snapshot.entries.len())
            .sum();
        let edited: usize = sources.values().map(|sources| sources.edited).sum();
        let is_worth_saving = jobs.len() * SMALL_RUN >= cached || edited >= MAX_UNSAVED_EDITS;
        for project in &mut projects {
            let sources = project.database.and_then(|_| sources.get(&project.scope));
            if !is_worth_saving {
                let own = jobs.iter().map(|job| project.key(job.path())).collect();
                project.snapshot.keep_only(&own);
            }
            project.validate(sources.map(|sources| &sources.journal), workspace, started);
        }
        Self {
            started,
            projects,
            sources,
            places,
            is_worth_saving,
            checked: 0,
            checked_with_types: 0,
        }
    }

    /// What is left of the result of `job`, the one at `index` in the run.
    pub(crate) fn get(&self, index: usize, job: &Job, overlay: &Overlay) -> Cached {
        let found = self.places[index].and_then(|(project, settings)| {
            let project = &self.projects[project];
            let entry = project.snapshot.entries.get(&project.key(job.path()))?;
            let mut reader = Reader::new(job, &project.anchors, overlay);
            match (&entry.whole, &entry.beyond_ruff) {
                _ if entry.settings != settings => None,
                (Some(whole), _) => reader.report(&whole.bytes).map(Cached::Whole),
                (None, Some(part)) => reader.findings(&part.bytes).map(Cached::BeyondRuff),
                (None, None) => None,
            }
        });
        found.unwrap_or(Cached::Nothing)
    }

    /// Whether the whole result of `job`, the one at `index` in the run, is there.
    pub(crate) fn has(&self, index: usize, job: &Job) -> bool {
        self.places[index].is_some_and(|(project, settings)| {
            let project = &self.projects[project];
            let entry = project.snapshot.entries.get(&project.key(job.path()));
            entry.is_some_and(|entry| entry.settings == settings && entry.whole.is_some())
        })
    }

    /// Throws out the results that may not hold in `other`, whose files at `paths` are not those of
    /// the workspace that the cache was opened for. It must not be saved afterwards.
    pub(crate) fn forget_differences<'a>(
        &mut self,
        own: &Workspace,
        other: &Workspace,
        paths: impl Iterator<Item = &'a PathBuf>,
    ) {
        let paths = paths.collect_vec();
        for project in &mut self.projects {
            let Some(database) = project.database else {
                continue;
            };
            let versions = [own, other].map(|workspace| &workspace.databases[database]);
            let inside = paths.iter().filter(|path| versions[0].project().owns(path));
            let changes = inside.map(|path| changes::between(versions, &project.scope, path));
            match changes.collect::<Option<Vec<_>>>() {
                Some(changes) => project.discard(changes.iter(), FxHashSet::default(), other),
                None => project.snapshot.entries.clear(),
            }
        }
    }

    /// Adds those of `results` that are new, each with its index in `jobs`. The workspace must
    /// still have the databases that gave them.
    pub(crate) fn add(
        &mut self,
        jobs: &[Arc<Job>],
        results: &mut [(usize, Checked)],
        workspace: &Workspace,
    ) {
        for provenance in results
            .iter()
            .filter_map(|(_, checked)| checked.provenance.as_ref())
        {
            self.checked += 1;
            self.checked_with_types += usize::from(provenance.beyond_ruff.is_some());
        }
        if !self.is_worth_saving {
            return;
        }
        let fresh = results.iter().filter_map(|(index, checked)| {
            let (project, settings) = self.places[*index]?;
            let is_fresh = checked.provenance.is_some() && checked.problem.is_none();
            is_fresh.then_some((project, (&*jobs[*index], checked, settings)))
        });
        for (project, fresh) in fresh.into_group_map() {
            let project = &mut self.projects[project];
            project.is_spoiled |= !project.add(&fresh, workspace, self.started);
        }
        // Its reads name files of databases that are about to go.
        results
            .iter_mut()
            .for_each(|(_, checked)| checked.provenance = None);
    }

    /// Writes what has changed.
    pub(crate) fn save(mut self, workspace: &Workspace) {
        log::debug!(
            "Not in the cache: {} files, {} of them for the typing rules",
            self.checked,
            self.checked_with_types
        );
        if !self.is_worth_saving {
            return;
        }
        self.sources
            .retain(|_, sources| sources.save(workspace, self.started));
        for project in self
            .projects
            .iter_mut()
            .filter(|project| !project.is_spoiled)
        {
            if project.database.is_some() {
                let Some(sources) = self.sources.get(&project.scope) else {
                    continue;
                };
                let link = pathdiff::diff_paths(&sources.file, project.folder());
                project.snapshot.sources =
                    link.and_then(|link| link.into_os_string().into_string().ok());
                project.is_changed |= project.snapshot.state != sources.journal.state();
                project.snapshot.state = sources.journal.state();
            }
            if project.is_changed {
                store::write(&project.file, project.identity, &project.snapshot);
            }
        }
    }
}

/// Whether the file of `job` changed after its cache was last written, or there is none.
pub(crate) fn is_newer(job: &Job) -> bool {
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    modified(job.path()) >= modified(&store::results(&job.target.settings.ruff.cache_dir))
}

/// The file that one of `projects` goes with already, so that runs on parts of a repository and on
/// all of it share one. Else a new one, in the cache folder that lies furthest up.
fn sources_file(scope: &Path, projects: &[&ProjectCache]) -> PathBuf {
    let projects = || {
        projects
            .iter()
            .sorted_by_key(|project| project.file.components().count())
    };
    let mut linked = projects()
        .filter_map(|project| Some(project.folder().join(project.snapshot.sources.as_ref()?)));
    linked.find(|file| file.is_file()).unwrap_or_else(|| {
        let folder = projects().next().map_or(scope, |project| project.folder());
        folder.join(format!(
            "sources-{:016x}",
            hash(pathdiff::diff_paths(scope, folder))
        ))
    })
}

fn settings_digest(job: &Job) -> u64 {
    let rules = &job.file_rules;
    let on = job.rules.all().filter(|&rule| rules.is_enabled(rule));
    // The index of a custom rule differs from run to run.
    let custom = (job.target.settings.custom.iter())
        .map(|entry| rules.is_enabled(linter_config::RuleId::Extra(entry.index)));
    let source_folders = rules.ruff.src.iter().map(|folder| listing_on_disk(folder));
    hash((
        job.target.settings.fingerprint(),
        on.collect_vec(),
        custom.collect_vec(),
        job.options.respect_noqa,
        source_folders.collect_vec(),
    ))
}
