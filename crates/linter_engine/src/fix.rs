//! The fix loop: rounds of fixes until none is left, then one recheck of the result. All files take
//! each round together, since a fix can concern more than one.
//!
//! Where the recheck fails, the files at fault go back to the *checkpoint*, the last state that
//! passed, and take their rounds again, each tried against the files that failed.

mod blame;
mod choose;
mod draft;
mod drafts;
mod faults;
mod follow_up;
mod history;
mod layout;
mod lineage;
mod reach;
mod recheck;
mod rejection;
mod rewind;
mod trials;
mod words;

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use ruff_diagnostics::Applicability;
use ruff_linter::registry::Rule;
use rustc_hash::FxHashSet;

use self::choose::{Candidate, choose};
use self::draft::Draft;
use self::drafts::Drafts;
pub use self::lineage::{FixId, Lineage};
use self::recheck::Recheck;
use self::rejection::Rejection;
use crate::check::{Job, Task};
use crate::{Change, Finding, Problem, Progress, Report, Session, Severity, Trial, Verdict, write};

/// Which fixes to apply.
#[derive(Clone, Copy)]
pub struct FixRequest<'a> {
    /// The least that a fix must have: `Safe`, or `Unsafe` for both kinds.
    pub applicability: Applicability,
    pub filter: &'a (dyn Fn(&Finding) -> bool + Sync),
}

/// One run of the loop.
struct Run<'a> {
    session: &'a mut Session,
    drafts: Drafts,
    request: &'a FixRequest<'a>,
    progress: &'a dyn Progress,
}

pub(crate) fn fix_all(
    session: &mut Session,
    jobs: Vec<Arc<Job>>,
    request: &FixRequest<'_>,
    progress: &dyn Progress,
) -> Report {
    session.workspace.thaw();
    let mut run = Run {
        session,
        drafts: Drafts::new(jobs),
        request,
        progress,
    };
    let mut stale: BTreeSet<usize> = run.drafts.targets().collect();
    // Findings without a fix would be thrown away, unless they are kept from one check to the next.
    if !run.session.keeps_results() {
        let applicability = request.applicability;
        run.check(&stale, |draft| draft.first_task(applicability));
        stale.retain(|&file| run.drafts[file].has_open_comment());
        run.check(&stale, |_| Task::Everything);
        let candidates = run.candidates(&run.drafts.targets().collect());
        run.settle(candidates);
        stale = all_stale(&run.drafts);
    }
    loop {
        run.check(&stale, |_| Task::Everything);
        let (candidates, round) = (run.candidates(&stale), run.drafts.round);
        if !run.settle(candidates) {
            return finish(run.session, run.drafts);
        }
        stale = (run.drafts.stale_after_comments(round)).unwrap_or_else(|| all_stale(&run.drafts));
    }
}

/// Also the targets that no fix edited: fixes change the types and facts that they were judged by.
fn all_stale(drafts: &Drafts) -> BTreeSet<usize> {
    let is_stale = |&file: &usize| drafts[file].is_partial || drafts[file].job.database().is_some();
    drafts.targets().filter(is_stale).collect()
}

