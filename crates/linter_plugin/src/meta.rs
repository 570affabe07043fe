//! What a rule says about itself.

use ruff_diagnostics::Applicability;

/// What is known about a rule without running it.
#[derive(Debug, PartialEq, Eq)]
pub struct Meta {
    /// The plugin's prefix and three digits: `TA501`.
    pub code: &'static str,
    /// The offending pattern, in kebab case: `missing-await`.
    pub name: &'static str,
    /// Whether the rule is on by default.
    pub set: Set,
    /// What it reports, in one sentence.
    pub summary: &'static str,
    /// Markdown, with the sections that [`testing::check_docs`](crate::testing::check_docs) names.
    pub docs: &'static str,
    /// The safest fix that it offers, if it offers any.
    pub fix: Option<Applicability>,
    /// The codes of Ruff's rules, and `ty:NAME` of ty's checks, that say the same thing. Where
    /// both report the same code, one finding is shown.
    pub same_as: &'static [&'static str],
}

/// When a rule runs without being selected by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Set {
    /// It finds bugs, and is on by default.
    On,
    /// It is a matter of policy, and comes with `preset:strict`.
    Strict,
}
