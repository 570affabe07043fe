//! The general checks, which compare the code before and after any fix and know no rule.
//!
//! They run for every fix, so each looks at syntax first, and asks for types only where that shows a risk.

mod capture;
mod constant_text;
mod dispatch;
mod effects;
mod evaluation;
mod grouping;
pub(super) mod handlers;
mod keywords;
mod late_binding;
mod layout;
mod moved_strings;
mod names;
mod patches;
pub(super) mod purity;
pub(super) mod region;
mod scoping;
pub(super) mod sharing;
mod special_methods;
pub(super) mod syntax;
pub(super) mod usage;
mod value;
pub(super) mod view;
mod walk;

use linter_facts::Evidence;

use self::view::{Rewrite, with_rewrite};
use super::case::Case;
use super::imports::changed_imports;
use super::metadata;
use crate::ledger::Kind;

/// Gives the evidence that a fix does one kind of harm.
type Check = fn(&Rewrite<'_>) -> Option<Evidence>;

const LAYOUT_CHECKS: &[Check] = &[moved_strings::relabelled, layout::check, metadata::check];

/// Nothing in a stub runs.
const STUB_CHECKS: &[Check] = &[changed_imports::check, metadata::check];

const CHECKS: &[Check] = &[
    grouping::check,
    moved_strings::check,
    constant_text::check,
    names::check,
    handlers::check,
    sharing::check,
    value::check,
    effects::check,
    scoping::check,
    dispatch::check,
    special_methods::check,
    changed_imports::check,
    capture::check,
    keywords::check,
    patches::check,
    metadata::check,
];

/// Why the fix of `case` should be withheld.
pub(super) fn harm(case: &Case<'_>) -> Option<Evidence> {
    case.finding.fix()?;
    let checks = match case.kind() {
        Some(Kind::Layout) if layout::is_between_tokens(case) => return None,
        Some(Kind::Layout) => LAYOUT_CHECKS,
        _ if case.facts.module().is_stub() => STUB_CHECKS,
        _ => CHECKS,
    };
    with_rewrite(case, |rewrite| {
        checks.iter().find_map(|check| check(rewrite))
    })
}
