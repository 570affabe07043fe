//! Rules, and the plugins that hold them.

use ruff_python_ast::{AnyNodeRef, NodeKind};

use crate::{Context, Meta, Options, OptionsError};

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

    /// Whether a parameter without an annotation has the type that the project's calls pass.
    ///
    /// Other callers may pass anything, so say yes only in a rule that reports what a value makes go
    /// wrong, and not what cannot happen. The finding then points at the call.
    fn heeds_callers(&self) -> bool {
        false
    }

    /// Whether findings in code that cannot run are kept. Only a rule about such code wants that.
    fn reports_unreachable_code(&self) -> bool {
        false
    }
}
