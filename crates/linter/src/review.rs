//! `--interactive`: offers each fix, and writes it at once if it is accepted.

mod editor;
mod keys;
mod queue;
mod screen;
mod skipped;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::slice;
use std::time::Instant;

use anyhow::ensure;
use linter_config::RuleId;
use linter_engine::{Change, FileReport, Finding};
use ruff_linter::SuppressionKind;

use self::keys::Answer;
use self::queue::{Offer, Queue};
use self::screen::Position;
use self::skipped::Skipped;
use crate::commit::{self, Committer, Work};
use crate::job::{Job, every, undoing};
use crate::output::{Printer, location, sentence};

/// Holds the review, and reports what remains after it.
pub(crate) fn run(job: &mut Job<'_>, printer: &Printer<'_>) -> anyhow::Result<Vec<FileReport>> {
    let (committer, order) = job
        .args
        .fixing
        .commit
        .then(|| Committer::new(job))
        .transpose()?
        .unzip();
    keys::handle_interrupts()?;
    let mut review = Review {
        job,
        printer,
        committer,
        queue: Queue::new(order.unwrap_or_default()),
        steps: Vec::new(),
        committed: 0,
        rule: None,
    };
    while let Some((offer, changes)) = review.next_proposal()? {
        if !review.ask(&offer, changes)? {
            break;
        }
    }
    review.commit()?;
    let mut files = review.job.check(every)?.files;
    for step in &review.steps {
        for (path, count) in &step.fixed {
            commit::credit(&mut files, path, step.rule, *count);
        }
    }
    screen::notice("")?;
    Ok(files)
}

struct Review<'a, 'job> {
    job: &'a mut Job<'job>,
    printer: &'a Printer<'a>,
    committer: Option<Committer>,
    queue: Queue,
    steps: Vec<Step>,
    /// How many of the steps are in commits, and so past undoing.
    committed: usize,
    /// The rule under review.
    rule: Option<RuleId>,
}

/// What one answer did.
struct Step {
    rule: RuleId,
    answer: Answer,
    /// Each is one write.
    writes: Vec<Vec<Change>>,
    /// How many findings it fixed in each file.
    fixed: Vec<(PathBuf, usize)>,
    /// How many findings it settled, one way or another.
    settled: usize,
    /// The files whose fixes it took out of the queue without changing them.
    passed_over: BTreeSet<PathBuf>,
    skipped_before: Skipped,
}

impl Step {
    fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.writes
            .iter()
            .flatten()
            .map(|change| change.path.clone())
    }
}

impl Review<'_, '_> {
    /// The next fix that passes the recheck, and what it would write.
    fn next_proposal(&mut self) -> anyhow::Result<Option<(Offer, Vec<Change>)>> {
        while let Some(offer) = self.queue.next(self.job, self.rule)? {
            if self.rule.replace(offer.rule) != Some(offer.rule) {
                self.commit()?;
            } else if let Some(changes) = self.rechecked(&offer)? {
                return Ok(Some((offer, changes)));
            }
        }
        Ok(None)
    }

    fn rechecked(&mut self, offer: &Offer) -> anyhow::Result<Option<Vec<Change>>> {
        match self.job.session.try_fix(&offer.finding)? {
            Ok(changes) if !changes.is_empty() => return Ok(Some(changes)),
            Ok(_) => {}
            Err(verdict) => {
                let place = location(&offer.finding, offer.notebook.as_deref());
                let code = offer.finding.diagnostic.secondary_code_or_id();
                screen::notice(&format!("{place}: {code} {}", sentence(&verdict)))?;
            }
        }
        self.queue.skip(offer);
        Ok(None)
    }

