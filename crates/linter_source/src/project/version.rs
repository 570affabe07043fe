//! The Python versions that a project or a script declares.

use std::ops::Bound;
use std::sync::LazyLock;

use itertools::Itertools;
use pep440_rs::{VersionSpecifiers, release_specifiers_to_ranges};
use regex::Regex;
use ruff_python_ast::PythonVersion;
use ruff_python_ast::script::ScriptTag;
use toml::Value;

use super::manifests::{Manifests, Toml};
use super::sourced::Sourced;

/// What the declarations that hold for a file come to. Both are `None` if there is none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Versions {
    /// Fixes keep to it.
    pub oldest: Option<PythonVersion>,
    /// That of the most specific declaration. Newer syntax is an error.
    pub syntax: Option<PythonVersion>,
}

impl Versions {
    /// `declared` starts with the most specific.
    pub fn of(declared: impl IntoIterator<Item = PythonVersion>) -> Self {
        let declared = declared.into_iter().collect_vec();
        Self {
            oldest: declared.iter().copied().min(),
            syntax: declared.first().copied().map(nearest_supported),
        }
    }

    /// With the declaration in the script `text`, if it has one.
    #[must_use]
    pub fn with_script(self, text: &str) -> Self {
        script_version(text).map_or(self, |own| Self::of([own].into_iter().chain(self.oldest)))
    }
}

/// Ruff and ty know the syntax and the standard library of some versions only.
pub fn nearest_supported(version: PythonVersion) -> PythonVersion {
    version.clamp(PythonVersion::lowest(), PythonVersion::latest_preview())
}

/// The oldest version that a script's inline metadata (PEP 723) allows.
pub fn script_version(text: &str) -> Option<PythonVersion> {
    lower_bound(script_metadata(text)?.string("requires-python")?)
}

pub(super) fn script_metadata(text: &str) -> Option<Toml> {
    Some(Toml::parse(ScriptTag::parse(text.as_bytes())?.metadata()))
}

/// The oldest version that each of a folder's packaging files allows.
pub(super) fn declared(manifests: &Manifests) -> Vec<Sourced<PythonVersion>> {
    let mut found = Vec::new();
    let mut add = |version: Option<PythonVersion>, key: &str, file: &str| {
        found.extend(version.map(|version| Sourced::new(version, manifests.source(key, file))));
    };
    let pyproject = &manifests.pyproject;
    for key in [
        "project.requires-python",
        "tool.flit.metadata.requires-python",
    ] {
        let version = pyproject.string(key).and_then(lower_bound);
        add(version, key, "pyproject.toml");
    }
    let key = "tool.poetry.dependencies.python";
    let poetry = (pyproject.string(key)).or_else(|| pyproject.string(&format!("{key}.version")));
    add(poetry.and_then(poetry_lower_bound), key, "pyproject.toml");

    let key = "python_requires";
    let in_cfg = manifests.setup_cfg.get("options", key);
    add(in_cfg.as_deref().and_then(lower_bound), key, "setup.cfg");
    let in_code = manifests.setup_py.arguments(key).filter_map(Value::as_str);
    add(in_code.filter_map(lower_bound).min(), key, "setup.py");
    found
}

fn lower_bound(specifiers: &str) -> Option<PythonVersion> {
    let specifiers = specifiers.trim().trim_matches(['"', '\'']);
    let Ok(parsed) = specifiers.parse::<VersionSpecifiers>() else {
        // Installers have long accepted `>=3.6.*` and a bare `3.8`.
        return poetry_lower_bound(specifiers);
    };
    let allowed = release_specifiers_to_ranges(parsed);
    let (Bound::Included(oldest) | Bound::Excluded(oldest)) = allowed.bounding_range()?.0 else {
        return None;
    };
    let part = |index| u8::try_from(oldest.release().get(index).copied().unwrap_or(0)).ok();
    Some(PythonVersion::from((part(0)?, part(1)?)))
}

/// Poetry's constraints are not PEP 440's: `^3.9`, `~2.7 || >=3.6 <4`, `3.11.*`.
fn poetry_lower_bound(constraint: &str) -> Option<PythonVersion> {
    static CLAUSE: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"([<>=!~^]*) *v?([0-9]+)(?:\.([0-9]+))?[0-9a-z.*]*").ok());
    let clause = CLAUSE.as_ref()?;
    let of_alternative = |alternative: &str| {
        let bounds = clause.captures_iter(alternative).filter_map(|parts| {
            let minor = parts.get(3).map_or("0", |minor| minor.as_str());
            let version = PythonVersion::try_from((&parts[2], minor)).ok()?;
            (!parts[1].starts_with(['<', '!'])).then_some(version)
        });
        bounds.max()
    };
    constraint.split('|').filter_map(of_alternative).min()
}
