//! The release of Ruff that a project uses, where that is newer than ours.

use std::fmt::{self, Display};
use std::sync::LazyLock;

use pep440_rs::{Version, VersionSpecifier, VersionSpecifiers};
use ruff_linter::RUFF_PKG_VERSION;
use ruff_linter::registry::Rule;
use ruff_linter::rule_selector::PreviewOptions;

use super::table::{NewerRule, Status, TABLE};

/// The release whose rules we run.
#[expect(clippy::expect_used, reason = "the text is constant")]
pub(crate) static OUR_RUFF: LazyLock<Version> =
    LazyLock::new(|| RUFF_PKG_VERSION.parse().expect("a version"));

#[derive(Clone, Debug)]
pub(crate) struct Release {
    pub(crate) version: Version,
    /// What says so.
    pub(crate) source: String,
}

impl Release {
    /// Whether it may have rules and keys that the table does not.
    pub(crate) fn is_past_table(&self) -> bool {
        self.version > TABLE.version
    }

    /// Ruff changes its defaults and its stable rules only from one series, such as 0.17, to the next.
    pub(crate) fn is_past_table_series(&self) -> bool {
        series(&self.version) > series(&TABLE.version)
    }

    pub(crate) fn has_table_defaults(&self) -> bool {
        series(&self.version) >= series(&TABLE.version)
    }

    pub(crate) fn status(&self, rule: Rule) -> Status {
        let entry = TABLE
            .entry(rule)
            .filter(|entry| entry.since <= self.version);
        entry.map_or_else(|| Status::in_our_ruff(rule), |entry| entry.status)
    }

    pub(crate) fn is_default(&self, rule: &NewerRule, preview: &PreviewOptions) -> bool {
        let is_listed = if preview.mode.is_enabled() {
            rule.preview_default
        } else {
            rule.default
        };
        is_listed && self.has_table_defaults() && rule.status.is_selectable(preview, false)
    }
}

impl Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ruff {} ({})", self.version, self.source)
    }
}

/// Reads `>=0.17`, or `0.17.1` as `==0.17.1`.
pub(crate) fn specifiers(text: &str) -> Option<VersionSpecifiers> {
    match text.parse() {
        Ok(version) => Some(VersionSpecifier::equals_version(version).into()),
        Err(_) => text.parse().ok(),
    }
}

/// The oldest release that `required` allows, if it refuses our Ruff for a newer one.
pub(crate) fn oldest_newer(required: &VersionSpecifiers) -> Option<Version> {
    if required.contains(&OUR_RUFF) {
        return None;
    }
    // It is at a bound or just after one, as with `>0.17.1` and `!=0.17.*`.
    let candidates = required.iter().flat_map(|specifier| {
        let bound = specifier.version();
        let [major, minor, patch] = [0, 1, 2].map(|index| part(bound, index));
        [
            Version::new([major, minor, patch]),
            Version::new([major, minor, patch.saturating_add(1)]),
            Version::new([major, minor.saturating_add(1), 0]),
        ]
    });
    candidates
        .filter(|version| *version > *OUR_RUFF && required.contains(version))
        .min()
}

fn series(version: &Version) -> [u64; 2] {
    [0, 1].map(|index| part(version, index))
}

fn part(version: &Version, index: usize) -> u64 {
    version.release().get(index).copied().unwrap_or(0)
}
