//! The keys that `[tool.linter]` has beyond Ruff's. Their doc comments are the user's reference.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use ruff_macros::OptionsMetadata;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::custom::CustomRule;
use crate::extend::Extend;

#[derive(Clone, Debug, Default, Deserialize, JsonSchema, OptionsMetadata)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct OwnOptions {
    /// The configs that lie under this one: one entry or a list, in which later ones win.
    ///
    /// - A path, from the folder of this file.
    /// - `preset:recommended`, `preset:strict`, `preset:library`, `preset:django`,
    ///   `preset:requests` or `preset:sqlalchemy`.
    /// - `package:NAME`: the `linter.toml` or `ruff.toml` that an installed Python package ships.
    ///   `package:NAME/PATH` names another of its files.
    /// - An `https://` URL, or `{ url = "…", sha256 = "…" }`. Plain `http://` needs the hash,
    ///   unless the host is this machine.
    /// - `{ git = "…", path = "…" }`, with at most one of `tag`, `branch` and `rev`.
    ///
    /// A remote config is fetched once and then read from a cache, which `linter config fetch`
    /// refreshes.
    #[option(
        default = "[]",
        value_type = "str | table | list[str | table]",
        example = r#"extend = ["preset:strict", "../shared.toml"]"#
    )]
    pub(crate) extend: Option<Extend>,

    /// The Python environment that gives the types of third-party packages: its folder, or its
    /// interpreter. Without it, the environment is the active one, or else the project's own, or else
    /// the interpreter's on the `PATH`.
    #[option(default = "null", value_type = "str", example = r#"python = ".venv""#)]
    pub(crate) python: Option<String>,

    /// The file of known findings, which are not reported. `--update-baseline` writes it.
    #[option(
        default = "null",
        value_type = "str",
        example = r#"baseline = "linter-baseline.toml""#
    )]
    pub(crate) baseline: Option<String>,

    #[option_group]
    pub(crate) lint: Option<OwnLintOptions>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema, OptionsMetadata)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct OwnLintOptions {
    /// Rules to turn on in the files that match a pattern. A leading `!` negates the pattern.
    ///
    /// Patterns only add: one that does not match undoes nothing. `per-file-ignores` wins over
    /// this, and so does an `ignore` with a more specific selector.
    #[option(
        default = "{}",
        value_type = "dict[str, list[RuleSelector]]",
        scope = "per-file-select",
        example = r#"
            "src/**" = ["D", "missing-override"]
            "!tests/**" = ["S"]
        "#
    )]
    #[schemars(with = "Option<BTreeMap<String, Vec<ruff_linter::UnresolvedRuleSelector>>>")]
    #[expect(dead_code, reason = "read from the document, which has the lines")]
    per_file_select: Option<BTreeMap<String, Vec<String>>>,

    /// Like `per-file-select`, but adds to the patterns of an extended config instead of
    /// replacing them.
    #[option(
        default = "{}",
        value_type = "dict[str, list[RuleSelector]]",
        scope = "extend-per-file-select",
        example = r#""billing/**" = ["TA"]"#
    )]
    #[schemars(with = "Option<BTreeMap<String, Vec<ruff_linter::UnresolvedRuleSelector>>>")]
    #[expect(dead_code, reason = "read from the document, which has the lines")]
    extend_per_file_select: Option<BTreeMap<String, Vec<String>>>,

    /// The level of the rules of each selector; the more specific selector wins. Warnings alone do
    /// not fail a run, unless `--error-on-warning` is given.
    ///
    /// `error` and `warn` for one rule also turn it on. For a prefix, they set the level of the
    /// rules that are selected.
    #[option(
        default = "{}",
        value_type = r#"dict[RuleSelector, "error" | "warn" | "ignore"]"#,
        scope = "levels",
        example = r#"
            TA = "warn"
            unused-import = "error"
        "#
    )]
    #[schemars(extend("propertyNames" = { "$ref": "#/definitions/RuleSelector" }))]
    pub(crate) levels: Option<BTreeMap<String, LevelSetting>>,

    #[option_group]
    pub(crate) runtime_evaluated: Option<RuntimeEvaluated>,

    /// Rules of your own, each a table with a `code`, a `name`, a pattern to `match` and a
    /// `message`. It may also have `types`, `unless`, `help`, `fix`, `safe`, and the examples
    /// `invalid` and `valid`. The rules of all configs add up. The manual's page on plugins
    /// describes the patterns.
    #[option(
        default = "[]",
        value_type = "list[table]",
        example = r#"
            [[tool.linter.lint.custom]]
            code = "ACME001"
            name = "count-in-database"
            match = "len($Q)"
            types.Q = "django.db.models.QuerySet"
            message = "`len($Q)` loads every row"
            fix = "$Q.count()"
        "#
    )]
    #[schemars(with = "Option<Vec<CustomRule>>")]
    pub(crate) custom: Option<Vec<toml::Table>>,

    /// Options for plugins: a table for each, under the plugin's name. The plugin says which keys
    /// it takes.
    #[option(
        default = "{}",
        value_type = "dict[str, table]",
        scope = "plugins",
        example = r#"acme = { banned-words = ["utils"] }"#
    )]
    #[schemars(with = "Option<BTreeMap<String, BTreeMap<String, serde_json::Value>>>")]
    pub(crate) plugins: Option<BTreeMap<String, toml::Table>>,
}

/// Your own code that reads annotations at run time, as Pydantic does. Imports that those
/// annotations need are never moved under `TYPE_CHECKING`. The lists of all configs add up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema, OptionsMetadata)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct RuntimeEvaluated {
    /// Classes whose subclasses have their annotations evaluated. Those of
    /// `lint.flake8-type-checking.runtime-evaluated-base-classes` count too.
    #[option(
        default = "[]",
        value_type = "list[str]",
        example = r#"base-classes = ["acme.orm.Model"]"#
    )]
    pub base_classes: Vec<String>,

    /// Decorators that evaluate the annotations of what they decorate. Those of
    /// `lint.flake8-type-checking.runtime-evaluated-decorators` count too.
    #[option(
        default = "[]",
        value_type = "list[str]",
        example = r#"decorators = ["acme.di.inject"]"#
    )]
    pub decorators: Vec<String>,

    /// Functions that evaluate the annotations of a class or function that is passed to them.
    #[option(
        default = "[]",
        value_type = "list[str]",
        example = r#"functions = ["acme.di.register"]"#
    )]
    pub functions: Vec<String>,
}

/// How a finding counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Level {
    #[default]
    Error,
    Warn,
}

/// The level of a selector's rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum LevelSetting {
    Error,
    Warn,
    Ignore,
}

impl LevelSetting {
    pub(crate) fn level(self) -> Option<Level> {
        match self {
            Self::Error => Some(Level::Error),
            Self::Warn => Some(Level::Warn),
            Self::Ignore => None,
        }
    }
}

impl Display for LevelSetting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warn => "warn",
            Self::Ignore => "ignore",
        })
    }
}
