//! Turns the findings of the rules that are set to `warn` into warnings.

use linter_config::Level;

use super::convert;
use super::plan::Plan;
use super::suppression::Comments;
use crate::Finding;

pub(super) fn apply_levels(plan: &Plan, findings: &mut [Finding], comments: Option<&Comments<'_>>) {
    let is_warning = |rule| plan.file_rules.level(rule) == Level::Warn;
    let mut warnings: Vec<_> = findings
        .iter_mut()
        .filter(|it| it.rule.is_some_and(is_warning))
        .collect();
    for finding in &mut warnings {
        finding.diagnostic = convert::as_warning(&finding.diagnostic);
    }
    if let Some(comments) = comments {
        comments.set_noqa_offsets(warnings);
    }
}
