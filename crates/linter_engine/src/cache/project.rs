//! The cached results of one project, and the file that holds them.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use linter_source::Db;
use linter_source::project::{Project, files_digest};

use super::anchors::Anchors;
use super::keys::{FileKey, hash};
use super::snapshot::Snapshot;
use super::store;
use crate::check::Job;
use crate::workspace::Workspace;

pub(super) struct ProjectCache {
    pub(super) file: PathBuf,
    /// A hash of the program and of the project's settings. A snapshot with another is discarded.
    pub(super) identity: u64,
    pub(super) scope: PathBuf,
    pub(super) anchors: Anchors,
    /// `None` without types.
    pub(super) database: Option<usize>,
    pub(super) snapshot: Snapshot,
    pub(super) is_changed: bool,
    /// Whether the disk changed during the run, so that the snapshot must not be saved.
    pub(super) is_spoiled: bool,
}

impl ProjectCache {
    /// Reads the snapshot of the project of `job`, which has yet to be validated.
    pub(super) fn read(folder: &Path, job: &Job, workspace: &Workspace) -> Self {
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
            (project.import_roots.iter())
                .map(|root| anchors.pack(root))
                .collect_vec(),
            (project.other_search_paths())
                .map(|folder| anchors.pack(folder))
                .collect_vec(),
            (project.stubs_version(), project.is_version_declared),
            pathdiff::diff_paths(&project.root, &project.scope),
            &project.runtime_evaluated,
            // Ruff tells first-party imports by the files that exist. With types, imports are
            // resolved, which sees those.
            database.is_none().then(|| files_digest(project)),
        ));
        let file = store::path(folder, name);
        Self {
            snapshot: store::read(&file, identity).unwrap_or_default(),
            file,
            identity,
            scope: project.scope.clone(),
            anchors,
            database,
            is_changed: false,
            is_spoiled: false,
        }
    }

    pub(super) fn key(&self, path: &Path) -> FileKey {
        FileKey::new(&self.scope, path)
    }

    /// The folder of its file.
    pub(super) fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(&self.file)
    }
}
