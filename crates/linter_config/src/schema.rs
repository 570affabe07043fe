//! The JSON schema of `[tool.linter]` and `linter.toml`.

use std::collections::BTreeSet;

use ruff_workspace::options::Options;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use crate::Catalog;
use crate::options::OwnOptions;
use crate::selector::known_selectors;

const KNOWN_SELECTOR: &str = "#/definitions/RuleSelector";
const ANY_SELECTOR: &str = "#/definitions/RuleOrCustomSelector";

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
    allow_custom_selectors(&mut schema);
    schema["title"] = json!("linter");
    schema
}

/// Lets a config that has custom rules, or may inherit some, select what no list can know.
fn allow_custom_selectors(schema: &mut Value) {
    let mut strict = loosen(&mut schema["properties"]);
    strict["lint"] = json!({
        "properties": loosen(&mut schema["definitions"]["LintOptions"]["properties"]),
    });
    schema["definitions"]["RuleOrCustomSelector"] = json!({ "anyOf": [
        { "$ref": KNOWN_SELECTOR },
        { "type": "string", "pattern": "^([A-Z]+[0-9]*|[a-z][a-z0-9-]*)$" },
    ]});
    schema["if"] = json!({ "not": { "anyOf": [
        { "required": ["extend"] },
        { "required": ["lint"], "properties": { "lint": { "required": ["custom"] } } },
    ]}});
    schema["then"] = json!({ "properties": strict });
}

/// Makes the selectors in `properties` loose, and returns those properties as they were.
fn loosen(properties: &mut Value) -> Value {
    let mut strict = json!({});
    for (key, property) in properties.as_object_mut().into_iter().flatten() {
        let mut before = property.clone();
        redirect(property);
        if *property != before {
            remove(&mut before, "description");
            strict[key] = before;
        }
    }
    strict
}

fn redirect(schema: &mut Value) {
    match schema {
        Value::String(text) if text == KNOWN_SELECTOR => ANY_SELECTOR.clone_into(text),
        Value::Array(items) => items.iter_mut().for_each(redirect),
        Value::Object(object) => object.values_mut().for_each(redirect),
        _ => {}
    }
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
