//! A commit's message. It has the rule's words and counts, and nothing from the checked project.

use itertools::Itertools;
use linter_engine::RuleDocs;

use super::work::Work;
use crate::PROGRAM;
use crate::text::counted;

pub(super) fn write(rule: &RuleDocs, work: &Work) -> String {
    let verb = if work.fixed == 0 && work.suppressed > 0 {
        "Suppress"
    } else {
        "Fix"
    };
    let deeds = [
        (work.fixed > 0).then(|| format!("Fixed {}", counted(work.fixed, "finding"))),
        (work.suppressed > 0)
            .then(|| format!("Suppressed {}", counted(work.suppressed, "finding"))),
        (work.edited > 0).then(|| format!("Made {} in an editor", counted(work.edited, "change"))),
    ];
    format!(
        "{verb} {} ({})\n\n{} in {}, with `{PROGRAM} check`.\n\n{}\n",
        rule.code,
        rule.name,
        deeds.into_iter().flatten().join(". "),
        counted(work.paths.len(), "file"),
        reason(rule),
    )
}

/// Why the rule's findings are worth fixing: the first paragraph that its docs have on that.
pub(crate) fn reason(rule: &RuleDocs) -> String {
    let section = rule
        .docs
        .lines()
        .skip_while(|line| !line.starts_with("## Why"))
        .skip(1);
    let is_prose =
        |line: &&str| !line.trim().is_empty() && !line.starts_with('#') && !line.starts_with("```");
    let paragraph = section
        .skip_while(|line| line.trim().is_empty())
        .take_while(is_prose)
        .join("\n");
    if paragraph.is_empty() {
        rule.summary.clone()
    } else {
        paragraph
    }
}
