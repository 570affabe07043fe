//! One `[[lint.custom]]` table. Its doc comments are the schema's descriptions.

use std::collections::BTreeMap;
use std::ops::Deref;

use schemars::JsonSchema;
use serde::Deserialize;
use toml::{Table, Value};

use crate::error::Suggestion;

/// A rule of your own, written as a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CustomRule {
    /// Capital letters and then digits, such as `ACME001`.
    #[schemars(regex(pattern = "^[A-Z]+[0-9]+$"))]
    pub code: String,
    /// Lower-case words with hyphens between them.
    #[schemars(regex(pattern = "^[a-z][a-z0-9-]*$"))]
    pub name: String,
    /// A Python expression, or a list of them. `$X` binds an expression, `$_` is any, `...` is any
    /// further arguments, and `$$$REST` binds them.
    #[serde(rename = "match")]
    pub patterns: Strings,
    /// For a variable, without its `$`: the class, or the classes, that its value must have.
    #[serde(default)]
    pub types: BTreeMap<String, Strings>,
    /// What a finding says. It can quote the variables.
    pub message: String,
    /// What to do about a finding.
    pub help: Option<String>,
    /// A pattern, or a list of them, that the match must not fit.
    #[serde(default)]
    pub unless: Strings,
    /// The expression that takes the place of the match. Its dotted names are imported.
    pub fix: Option<String>,
    /// Whether the fix keeps behaviour, so that `--fix` makes it without `--unsafe-fixes`.
    #[serde(default)]
    pub safe: bool,
    /// Modules in which the rule must report. `linter rule --test` runs them.
    #[serde(default)]
    pub invalid: Strings,
    /// Modules in which it must not.
    #[serde(default)]
    pub valid: Strings,
}

/// One string, or a list of them.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a string or a list of strings")]
pub enum Strings {
    One(String),
    Many(Vec<String>),
}

impl Default for Strings {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl Deref for Strings {
    type Target = [String];

    fn deref(&self) -> &[String] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }
}

/// What is wrong with a [`CustomRule`].
#[derive(Debug)]
pub struct CustomFault {
    /// The path of the key at fault, from the rule's table. It is empty for the table itself.
    pub keys: Vec<String>,
    /// Which item of it, if it is a list.
    pub item: usize,
    pub message: String,
}

impl CustomFault {
    pub(crate) fn at(key: Option<&str>, message: impl Into<String>) -> Self {
        Self {
            keys: key.map(str::to_owned).into_iter().collect(),
            item: 0,
            message: message.into(),
        }
    }
}

impl CustomRule {
    pub(crate) fn from_table(table: &Table) -> Result<Self, CustomFault> {
        let parse = |table: Table| table.try_into::<Self>();
        parse(table.clone()).map_err(|whole| {
            // The parser names no key, so each is tried in a rule that is otherwise sound.
            let blamed = table.iter().find_map(|(key, value)| {
                let required = ["code", "name", "match", "message"];
                let mut alone = Table::from_iter(required.map(|it| (it.into(), Value::from(""))));
                alone.insert(key.clone(), value.clone());
                let error = parse(alone).err()?;
                Some(CustomFault::at(Some(key), explain(key, error.message())))
            });
            blamed.unwrap_or_else(|| CustomFault::at(None, whole.message()))
        })
    }
}

fn explain(key: &str, message: &str) -> String {
    match message.split_once(", expected one of ") {
        Some((_, known)) if message.starts_with("unknown field") => {
            let known = known.split(", ").map(|name| name.trim_matches('`'));
            format!("unknown key `{key}`{}", Suggestion::nearest(key, known))
        }
        _ => message.to_owned(),
    }
}
