//! A row for each of Ruff's rules that can have a fix: what the fix changes, what must be true for
//! it to do no harm, and which check looks at that.
//!
//! The rows are in `ledger/`. Each starts with the lines `[CODE]` and `kind = "…"`, and ends at an
//! empty line, so that one can be found without parsing the others.

use std::sync::LazyLock;

use ruff_linter::registry::Rule;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

const FILES: &[&str] = &[
    include_str!("ledger/airflow_fastapi_numpy_pandas.toml"),
    include_str!("ledger/annotations.toml"),
    include_str!("ledger/bugbear_comprehensions.toml"),
    include_str!("ledger/flake8_plugins.toml"),
    include_str!("ledger/pathlib.toml"),
    include_str!("ledger/pycodestyle.toml"),
    include_str!("ledger/pydocstyle.toml"),
    include_str!("ledger/pyflakes_imports_naming.toml"),
    include_str!("ledger/pylint.toml"),
    include_str!("ledger/pyupgrade.toml"),
    include_str!("ledger/refurb.toml"),
    include_str!("ledger/ruff.toml"),
    include_str!("ledger/simplify.toml"),
];

/// The text of each row after its header, by the rule's code.
static TEXTS: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let mut texts = FxHashMap::default();
    for file in FILES {
        let separator = if file.contains('\r') {
            "\r\n\r\n"
        } else {
            "\n\n"
        };
        for row in file.split(separator) {
            if let Some((header, body)) = row.split_once(']') {
                texts.insert(header.trim_start_matches('['), body.trim_start());
            }
        }
    }
    texts
});

/// The kind of the rule's fix, if it has one. This parses no row.
pub fn kind(rule: Rule) -> Option<Kind> {
    match text(rule)?.split('"').nth(1)? {
        "layout" => Some(Kind::Layout),
        "equivalent" => Some(Kind::Equivalent),
        "intended" => Some(Kind::Intended),
        _ => None,
    }
}

/// The rule's row, if it has a fix. This parses that row.
pub fn row(rule: Rule) -> Option<Row> {
    toml::from_str(text(rule)?).ok()
}

/// The codes that have a row, in no order.
pub fn codes() -> impl Iterator<Item = &'static str> {
    TEXTS.keys().copied()
}

fn text(rule: Rule) -> Option<&'static str> {
    TEXTS.get(rule.noqa_code().to_string().as_str()).copied()
}

/// What one rule's fix does to a program.
#[derive(Debug, Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Row {
    pub kind: Kind,
    /// The behaviour that an intended fix changes.
    pub changes: Option<String>,
    #[serde(default, rename(deserialize = "if"))]
    pub conditions: Vec<Condition>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// The syntax tree stays the same, strings included.
    Layout,
    /// The program does the same where the conditions hold.
    Equivalent,
    /// Changing one behaviour is the rule's purpose.
    Intended,
}

/// Something that must be true for a fix to do no harm.
#[derive(Debug, Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    pub that: String,
    pub by: Check,
}

/// What looks for evidence that a condition is broken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Check {
    Nothing,
    /// A guard that names the rule.
    Guard,
    Recheck,
    Layout,
    Effects,
    Value,
    Dispatch,
    Imports,
    ImportOrder,
    Handlers,
    Sharing,
    NamesInStrings,
    Metadata,
    Capture,
    Arguments,
    Patches,
}

impl Row {
    /// The kind in a sentence, and a list of the conditions.
    pub fn to_markdown(&self) -> String {
        let mut text = match (self.kind, &self.changes) {
            (Kind::Layout, _) => {
                "**Layout.** The fix is meant to leave the syntax tree as it is.".to_owned()
            }
            (Kind::Intended, Some(changes)) => format!("**Intended change.** {changes}."),
            _ => "**Equivalent.** The fix is meant to leave what the program does as it is."
                .to_owned(),
        };
        if !self.conditions.is_empty() {
            text += " It relies on these conditions:\n";
        }
        for Condition { that, by } in &self.conditions {
            text += &format!("\n- {that}. *{}.*", by.label());
        }
        text
    }
}

impl Check {
    fn label(self) -> &'static str {
        match self {
            Self::Nothing => "Not checked",
            Self::Guard => "Checked by a guard",
            Self::Recheck => "Checked by the recheck",
            Self::Layout => "Checked by Layout",
            Self::Effects => "Checked by Effects",
            Self::Value => "Checked by Value",
            Self::Dispatch => "Checked by Dispatch",
            Self::Imports => "Checked by Imports",
            Self::ImportOrder => "Checked by Import order",
            Self::Handlers => "Checked by Handlers",
            Self::Sharing => "Checked by Sharing",
            Self::NamesInStrings => "Checked by Names in strings",
            Self::Metadata => "Checked by Metadata",
            Self::Capture => "Checked by Capture",
            Self::Arguments => "Checked by Arguments",
            Self::Patches => "Checked by Patches",
        }
    }
}
