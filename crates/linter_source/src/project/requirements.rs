//! The packages that installing a project always installs.

use std::ops::Bound;
use std::path::Path;

use pep440_rs::Version;
use pep508_rs::{PackageName, Requirement};
use ruff_python_ast::PythonVersion;
use rustc_hash::FxHashSet;
use toml::Value;

use super::manifests::{Manifests, Read, Toml, strings};
use super::version::script_metadata;

/// Where an application that is no package lists what it runs with.
const USUAL_LISTS: [&str; 7] = [
    "requirements.txt",
    "requirements.in",
    "requirements/base.txt",
    "requirements/common.txt",
    "requirements/main.txt",
    "requirements/prod.txt",
    "requirements/production.txt",
];

/// Ends a chain of `-r` lines that comes back to a file under another spelling.
const MAX_LISTS: usize = 64;

#[derive(Debug, PartialEq, Eq)]
pub struct Requirements(Vec<PackageName>);

impl Requirements {
    /// What the project requires on `oldest` and on every later version.
    pub fn of_project(manifests: &Manifests, read: Read<'_>, oldest: PythonVersion) -> Self {
        // Beside the package's own list, `requirements.txt` is what a developer has installed.
        let lines = packaged(manifests, read).unwrap_or_else(|| {
            let pipfile = Toml::parse(&read("Pipfile").unwrap_or_default());
            let pipenv = pipfile.get("packages").map(unconditional_keys);
            [in_lists(USUAL_LISTS, read), pipenv.unwrap_or_default()].concat()
        });
        Self::parse(lines.iter().map(String::as_str), oldest)
    }

    /// A script with inline metadata (PEP 723) runs with those packages alone.
    pub fn of_script(text: &str, oldest: PythonVersion) -> Option<Self> {
        let metadata = script_metadata(text)?;
        Some(Self::parse(metadata.strings("dependencies"), oldest))
    }

    pub fn contains(&self, name: &str) -> bool {
        name.parse().is_ok_and(|name| self.0.contains(&name))
    }

    fn parse<'a>(lines: impl IntoIterator<Item = &'a str>, oldest: PythonVersion) -> Self {
        let oldest = Version::new([oldest.major, oldest.minor].map(u64::from));
        let names = lines.into_iter().filter_map(|line| {
            let line = Some(line.trim()).filter(|line| !has_unfinished_name(line))?;
            let Requirement { name, marker, .. }: Requirement = line.parse().ok()?;
            let marker =
                marker.simplify_python_versions(Bound::Included(&oldest), Bound::Unbounded);
            marker.is_true().then_some(name)
        });
        Self(names.collect())
    }
}

/// `pep508_rs` panics on a name or an extra that ends in punctuation, as in `attrs-==1`.
fn has_unfinished_name(line: &str) -> bool {
    let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || "-_.".contains(letter);
    let head = line.split(['<', '>', '=', '!', '~', ';', '@', '(']).next();
    let mut names = head.unwrap_or(line).split(|letter| !is_in_name(letter));
    names.any(|name| name.ends_with(['-', '_', '.']))
}

/// The requirements that the build backend is given, if they can be told.
fn packaged(manifests: &Manifests, read: Read<'_>) -> Option<Vec<String>> {
    let pyproject = &manifests.pyproject;
    let owned = |value: &Value| {
        let lines = strings(value).into_iter().flat_map(str::lines);
        lines.map(str::to_owned).collect()
    };
    let listed = || {
        let keys = ["project.dependencies", "tool.flit.metadata.requires"];
        keys.iter().find_map(|key| pyproject.get(key)).map(owned)
    };
    let in_files = || {
        let keys = [
            "tool.setuptools.dynamic.dependencies.file",
            "tool.hatch.metadata.hooks.requirements_txt.files",
            "tool.hatch.metadata.hooks.requirements_txt.filename",
        ];
        let files = keys.iter().find_map(|key| pyproject.get(key))?;
        Some(in_lists(strings(files), read))
    };
    let poetry = || pyproject.get("tool.poetry.dependencies");
    let setup_cfg = || {
        let value = manifests.setup_cfg.get("options", "install_requires")?;
        Some(match value.trim().strip_prefix("file:") {
            Some(files) => in_lists(files.split(',').map(str::trim), read),
            None => value.lines().map(str::to_owned).collect(),
        })
    };
    listed()
        .or_else(in_files)
        .or_else(|| poetry().map(unconditional_keys))
        .or_else(|| manifests.setup_py.argument("install_requires").map(owned))
        .or_else(setup_cfg)
}

/// The names in a table of Poetry's or Pipenv's that no marker restricts.
fn unconditional_keys(table: &Value) -> Vec<String> {
    let is_conditional = |details: &Value| {
        let conditions = ["python", "platform", "markers", "sys_platform"];
        details.is_array()
            || conditions.iter().any(|key| details.get(key).is_some())
            || details.get("optional").and_then(Value::as_bool) == Some(true)
    };
    let entries = table.as_table().into_iter().flatten();
    entries
        .filter(|(_, details)| !is_conditional(details))
        .map(|(name, _)| name.clone())
        .collect()
}

/// The requirements in files of pip's format, and in those that they include.
fn in_lists<'a>(files: impl IntoIterator<Item = &'a str>, read: Read<'_>) -> Vec<String> {
    let mut pending: Vec<_> = files.into_iter().map(str::to_owned).collect();
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    while let Some(file) = pending.pop() {
        if seen.len() >= MAX_LISTS || !seen.insert(file.clone()) {
            continue;
        }
        let text = read(&file).unwrap_or_default();
        for line in text.replace("\\\r\n", " ").replace("\\\n", " ").lines() {
            let words = line.split_whitespace();
            let words: Vec<_> = words.take_while(|word| !word.starts_with('#')).collect();
            if let Some(included) = included(&words) {
                let folder = Path::new(&file).parent().unwrap_or(Path::new(""));
                pending.push(folder.join(included).to_string_lossy().into_owned());
            } else {
                // Options such as `--hash` follow the requirement.
                let end = words.iter().position(|word| word.starts_with('-'));
                found.push(words[..end.unwrap_or(words.len())].join(" "));
            }
        }
    }
    found
}

fn included<'a>(words: &[&'a str]) -> Option<&'a str> {
    match *words {
        ["-r" | "--requirement", file] => Some(file),
        [option] => (option.strip_prefix("--requirement=")).or_else(|| option.strip_prefix("-r")),
        _ => None,
    }
}
