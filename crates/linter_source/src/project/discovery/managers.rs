//! Where each project manager keeps a project's environment. Only one that exists is named.

use std::env;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE;
use pep508_rs::PackageName;
use ruff_python_ast::PythonVersion;
use sha2::{Digest, Sha256};

use crate::project::manifests::{Manifests, Toml, read_text};
use crate::project::sourced::Sourced;
use crate::project::user::{Storage, names_in, path_variable, resolve, storage, variable};

/// Poetry and Pipenv cut a project's name to this length.
const NAME_LENGTH: usize = 42;

type Place = Option<Sourced<PathBuf>>;

/// A relative path starts at the workspace's root, which is one of the folders that are tried.
pub(super) fn uv(manifests: &Manifests) -> Place {
    let path = resolve(&manifests.folder, &variable("UV_PROJECT_ENVIRONMENT")?);
    path.is_dir()
        .then(|| Sourced::new(path, "`UV_PROJECT_ENVIRONMENT`"))
}

pub(super) fn poetry(manifests: &Manifests) -> Place {
    let Manifests {
        folder, pyproject, ..
    } = manifests;
    if pyproject.is_empty() {
        return None;
    }
    let parent = poetry_environments(folder)?;
    let name = (pyproject.string("project.name")).or(pyproject.string("tool.poetry.name"));
    let name = normalized(name.unwrap_or("non-package-mode"));
    let mut real = dunce::canonicalize(folder).ok()?.to_str()?.to_owned();
    if cfg!(windows) {
        real = real.to_lowercase();
    }
    let stem = format!("{}-{}", shortened(&name), tag(&Sha256::digest(real)));
    // `poetry env use` notes its choice here.
    let choices = Toml::on_disk(&parent.join("envs.toml"));
    let chosen = choices.string(&format!("{stem}.minor"));
    let chosen = chosen.map(|minor| parent.join(format!("{stem}-py{minor}")));
    let path = chosen.filter(|path| path.is_dir());
    let path = path.or_else(|| newest(&parent, &format!("{stem}-py")))?;
    Some(Sourced::new(path, "Poetry"))
}

fn poetry_environments(project: &Path) -> Option<PathBuf> {
    let usual_config = || match cfg!(windows) {
        true => path_variable("APPDATA"),
        false => storage(Storage::Config),
    };
    let config = path_variable("POETRY_CONFIG_DIR");
    let config = config.or_else(|| Some(usual_config()?.join("pypoetry")))?;
    let files = [project.join("poetry.toml"), config.join("config.toml")];
    let files = files.map(|file| Toml::on_disk(&file));
    let setting = |name: &str, key: &str| {
        let in_files = || files.iter().find_map(|file| file.string(key));
        variable(name).or_else(|| in_files().map(str::to_owned))
    };
    let below = if cfg!(windows) {
        "pypoetry/Cache"
    } else {
        "pypoetry"
    };
    let cache = setting("POETRY_CACHE_DIR", "cache-dir").map(|path| resolve(project, &path));
    let cache = cache.or_else(|| Some(storage(Storage::Cache)?.join(below)))?;
    Some(
        match setting("POETRY_VIRTUALENVS_PATH", "virtualenvs.path") {
            Some(path) => resolve(project, &path.replace("{cache-dir}", cache.to_str()?)),
            None => cache.join("virtualenvs"),
        },
    )
}

/// The interpreter that `pdm use` or `pdm install` has settled on.
pub(super) fn pdm_choice(manifests: &Manifests) -> Place {
    let file = manifests.folder.join(".pdm-python");
    let text = read_text(&file).filter(|text| !text.trim().is_empty())?;
    let path = resolve(&manifests.folder, text.trim());
    path.exists().then(|| Sourced::new(path, file.display()))
}

pub(super) fn pdm(manifests: &Manifests) -> Place {
    if manifests.pyproject.is_empty() {
        return None;
    }
    let folder = &manifests.folder;
    let own = if cfg!(windows) { "pdm/pdm" } else { "pdm" };
    let config = path_variable("PDM_CONFIG_FILE");
    let config =
        config.or_else(|| Some(storage(Storage::Config)?.join(own).join("config.toml")))?;
    let parent = match Toml::on_disk(&config).string("venv.location") {
        Some(path) => resolve(folder, path),
        None => storage(Storage::Data)?.join(own).join("venvs"),
    };
    let posix = folder.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    let name = folder.file_name()?.to_str()?;
    let stem = format!("{name}-{}-", tag(&md5::compute(posix).0));
    Some(Sourced::new(newest(&parent, &stem)?, "PDM"))
}

/// Where PDM installs packages when it is told to make no virtual environment.
pub(super) fn pypackages(folder: &Path, version: Option<PythonVersion>) -> Option<PathBuf> {
    let version = version?.to_string();
    let packages = folder.join("__pypackages__").join(version).join("lib");
    packages.is_dir().then_some(packages)
}

