//! One pass over some files: what the cache has, and then the rest in waves.

use std::sync::Arc;

use itertools::Itertools;
use linter_source::Db;
use ruff_db::system::SystemPath;

use crate::cache::{self, Cache, Cached};
use crate::check::{Checked, Job, Task};
use crate::head_start::HeadStart;
use crate::report::Progress;
use crate::workspace::Workspace;
use crate::{waves, workers};

pub(crate) struct Pass<'a> {
    pub(crate) jobs: &'a [Arc<Job>],
    /// With one, each wave gets frozen databases of its own.
    pub(crate) wave_size: Option<u64>,
    pub(crate) uses_cache: bool,
    pub(crate) progress: &'a dyn Progress,
}

impl Pass<'_> {
    /// The result of each job, in their order. `task` is given a position among the jobs.
    pub(crate) fn run(
        &self,
        workspace: &mut Workspace,
        task: impl Fn(usize) -> Task,
    ) -> Vec<Checked> {
        let Self { jobs, progress, .. } = *self;
        let has_type_checks = jobs.iter().any(|job| job.has_type_checks());
        if self.wave_size.is_some() {
            workspace.freeze(has_type_checks);
        }
        let mut head_start = match jobs {
            [_] if matches!(task(0), Task::Keystroke(last) if last.is_known()) => None,
            [job] if !self.uses_cache || cache::is_newer(job) => HeadStart::begin(job, workspace),
            _ => None,
        };
        let mut cache = self.uses_cache.then(|| Cache::open(jobs, workspace));
        head_start.iter().for_each(HeadStart::allow_searches);
        let (mut done, mut pending) = (Vec::new(), Vec::new());
        match &cache {
            Some(cache) => self.sort_out(cache, workspace, &mut done, &mut pending),
            None => pending.extend((0..jobs.len()).map(|index| (index, task(index)))),
        }

        let overlay = &workspace.overlay.clone();
        for (number, wave) in self.waves(&pending, workspace).into_iter().enumerate() {
            if number > 0 {
                workspace.freeze(has_type_checks);
            }
            let results = workers::map(workspace, &wave, |databases, (index, task)| {
                let checked = jobs[*index].check(databases, overlay, task.clone());
                progress.advance();
                checked
            });
            // The cache must learn all that the database has read.
            drop(head_start.take());
            let results = wave.iter().zip(results).map(|(&&(index, _), result)| {
                let crashed = |panic: String| Checked::crashed(jobs[index].path(), &panic);
                (index, result.unwrap_or_else(crashed))
            });
            let mut results = results.collect_vec();
            if let Some(cache) = &mut cache {
                cache.add(jobs, &mut results, workspace);
            }
            done.extend(results);
        }
        drop(head_start);
        if let Some(cache) = cache {
            cache.save(workspace);
        }
        done.sort_unstable_by_key(|(index, _)| *index);
        done.into_iter().map(|(_, checked)| checked).collect()
    }

    /// Tells the jobs whose results the cache has from those that are left.
    fn sort_out(
        &self,
        cache: &Cache,
        workspace: &Workspace,
        done: &mut Vec<(usize, Checked)>,
        pending: &mut Vec<(usize, Task)>,
    ) {
        let (jobs, overlay) = (
            self.jobs.iter().enumerate().collect_vec(),
            &workspace.overlay,
        );
        let found = workers::map(workspace, &jobs, |_, (index, job)| {
            cache.get(*index, job, overlay)
        });
        for (index, cached) in found.into_iter().enumerate() {
            match cached.inspect_err(|panic| log::warn!("Reading a cached result {panic}")) {
                Ok(Cached::Whole(report)) => {
                    self.progress.advance();
                    done.push((index, report.into()));
                }
                Ok(Cached::BeyondRuff(findings)) => {
                    pending.push((index, Task::RuffAgain(findings)))
                }
                Ok(Cached::Nothing) | Err(_) => pending.push((index, Task::ToCache)),
            }
        }
    }

    fn waves<'t>(
        &self,
        pending: &'t [(usize, Task)],
        workspace: &Workspace,
    ) -> Vec<Vec<&'t (usize, Task)>> {
        let job = |position: usize| &self.jobs[pending[position].0];
        let sizes = (0..pending.len())
            .map(|position| job(position).path().metadata().map_or(0, |file| file.len()));
        let cluster = |position| {
            let (job, databases) = (job(position), &workspace.databases);
            databases[job.database()?]
                .clusters()
                .first_file(SystemPath::from_std_path(job.path())?)
        };
        let waves = waves::plan(&sizes.collect_vec(), cluster, self.wave_size);
        log::debug!(
            "Files in each wave: {:?}",
            waves.iter().map(Vec::len).collect_vec()
        );
        (waves.into_iter().map(|wave| {
            wave.into_iter()
                .map(|position| &pending[position])
                .collect()
        }))
        .collect()
    }
}
