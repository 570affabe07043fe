//! The salsa database of one project.

mod program;
mod ty;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::Context;
use ruff_db::Db as _;
use ruff_db::diagnostic::Severity;
use ruff_db::files::{File, FileRootKind, Files, system_path_to_file};
use ruff_db::system::{InMemorySystem, OsSystem, System, SystemPath, SystemPathBuf};
use ruff_python_ast::{PySourceType, PythonVersion};
use salsa::{Durability, Setter};
use ty_python_core::program::ProgramSettings;
use ty_python_semantic::lint::{LintSource, RuleSelection};
use ty_python_semantic::{AnalysisSettings, default_lint_registry};

use self::program::{program_settings, system_paths};
use crate::budget::Metered;
use crate::catalog::{Catalog, Clusters};
use crate::project::Project;
use crate::project::files::Extent;
use crate::source::{Observed, Overlay, Question, SourceSystem};
use crate::{Budget, Db, Unbilled};

/// Clone it for each worker. A method that takes `&mut self` waits until all clones are dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    shared: Arc<Shared>,
    // Last: a writer goes on once this is dropped, so the other fields must be gone by then.
    storage: Metered<salsa::Storage<Self>>,
}

struct Shared {
    project: Project,
    program: ProgramSettings,
    analysis: AnalysisSettings,
    system: SourceSystem,
    catalog: Arc<Catalog>,
    files: Files,
    budget: Budget,
    inputs: OnceLock<Inputs>,
    has_walked: AtomicBool,
    mode: Mode,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Live,
    Frozen { has_type_checks: bool },
}

#[salsa::input]
struct Inputs {
    /// Counts the times that files appeared or went away.
    #[returns(copy)]
    listing: u64,
    /// Counts the times that a file changed.
    #[returns(copy)]
    edits: u64,
    #[returns(ref)]
    type_checks: RuleSelection,
}

impl Database {
    /// Opens a project on disk. Files that `overlay` holds are read from there.
    pub fn open(project: Project, overlay: Overlay) -> anyhow::Result<Self> {
        Self::open_sharing(project, overlay, Arc::default())
    }

    /// Like [`Self::open`], for one of several projects that may have files in common.
    pub fn open_sharing(
        project: Project,
        overlay: Overlay,
        catalog: Arc<Catalog>,
    ) -> anyhow::Result<Self> {
        let root = SystemPath::from_std_path(&project.root)
            .filter(|root| root.is_absolute())
            .with_context(|| format!("`{}` is no absolute UTF-8 path", project.root.display()))?;
        let system = source_system(OsSystem::new(root), overlay, &project, &catalog);
        let budget = Budget::from_environment()?;
        Ok(Self::with_system(
            project,
            system,
            catalog,
            budget,
            Mode::Live,
        ))
    }

    /// A project that exists in memory alone, for tests. Paths are relative to its root, and files
    /// under `site-packages/` are installed packages.
    pub fn in_memory(files: &[(&str, &str)], python_version: PythonVersion) -> Self {
        Self::in_memory_with(files, |project| project.python_version = python_version)
    }

    /// Like [`Self::in_memory`], with any settings.
    pub fn in_memory_with(files: &[(&str, &str)], configure: impl FnOnce(&mut Project)) -> Self {
        let root = SystemPath::new("/project");
        let memory = InMemorySystem::default();
        let overlay = Overlay::default();
        for (path, text) in files {
            let path = root.join(path);
            // The memory file system lists the file, and the overlay holds its text.
            if memory.fs().write_file_all(&path, "").is_ok() {
                overlay.set(path.as_std_path(), Some(text.as_bytes().into()));
            }
        }
        let mut project = Project::at(root.as_std_path());
        project.environment.site_packages = vec![root.join("site-packages").into_std_path_buf()];
        configure(&mut project);
        let catalog = Arc::default();
        let system = source_system(memory, overlay, &project, &catalog);
        Self::with_system(project, system, catalog, Budget::default(), Mode::Live)
    }

    /// A database of the same project that knows nothing yet. Its [`File`]s are not this one's.
    pub fn renewed(&self) -> Self {
        self.successor(Mode::Live)
    }

    /// Like [`Self::renewed`], for files that never change. It keeps no record of what each result
    /// was drawn from, which saves much time and memory, and it must not be told of a change.
    ///
    /// Unless it `has_type_checks`, ty's checks find nothing, which makes inference faster.
    pub fn frozen(&self, has_type_checks: bool) -> Self {
        let mut db = self.successor(Mode::Frozen { has_type_checks });
        ruff_db::disable_lru(&mut db);
        db
    }

