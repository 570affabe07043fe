//! Looks for a project's environment where people and their tools keep one.

mod managers;
mod shims;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::environment::Environment;
use super::layout::holds_everything;
use super::manifests::{Manifests, Toml, read_text};
use super::sourced::Sourced;
use super::user::{path_variable, resolve, variable};

/// An environment, with the path that led to it.
pub(super) type Found = Sourced<(PathBuf, Environment)>;

/// Names one place at which a folder may have its environment.
type Lookup = fn(&Manifests) -> Option<Sourced<PathBuf>>;

/// The folders that a virtual environment is usually made in, beside `.venv`.
const USUAL_NAMES: [&str; 2] = ["venv", "env"];

/// How many of a folder's entries are tried as an environment of another name. A folder of data
/// may have millions.
const MAX_ENTRIES: usize = 256;

/// Remembers what it has read, since the projects of a repository mostly share an environment.
#[derive(Default)]
pub(super) struct Discovery {
    opened: FxHashMap<PathBuf, Result<Environment, String>>,
    by_folder: FxHashMap<PathBuf, Option<Found>>,
    /// One for each broken environment that was passed over.
    pub(super) warnings: Vec<String>,
}

impl Discovery {
    /// `folders` go from the project's own up to the top of its repository.
    pub(super) fn find(&mut self, folders: &[Arc<Manifests>]) -> Option<Found> {
        let conda = path_variable("CONDA_PREFIX");
        let is_base = conda.as_deref().is_some_and(is_conda_base);
        let conda = conda.map(|prefix| Sourced::new(prefix, "`CONDA_PREFIX`"));
        let (base, chosen) = if is_base {
            (conda, None)
        } else {
            (None, conda)
        };
        let active = path_variable("VIRTUAL_ENV").map(|path| Sourced::new(path, "`VIRTUAL_ENV`"));
        let active = active.into_iter().chain(chosen);

        self.first(active.filter(|prefix| !belongs_to_hook(&prefix.value)))
            .or_else(|| folders.iter().find_map(|folder| self.of_folder(folder)))
            .or_else(|| self.first(base))
            .or_else(|| self.on_path(&folders.first()?.folder))
    }

    pub(super) fn open(&mut self, path: &Path) -> Result<Environment, String> {
        let opened = self.opened.entry(path.to_owned());
        let open = || Environment::at(path).map_err(|error| format!("{error:#}"));
        opened.or_insert_with(open).clone()
    }

    /// The first of `candidates` that works, with a warning for each one before it.
    fn first(&mut self, candidates: impl IntoIterator<Item = Sourced<PathBuf>>) -> Option<Found> {
        for Sourced { value, source } in candidates {
            match self.open(&value) {
                Ok(environment) => return Some(Sourced::new((value, environment), source)),
                Err(error) => self.warnings.push(format!(
                    "Cannot use the Python environment `{}` (from {source}): {error}. \
                     Create it again, or name another with `--python`",
                    value.display()
                )),
            }
        }
        None
    }

    fn of_folder(&mut self, manifests: &Manifests) -> Option<Found> {
        if let Some(known) = self.by_folder.get(&manifests.folder) {
            return known.clone();
        }
        let places: [Lookup; _] = [
            named_for_ty,
            managers::uv,
            managers::pdm_choice,
            dot_venv,
            managers::poetry,
            managers::pipenv,
            managers::pixi,
            usually_named,
            managers::pdm,
            managers::hatch,
            otherwise_named,
        ];
        let mut found = self.first(places.iter().filter_map(|place| place(manifests)));
        if let Some(Sourced { value, .. }) = &mut found {
            let (_, environment) = value;
            let local = managers::pypackages(&manifests.folder, environment.version);
            environment.site_packages.splice(..0, local);
        }
        (self.by_folder).insert(manifests.folder.clone(), found.clone());
        found
    }

    fn on_path(&mut self, folder: &Path) -> Option<Found> {
        let programs = ["python3", "python"].into_iter();
        let programs = programs.flat_map(|name| which::which_all(name).into_iter().flatten());
        let mut programs =
            programs.filter(|program| !program.ancestors().take(3).any(belongs_to_hook));
        programs.find_map(|program| {
            let Sourced { value, source } = if shims::is_shim(&program) {
                shims::installation(&program, folder)?
            } else {
                Sourced::new(program, "the `PATH`")
            };
            let environment = self.open(&value).ok()?;
            Some(Sourced::new((value, environment), source))
        })
    }
}

