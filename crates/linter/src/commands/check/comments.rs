//! `--add-noqa` and `--add-ignore`

use ruff_linter::SuppressionKind;

use crate::job::{Job, every};
use crate::{streams, text};

pub(super) fn add(job: &mut Job<'_>, kind: SuppressionKind, reason: &str) -> anyhow::Result<()> {
    if super::steps::fixes(job) {
        log::warn!("No fixes are applied while comments are added.");
    }
    let mut changes = Vec::new();
    let mut counts = Vec::new();
    for mut file in job.check(every)?.files {
        job.accepted.hide(&mut file);
        let session = &mut job.session;
        let edits = session.suppression_edits(&file.path, &file.findings, kind, reason)?;
        if !edits.is_empty() {
            changes.push(session.edit(&file.path, &edits)?);
            counts.push((file.path, edits.len()));
        }
    }
    let unwritten = job.write(&changes);
    let added = counts
        .iter()
        .filter(|(path, _)| !unwritten.contains(path))
        .map(|it| it.1)
        .sum();
    let noun = match kind {
        SuppressionKind::Noqa => "noqa directive",
        SuppressionKind::Ignore => "ignore comment",
    };
    if added > 0 {
        streams::remark(format_args!("Added {}.", text::counted(added, noun)));
    }
    Ok(())
}