    fn successor(&self, mode: Mode) -> Self {
        let Shared {
            project,
            system,
            catalog,
            budget,
            ..
        } = &*self.shared;
        let db = Self::with_system(
            project.clone(),
            system.clone(),
            catalog.clone(),
            budget.clone(),
            mode,
        );
        let type_checks = self.inputs().type_checks(self).clone();
        db.shared.inputs.get_or_init(|| db.new_inputs(type_checks));
        db
    }

    fn with_system(
        project: Project,
        system: SourceSystem,
        catalog: Arc<Catalog>,
        budget: Budget,
        mode: Mode,
    ) -> Self {
        let files = Files::default();
        if mode != Mode::Live {
            files.freeze();
        }
        let db = Self {
            shared: Arc::new(Shared {
                program: program_settings(&project, &system),
                analysis: AnalysisSettings::default(),
                files,
                mode,
                budget: budget.clone(),
                inputs: OnceLock::new(),
                has_walked: AtomicBool::new(false),
                project,
                system,
                catalog,
            }),
            storage: Metered {
                budget,
                inner: salsa::Storage::default(),
            },
        };
        // Before ty takes the fallback roots for libraries, which it expects not to change.
        let Project {
            scope,
            fallback_roots,
            ..
        } = db.project();
        for folder in [scope].into_iter().chain(fallback_roots) {
            if let Some(folder) = SystemPath::from_std_path(folder) {
                db.files().try_add_root(&db, folder, FileRootKind::Project);
            }
        }
        db.shared
            .program
            .search_paths
            .try_register_static_roots(&db);
        db
    }

    fn inputs(&self) -> Inputs {
        let defaults = || self.new_inputs(RuleSelection::from_registry(default_lint_registry()));
        *self.shared.inputs.get_or_init(defaults)
    }

    fn new_inputs(&self, type_checks: RuleSelection) -> Inputs {
        let inputs = Inputs::builder(0, 0, type_checks);
        if self.is_frozen() {
            return inputs.durability(Durability::NEVER_CHANGE).new(self);
        }
        inputs
            .type_checks_durability(Durability::HIGH)
            .listing_durability(Durability::MEDIUM)
            .new(self)
    }

    /// The file at `path`, which may be relative to the project's root.
    pub fn file(&self, path: impl AsRef<Path>) -> Option<File> {
        let path = self.project().root.join(path);
        system_path_to_file(self, SystemPath::from_std_path(&path)?).ok()
    }

    /// Reads `text` in place of the file at `path` from now on.
    pub fn set_text(&mut self, path: impl AsRef<Path>, text: &str) {
        let path = self.project().root.join(path);
        let overlay = self.shared.system.overlay();
        overlay.set(&path, Some(text.as_bytes().into()));
        self.sync_file(&path);
    }

    /// All that has been learned from the file system.
    pub fn observed(&self) -> &Observed {
        self.shared.system.observed()
    }

    /// Whether `path` was a file when it was last looked at.
    pub fn knows_file(&self, path: &Path) -> bool {
        let file = SystemPath::from_std_path(path).and_then(|it| self.files().try_system(self, it));
        file.is_some_and(|file| file.exists(self))
    }

    /// Takes note that the content of the file at `path` changed, on disk or in the overlay.
    pub fn sync_file(&mut self, path: &Path) {
        let Some(system_path) = SystemPath::from_std_path(path) else {
            return;
        };
        let was_known = self.knows_file(path);
        // First, as it waits for the queries that still run, and may add to the catalog.
        let inputs = self.inputs();
        let next = inputs.edits(self) + 1;
        inputs.set_edits(self).to(next);
        self.budget().forget_overruns();
        self.shared.catalog.forget_file(system_path);
        File::sync_path(self, system_path);
        // A file that only the overlay has comes and goes with no change to its folder on disk.
        let folder = system_path.parent();
        if !(was_known && self.knows_file(path))
            && let Some(folder) = folder.and_then(|it| self.files().try_system(self, it))
        {
            let revision = self.shared.system.overlay().next_revision();
            folder.set_revision(self).to(revision.into());
        }
    }

    /// Takes note that files or folders at `paths` changed, appeared or went away.
    pub fn sync_tree(&mut self, paths: &[PathBuf]) {
        self.list_again();
        self.shared.catalog.forget_trees(&system_paths(paths));
        Files::sync_all_recursive(self, system_paths(paths));
    }

    /// Takes note that `path` has joined [`Project::linted`].
    pub fn sync_linted(&mut self, path: &Path) {
        let has_walked = self.shared.has_walked.load(Ordering::Relaxed);
        if has_walked && !self.is_frozen() && self.project().owns(path) && path.is_file() {
            let paths = self.project_paths();
            if (paths.binary_search_by(|other| other.as_std_path().cmp(path))).is_err() {
                self.list_again();
            }
        }
    }

    fn list_again(&mut self) {
        let inputs = self.inputs();
        let next = inputs.listing(self) + 1;
        inputs.set_listing(self).to(next);
        self.shared.catalog.forget_listings();
    }

