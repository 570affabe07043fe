//! Lists the files that project facts are drawn from.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ignore::{WalkBuilder, WalkState};
use itertools::Itertools;
use ruff_db::system::{OsSystem, System, SystemPath, SystemPathBuf};
use ruff_python_ast::PySourceType;
use rustc_hash::FxHashSet;

use super::discovery::is_environment;
use super::git_index::each_tracked;
use super::layout::{holds_everything, is_foreign_name, is_package};
use super::settings::Project;
use super::walks::{self, Walk, Walks};
use crate::source::{Overlay, digest};

/// Linux reads no more of a `#!` line.
const SHEBANG_SIZE: u64 = 256;
/// How many entries of a linked folder are looked at for Python code. The link may lead to data.
const LINK_SAMPLE: usize = 256;

/// A project's Python files: those that git tracks or does not ignore, and those that are linted.
///
/// The `exclude` setting plays no part: a file that is not linted still imports and subclasses.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Extent {
    /// Sorted.
    pub(crate) files: Vec<SystemPathBuf>,
    /// The files that are reached through a symbolic link, each after its real path. Sorted.
    pub(crate) links: Vec<(PathBuf, SystemPathBuf)>,
}

impl Extent {
    /// The files in `folders`, the first of which is the project's scope.
    pub(crate) fn of(
        system: &dyn System,
        project: &Project,
        folders: &[PathBuf],
        walks: &Walks,
    ) -> Self {
        let mut extent = Self::default();
        if system.as_any().is::<OsSystem>() {
            extent = Self::on_disk(project, folders, walks);
        } else if let Some(scope) = SystemPath::from_std_path(&project.scope) {
            extent.add_from_memory(system, scope);
            extent.files.sort_unstable();
        }
        extent
    }

    /// The files that `folders` have in the state that `overlay` shows.
    pub(crate) fn under(mut self, overlay: &Overlay, folders: &[PathBuf]) -> Self {
        self.files.retain(|file| !overlay.hides(file.as_std_path()));
        let restored = overlay.restored_files().iter();
        let inside = restored.filter(|file| folders.iter().any(|folder| file.starts_with(folder)));
        self.files
            .extend(inside.cloned().flat_map(SystemPathBuf::from_path_buf));
        self.files.sort();
        self
    }

    /// The import roots that a walk from the scope did not reach: they lie outside it, or git
    /// ignores them.
    pub(crate) fn unreached_roots(&self, project: &Project) -> Vec<PathBuf> {
        let has_file = |root: &Path| {
            let first = self.files.partition_point(|file| file.as_std_path() < root);
            (self.files.get(first)).is_some_and(|file| file.as_std_path().starts_with(root))
        };
        let roots = project.import_roots.iter().unique();
        let is_outside = |root: &Path| !root.starts_with(&project.scope);
        let unreached = roots.filter(|root| is_outside(root) || !has_file(root));
        (unreached
            .filter(|root| **root != project.scope && root.is_dir())
            .cloned())
        .collect()
    }

    fn on_disk(project: &Project, folders: &[PathBuf], walks: &Walks) -> Self {
        let starts = folders.iter().filter(|folder| folder.is_dir());
        let mut extent = Self::walked(project, &starts.cloned().collect_vec(), walks);
        extent.add_unwalked(project);
        extent.files.sort_unstable();
        extent.files.dedup();
        extent.links.sort_unstable();
        extent.links.dedup();
        extent
    }

    fn walked(project: &Project, starts: &[PathBuf], walks: &Walks) -> Self {
        let key = walks::key(starts, project);
        if let Some(known) = walks.get(key) {
            let files = known
                .files
                .iter()
                .map(|file| file.as_str().into())
                .collect();
            return Self {
                files,
                ..Self::default()
            };
        }
        log::debug!("Walking the folders of {}", project.scope.display());
        let Found {
            mut extent,
            mut linked,
            walk,
        } = Found::walk(starts, project);
        if linked.is_empty() && extent.links.is_empty() {
            let files = extent.files.iter().map(ToString::to_string).collect();
            walks.add(Walk { key, files, ..walk });
        }
        // Links in these are not followed in turn, so no circle of them matters.
        linked.retain(|link| leads_to_code(link));
        let beyond = Found::walk(&linked, project).extent;
        extent.links.extend(beyond.links);
        extent.links.extend(beyond.files.iter().filter_map(link));
        extent.files.extend(beyond.files);
        extent
    }

    /// Adds the files that are tracked or linted although git's ignore rules match them.
    fn add_unwalked(&mut self, project: &Project) {
        let walked: FxHashSet<_> = self.files.iter().map(|file| file.as_str()).collect();
        let is_new = |path: &Path| path.to_str().is_some_and(|path| !walked.contains(path));
        let mut more = project.linted.files();
        more.retain(|path| is_new(path) && project.owns(path));
        each_tracked(&project.scope, |name| {
            let path = (project.scope).join(name.replace('/', std::path::MAIN_SEPARATOR_STR));
            if is_new(&path) && is_python(&path, project) {
                let mut folders = path.ancestors().skip(1).take(name.matches('/').count());
                if !folders.any(is_foreign) {
                    more.push(path);
                }
            }
        });
        let more = more.into_iter().filter(|path| path.is_file());
        (self.files).extend(more.flat_map(SystemPathBuf::from_path_buf));
    }

