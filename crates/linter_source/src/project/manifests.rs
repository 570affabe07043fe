//! The files that describe a project to its packaging tools. One that is broken says nothing.

mod literals;

use std::path::{Path, PathBuf};

use configparser::ini::Ini;
use toml::{Table, Value};

use crate::source::{MAX_FILE_SIZE, read_python};
pub(crate) use literals::Literals;

/// Gives the text of a file, by its path from the project's folder.
pub(crate) type Read<'a> = &'a dyn Fn(&str) -> Option<String>;

pub struct Manifests {
    pub(crate) folder: PathBuf,
    pub(crate) pyproject: Toml,
    pub(crate) setup_cfg: Cfg,
    pub(crate) setup_py: Literals,
}

impl Manifests {
    pub fn read(folder: &Path, read: Read<'_>) -> Self {
        let text = |name| read(name).unwrap_or_default();
        Self {
            folder: folder.to_owned(),
            pyproject: Toml::parse(&text("pyproject.toml")),
            setup_cfg: Cfg::parse(text("setup.cfg")),
            setup_py: Literals::parse(&text("setup.py")),
        }
    }

    pub(super) fn on_disk(folder: &Path) -> Self {
        Self::read(folder, &|name| read_text(&folder.join(name)))
    }

    /// Names a key of one of the folder's files to the user.
    pub(super) fn source(&self, key: &str, file: &str) -> String {
        format!("`{key}` in {}", self.folder.join(file).display())
    }
}

/// The text of a regular file within the limits. A pipe could block the read for ever.
pub(super) fn read_text(path: &Path) -> Option<String> {
    let metadata = path.metadata().ok()?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_SIZE as u64 {
        return None;
    }
    let bytes = std::fs::read(path).ok()?;
    if path.extension().is_some_and(|extension| extension == "py") {
        return read_python(&bytes).ok();
    }
    let text = String::from_utf8_lossy(&bytes);
    Some(text.trim_start_matches('\u{feff}').to_owned())
}

pub(crate) struct Toml(Value);

impl Toml {
    pub(super) fn parse(text: &str) -> Self {
        Self(Value::Table(text.parse::<Table>().unwrap_or_default()))
    }

    pub(super) fn on_disk(path: &Path) -> Self {
        Self::parse(&read_text(path).unwrap_or_default())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.as_table().is_none_or(Table::is_empty)
    }

    /// The value at a dotted key.
    pub(super) fn get(&self, key: &str) -> Option<&Value> {
        key.split('.')
            .try_fold(&self.0, |table, part| table.get(part))
    }

    pub(super) fn string(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str()
    }

    pub(super) fn strings(&self, key: &str) -> Vec<&str> {
        self.get(key).map(strings).unwrap_or_default()
    }
}

/// A string, or the strings of an array.
pub(super) fn strings(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(items) => items.iter().filter_map(Value::as_str).collect(),
        other => other.as_str().into_iter().collect(),
    }
}

/// A file in the format of Python's `configparser`.
pub(crate) struct Cfg(Ini);

impl Cfg {
    fn parse(text: String) -> Self {
        let mut ini = Ini::new_cs();
        ini.set_multiline(true);
        // A `;` starts a requirement's marker.
        ini.set_inline_comment_symbols(Some(&['#']));
        // After an error it stays empty.
        let _ = ini.read(text);
        Self(ini)
    }

    pub(super) fn on_disk(path: &Path) -> Self {
        Self::parse(read_text(path).unwrap_or_default())
    }

    /// setuptools has also taken keys with `-` for `_`.
    pub(super) fn get(&self, section: &str, key: &str) -> Option<String> {
        (self.0.get(section, key)).or_else(|| self.0.get(section, &key.replace('_', "-")))
    }

    pub(super) fn has_section(&self, section: &str) -> bool {
        self.0.get_map_ref().contains_key(section)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &str> {
        let sections = self.0.get_map_ref().values();
        sections.flat_map(|section| section.values().filter_map(Option::as_deref))
    }
}
