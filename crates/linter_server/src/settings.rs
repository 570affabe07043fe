//! The editor's settings, under the names that Ruff's server gives them.
//!
//! A wrong setting, or a wrong entry of a list, is left out with a complaint that names it.

mod inline;
mod overrides;

use std::path::{Path, PathBuf};

use log::LevelFilter;
use ruff_linter::line_width::LineLength;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use url::Url;

use crate::NAME;
use crate::documents::file_path;

/// The settings that hold others.
const GROUPS: [&str; 4] = [
    "lint",
    "codeAction",
    "codeAction.disableRuleComment",
    "codeAction.fixViolation",
];

/// What clients send along that is meant for an extension, or for Ruff's formatter.
const NOT_FOR_US: [&str; 6] = [
    "cwd",
    "format",
    "importStrategy",
    "path",
    "trace",
    "workspace",
];

#[derive(Clone, Default)]
pub(crate) struct AllSettings {
    pub(crate) global: Settings,
    /// Each with the global settings under it.
    by_folder: Vec<(PathBuf, Settings)>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Settings {
    pub(crate) lint: bool,
    pub(crate) show_syntax_errors: bool,
    pub(crate) fix_all: bool,
    pub(crate) organize_imports: bool,
    pub(crate) fix_violation: bool,
    pub(crate) disable_rule_comment: bool,
    pub(crate) log_level: LevelFilter,
    pub(crate) log_file: Option<PathBuf>,
    configuration: Option<Configuration>,
    preference: Preference,
    interpreter: Option<PathBuf>,
    exclude: Option<Vec<String>>,
    line_length: Option<LineLength>,
    preview: Option<bool>,
    select: Option<Vec<String>>,
    extend_select: Option<Vec<String>>,
    ignore: Option<Vec<String>>,
}

#[derive(Clone, PartialEq)]
enum Configuration {
    File(PathBuf),
    Inline(Map<String, Value>),
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Preference {
    EditorFirst,
    FilesystemFirst,
    EditorOnly,
}

/// What is wrong with the settings, in sentences for the user.
#[derive(Default)]
pub(crate) struct Complaints(Vec<String>);

impl Complaints {
    pub(crate) fn setting(&mut self, name: &str, cause: impl std::fmt::Display) {
        self.0
            .push(format!("the setting `{name}` is ignored: {cause:#}"));
    }

    fn entry(&mut self, name: &str, entry: impl std::fmt::Display, cause: impl std::fmt::Display) {
        self.0.push(format!(
            "the entry {entry} of the setting `{name}` is ignored: {cause:#}"
        ));
    }

    pub(crate) fn into_messages(self) -> Vec<String> {
        self.0
    }
}

impl AllSettings {
    /// Takes over what the client sent, in any of the shapes that clients use.
    ///
    /// Some send an empty table, or other servers' tables, right after they start. That changes nothing.
    pub(crate) fn update(&mut self, sent: &Value, complaints: &mut Complaints) {
        let sent = sent.get(NAME).unwrap_or(sent);
        let (global, own) = match (&sent["globalSettings"], &sent["settings"]) {
            (Value::Null, Value::Null) if is_for_others(sent) => return,
            (Value::Null, Value::Null) => (&Value::Null, sent),
            wrapped => wrapped,
        };
        if !(global.is_null() && own.is_array()) {
            self.global = Settings::default().with("globalSettings", global, complaints);
        }
        self.by_folder.clear();
        let Value::Array(entries) = own else {
            self.global = self.global.with("settings", own, complaints);
            return;
        };
        for (number, entry) in (1..).zip(entries) {
            if let Some(folder) = entry["workspace"].as_str().and_then(folder_of) {
                self.by_folder
                    .push((folder, self.global.with("settings", entry, complaints)));
            } else {
                complaints.entry("settings", number, "its `workspace` must be a folder's URI");
            }
        }
    }

    pub(crate) fn of(&self, folder: &Path) -> &Settings {
        let own = self.by_folder.iter().find(|(it, _)| it == folder);
        own.map_or(&self.global, |(_, settings)| settings)
    }
}

fn is_for_others(sent: &Value) -> bool {
    let is_ours = |name: &str| GROUPS.contains(&name) || name == "configuration";
    match sent {
        Value::Object(table) => table
            .iter()
            .all(|(name, it)| it.is_object() && !is_ours(name)),
        // Lua has one empty table for both.
        Value::Array(list) => list.is_empty(),
        other => other.is_null(),
    }
}

fn folder_of(workspace: &str) -> Option<PathBuf> {
    let path = Path::new(workspace);
    if path.is_absolute() {
        return Some(path.to_owned());
    }
    file_path(&Url::parse(workspace).ok()?)
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            lint: true,
            show_syntax_errors: true,
            fix_all: true,
            organize_imports: true,
            fix_violation: true,
            disable_rule_comment: true,
            log_level: LevelFilter::Info,
            log_file: None,
            configuration: None,
            preference: Preference::EditorFirst,
            interpreter: None,
            exclude: None,
            line_length: None,
            preview: None,
            select: None,
            extend_select: None,
            ignore: None,
        }
    }
}

