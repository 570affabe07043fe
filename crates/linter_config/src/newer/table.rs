//! What the newest Ruff says of its rules and keys. `cargo xtask newer-ruff` writes `table.json`.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::sync::LazyLock;

use pep440_rs::Version;
use ruff_linter::codes::RuleStatus;
use ruff_linter::registry::Rule;
use ruff_linter::rule_selector::PreviewOptions;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use strum::IntoEnumIterator;

/// Parsed only by a run that meets a newer Ruff, or a name that ours does not know.
pub(crate) static TABLE: LazyLock<Table> = LazyLock::new(Table::load);

#[derive(Debug, Deserialize)]
#[serde(bound = "'de: 'static")]
pub(crate) struct Table {
    pub(crate) version: Version,
    pub(crate) rules: Vec<NewerRule>,
    pub(crate) keys: BTreeMap<&'static str, NewerKey>,
    /// Indices into `rules`.
    #[serde(skip)]
    by_our_rule: FxHashMap<Rule, usize>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct NewerRule {
    pub(crate) code: Option<&'static str>,
    pub(crate) name: &'static str,
    /// Names that it had in releases between ours and the table's.
    #[serde(default)]
    former: Vec<&'static str>,
    pub(crate) category: &'static str,
    pub(crate) status: Status,
    /// The release in which it got its status.
    pub(crate) since: Version,
    #[serde(default)]
    pub(crate) default: bool,
    #[serde(default)]
    pub(crate) preview_default: bool,
    /// The same rule in our Ruff, unless we lack it.
    #[serde(skip)]
    pub(crate) ours: Option<Rule>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct NewerKey {
    /// As in `list[str] | dict[str, "required" | "ambiguous"]`.
    #[serde(rename = "type")]
    pub(crate) value_type: String,
    pub(crate) default: Option<serde_json::Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Stable,
    Preview,
    Deprecated,
    Removed,
}

impl Table {
    #[expect(clippy::expect_used, reason = "the text is constant")]
    fn load() -> Self {
        log::debug!("Reading the table of the newest Ruff");
        let mut table: Self =
            serde_json::from_str(include_str!("table.json")).expect("a valid table");
        let by_code: FxHashMap<_, _> = Rule::iter()
            .map(|rule| (rule.noqa_code().to_string(), rule))
            .collect();
        for (index, newer) in table.rules.iter_mut().enumerate() {
            let same_code = newer.code.and_then(|code| by_code.get(code)).copied();
            let is_usable = |rule: &Rule| !rule.is_removed() || newer.status == Status::Removed;
            let same_name = || Rule::from_name(newer.name).ok().filter(is_usable);
            newer.ours = same_code.filter(is_usable).or_else(same_name);
            table
                .by_our_rule
                .extend(newer.ours.map(|rule| (rule, index)));
        }
        table
    }

    pub(crate) fn entry(&self, rule: Rule) -> Option<&NewerRule> {
        Some(&self.rules[*self.by_our_rule.get(&rule)?])
    }

    /// The rules that the newest Ruff can run.
    pub(crate) fn live_rules(&self) -> impl Iterator<Item = &NewerRule> {
        let rules = self.rules.iter();
        rules.filter(|rule| rule.status != Status::Removed)
    }

    pub(crate) fn find(&self, code_or_name: &str) -> Option<&NewerRule> {
        self.live_rules().find(|rule| rule.is_called(code_or_name))
    }
}

impl NewerRule {
    pub(crate) fn is_called(&self, text: &str) -> bool {
        self.name == text || self.code == Some(text) || self.former.contains(&text)
    }

    /// Whether `text` is its category or a prefix of its code. `E` is no prefix of `ERA001`.
    pub(crate) fn is_in_group(&self, text: &str) -> bool {
        let rest = self.code.and_then(|code| code.strip_prefix(text));
        self.category == text || rest.is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
    }
}

impl Display for NewerRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.code {
            Some(code) => write!(f, "{code} ({})", self.name),
            None => f.write_str(self.name),
        }
    }
}

impl Status {
    pub(crate) fn in_our_ruff(rule: Rule) -> Self {
        match rule.status() {
            RuleStatus::Stable { .. } => Self::Stable,
            RuleStatus::Preview { .. } => Self::Preview,
            RuleStatus::Deprecated { .. } => Self::Deprecated,
            RuleStatus::Removed { .. } => Self::Removed,
        }
    }

    /// Whether a selector that names such a rule turns it on. An exact one names no other rule.
    pub(crate) fn is_selectable(self, preview: &PreviewOptions, is_exact: bool) -> bool {
        let is_preview = preview.mode.is_enabled();
        match self {
            Self::Stable => true,
            Self::Preview => is_preview && (is_exact || !preview.require_explicit),
            Self::Deprecated => is_exact && !is_preview,
            Self::Removed => is_exact,
        }
    }
}
