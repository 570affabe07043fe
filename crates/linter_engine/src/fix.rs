//! The fix loop: in each round, check, choose fixes that fit together, recheck them, and apply
//! those that pass. All files take each round together, since a fix can concern more than one.

mod choose;
mod draft;
mod drafts;
mod faults;
mod follow_up;
mod layout;
mod lineage;
mod outcome;
mod recheck;
mod trials;

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use ruff_diagnostics::Applicability;
use rustc_hash::FxHashSet;

use self::choose::{Candidate, choose};
use self::drafts::Drafts;
pub use self::lineage::{FixId, Lineage};
use self::outcome::Rejection;
use self::recheck::recheck;
use crate::check::{Job, Task};
use crate::{Change, Finding, Problem, Progress, Report, Session, Severity, Trial, Verdict, write};

/// As in Ruff. Fixes that undo each other are noticed sooner, when a text comes back.
const MAX_ROUNDS: usize = 100;

/// Which fixes to apply.
#[derive(Clone, Copy)]
pub struct FixRequest<'a> {
    /// The least that a fix must have: `Safe`, or `Unsafe` for both kinds.
    pub applicability: Applicability,
    pub filter: &'a (dyn Fn(&Finding) -> bool + Sync),
}

pub(crate) fn fix_all(
    session: &mut Session,
    jobs: Vec<Arc<Job>>,
    request: &FixRequest<'_>,
    progress: &dyn Progress,
) -> Report {
    session.workspace.thaw();
    let mut drafts = Drafts::new(jobs);
    let mut stale: BTreeSet<usize> = drafts.targets().collect();
    let mut all_current = true;
    let mut has_edits = true;
    for round in 1.. {
        // A round in which every fix was withheld leaves the findings as they are.
        let unchecked = stale.iter().filter(|_| has_edits).copied().collect_vec();
        let jobs = unchecked
            .iter()
            .map(|&file| drafts[file].job.clone())
            .collect_vec();
        let stage = if round == 1 { "Checking" } else { "Fixing" };
        // Until the fixes run out, only the rules that had one to offer are run again.
        let tasks = unchecked
            .iter()
            .map(|&file| match all_current {
                true => Task::Everything,
                false => drafts[file].next_task(request.applicability),
            })
            .collect_vec();
        let results = session.run(&jobs, |index| tasks[index].clone(), stage, progress);
        for (&file, checked) in unchecked.iter().zip(results) {
            drafts[file].set_checked(checked);
        }
        let candidates = candidates(session, &mut drafts, &stale, request);
        log::debug!(
            "Round {round}: {} files checked, {} fixes to try",
            unchecked.len(),
            candidates.len()
        );
        if !candidates.is_empty() {
            (stale, has_edits) = settle(session, &mut drafts, &candidates, progress);
            all_current &= !has_edits;
        } else if all_current {
            break;
        } else {
            // Also those that no fix edited: fixes change the types and facts that they were judged by.
            stale = drafts
                .targets()
                .filter(|&file| drafts[file].job.database().is_some())
                .collect();
            (all_current, has_edits) = (true, true);
        }
    }
    finish(session, drafts)
}

pub(crate) fn try_one(
    session: &mut Session,
    job: Arc<Job>,
    finding: &Finding,
) -> anyhow::Result<Result<Vec<Change>, Verdict>> {
    session.workspace.thaw();
    let mut drafts = Drafts::new(vec![job]);
    let candidate = match drafts.candidate(session, 0, finding) {
        Ok(candidate) => candidate,
        Err(reason) => return Ok(Err(Verdict::withhold(reason, None))),
    };
    let outcome = recheck(
        &mut session.workspace,
        &drafts,
        std::slice::from_ref(&candidate),
        &crate::NoProgress,
    );
    drafts.problems.extend(outcome.problems);
    for (file, edited) in outcome.edited {
        drafts.advance(file, edited, &[&candidate]);
    }
    drafts.restore(&mut session.workspace, |_| true);
    session.workspace.problems.append(&mut drafts.problems);
    Ok(match outcome.rejected.into_iter().next() {
        Some((_, rejection)) => {
            let verdict = rejection.verdict(session);
            let mut failed = finding.clone();
            failed.fail(Trial::Recheck, verdict.clone());
            session.remember([&failed]);
            Err(verdict)
        }
        None => Ok(drafts.changes()),
    })
}

