//! The objects that a project's packaging files name, as in `tool = "shop.cli:main"`.

use std::sync::LazyLock;

use regex::Regex;
use toml::{Table, Value};

use super::manifests::{Manifests, Read};

#[derive(Debug, PartialEq, Eq)]
pub struct EntryPoint {
    pub module: String,
    /// The module's global: `App` in `shop.cli:App.run`.
    pub name: String,
    /// The file that declares it, from the project's folder.
    pub file: String,
    /// How that file spells the module and the name.
    pub written: String,
}

pub fn entry_points(manifests: &Manifests, read: Read<'_>) -> Vec<EntryPoint> {
    let mut found = Vec::new();
    let pyproject = &manifests.pyproject;
    for value in pyproject.get("project").map(standard).unwrap_or_default() {
        found.extend(references(&value, "pyproject.toml"));
    }
    // Poetry, Flit, PDM and task runners each have tables of their own, in the same notation.
    let mut pending = Vec::from_iter(pyproject.get("tool"));
    while let Some(value) = pending.pop() {
        match value {
            Value::String(text) => found.extend(references(text, "pyproject.toml")),
            Value::Array(items) => pending.extend(items),
            Value::Table(table) => pending.extend(table.values()),
            _ => {}
        }
    }
    for value in manifests.setup_cfg.values() {
        found.extend(references(value, "setup.cfg"));
    }
    for value in &manifests.setup_py.strings {
        found.extend(references(value, "setup.py"));
    }

    let in_cfg = manifests.setup_cfg.get("options", "entry_points");
    let in_cfg = in_cfg
        .as_deref()
        .and_then(|value| value.strip_prefix("file:"));
    let mut files = Vec::from_iter(in_cfg.into_iter().flat_map(|files| files.split(',')));
    files.extend(pyproject.strings("tool.setuptools.dynamic.entry-points.file"));
    for file in files.into_iter().map(str::trim) {
        found.extend(references(&read(file).unwrap_or_default(), file));
    }
    // The order of `setup.cfg`'s values differs from run to run.
    found.sort_by(|a, b| (&a.file, &a.written).cmp(&(&b.file, &b.written)));
    found
}

/// The entry points of a `[project]` table.
fn standard(project: &Value) -> Vec<String> {
    // Each key is read alone, so that a fault in another hides nothing.
    let read = |key: &str| {
        let alone = [("name", "unnamed".into()), (key, project.get(key)?.clone())];
        let alone = Table::from_iter(alone.map(|(key, value)| (key.to_owned(), value)));
        alone.try_into::<pyproject_toml::Project>().ok()
    };
    let parts = ["scripts", "gui-scripts", "entry-points"].map(read);
    let groups = parts.into_iter().flatten().flat_map(|part| {
        let named = part.entry_points.unwrap_or_default().into_values();
        named.chain(part.scripts).chain(part.gui_scripts)
    });
    groups.flat_map(|group| group.into_values()).collect()
}

/// The object references in `text`. The specification allows spaces around the colon.
fn references(text: &str, file: &str) -> Vec<EntryPoint> {
    static REFERENCE: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"([\w.]+)[ \t]*:[ \t]*(\w+)").ok());
    let pattern = text.contains(':').then(|| REFERENCE.as_ref()).flatten();
    let matches = pattern
        .into_iter()
        .flat_map(|pattern| pattern.captures_iter(text));
    matches
        .map(|parts| EntryPoint {
            module: parts[1].to_owned(),
            name: parts[2].to_owned(),
            file: file.to_owned(),
            written: parts[0].to_owned(),
        })
        .collect()
}
