//! Every key of `[tool.linter]`, Ruff's and ours, with its documentation.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use ruff_options_metadata::{OptionEntry, OptionField, OptionSet, OptionsMetadata, Visit};
use ruff_workspace::options::Options;
use toml::{Table, Value};

use crate::error::Suggestion;
use crate::options::OwnOptions;

/// Fields and groups by their dotted keys.
pub(crate) type Keys = BTreeMap<String, OptionEntry>;

pub(crate) static RUFF_KEYS: LazyLock<Keys> = LazyLock::new(|| flatten(Options::metadata()));
pub(crate) static OWN_KEYS: LazyLock<Keys> = LazyLock::new(|| flatten(OwnOptions::metadata()));

/// A field that both have is ours; a group that both have keeps Ruff's description.
pub(crate) static ALL_KEYS: LazyLock<Keys> = LazyLock::new(|| {
    let mut keys = RUFF_KEYS.clone();
    for (key, entry) in OWN_KEYS.iter() {
        if matches!(entry, OptionEntry::Field(_)) || !keys.contains_key(key) {
            keys.insert(key.clone(), entry.clone());
        }
    }
    keys
});

/// The key that was most likely meant. Names are compared without their tables, since a key is as
/// often misplaced as misspelled; of equal names, the one in the same table is preferred.
pub(crate) fn suggest(wrong: &str) -> Suggestion {
    let (table, name) = split(wrong);
    let mut keys: Vec<_> = ALL_KEYS.keys().collect();
    keys.sort_by_key(|key| (split(key).0 != table, key.len()));
    Suggestion::nearest_by(name, keys, |key| split(key).1)
}

pub(crate) fn insert_dotted(table: &mut Table, key: &str, value: Value) {
    let Some((head, rest)) = key.split_once('.') else {
        table.insert(key.to_owned(), value);
        return;
    };
    if let Value::Table(inner) = table.entry(head).or_insert_with(|| Table::new().into()) {
        insert_dotted(inner, rest, value);
    }
}

fn split(key: &str) -> (&str, &str) {
    key.rsplit_once('.').unwrap_or(("", key))
}

fn flatten(set: OptionSet) -> Keys {
    let mut flattener = Flattener::default();
    set.record(&mut flattener);
    flattener.keys
}

#[derive(Default)]
struct Flattener {
    prefix: String,
    keys: Keys,
}

impl Visit for Flattener {
    fn record_field(&mut self, name: &str, field: OptionField) {
        self.keys
            .insert(format!("{}{name}", self.prefix), OptionEntry::Field(field));
    }

    fn record_set(&mut self, name: &str, group: OptionSet) {
        let key = format!("{}{name}", self.prefix);
        let outer = std::mem::replace(&mut self.prefix, format!("{key}."));
        group.record(self);
        self.prefix = outer;
        self.keys.insert(key, OptionEntry::Set(group));
    }
}