    fn add_from_memory(&mut self, system: &dyn System, folder: &SystemPath) {
        for entry in system
            .read_directory(folder)
            .into_iter()
            .flatten()
            .flatten()
        {
            let path = entry.path();
            if !entry.file_type().is_directory() {
                (self.files).extend(PySourceType::try_from_path(path).map(|_| path.to_owned()));
            } else if !path.file_name().is_some_and(is_foreign_name) {
                self.add_from_memory(system, path);
            }
        }
    }

    /// The same wherever the project lies.
    pub fn digest(&self, project: &Project) -> u64 {
        let scope = project.scope.to_string_lossy();
        let files = self.files.iter().map(|file| file.as_str());
        let links = self.links.iter();
        let links =
            links.flat_map(|(real, link)| [real.to_str().unwrap_or_default(), link.as_str()]);
        let mut names = (files.chain(links)).map(|path| path.strip_prefix(&*scope).unwrap_or(path));
        digest(names.join("\0").as_bytes())
    }
}

#[derive(Default)]
struct Found {
    extent: Extent,
    /// The links to folders, which were not followed.
    linked: Vec<PathBuf>,
    /// What the result rests on.
    walk: Walk,
}

impl Found {
    fn walk(starts: &[PathBuf], project: &Project) -> Self {
        if starts.is_empty() {
            return Self::default();
        }
        let mut walk = WalkBuilder::from_iter(starts);
        // `.ignore` is for searching, and git does not read it.
        walk.current_dir(&project.root).hidden(false).ignore(false);
        let found = Mutex::new(Self::default());
        let lock = || found.lock().unwrap_or_else(PoisonError::into_inner);
        lock().walk.folders.extend_from_slice(starts);
        walk.build_parallel().run(|| {
            Box::new(|entry| {
                let Some(entry) = entry.ok().filter(|entry| entry.depth() > 0) else {
                    return WalkState::Continue;
                };
                let (path, is_link) = (entry.path(), entry.path_is_symlink());
                let is_start = || starts.iter().any(|start| start == path);
                if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                    if !has_foreign_name(path) {
                        lock().walk.folders.push(path.to_owned());
                    }
                    if is_foreign(path) || is_start() {
                        return WalkState::Skip;
                    }
                } else if is_link && path.is_dir() {
                    lock().linked.extend((!is_start()).then(|| path.to_owned()));
                } else {
                    if is_link || path.extension().is_none() {
                        lock().walk.probed.push(path.to_owned());
                    }
                    if is_python(path, project)
                        && let Ok(file) = SystemPathBuf::from_path_buf(entry.into_path())
                    {
                        let link = is_link.then(|| link(&file)).flatten();
                        let extent = &mut lock().extent;
                        extent.links.extend(link);
                        extent.files.push(file);
                    }
                }
                WalkState::Continue
            })
        });
        found.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A hash of which Python files the project has on disk, the same wherever it lies.
pub fn files_digest(project: &Project) -> u64 {
    let folders = [&project.scope].into_iter().chain(&project.import_roots);
    let folders = folders.unique().cloned().collect_vec();
    Extent::on_disk(project, &folders, &Walks::default()).digest(project)
}

fn link(file: &SystemPathBuf) -> Option<(PathBuf, SystemPathBuf)> {
    Some((dunce::canonicalize(file).ok()?, file.clone()))
}

fn is_python(path: &Path, project: &Project) -> bool {
    PySourceType::try_from_path(path).is_some()
        || project.linted.matches(path)
        || (path.extension().is_none() && is_script(path))
}

/// Whether a file without an extension starts like `#!/usr/bin/env python3`.
fn is_script(path: &Path) -> bool {
    let folder = path.parent().unwrap_or(path);
    let may_be_run = path.metadata().is_ok_and(|metadata| {
        #[cfg(unix)]
        let is_executable = std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 != 0;
        #[cfg(not(unix))]
        let is_executable = false;
        metadata.is_file()
            && (is_executable || folder.ends_with("bin") || folder.ends_with("scripts"))
    });
    let mut head = Vec::new();
    let mut read = |file: std::fs::File| file.take(SHEBANG_SIZE).read_to_end(&mut head);
    if !may_be_run || std::fs::File::open(path).and_then(&mut read).is_err() {
        return false;
    }
    let head = String::from_utf8_lossy(&head);
    let line = head.lines().next().unwrap_or_default();
    line.starts_with("#!") && (line.contains("python") || line.contains("uv run"))
}

/// Whether a linked folder holds a module or a package, and does not hold the link.
fn leads_to_code(link: &Path) -> bool {
    let real = |path: &Path| dunce::canonicalize(path).ok();
    let ends = real(link).zip(link.parent().and_then(real));
    let entries = std::fs::read_dir(link).into_iter().flatten().flatten();
    let mut paths = entries.take(LINK_SAMPLE).map(|entry| entry.path());
    ends.is_some_and(|(target, folder)| !folder.starts_with(target))
        && !is_foreign(link)
        && paths.any(|path| PySourceType::try_from_path(&path).is_some() || is_package(&path))
}

fn has_foreign_name(folder: &Path) -> bool {
    let name = folder.file_name().and_then(|name| name.to_str());
    name.is_some_and(is_foreign_name)
}

fn is_foreign(folder: &Path) -> bool {
    has_foreign_name(folder)
        || is_environment(folder)
        || (folder.parent().is_some_and(holds_everything) && !is_package(folder))
}
