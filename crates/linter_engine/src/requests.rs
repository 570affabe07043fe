//! The main work that a client asks of a session: to check, and to fix.

use std::sync::Arc;

use linter_config::Target;

use crate::check::{Job, Task};
use crate::fix::{self, FixRequest, Lineage};
use crate::remembered::Remembered;
use crate::session::Session;
use crate::{Change, Finding, Progress, Report, Verdict};

impl Session {
    /// Checks `targets`. A file is checked again only if something that it depends on has changed.
    pub fn check(&mut self, targets: &[Target], progress: &dyn Progress) -> anyhow::Result<Report> {
        let jobs = self.jobs(targets)?;
        Ok(self.report(&jobs, &Task::Everything, progress))
    }

    /// Like [`check`](Self::check) for a file that is being typed into, to show its findings at once.
    /// Functions that were clean are skipped on less than proof, so take no fix from it.
    pub fn check_after_keystroke(
        &mut self,
        target: &Target,
        progress: &dyn Progress,
    ) -> anyhow::Result<Report> {
        let jobs = self.jobs(std::slice::from_ref(target))?;
        let task = self.keystroke_task(&jobs);
        Ok(self.report(&jobs, &task, progress))
    }

    fn report(&mut self, jobs: &[Arc<Job>], task: &Task, progress: &dyn Progress) -> Report {
        let mut report = Report::default();
        let is_only_check = self.is_new && !self.options.incremental;
        let wave_size = is_only_check.then_some(self.options.wave_size);
        let task = |_| task.clone();
        for checked in self.run_in_waves(jobs, wave_size, task, "Checking", progress) {
            report.files.push(checked.report.sorted());
            report.problems.extend(checked.problem);
        }
        Remembered::read(self, jobs).apply(&mut report.files, &self.lineage);
        report.problems.splice(..0, self.workspace.take_problems());
        report
    }

    /// Applies fixes in memory until none is left, and reports what remains.
    ///
    /// The fixed text becomes the session's. Nothing is written.
    pub fn fix(
        &mut self,
        targets: &[Target],
        request: &FixRequest<'_>,
        progress: &dyn Progress,
    ) -> anyhow::Result<Report> {
        let jobs = self.jobs(targets)?;
        let remembered = Remembered::read(self, &jobs);
        self.keeps_lineage |= remembered.has_command_verdicts();
        let lineage = Arc::clone(&self.lineage);
        let request = FixRequest {
            filter: &|finding| (request.filter)(finding) && !remembered.forbids(finding, &lineage),
            ..*request
        };
        let mut report = fix::fix_all(self, jobs, &request, progress);
        remembered.apply(&mut report.files, &lineage);
        report.problems.splice(..0, self.workspace.take_problems());
        Ok(report)
    }

    /// From now on a report names the fixes that were applied, for a caller that will judge them
    /// all afresh. So no earlier run's verdict counts any more.
    pub fn trace_fixes(&mut self) -> Arc<Lineage> {
        (self.traces_fixes, self.keeps_lineage) = (true, true);
        self.options.recalls = false;
        Arc::clone(&self.lineage)
    }

    /// What the fix of `finding` would change, or why the recheck withholds it.
    ///
    /// The session's text stays as it is.
    pub fn try_fix(&mut self, finding: &Finding) -> anyhow::Result<Result<Vec<Change>, Verdict>> {
        let job = self.job_at(&finding.path)?;
        fix::try_one(self, job, finding)
    }
}