    /// Shows a fix, and acts on the answer. Returns whether to go on.
    fn ask(&mut self, offer: &Offer, changes: Vec<Change>) -> anyhow::Result<bool> {
        let settled: usize = self.steps.iter().map(|step| step.settled).sum();
        let position = Position {
            number: settled + 1,
            total: settled + self.queue.len(),
            of_rule: self.queue.of_rule(offer.rule).count(),
        };
        screen::proposal(self.printer, offer, &changes, position)?;
        loop {
            screen::prompt()?;
            let answer = keys::read()?;
            self.job.waiting_since = Instant::now();
            screen::echo(answer)?;
            let result = match answer {
                Answer::Quit => return Ok(false),
                Answer::Help => {
                    screen::help()?;
                    continue;
                }
                Answer::Undo => self.undo(),
                _ => self.take_step(answer, offer, changes),
            };
            // Nothing is lost by a step that fails, so the user may try another.
            if let Err(error) = result {
                screen::notice(&format!("Not done: {error:#}"))?;
            }
            return Ok(true);
        }
    }

    fn take_step(
        &mut self,
        answer: Answer,
        offer: &Offer,
        changes: Vec<Change>,
    ) -> anyhow::Result<()> {
        let Offer { rule, finding, .. } = offer;
        let mut step = Step {
            rule: *rule,
            answer,
            writes: Vec::new(),
            fixed: Vec::new(),
            settled: 0,
            passed_over: BTreeSet::from([finding.path.clone()]),
            skipped_before: self.queue.skipped.clone(),
        };
        let before = self.queue.of_rule(*rule).count();
        let result = match answer {
            Answer::Apply => self.apply(&mut step, finding, changes),
            Answer::ApplyRule => self.apply_rule(&mut step),
            Answer::Suppress => self.suppress(&mut step, finding),
            Answer::Edit => self.edit(&mut step, offer),
            Answer::SkipRule => {
                step.passed_over
                    .extend(self.queue.of_rule(*rule).map(|it| it.path.clone()));
                self.queue.skip_rule(*rule);
                Ok(())
            }
            _ => {
                self.queue.skip(offer);
                Ok(())
            }
        };
        step.settled = before.saturating_sub(self.queue.of_rule(*rule).count());
        if step.settled > 0 || !step.writes.is_empty() {
            self.steps.push(step);
        }
        result
    }

    fn apply(
        &mut self,
        step: &mut Step,
        finding: &Finding,
        changes: Vec<Change>,
    ) -> anyhow::Result<()> {
        // One fix can settle several findings, as when it removes two names from an import.
        let before = self.queue.of_rule(step.rule).count();
        self.write(step, changes)?;
        let settled = before.saturating_sub(self.queue.of_rule(step.rule).count());
        step.fixed.push((finding.path.clone(), settled.max(1)));
        Ok(())
    }

    fn apply_rule(&mut self, step: &mut Step) -> anyhow::Result<()> {
        let rule = step.rule;
        // Files in which nothing was skipped are fixed together, with one recheck.
        let paths = self.queue.of_rule(rule).map(|finding| &*finding.path);
        let whole: BTreeSet<_> = paths
            .filter(|path| !self.queue.skipped.has_any(path, rule))
            .collect();
        let report = self
            .job
            .fix(|path| whole.contains(path), |it| it.rule == Some(rule))?;
        self.job.revert(&report.changes);
        self.write(step, report.changes)?;
        let counts = report
            .files
            .into_iter()
            .filter_map(|it| Some((it.path, *it.fixed.get(&rule)?)));
        step.fixed.extend(counts);

        for _ in 0..self.queue.of_rule(rule).count() {
            let next = self.queue.next(self.job, Some(rule))?;
            let Some(offer) = next.filter(|offer| offer.rule == rule) else {
                break;
            };
            step.passed_over.insert(offer.finding.path.clone());
            if let Some(changes) = self.rechecked(&offer)? {
                self.apply(step, &offer.finding, changes)?;
            }
        }
        Ok(())
    }

    fn suppress(&mut self, step: &mut Step, finding: &Finding) -> anyhow::Result<()> {
        let (session, path) = (&mut self.job.session, &finding.path);
        let edits =
            session.suppression_edits(path, slice::from_ref(finding), SuppressionKind::Noqa, "")?;
        ensure!(!edits.is_empty(), "no comment can suppress this finding");
        let change = session.edit(path, &edits)?;
        self.write(step, vec![change])
    }

