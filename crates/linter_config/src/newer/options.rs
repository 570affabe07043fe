//! The keys, values and defaults of options that a newer Ruff has.

use ruff_linter::rules::flake8_import_conventions::settings::default_aliases;
use ruff_linter::rules::flake8_tidy_imports::settings::ApiBan;
use ruff_linter::settings::types::PreviewMode;
use ruff_options_metadata::{OptionEntry, OptionField};
use rustc_hash::FxHashMap;
use toml::{Table, Value};

use super::table::{NewerKey, TABLE};
use crate::keys::{RUFF_KEYS, insert_dotted};

/// Laid over `banned-api` once all layers are merged.
const EXTEND_BANNED_API: &str = "lint.flake8-tidy-imports.extend-banned-api";
/// Lists of names in our Ruff, which in the newer may map each name to `required` or `ambiguous`.
/// Without these names, a fix would move imports that the program needs.
const RUNTIME_EVALUATED: [&str; 2] = [
    "lint.flake8-type-checking.runtime-evaluated-base-classes",
    "lint.flake8-type-checking.runtime-evaluated-decorators",
];
const ALIASES: &str = "lint.flake8-import-conventions.aliases";

pub(crate) type BannedApi = FxHashMap<String, ApiBan>;

/// What to do about an entry that our Ruff refuses and the newest accepts.
pub(crate) enum Adaptation {
    /// Go on without it, and give this warning.
    Ignore(String),
    /// Our Ruff's way to say it, with a warning if that is not quite the same.
    Replace(Value, Option<String>),
    ExtendBannedApi(BannedApi),
}

/// None if the newest Ruff refuses `value` at this dotted key too.
pub(crate) fn adaptation(key: &str, value: &Value) -> Option<Adaptation> {
    // Ruff still takes its older lint keys outside the `lint` table.
    let is_known = |key: &String| {
        let group = format!("{key}.");
        (TABLE.keys.keys()).any(|known| known == key || known.starts_with(&group))
    };
    let key = match key.split_once('.') {
        Some((head, _)) if RUFF_KEYS.contains_key(&format!("lint.{head}")) => format!("lint.{key}"),
        _ => key.to_owned(),
    };
    let key = Some(key).filter(is_known)?;
    let lacks = |what| {
        let version = &TABLE.version;
        Adaptation::Ignore(format!(
            "ignored: Ruff {version} has this {what}, but this linter does not have it yet"
        ))
    };
    if key == EXTEND_BANNED_API {
        Some(match value.clone().try_into() {
            Ok(bans) => Adaptation::ExtendBannedApi(bans),
            Err(error) => Adaptation::Ignore(format!("ignored: {}", error.message())),
        })
    } else if RUNTIME_EVALUATED.contains(&&*key) {
        as_list(value.as_table()?)
    } else if RUFF_KEYS.contains_key(&key) {
        is_new_value(value, our_field(&key)?, TABLE.keys.get(&*key)?).then(|| lacks("value"))
    } else {
        Some(lacks("key"))
    }
}

fn as_list(names: &Table) -> Option<Adaptation> {
    let mut warning = None;
    for meaning in names.values() {
        match meaning.as_str()? {
            "required" => {}
            "ambiguous" => {
                warning = Some("this linter lacks `ambiguous`, and reads it as `required`".into());
            }
            _ => return None,
        }
    }
    let list: Vec<_> = names.keys().cloned().collect();
    Some(Adaptation::Replace(list.into(), warning))
}

/// Whether the newer type of a key has a word or a shape for `value` that ours does not.
fn is_new_value(value: &Value, ours: &OptionField, newer: &NewerKey) -> bool {
    let is_new = |part: &str| newer.value_type.contains(part) && !ours.value_type.contains(part);
    match value {
        Value::String(word) => is_new(&format!("\"{word}\"")) || is_new("str"),
        Value::Array(items) => {
            is_new("list[") || items.iter().any(|item| is_new_value(item, ours, newer))
        }
        Value::Table(table) => {
            is_new("dict[") || table.values().any(|item| is_new_value(item, ours, newer))
        }
        Value::Boolean(_) => is_new("bool"),
        Value::Integer(_) => is_new("int"),
        Value::Float(_) => is_new("float"),
        Value::Datetime(_) => false,
    }
}

/// A table for each lint option whose default the newest Ruff has changed. The default
/// `target-version` is not among them: a newer one would let fixes break a program.
pub(crate) fn changed_defaults(preview: PreviewMode) -> impl Iterator<Item = Table> {
    let keys = TABLE.keys.iter();
    keys.filter(|(key, _)| key.starts_with("lint."))
        .filter_map(move |(&key, newer)| {
            let ours: serde_json::Value = serde_json::from_str(our_field(key)?.default).ok()?;
            let changed = newer.default.as_ref().filter(|newer| **newer != ours)?;
            let mut value = Value::try_from(changed).ok()?;
            if key == ALIASES {
                // The documented default leaves out those of preview mode.
                for (module, alias) in default_aliases(preview) {
                    value.as_table_mut()?.entry(module).or_insert(alias.into());
                }
            }
            let mut table = Table::new();
            insert_dotted(&mut table, key, value);
            Some(table)
        })
}

fn our_field(key: &str) -> Option<&'static OptionField> {
    match RUFF_KEYS.get(key)? {
        OptionEntry::Field(field) => Some(field),
        OptionEntry::Set(_) => None,
    }
}