impl Settings {
    /// These settings with `table`, which the client calls `name`, over them.
    fn with(&self, name: &str, table: &Value, complaints: &mut Complaints) -> Self {
        let mut settings = self.clone();
        if let Err(cause) = settings.set_all("", table, complaints) {
            complaints.setting(name, cause);
        }
        settings
    }

    fn set_all(
        &mut self,
        prefix: &str,
        table: &Value,
        complaints: &mut Complaints,
    ) -> anyhow::Result<()> {
        if table.is_null() || table.as_array().is_some_and(Vec::is_empty) {
            return Ok(());
        }
        for (key, value) in read::<Map<_, _>>(table)? {
            let name = format!("{prefix}{key}");
            if !value.is_null()
                && let Err(cause) = self.set(&name, &value, complaints)
            {
                complaints.setting(&name, cause);
            }
        }
        Ok(())
    }

    fn set(
        &mut self,
        name: &str,
        value: &Value,
        complaints: &mut Complaints,
    ) -> anyhow::Result<()> {
        match name {
            "codeAction.disableRuleComment.enable" => self.disable_rule_comment = read(value)?,
            "codeAction.fixViolation.enable" => self.fix_violation = read(value)?,
            "configuration" => {
                self.configuration = match value {
                    Value::Object(table) => Some(Configuration::Inline(table.clone())),
                    Value::String(_) => path(value)?.map(Configuration::File),
                    _ => anyhow::bail!("expected a path or a table"),
                }
            }
            "configurationPreference" => self.preference = read(value)?,
            "exclude" => self.exclude = strings(name, value, complaints)?,
            "fixAll" => self.fix_all = read(value)?,
            // Editors hold it as a command with its arguments.
            "interpreter" if value.is_array() => {
                self.interpreter = value.get(0).map_or(Ok(None), path)?
            }
            "interpreter" => self.interpreter = path(value)?,
            "lineLength" => self.line_length = read(value)?,
            "lint.enable" => self.lint = read(value)?,
            "lint.extendSelect" => self.extend_select = strings(name, value, complaints)?,
            "lint.ignore" => self.ignore = strings(name, value, complaints)?,
            "lint.preview" => self.preview = read(value)?,
            "lint.select" => self.select = strings(name, value, complaints)?,
            "logFile" => self.log_file = path(value)?,
            "logLevel" => {
                let level = value.as_str().and_then(|it| it.parse().ok());
                self.log_level = level.ok_or_else(|| {
                    anyhow::anyhow!("expected `error`, `warn`, `info`, `debug` or `trace`")
                })?;
            }
            "organizeImports" => self.organize_imports = read(value)?,
            "showSyntaxErrors" => self.show_syntax_errors = read(value)?,
            _ if GROUPS.contains(&name) => self.set_all(&format!("{name}."), value, complaints)?,
            _ if NOT_FOR_US.contains(&name) => {}
            _ => anyhow::bail!("there is no such setting"),
        }
        Ok(())
    }
}

fn read<T: DeserializeOwned>(value: &Value) -> serde_json::Result<T> {
    T::deserialize(value)
}

/// With `~` and environment variables expanded. An empty text means none.
fn path(value: &Value) -> anyhow::Result<Option<PathBuf>> {
    let written: String = read(value)?;
    let expanded = shellexpand::full(&written)?;
    Ok((!expanded.is_empty()).then(|| PathBuf::from(&*expanded)))
}

/// `None` if every entry is wrong: an empty list has a meaning of its own.
fn strings(
    name: &str,
    value: &Value,
    complaints: &mut Complaints,
) -> anyhow::Result<Option<Vec<String>>> {
    let entries: Vec<Value> = read(value)?;
    let valid = entries.iter().filter_map(|entry| {
        let text = read::<String>(entry);
        text.map_err(|cause| complaints.entry(name, entry, cause))
            .ok()
    });
    let valid: Vec<_> = valid.collect();
    Ok((entries.is_empty() || !valid.is_empty()).then_some(valid))
}
