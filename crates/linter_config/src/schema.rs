//! The JSON schema of `[tool.linter]` and `linter.toml`.

use std::collections::BTreeSet;

use ruff_workspace::options::Options;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use crate::Catalog;
use crate::options::OwnOptions;
use crate::selector::known_selectors;

/// Ruff's schema, with our keys and the catalog's selectors.
pub fn json_schema(catalog: &Catalog) -> Value {
    let settings = SchemaSettings::draft07();
    let mut schema = settings
        .clone()
        .into_generator()
        .into_root_schema_for::<Options>()
        .to_value();
    let mut own = settings
        .into_generator()
        .into_root_schema_for::<OwnOptions>()
        .to_value();

    // Both have a `lint` table, so its keys are merged instead of the table being replaced.
    remove(&mut own["properties"], "lint");
    let mut own_lint = remove(&mut own["definitions"], "OwnLintOptions");
    add(
        &mut schema["definitions"]["LintOptions"]["properties"],
        own_lint["properties"].take(),
    );
    add(&mut schema["properties"], own["properties"].take());
    add(&mut schema["definitions"], own["definitions"].take());

    let selectors = &mut schema["definitions"]["RuleSelector"]["enum"];
    let of_ruff = selectors
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    let all: BTreeSet<_> = of_ruff
        .map(str::to_owned)
        .chain(known_selectors(catalog))
        .collect();
    *selectors = json!(all);
    schema["title"] = json!("linter");
    schema
}

fn remove(object: &mut Value, key: &str) -> Value {
    object
        .as_object_mut()
        .and_then(|object| object.remove(key))
        .unwrap_or_default()
}

fn add(object: &mut Value, more: Value) {
    if let (Value::Object(object), Value::Object(more)) = (object, more) {
        object.extend(more);
    }
}