impl Run<'_> {
    /// Applies `candidates` and all fixes that follow, as far as the result passes the recheck.
    /// Returns whether any was tried, so that files must be checked again.
    fn settle(&mut self, candidates: Vec<Candidate>) -> bool {
        if candidates.is_empty() {
            return false;
        }
        self.drafts.set_checkpoint();
        let mut recheck = Recheck::new(self.progress);
        // A comment reaches few files, which are quickly found.
        if !candidates.iter().all(|it| it.is(Rule::UnusedNOQA)) {
            recheck.watch_inferred(&self.session.workspace, &mut self.drafts);
        }
        self.take_rounds(candidates, &mut recheck);
        loop {
            let (workspace, drafts) = (&mut self.session.workspace, &mut self.drafts);
            let gained = recheck.run(workspace, drafts);
            if gained.is_empty() {
                return true;
            }
            let mut rewound = rewind::until_clean(workspace, drafts, &mut recheck, gained);
            rewound.retain(|&file| drafts.is_target(file));
            let candidates = self.candidates(&rewound);
            self.take_rounds(candidates, &mut recheck);
        }
    }

    fn check(&mut self, files: &BTreeSet<usize>, task: impl Fn(&Draft) -> Task) {
        if files.is_empty() {
            return;
        }
        let drafts = &mut self.drafts;
        log::debug!("Round {}: checking {} files", drafts.round, files.len());
        let (jobs, tasks): (Vec<_>, Vec<_>) = (files.iter())
            .map(|&file| (drafts[file].job.clone(), task(&drafts[file])))
            .unzip();
        let stage = match drafts.round {
            1 => "Checking",
            _ => "Fixing",
        };
        let results = (self.session).run(&jobs, |index| tasks[index].clone(), stage, self.progress);
        for ((&file, checked), task) in files.iter().zip(results).zip(&tasks) {
            drafts[file].set_checked(checked, task);
        }
    }

    /// The fixes to try this round, from the findings of `files`.
    fn candidates(&mut self, files: &BTreeSet<usize>) -> Vec<Candidate> {
        let Self {
            session,
            drafts,
            request,
            ..
        } = self;
        let (mut offered, mut failed) = (Vec::new(), Vec::new());
        for &file in files {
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
        let chosen = choose(offered);
        log::debug!("Round {}: {} fixes to try", drafts.round, chosen.len());
        chosen
    }

    /// Applies `candidates`, and the fixes that follow, until none is left.
    fn take_rounds(&mut self, mut candidates: Vec<Candidate>, recheck: &mut Recheck<'_>) {
        let applicability = self.request.applicability;
        while !candidates.is_empty() {
            let has_edits = apply(self.session, &mut self.drafts, &candidates, recheck);
            let concerned = candidates
                .iter()
                .flat_map(|it| it.files().chain([it.owner]));
            let stale = concerned.filter(|&it| self.drafts.is_target(it)).collect();
            if has_edits {
                // Until the fixes run out, only the rules that had one to offer are run again.
                self.check(&stale, |draft| draft.next_task(applicability));
            }
            candidates = self.candidates(&stale);
            recheck.dismiss_witnesses(&self.drafts);
        }
    }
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
    let mut recheck = Recheck::new(&crate::NoProgress);
    apply(session, &mut drafts, &[candidate], &mut recheck);
    let gained = recheck.run(&mut session.workspace, &mut drafts);
    if let Some((path, faults)) = gained.first_key_value() {
        let rejection = faults[0].rejection(path, drafts.round);
        drafts[0].withhold(finding, rejection);
        drafts.rewind(&mut session.workspace, drafts.edited_since(0).collect());
    }
    drafts.restore(&mut session.workspace, |_| true);
    session.workspace.problems.append(&mut drafts.problems);
    let verdict = (drafts[0].rejections().next()).map(|rejection| rejection.verdict(session));
    Ok(match verdict {
        Some(verdict) => {
            let mut failed = finding.clone();
            failed.fail(Trial::Recheck, verdict.clone());
            session.remember([&failed]);
            Err(verdict)
        }
        None => Ok(drafts.changes()),
    })
}

/// One round: applies those of `candidates` that give no witness a fault. Returns whether there were any.
fn apply(
    session: &mut Session,
    drafts: &mut Drafts,
    candidates: &[Candidate],
    recheck: &mut Recheck<'_>,
) -> bool {
    drafts.note_imports(&session.workspace, candidates);
    let outcome = blame::sort_out(&mut session.workspace, drafts, candidates, recheck);
    recheck.explain(&outcome.gained);
    for (index, rejection) in outcome.rejected {
        let candidate = &candidates[index];
        if candidate.followers.is_empty() {
            drafts[candidate.owner].withhold(&candidate.finding, rejection);
        } else {
            drafts[candidate.owner].close_case(&candidate.finding);
        }
    }
    let accepted = outcome.accepted.iter().map(|&index| &candidates[index]);
    drafts.advance(session, &accepted.collect_vec(), outcome.edited);
    !outcome.accepted.is_empty()
}

fn finish(session: &mut Session, mut drafts: Drafts) -> Report {
    let mut problems = std::mem::take(&mut drafts.problems);
    problems.extend(drafts.iter().filter_map(|draft| draft.problem()));
    let problems = problems
        .into_iter()
        .unique_by(|it| (it.path.clone(), it.message.clone()))
        .collect_vec();

    drafts.restore(&mut session.workspace, |draft| !draft.is_changed());
    let fixed = drafts.iter().flat_map(|draft| &draft.fixed);
    let applied = fixed.filter_map(|fixed| fixed.id.clone()).collect();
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
    let restored = drafts.restore(&mut session.workspace, |draft| {
        doubtful.contains(draft.job.path())
    });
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
