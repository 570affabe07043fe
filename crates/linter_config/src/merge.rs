//! Merges the keys that Ruff understands, through Ruff's own code.

use std::path::Path;

use ruff_linter::settings::types::PreviewMode;
use ruff_workspace::configuration::{Configuration, LintConfiguration};
use toml::{Table, Value};

use crate::Error;
use crate::layer::{Layer, Tier};
use crate::newer::options::changed_defaults;
use crate::validate::{find_fault, ruff_options};

/// Merges all but the selectors. `layers` go from the bottom up.
pub(crate) fn merge_ruff(layers: &[Layer]) -> Result<Configuration, Error> {
    let mut merged = Configuration::default();
    for layer in layers {
        let mut table = layer.ruff.clone();
        if layer.tier == Tier::Project {
            for user in layers.iter().rev().filter(|layer| layer.tier == Tier::User) {
                prepend_arrays(&mut table, &user.ruff);
            }
        }
        let mut configuration = configuration(table, layer).map_err(|message| {
            blame(layer, &message, &|table| {
                configuration(table.clone(), layer).err()
            })
            .unwrap_or_else(|| Error::at(&layer.document.label, message))
        })?;
        configuration.target_version = configuration.target_version.or(layer.requires_python);
        merged = configuration.combine(merged);
    }
    clear_selectors(&mut merged.lint);
    Ok(merged)
}

/// Gives the options that no layer sets the newest Ruff's defaults, where our Ruff can take those.
pub(crate) fn with_newer_defaults(
    merged: Configuration,
    preview: PreviewMode,
    root: &Path,
) -> Configuration {
    changed_defaults(preview)
        .filter_map(|table| Configuration::from_options(ruff_options(table).ok()?, None, root).ok())
        .fold(merged, Configuration::combine)
}

pub(crate) fn into_ruff_settings(
    merged: Configuration,
    layers: &[Layer],
    root: &Path,
) -> Result<ruff_workspace::Settings, Error> {
    merged.into_settings(root).map_err(|error| {
        let message = format!("{error:#}");
        let culprit = layers.iter().rev().find_map(|layer| {
            blame(layer, &message, &|table| {
                let mut alone = configuration(table.clone(), layer).ok()?;
                clear_selectors(&mut alone.lint);
                let refusal = format!("{:#}", alone.into_settings(root).err()?);
                (refusal == message).then_some(refusal)
            })
        });
        culprit.unwrap_or_else(|| match layers.iter().rfind(|layer| layer.file.is_some()) {
            Some(layer) => Error::at(&layer.document.label, message),
            None => Error::new(message),
        })
    })
}

/// Ruff would refuse the selectors of other rules than its own.
fn clear_selectors(lint: &mut LintConfiguration) {
    lint.rule_selections.clear();
    lint.per_file_ignores = None;
    lint.extend_per_file_ignores.clear();
    lint.extend_safe_fixes.clear();
    lint.extend_unsafe_fixes.clear();
}

fn configuration(table: Table, layer: &Layer) -> Result<Configuration, String> {
    Configuration::from_options(ruff_options(table)?, layer.file.as_deref(), &layer.base)
        .map_err(|error| format!("{error:#}"))
}

/// The error at the key of `layer` that `refuse` rejects, if there is one.
fn blame(layer: &Layer, message: &str, refuse: &dyn Fn(&Table) -> Option<String>) -> Option<Error> {
    refuse(&layer.ruff)?;
    let fault = find_fault(&layer.ruff, message.to_owned(), refuse);
    let keys: Vec<_> = fault.keys.iter().map(String::as_str).collect();
    Some(Error::at(layer.document.origin(&keys), fault.message))
}

/// Puts the items of the user's lists before those of the project's lists of the same name.
fn prepend_arrays(project: &mut Table, user: &Table) {
    for (key, value) in project {
        match (value, user.get(key)) {
            (Value::Table(project), Some(Value::Table(user))) => prepend_arrays(project, user),
            (Value::Array(project), Some(Value::Array(user))) => {
                let added = user.iter().filter(|item| !project.contains(item));
                *project = added.chain(project.iter()).cloned().collect();
            }
            _ => {}
        }
    }
}
