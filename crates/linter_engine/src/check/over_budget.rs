//! What is left of a file's check when its types cost too much to infer.

use linter_source::Budget;
use linter_source::source::Overlay;

use super::{Checked, Plan, Task};
use crate::{Problem, Severity, Verdict};

/// Ruff's findings alone. No guard has seen their fixes, so those are withheld.
pub(super) fn report(plan: &Plan, overlay: &Overlay) -> Checked {
    let mut report = super::without_types(plan, overlay, &Task::Everything).report;
    for finding in &mut report.findings {
        if finding.diagnostic.fix().is_some() {
            let reason = "the file's types take too much work to infer";
            finding.overrule(Verdict::withhold(reason, None));
        }
    }
    let message = format!(
        "its types take too much work to infer, so only Ruff's rules run on it, with no fixes. \
         Simplify its most involved expressions, exclude it, or raise `{}`",
        Budget::VARIABLE
    );
    Checked {
        problem: Some(Problem::at(plan.path(), Severity::Warning, message)),
        ..report.into()
    }
}
