//! Finds the Ruff that a project requires or has installed.

use std::fs;
use std::path::{Path, PathBuf};

use dashmap::DashMap;
use itertools::Itertools;
use linter_source::project::Environment;
use memchr::memmem;
use pep440_rs::{Version, VersionSpecifiers};
use pep508_rs::{Requirement, VersionOrUrl};
use ruff_linter::fs::relativize_path;
use toml::{Table, Value};

use super::release::{OUR_RUFF, Release, oldest_newer, specifiers};
use crate::document::Origin;

const LOCK_FILES: [&str; 4] = ["uv.lock", "poetry.lock", "pdm.lock", "pylock.toml"];
const HOOK_CONFIG: &str = ".pre-commit-config.yaml";

/// Where to look for one folder's Ruff.
pub(crate) struct Search<'a> {
    pub(crate) root: &'a Path,
    pub(crate) cwd: &'a Path,
    pub(crate) python: Option<&'a Path>,
    /// The `required-version` of each layer that has one.
    pub(crate) required: Vec<&'a (VersionSpecifiers, Origin)>,
    /// Whether the project's files are set aside.
    pub(crate) isolated: bool,
}

/// Remembers what it read, since the configs of a monorepo share most of it.
#[derive(Debug, Default)]
pub(crate) struct Evidence {
    /// By `site-packages` folder.
    installed: DashMap<PathBuf, Option<Release>>,
    /// The files of each folder that may name a version.
    candidates: DashMap<PathBuf, Vec<PathBuf>>,
    declared: DashMap<PathBuf, Option<Version>>,
}

impl Evidence {
    /// The newest Ruff that anything names and `required-version` allows, if it is newer than ours.
    pub(crate) fn newer_release(&self, search: &Search<'_>) -> Option<Release> {
        let folders = folders_in_repository(search.root, search.cwd);
        let installed = self.installed(search, folders.last()?);
        let files = (folders.iter())
            .filter(|_| !search.isolated)
            .flat_map(|folder| self.candidates(folder));
        // Lock files are large, and say no more than an environment made from them.
        let files = files.filter(|file| installed.is_none() || !is_lock_file(file));
        let declared = files.filter_map(|file| self.declared(file)).collect_vec();
        let allowed = declared.into_iter().chain(installed).filter(|release| {
            let mut required = search.required.iter();
            required.all(|(required, _)| required.contains(&release.version))
        });
        let required = search.required.iter().filter_map(|(required, origin)| {
            Some(Release {
                version: oldest_newer(required)?,
                source: origin.to_string(),
            })
        });
        allowed
            .chain(required)
            .filter(|release| release.version > *OUR_RUFF)
            .max_by(|a, b| a.version.cmp(&b.version))
    }

    /// The files that named a version.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let named = self.declared.iter().filter(|entry| entry.value().is_some());
        named.map(|entry| entry.key().clone()).collect()
    }

    /// A broken environment is reported by those who need its types.
    fn installed(&self, search: &Search<'_>, scope: &Path) -> Option<Release> {
        let environment = match search.python {
            Some(python) => Environment::at(python).ok()?,
            None => Environment::discover(search.root, scope)?,
        };
        environment.site_packages.into_iter().find_map(|site| {
            let known = self.installed.entry(site.clone());
            known.or_insert_with(|| installed_in(&site)).clone()
        })
    }

    fn candidates(&self, folder: &Path) -> Vec<PathBuf> {
        let known = self.candidates.entry(folder.to_path_buf());
        known.or_insert_with(|| candidates_in(folder)).clone()
    }

    fn declared(&self, file: PathBuf) -> Option<Release> {
        let known = self.declared.entry(file.clone());
        Some(Release {
            version: known.or_insert_with(|| declared_in(&file)).clone()?,
            source: relativize_path(file),
        })
    }
}

/// From `root` up to the top of its repository, or where there is none to the working folder.
fn folders_in_repository<'a>(root: &'a Path, cwd: &Path) -> Vec<&'a Path> {
    let mut ancestors = root.ancestors();
    let depth = ancestors.position(|folder| folder.join(".git").exists());
    let depth = depth.or_else(|| root.ancestors().position(|folder| folder == cwd));
    root.ancestors().take(depth.unwrap_or(0) + 1).collect()
}

fn installed_in(site: &Path) -> Option<Release> {
    let versions = names_in(site).filter_map(|name| {
        let version = name.strip_prefix("ruff-")?.strip_suffix(".dist-info")?;
        version.parse::<Version>().ok()
    });
    Some(Release {
        version: versions.max()?,
        source: format!("installed in {}", relativize_path(site)),
    })
}