impl Environment {
    /// The environment of the project in `root` when no setting names one. It is looked for from
    /// `root` up to `scope`.
    pub fn discover(root: &Path, scope: &Path) -> Option<Self> {
        let folders = root.ancestors();
        let folders = folders.take_while(|folder| folder.starts_with(scope));
        let folders: Vec<_> = folders.map(Manifests::on_disk).map(Arc::new).collect();
        let (_, environment) = Discovery::default().find(&folders)?.value;
        Some(environment)
    }
}

/// Whether a folder that is no project by its files has an environment all the same.
pub(super) fn holds_environment(folder: &Path) -> bool {
    let mut names = [".venv"].iter().chain(&USUAL_NAMES);
    names.any(|name| folder.join(name).join("pyvenv.cfg").is_file())
        || [".venv", "Pipfile", "pixi.toml"]
            .iter()
            .any(|name| folder.join(name).is_file())
}

pub(super) fn is_environment(folder: &Path) -> bool {
    folder.join("pyvenv.cfg").is_file() || folder.join("conda-meta").is_dir()
}

/// conda activates `base` in every shell, so that says nothing of the project.
fn is_conda_base(prefix: &Path) -> bool {
    matches!(
        variable("CONDA_DEFAULT_ENV").as_deref(),
        Some("base" | "root")
    ) || ["_CONDA_ROOT", "MAMBA_ROOT_PREFIX"]
        .iter()
        .any(|name| path_variable(name).is_some_and(|root| root == prefix))
        || prefix.join("condabin").is_dir()
}

/// pre-commit and prek activate the environment that they installed a hook in, which has none of the
/// project's packages. Each leaves a mark there.
fn belongs_to_hook(folder: &Path) -> bool {
    let marks = [".install_state_v1", ".install_state_v2", ".prek-hook.json"];
    marks.iter().any(|mark| folder.join(mark).is_file())
}

fn named_for_ty(manifests: &Manifests) -> Option<Sourced<PathBuf>> {
    let named = |toml: &Toml, key: &str, file: &str| {
        let path = resolve(&manifests.folder, toml.string(key)?);
        Some(Sourced::new(path, manifests.source(key, file)))
    };
    let own_file = Toml::on_disk(&manifests.folder.join("ty.toml"));
    named(&own_file, "environment.python", "ty.toml").or_else(|| {
        let key = "tool.ty.environment.python";
        named(&manifests.pyproject, key, "pyproject.toml")
    })
}

/// A folder, or a file with the environment's path (PEP 832) or with Pipenv's name for it.
fn dot_venv(manifests: &Manifests) -> Option<Sourced<PathBuf>> {
    let path = manifests.folder.join(".venv");
    let Some(text) = read_text(&path) else {
        return (path.is_dir() || path.is_symlink()).then(|| Sourced::new(path, "its name"));
    };
    let written = Some(text.lines().next()?.trim()).filter(|line| !line.is_empty())?;
    let here = resolve(&manifests.folder, written);
    let central = managers::workon_homes().map(|home| home.join(written));
    let existing = [here.clone()]
        .into_iter()
        .chain(central)
        .find(|path| path.exists());
    Some(Sourced::new(existing.unwrap_or(here), path.display()))
}

fn usually_named(manifests: &Manifests) -> Option<Sourced<PathBuf>> {
    let mut folders = USUAL_NAMES.iter().map(|name| manifests.folder.join(name));
    let found = folders.find(|folder| is_environment(folder))?;
    Some(Sourced::new(found, "its name"))
}

/// `.venv312`, `myenv` or `.conda`. Of several, none can be told to be the project's.
fn otherwise_named(manifests: &Manifests) -> Option<Sourced<PathBuf>> {
    if holds_everything(&manifests.folder) {
        return None;
    }
    let entries = std::fs::read_dir(&manifests.folder).ok()?.take(MAX_ENTRIES);
    let mut found = entries
        .flatten()
        .filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_file()))
        .map(|entry| entry.path())
        .filter(|folder| is_environment(folder));
    let only = found.next().filter(|_| found.next().is_none())?;
    Some(Sourced::new(only, "being the only one in its folder"))
}
