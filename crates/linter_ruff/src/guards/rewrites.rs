//! The general checks, which compare the code before and after any fix and know no rule.
//!
//! They run for every fix, so each looks at syntax first, and asks for types only where that shows a risk.

mod grouping;
pub(super) mod region;
pub(super) mod view;
mod walk;

use linter_facts::Evidence;

use self::view::{Rewrite, with_rewrite};
use super::case::Case;
use super::imports::changed_imports;
use super::metadata;

/// Gives the evidence that a fix does one kind of harm.
type Check = fn(&Rewrite<'_>) -> Option<Evidence>;

const CHECKS: &[Check] = &[grouping::check, changed_imports::check, metadata::check];

/// Why the fix of `case` should be withheld.
pub(super) fn harm(case: &Case<'_>) -> Option<Evidence> {
    case.finding.fix()?;
    with_rewrite(case, |rewrite| {
        CHECKS.iter().find_map(|check| check(rewrite))
    })
}