fn candidates_in(folder: &Path) -> Vec<PathBuf> {
    let is_list = |name: &str| name.ends_with(".txt") || name.ends_with(".in");
    let mut files = Vec::new();
    for name in names_in(folder) {
        if name == "requirements" {
            let folder = folder.join(name);
            let lists = names_in(&folder).filter(|name| is_list(name));
            files.extend(lists.map(|name| folder.join(name)));
        } else if ["pyproject.toml", HOOK_CONFIG].contains(&&*name)
            || LOCK_FILES.contains(&&*name)
            || (name.contains("requirements") && is_list(&name))
        {
            files.push(folder.join(name));
        }
    }
    files.retain(|file| file.is_file());
    files.sort();
    files
}

fn names_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
}

fn is_lock_file(file: &Path) -> bool {
    LOCK_FILES.iter().any(|name| file.ends_with(name))
}

/// The newer Ruff that a file asks for. Its faults are for its own tool to report.
fn declared_in(file: &Path) -> Option<Version> {
    let text = fs::read_to_string(file).ok()?;
    memmem::find(text.as_bytes(), b"ruff")?;
    let version = if is_lock_file(file) {
        locked(&text)
    } else if file.ends_with(HOOK_CONFIG) {
        hook_revision(&text)
    } else if file.ends_with("pyproject.toml") {
        in_pyproject(&text.parse().ok()?)
    } else {
        // Without what pip allows after a requirement: `ruff==0.17.1 --hash=… \  # comment`.
        let lines = text.lines().filter_map(|line| {
            let requirement = line.split(['#', '\\']).next()?;
            requirement.split(" --").next()
        });
        lines.filter_map(in_requirement).max()
    };
    version.filter(|version| *version > *OUR_RUFF)
}

/// Every tool writes the version on the line after the name. Parsing all of a lock file would take
/// longer than checking a small project.
fn locked(text: &str) -> Option<Version> {
    let starts = memmem::find_iter(text.as_bytes(), "\nname = \"ruff\"");
    let versions = starts.filter_map(|start| {
        let line: Table = text[start + 1..].lines().nth(1)?.parse().ok()?;
        line.get("version")?.as_str()?.parse().ok()
    });
    versions.max()
}

/// The `rev` beside `repo: …/ruff-pre-commit`, which may be `1a2b3c  # frozen: v0.17.1`.
fn hook_revision(text: &str) -> Option<Version> {
    let mut items = vec![Vec::new()];
    for line in text.lines().map(str::trim) {
        if line.starts_with('-') {
            items.push(Vec::new());
        }
        items.last_mut()?.push(line.trim_start_matches(['-', ' ']));
    }
    let is_ruffs = |line: &&str| line.starts_with("repo:") && line.contains("/ruff-pre-commit");
    let item = items.iter().find(|item| item.iter().any(is_ruffs))?;
    let revision = item.iter().find_map(|line| line.strip_prefix("rev:"))?;
    let words = revision.split([' ', '"', '\'']);
    words
        .filter(|word| word.contains('.'))
        .find_map(|word| word.parse().ok())
}

fn in_pyproject(pyproject: &Table) -> Option<Version> {
    let at = |key: &str| {
        let mut names = key.split('.');
        let first = pyproject.get(names.next()?)?;
        names.try_fold(first, |value, name| value.get(name))
    };
    let lists = [
        "project.dependencies",
        "project.optional-dependencies",
        "dependency-groups",
        "tool.uv.dev-dependencies",
        "tool.pdm.dev-dependencies",
        "tool.hatch.envs",
    ];
    let standard = lists.into_iter().filter_map(at).flat_map(strings);
    let poetry = at("tool.poetry").and_then(in_poetry);
    standard.filter_map(in_requirement).chain(poetry).max()
}

fn strings(value: &Value) -> Vec<&str> {
    match value {
        Value::String(text) => vec![text],
        Value::Array(items) => items.iter().flat_map(strings).collect(),
        Value::Table(table) => table.values().flat_map(strings).collect(),
        _ => Vec::new(),
    }
}

fn in_requirement(text: &str) -> Option<Version> {
    let text = Some(text.trim()).filter(|text| text.starts_with("ruff"))?;
    let requirement: Requirement = text.parse().ok()?;
    match requirement.version_or_url? {
        VersionOrUrl::VersionSpecifier(required) if requirement.name.as_ref() == "ruff" => {
            oldest_newer(&required)
        }
        _ => None,
    }
}

/// `ruff = "^0.17"` or `ruff = { version = "0.17.*" }`, in any of Poetry's tables of dependencies.
fn in_poetry(table: &Value) -> Option<Version> {
    let Some(entry) = table.get("ruff") else {
        return table.as_table()?.values().filter_map(in_poetry).max();
    };
    let text = entry.get("version").unwrap_or(entry).as_str()?;
    let required = match text.strip_prefix(['^', '~']) {
        Some(oldest) => format!(">={}", oldest.trim_start_matches('=')),
        None if text.starts_with(|first: char| first.is_ascii_digit()) => format!("=={text}"),
        None => text.to_owned(),
    };
    oldest_newer(&specifiers(&required)?)
}
