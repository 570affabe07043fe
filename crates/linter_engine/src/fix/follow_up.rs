//! Gives a fix that failed the recheck a second try, together with the fixes that would follow it.
//!
//! ```python
//! def total(xs: list[int] = []): ...           # B006
//! def total(xs: list[int] = None): ...         # a type error, and RUF013
//! def total(xs: list[int] | None = None): ...
//! ```
//!
//! They become one candidate, so the state in between is never written.

use itertools::Itertools;
use linter_source::edits::{EditMap, apply};
use ruff_diagnostics::{Applicability, Edit};
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange};

use super::choose::{Candidate, choose};
use super::draft::Draft;
use super::drafts::Drafts;
use crate::check::Task;
use crate::{Finding, NoProgress, Session};

/// Those of `failed` that other fixes follow, each with these. All edit their own files alone.
pub(super) fn extend(
    session: &mut Session,
    drafts: &mut Drafts,
    failed: Vec<Candidate>,
    applicability: Applicability,
    is_wanted: &dyn Fn(&Finding) -> bool,
) -> Vec<Candidate> {
    let by_file = choose(failed).into_iter().into_group_map_by(|it| it.owner);
    let mut previews = Vec::new();
    for (file, candidates) in by_file.into_iter().sorted_by_key(|(file, _)| *file) {
        let (draft, path) = (&drafts[file], drafts[file].job.path());
        let edits = candidates.iter().flat_map(|it| it.edits_in(file));
        let Some(before) = draft.document() else {
            continue;
        };
        let Ok((after, map)) = before.edited(&edits.collect_vec()) else {
            continue;
        };
        if session.keeps_lineage {
            (session.lineage).record(path, before.text(), after.text(), &map);
        }
        let overlaid = session.workspace.overlay.get(path);
        session.workspace.set_content(path, Some(after.bytes));
        previews.push((file, candidates, map, overlaid));
    }
    if previews.is_empty() {
        return Vec::new();
    }
    let jobs = previews.iter().map(|it| drafts[it.0].job.clone());
    let task = |_| Task::Fixes {
        applicability,
        extra: Vec::new(),
    };
    let results = session.run(&jobs.collect_vec(), task, "Fixing", &NoProgress);

    let mut extended = Vec::new();
    for ((file, candidates, map, overlaid), checked) in previews.into_iter().zip(results) {
        let draft = &mut drafts[file];
        session.workspace.set_content(draft.job.path(), overlaid);
        let mut followers = checked.report.findings;
        followers.retain(|finding| {
            finding.diagnostic.has_applicable_fix(applicability)
                && is_new(finding, draft, &map)
                && is_wanted(finding)
        });
        for mut candidate in candidates {
            let text = draft.document().map_or("", |document| document.text());
            let edits = candidate.edits_in(file).iter();
            let lines = edits.map(|it| text.lines_range(it.range())).collect_vec();
            followers.retain(|follower| {
                let place = map.backward(follower.start());
                let is_near = lines.iter().any(|line| line.intersect(place).is_some());
                !(is_near && join(&mut candidate, follower, &map))
            });
            if candidate.followers.is_empty() {
                draft.close_case(&candidate.finding);
            } else {
                extended.push(candidate);
            }
        }
    }
    extended
}

/// One that the file has already takes its own turn.
fn is_new(finding: &Finding, draft: &Draft, map: &EditMap) -> bool {
    let place = map.backward(finding.start());
    let mut known = draft.findings().iter();
    !known.any(|old| old.rule == finding.rule && place.contains_inclusive(old.start()))
}

/// Adds the fix of `follower` to `candidate` if it fits. `map` leads to the follower's text.
fn join(candidate: &mut Candidate, follower: &Finding, map: &EditMap) -> bool {
    let Some(fix) = follower.diagnostic.fix() else {
        return false;
    };
    let mut edits = candidate.edits_in(candidate.owner).to_vec();
    // From the last, so that an edit within a replacement does not move the others.
    for edit in fix.edits().iter().rev() {
        let (start, end) = (map.backward(edit.start()), map.backward(edit.end()));
        let range = TextRange::new(start.start(), end.start());
        let content = edit.content().unwrap_or_default();
        let touches = |other: &Edit| other.range().intersect(range).is_some();
        if start.is_empty()
            && end.is_empty()
            && range.len() == edit.range().len()
            && !edits.iter().any(touches)
        {
            edits.push(replacement(content.to_owned(), range));
        } else if !amend(&mut edits, edit, candidate, map) {
            return false;
        }
    }
    edits.sort_by_key(|edit| (edit.start(), edit.end()));
    candidate.edits.insert(candidate.owner, edits);
    candidate.followers.push(follower.clone());
    true
}

/// Makes `edit` within the text that one of `edits` writes, if it lies there.
fn amend(edits: &mut [Edit], edit: &Edit, candidate: &Candidate, map: &EditMap) -> bool {
    let amended = edits.iter_mut().find_map(|host| {
        let content = host.content()?;
        let written = map.forward(host.start());
        // An earlier follower may have moved the text within it.
        let is_intact = candidate.followers.is_empty() && !written.is_empty();
        if !is_intact || !written.contains_range(edit.range()) {
            return None;
        }
        let new = edit.content().unwrap_or_default().to_owned();
        let inner = replacement(new, edit.range() - written.start());
        *host = replacement(apply(content, &[&inner])?, host.range());
        Some(())
    });
    amended.is_some()
}

fn replacement(content: String, range: TextRange) -> Edit {
    if content.is_empty() {
        Edit::range_deletion(range)
    } else {
        Edit::range_replacement(content, range)
    }
}