    fn edit(&mut self, step: &mut Step, offer: &Offer) -> anyhow::Result<()> {
        let finding = &offer.finding;
        self.ensure_committable([finding.path.as_path()])?;
        // A position in a notebook's code is none in its file.
        let start = finding
            .diagnostic
            .ruff_start_location()
            .filter(|_| offer.notebook.is_none());
        let line = start.unwrap_or_default().line.get();
        let mut result = Ok(());
        let change = self.job.session.observe(&finding.path, || {
            result = keys::ignoring_interrupts(|| editor::open(&finding.path, line));
        });
        // Other files may have been edited too.
        let checked = self
            .job
            .targets()
            .iter()
            .map(|it| it.path.clone())
            .collect::<Vec<_>>();
        self.job.session.refresh(&checked);
        self.queue.changed(self.job, &step.passed_over)?;
        step.writes.extend(change?.map(|change| vec![change]));
        result
    }

    fn write(&mut self, step: &mut Step, mut changes: Vec<Change>) -> anyhow::Result<()> {
        self.ensure_committable(changes.iter().map(|change| change.path.as_path()))?;
        let unwritten = self.write_and_check(&changes)?;
        changes.retain(|change| !unwritten.contains(&change.path));
        step.writes.extend((!changes.is_empty()).then_some(changes));
        ensure!(unwritten.is_empty(), "a file could not be written");
        Ok(())
    }

    /// Returns the files that could not be written.
    fn write_and_check(&mut self, changes: &[Change]) -> anyhow::Result<BTreeSet<PathBuf>> {
        let unwritten = {
            let _whole = keys::defer_interrupts();
            self.job.write(changes)
        };
        self.queue.changed(
            self.job,
            &changes.iter().map(|it| it.path.clone()).collect(),
        )?;
        Ok(unwritten.into_iter().collect())
    }

    fn undo(&mut self) -> anyhow::Result<()> {
        ensure!(!self.steps.is_empty(), "there is nothing to undo");
        ensure!(
            self.steps.len() > self.committed,
            "the last step is committed; undo it with git"
        );
        let Some(mut step) = self.steps.pop() else {
            return Ok(());
        };
        while let Some(changes) = step.writes.pop() {
            if !self.write_and_check(&undoing(&changes))?.is_empty() {
                step.writes.push(changes);
                self.steps.push(step);
                anyhow::bail!("a file could not be put back");
            }
        }
        self.rule = Some(step.rule);
        self.queue.skipped = step.skipped_before;
        self.queue.changed(self.job, &step.passed_over)
    }

    fn ensure_committable<'p>(
        &self,
        paths: impl IntoIterator<Item = &'p std::path::Path>,
    ) -> anyhow::Result<()> {
        self.committer
            .as_ref()
            .map_or(Ok(()), |committer| committer.ensure_clean(paths))
    }

    /// Commits what was written since the last commit, which is all of one rule.
    fn commit(&mut self) -> anyhow::Result<()> {
        let steps = self
            .steps
            .iter()
            .skip(self.committed)
            .filter(|step| !step.writes.is_empty());
        let (Some(committer), Some(first)) = (&mut self.committer, steps.clone().next()) else {
            return Ok(());
        };
        let mut work = Work::default();
        for step in steps {
            work.paths.extend(step.paths());
            work.fixed += step.fixed.iter().map(|(_, count)| count).sum::<usize>();
            work.suppressed += usize::from(step.answer == Answer::Suppress);
            work.edited += usize::from(step.answer == Answer::Edit);
        }
        committer.commit(self.job.rules, first.rule, &work)?;
        self.committed = self.steps.len();
        // A hook may have rewritten them.
        self.job
            .session
            .refresh(&work.paths.iter().cloned().collect::<Vec<_>>());
        self.queue.changed(self.job, &work.paths)
    }
}
