//! What a rule is, and what it says about itself.

use ruff_diagnostics::Applicability;
use ruff_python_ast::{AnyNodeRef, NodeKind};

use crate::{Context, Options, OptionsError};

/// A named family of rules.
pub struct Plugin {
    /// The plugin's name, such as `typing`.
    pub name: &'static str,
    /// Its rules, in the order of their codes.
    pub rules: Vec<Box<dyn Rule>>,
}

/// One check. It keeps no state: the same value checks many files at once.
pub trait Rule: Send + Sync {
    /// The rule's code, name and docs.
    fn meta(&self) -> &'static Meta;

    /// The kinds of node that [`check`](Self::check) is called with.
    fn kinds(&self) -> &'static [NodeKind];

    /// Looks at one node, and reports what is wrong with it to `context`.
    ///
    /// Asking for a type infers the whole enclosing scope, so rule a finding out by syntax and
    /// names first.
    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>);

    /// Looks at the plugin's options, if any are set, before a file is checked with them.
    ///
    /// # Errors
    ///
    /// If they are wrong. That ends the run as any other fault in the configuration does.
    fn check_options(&self, _options: Options<'_>) -> Result<(), OptionsError> {
        Ok(())
    }

    /// Whether findings in code that cannot run are kept. Only a rule about such code wants that.
    fn reports_unreachable_code(&self) -> bool {
        false
    }
}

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
