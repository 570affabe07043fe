//! Findings as a snapshot shows them.

use linter_semantic::Module;
use ruff_db::files::File;
use ruff_text_size::TextRange;
use similar::{ChangeTag, TextDiff};

use super::project::Project;
use crate::{Finding, Fix};

/// The lines that show one finding in `path`.
pub(super) fn render(project: &Project, path: &str, finding: &Finding) -> Vec<String> {
    let text = project.text(path).unwrap_or_default();
    let mut lines = vec![
        format!(
            "{path}:{} {}",
            line_of(text, finding.range),
            first_line(text, finding.range)
        ),
        format!("  {}", finding.message),
    ];
    lines.extend(finding.help.iter().map(|help| format!("  help: {help}")));
    for label in &finding.labels {
        let place = place(project, label.file, label.range);
        lines.push(format!("  {place}: {}", label.message));
    }
    if let Some(fix) = &finding.fix {
        lines.push(format!("  fix ({:?}): {}", fix.applicability, fix.title));
        lines.extend(diff(project, path, fix));
    }
    lines
}

/// The number of the line that `range` starts on.
pub(super) fn line_of(text: &str, range: TextRange) -> usize {
    let before = text.get(..range.start().to_usize()).unwrap_or_default();
    before.matches('\n').count() + 1
}

fn first_line(text: &str, range: TextRange) -> &str {
    let covered = text.get(range.to_std_range()).unwrap_or_default();
    covered.lines().next().unwrap_or_default()
}

/// Lines in the bundled stubs are left out, since they move with each release.
fn place(project: &Project, file: File, range: TextRange) -> String {
    let (path, source) = (project.path(file), Module::new(&project.db, file).source());
    let covered = first_line(&source, range);
    match project.text(&path) {
        Some(text) => format!("{path}:{} {covered}", line_of(text, range)),
        None => format!("{path} {covered}"),
    }
}

fn diff(project: &Project, reported: &str, fix: &Fix) -> Vec<String> {
    let Some(fixed) = project.apply(&[fix]) else {
        panic!("the edits of {fix:?} collide");
    };
    // Each fix must parse by itself, as a user may accept just that one.
    project.with_files(&fixed);
    let mut lines = Vec::new();
    for ((path, before), after) in project.files.iter().zip(fixed.values()) {
        if before != after && path != reported {
            lines.push(format!("    in {path}:"));
        }
        let diff = TextDiff::from_lines(before.as_str(), after.as_str());
        let changes = diff
            .iter_all_changes()
            .filter(|it| it.tag() != ChangeTag::Equal);
        lines.extend(changes.map(|it| format!("    {}{}", it.tag(), it.value().trim_end())));
    }
    lines
}