pub(super) fn hatch(manifests: &Manifests) -> Place {
    let Manifests {
        folder, pyproject, ..
    } = manifests;
    let own_file = Toml::on_disk(&folder.join("hatch.toml"));
    if pyproject.is_empty() && own_file.is_empty() {
        return None;
    }
    let named = variable("HATCH_ENV_TYPE_VIRTUAL_PATH");
    let named = (named.as_deref())
        .or(own_file.string("envs.default.path"))
        .or(pyproject.string("tool.hatch.envs.default.path"));
    if let Some(path) = named.map(|path| resolve(folder, path)) {
        return path.is_dir().then(|| Sourced::new(path, "Hatch"));
    }

    let mut spelled = folder.to_str()?.to_owned();
    if cfg!(any(windows, target_os = "macos")) {
        spelled = spelled.to_lowercase();
    }
    let id = tag(&Sha256::digest(spelled));
    let name = pyproject.string("project.name");
    let name = name.map_or_else(|| format!("{id}-unmanaged"), normalized);
    let parent = hatch_environments(folder)?;
    let is_shared = env::home_dir().is_some_and(|home| parent == home.join(".virtualenvs"));
    let is_flat = is_shared || parent.starts_with(folder);
    let parent = match is_flat {
        true => parent,
        false => parent.join(&name).join(id),
    };
    // `hatch test` makes `hatch-test.py3.12` without the default one, which has the project's name.
    let others = names_in(&parent).into_iter().filter(|other| {
        let is_for_tool = other.starts_with("hatch-") && !other.starts_with("hatch-test");
        !is_shared && !is_for_tool && !other.ends_with("-build")
    });
    let mut paths = [name]
        .into_iter()
        .chain(others)
        .map(|name| parent.join(name));
    let path = paths.find(|path| path.join("pyvenv.cfg").is_file())?;
    Some(Sourced::new(path, "Hatch"))
}

fn hatch_environments(project: &Path) -> Option<PathBuf> {
    let config = path_variable("HATCH_CONFIG");
    let config = config.or_else(|| Some(storage(Storage::Config)?.join("hatch/config.toml")))?;
    let config = Toml::on_disk(&config);
    let setting = |key| Some(resolve(project, config.string(key)?));
    setting("dirs.env.virtual").or_else(|| {
        let data = path_variable("HATCH_DATA_DIR").or_else(|| setting("dirs.data"));
        let data = data.or_else(|| Some(storage(Storage::Data)?.join("hatch")))?;
        Some(data.join("env").join("virtual"))
    })
}

pub(super) fn pipenv(manifests: &Manifests) -> Place {
    let pipfile = Some(manifests.folder.join("Pipfile")).filter(|file| file.is_file())?;
    let name = manifests.folder.file_name()?.to_str()?;
    let stem = name.replace(|letter| " &$`!*@\"()[]\\".contains(letter), "_");
    let id = tag(&Sha256::digest(pipfile.to_str()?));
    let name = variable("PIPENV_CUSTOM_VENV_NAME");
    let name = name.unwrap_or_else(|| format!("{}-{id}", shortened(&stem)));
    let mut paths = workon_homes().map(|home| home.join(&name));
    Some(Sourced::new(paths.find(|path| path.is_dir())?, "Pipenv"))
}

/// The folders in which Pipenv and virtualenvwrapper keep environments by name.
pub(super) fn workon_homes() -> impl Iterator<Item = PathBuf> {
    let in_home = |below| Some(env::home_dir()?.join(below));
    let data = path_variable("XDG_DATA_HOME").or_else(|| in_home(".local/share"));
    let homes = [
        path_variable("WORKON_HOME"),
        data.map(|data| data.join("virtualenvs")),
        in_home(".virtualenvs"),
    ];
    homes.into_iter().flatten()
}

pub(super) fn pixi(manifests: &Manifests) -> Place {
    let parent = manifests.folder.join(".pixi").join("envs");
    let names = ["default".to_owned()].into_iter().chain(names_in(&parent));
    // One of pixi's environments need have no Python.
    let mut paths = names.map(|name| parent.join(name));
    let path = paths.find(|path| {
        let mut libraries = names_in(&path.join("lib")).into_iter();
        libraries.any(|name| name.starts_with("python3") || name == "site-packages")
    })?;
    Some(Sourced::new(path, "pixi"))
}

/// The eight characters by which these tools tell projects of the same name apart.
fn tag(digest: &[u8]) -> String {
    URL_SAFE.encode(digest).chars().take(8).collect()
}

fn normalized(name: &str) -> String {
    (name.parse::<PackageName>()).map_or_else(
        |_| name.to_lowercase().replace(' ', "_"),
        |name| name.to_string(),
    )
}

fn shortened(name: &str) -> String {
    name.chars().take(NAME_LENGTH).collect()
}

/// Of the folders in `parent` that are named `stem` and a version, that of the newest Python.
fn newest(parent: &Path, stem: &str) -> Option<PathBuf> {
    let names = names_in(parent).into_iter();
    let by_version = names.filter_map(|name| {
        let version = name.strip_prefix(stem)?.parse::<PythonVersion>().ok();
        Some((version, name))
    });
    by_version.max().map(|(_, name)| parent.join(name))
}