/// The fixes to try this round, from the findings of the `stale` files.
fn candidates(
    session: &mut Session,
    drafts: &mut Drafts,
    stale: &BTreeSet<usize>,
    request: &FixRequest<'_>,
) -> Vec<Candidate> {
    let (mut offered, mut failed) = (Vec::new(), Vec::new());
    for &file in stale {
        let draft = &drafts[file];
        let wanted = draft.findings().iter().filter(|finding| {
            finding.diagnostic.has_applicable_fix(request.applicability)
                && (draft.is_fixable(finding) || draft.may_be_mended(finding))
                && (request.filter)(finding)
        });
        for finding in wanted.cloned().collect_vec() {
            match drafts.candidate(session, file, &finding) {
                Ok(candidate) if drafts[file].may_be_mended(&finding) => failed.push(candidate),
                Ok(candidate) => offered.push(candidate),
                Err(reason) => drafts[file].withhold(&finding, Rejection::because(reason)),
            }
        }
    }
    offered.extend(follow_up::extend(
        session,
        drafts,
        failed,
        request.applicability,
        request.filter,
    ));
    choose(offered)
}

/// Applies those of `candidates` that pass the recheck. Returns the files to look at again, and
/// whether any was edited.
fn settle(
    session: &mut Session,
    drafts: &mut Drafts,
    candidates: &[Candidate],
    progress: &dyn Progress,
) -> (BTreeSet<usize>, bool) {
    let outcome = recheck(&mut session.workspace, drafts, candidates, progress);
    drafts.problems.extend(outcome.problems);
    drafts.over_budget.extend(outcome.over_budget);
    for (path, faults) in outcome.faults {
        match faults {
            Some(faults) => drafts.faults.insert(path, faults),
            None => drafts.faults.remove(&path),
        };
    }
    for (index, rejection) in outcome.rejected {
        let candidate = &candidates[index];
        if candidate.followers.is_empty() {
            drafts[candidate.owner].withhold(&candidate.finding, rejection);
        } else {
            drafts[candidate.owner].close_case(&candidate.finding);
        }
    }
    let accepted = outcome
        .accepted
        .iter()
        .map(|&index| &candidates[index])
        .collect_vec();
    for candidate in &accepted {
        drafts[candidate.owner].count(candidate);
        if session.traces_fixes {
            let ids = candidate
                .findings()
                .filter_map(|it| session.lineage.identify(it));
            drafts.applied.extend(ids);
        }
    }
    let by_file = accepted
        .iter()
        .flat_map(|&it| it.files().map(move |file| (file, it)))
        .into_group_map();
    let has_edits = !outcome.edited.is_empty();
    for (file, edited) in outcome.edited {
        let applied = by_file.get(&file).map_or(&[][..], Vec::as_slice);
        if let Some(before) = drafts[file].document().filter(|_| session.keeps_lineage) {
            let (path, after) = (drafts[file].job.path(), edited.document.text());
            session
                .lineage
                .record(path, before.text(), after, &edited.map);
        }
        let is_new = drafts.advance(file, edited, applied);
        if !is_new || drafts[file].rounds() >= MAX_ROUNDS {
            drafts[file].give_up();
        }
    }
    drafts.end_round();
    let concerned = candidates
        .iter()
        .flat_map(|it| it.files().chain([it.owner]));
    let stale = concerned.filter(|&file| drafts.is_target(file));
    (stale.collect(), has_edits)
}

fn finish(session: &mut Session, mut drafts: Drafts) -> Report {
    let mut problems = std::mem::take(&mut drafts.problems);
    problems.extend(drafts.iter().filter_map(|draft| draft.problem()));
    let problems = problems
        .into_iter()
        .unique_by(|it| (it.path.clone(), it.message.clone()))
        .collect_vec();

    let applied = std::mem::take(&mut drafts.applied);
    let changes = drafts.changes();
    let crashes = problems
        .iter()
        .filter(|it: &&Problem| it.severity == Severity::Crash);
    let mut doubtful: FxHashSet<_> = crashes.filter_map(|it| it.path.as_deref()).collect();
    doubtful.retain(|path| changes.iter().any(|change| change.path == *path));
    if doubtful.is_empty() {
        return Report {
            changes,
            files: drafts.into_reports(session),
            problems,
            applied,
        };
    }

    // Nothing is known of what a file that crashed the linter has become.
    write::add_dependents(&changes, &mut doubtful);
    let restored = drafts.restore(&mut session.workspace, |path| doubtful.contains(path));
    let jobs = restored
        .iter()
        .map(|&file| drafts[file].job.clone())
        .collect_vec();
    for (file, checked) in restored.into_iter().zip(session.run(
        &jobs,
        |_| Task::Everything,
        "Checking",
        &crate::NoProgress,
    )) {
        drafts[file].start_over(checked);
    }

    Report {
        changes: drafts.changes(),
        files: drafts.into_reports(session),
        problems,
        applied,
    }
}