    /// The bound on the work for one file.
    pub fn budget(&self) -> &Budget {
        &self.shared.budget
    }

    /// Unwinds the query that runs on this clone, from another thread.
    pub fn cancellation(&self) -> salsa::CancellationToken {
        salsa::Database::cancellation_token(self)
    }

    /// Turns on these of ty's checks, beside those that ty has on by default.
    pub fn enable_type_checks(&mut self, names: &[&str]) {
        let inputs = self.inputs();
        let mut selection = inputs.type_checks(self).clone();
        let lints = names.iter().map(|name| default_lint_registry().get(name));
        for lint in lints.flatten() {
            if !selection.enabled().any(|enabled| enabled == lint) {
                // Never an error, so that what is selected does not change which fixes are applied.
                selection.enable(lint, Severity::Warning, LintSource::File);
            }
        }
        if selection != *inputs.type_checks(self) {
            inputs.set_type_checks(self).to(selection);
        }
    }
}

/// Tells `catalog` of each of the project's own modules that is read.
fn source_system(
    below: impl System + 'static,
    overlay: Overlay,
    project: &Project,
    catalog: &Arc<Catalog>,
) -> SourceSystem {
    let (project, catalog) = (project.clone(), catalog.clone());
    let on_read = move |path: &SystemPath, content| {
        if PySourceType::try_from_path(path).is_some() && project.owns(path.as_std_path()) {
            catalog.note_content(path, content);
        }
    };
    SourceSystem::new(below, overlay, Arc::new(on_read))
}

#[salsa::tracked(returns(ref))]
fn extent(db: &dyn Db, inputs: Inputs) -> Arc<Extent> {
    let _unbilled = Unbilled::start();
    // Read, so that the walk is made again when files come or go.
    inputs.listing(db);
    db.walk()
}

#[salsa::tracked(returns(deref))]
fn project_files(db: &dyn Db, inputs: Inputs) -> Vec<File> {
    let paths = extent(db, inputs).files.iter();
    (paths.filter_map(|path| system_path_to_file(db, path).ok())).collect()
}

#[salsa::tracked(returns(deref))]
fn linked_files(db: &dyn Db, inputs: Inputs) -> Vec<(PathBuf, File)> {
    let links = extent(db, inputs).links.iter();
    (links.filter_map(|(real, link)| Some((real.clone(), system_path_to_file(db, link).ok()?))))
        .collect()
}

#[salsa::tracked(returns(ref), no_eq)]
fn clusters(db: &dyn Db, inputs: Inputs) -> Clusters {
    let _unbilled = Unbilled::start();
    // The catalog is no input of salsa's. Only the edited files are read again.
    inputs.edits(db);
    inputs.listing(db);
    db.scan(&db.walk())
}

#[salsa::db]
impl Db for Database {
    fn project(&self) -> &Project {
        &self.shared.project
    }

    fn project_files(&self) -> &[File] {
        project_files(self, self.inputs())
    }

    fn project_paths(&self) -> &[SystemPathBuf] {
        &extent(self, self.inputs()).files
    }

    fn linked_files(&self) -> &[(PathBuf, File)] {
        linked_files(self, self.inputs())
    }

    fn is_frozen(&self) -> bool {
        self.shared.mode != Mode::Live
    }

    fn catalog(&self) -> &Catalog {
        &self.shared.catalog
    }

    fn clusters(&self) -> &Clusters {
        clusters(self, self.inputs())
    }

    fn walk(&self) -> Arc<Extent> {
        let project = self.project();
        let overlay = self.shared.system.overlay();
        let list = |folders: &[PathBuf]| {
            let (system, walks) = (self.shared.system.unobserved(), &self.catalog().walks);
            let walk = || Extent::of(system, project, folders, walks).under(overlay, folders);
            self.catalog().extent(folders, walk)
        };
        // The projects of a repository share this walk.
        let mut folders = vec![project.scope.clone()];
        folders.extend(list(&folders).unreached_roots(project));
        let extent = list(&folders);
        self.shared.has_walked.store(true, Ordering::Relaxed);
        (self.observed()).record(
            &project.root,
            Question::ProjectFiles,
            extent.digest(project),
        );
        extent
    }

    fn scan(&self, extent: &Arc<Extent>) -> Clusters {
        let project = self.project();
        let scope = SystemPath::from_std_path(&project.scope).unwrap_or(SystemPath::new(""));
        let scan = self
            .catalog()
            .scan(extent, scope, self.shared.system.overlay());
        let roots = [&project.import_roots[..], &project.fallback_roots].concat();
        let clusters = Clusters::new(scan, &system_paths(&roots));
        (self.observed()).record(&project.root, Question::Clusters, clusters.digest());
        clusters
    }

    fn program_settings(&self) -> &ProgramSettings {
        &self.shared.program
    }
}
