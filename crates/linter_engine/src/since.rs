//! The findings that an earlier state of the files had, under today's settings.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use linter_config::{RuleId, Target};
use linter_source::Db;
use linter_source::source::Overlay;
use ruff_linter::registry::Rule;
use rustc_hash::FxHashMap;

use crate::baseline::Entry;
use crate::baseline::entries::{LastParsed, entry, take};
use crate::cache::Cache;
use crate::check::Task;
use crate::{FileReport, Finding, Problem, Progress, Session};

/// How the files were, as far as they differ from those on disk.
#[derive(Default)]
pub struct Past {
    /// Their content, or `None` for those that did not exist.
    pub files: FxHashMap<PathBuf, Option<Arc<[u8]>>>,
    /// The old path of each file that was renamed, by its new one.
    pub renamed: FxHashMap<PathBuf, PathBuf>,
}

/// The findings of a [`Past`], each under the path that its file has now.
#[derive(Default)]
pub struct EarlierFindings {
    files: FxHashMap<PathBuf, Earlier>,
    last_parsed: LastParsed,
}

struct Earlier {
    report: FileReport,
    /// Those of its findings and of the dropped ones, each sorted. Most files never need them.
    entries: OnceLock<[Vec<Entry>; 2]>,
}

impl Session {
    /// What `targets` had in the `past`. The session must be new, and is of no further use.
    ///
    /// With the cache, only the files that the differences can reach are checked as they were.
    pub fn earlier_findings(
        mut self,
        targets: &[Target],
        past: &Past,
        progress: &dyn Progress,
    ) -> anyhow::Result<(EarlierFindings, Vec<Problem>)> {
        let mut reports = Vec::new();
        let mut pending = (targets.iter().map(|target| (target, Task::Everything))).collect_vec();
        let uses_cache = self.uses_cache();
        let now = uses_cache
            .then(|| self.check(targets, progress))
            .transpose()?;
        let jobs = self.jobs(targets)?;
        // Git lists the packages of an environment that it was not told to ignore.
        let databases = &self.workspace.databases;
        let mut files = past.files.clone();
        files.retain(|path, _| {
            self.known_job(path).is_some() || databases.iter().any(|db| db.project().owns(path))
        });
        let mut then = self.in_the_past(Overlay::of_past(&files))?;
        if let Some(now) = now {
            let mut cache = Cache::open(&jobs, &self.workspace);
            cache.forget_differences(&self.workspace, &then.workspace, files.keys());
            let is_same = |index: usize| {
                let path = &targets[index].path;
                !past.files.contains_key(path) && cache.has(index, &jobs[index])
            };
            pending.clear();
            for (index, file) in now.files.into_iter().enumerate() {
                if is_same(index) {
                    reports.push(file);
                } else if !file.findings.is_empty() || !file.dropped.is_empty() {
                    pending.push((&targets[index], task_to_find(&file)));
                }
            }
        }
        drop(self);

        pending.retain(|(target, _)| {
            let is_new = past.files.get(&target.path).is_some_and(Option::is_none);
            !is_new || past.renamed.contains_key(&target.path)
        });
        log::debug!("Checking {} files as they were", pending.len());
        let as_then = pending
            .iter()
            .map(|&(target, _)| match past.renamed.get(&target.path) {
                Some(old) => then.resolver.target(old),
                None => Ok(target.clone()),
            });
        let jobs = then.jobs(&as_then.collect::<Result<Vec<_>, _>>()?)?;
        let (wave_size, task) = (then.options.wave_size, |index: usize| {
            pending[index].1.clone()
        });
        let results = then.run_in_waves(&jobs, Some(wave_size), task, "Comparing", progress);
        let mut problems = Vec::new();
        for ((target, _), checked) in pending.iter().zip(results) {
            let path = target.path.clone();
            reports.push(FileReport {
                path,
                ..checked.report.sorted()
            });
            problems.extend(checked.problem);
        }
        let files = reports.into_iter().map(|report| {
            let entries = OnceLock::new();
            (report.path.clone(), Earlier { report, entries })
        });
        let earlier = EarlierFindings {
            files: files.collect(),
            ..EarlierFindings::default()
        };
        Ok((earlier, problems))
    }
}

/// The least work that shows whether the findings of `file` were there before.
fn task_to_find(file: &FileReport) -> Task {
    let rules = || file.findings.iter().filter_map(|finding| finding.rule);
    // Whether a comment is unused depends on all other rules.
    if rules().contains(&RuleId::Ruff(Rule::UnusedNOQA)) {
        return Task::Everything;
    }
    let extra = rules().filter_map(|rule| match rule {
        RuleId::Extra(index) => Some(index),
        RuleId::Ruff(_) => None,
    });
    Task::Presence(extra.sorted().dedup().collect())
}

impl EarlierFindings {
    /// Lets `change` take findings out of each file.
    pub fn for_each_file(&mut self, change: impl Fn(&mut FileReport)) {
        for earlier in self.files.values_mut() {
            change(&mut earlier.report);
            earlier.entries.take();
        }
    }

    /// Whether there was a finding like this one, however many there are now.
    pub fn knows(&self, finding: &Finding) -> bool {
        let Some([known, _]) = self.entries(&finding.path) else {
            return false;
        };
        (self.last_parsed.entry(finding)).is_some_and(|entry| known.binary_search(&entry).is_ok())
    }

    /// Takes the findings that it had out of `file`, and returns how many.
    pub fn hide(&self, file: &mut FileReport) -> usize {
        let Some(Earlier { report, .. }) = self.files.get(&file.path) else {
            return 0;
        };
        let count = file.findings.len();
        let lists = [
            (&mut file.findings, &report.findings),
            (&mut file.dropped, &report.dropped),
        ];
        let mut parsed = None;
        for (list, (now, then)) in lists.into_iter().enumerate() {
            if now.iter().map(place).eq(then.iter().map(place)) && has_same_text(now, then) {
                now.clear();
            } else if let Some(entries) = self.entries(&file.path) {
                let mut known = entries[list].iter().collect_vec();
                now.retain(|it| !entry(it, &mut parsed).is_some_and(|it| take(&mut known, &it)));
            }
        }
        count - file.findings.len()
    }

    fn entries(&self, path: &Path) -> Option<&[Vec<Entry>; 2]> {
        let Earlier { report, entries } = self.files.get(path)?;
        Some(entries.get_or_init(|| {
            let mut parsed = None;
            [&report.findings, &report.dropped].map(|findings| {
                let each = findings.iter().filter_map(|it| entry(it, &mut parsed));
                each.sorted().collect()
            })
        }))
    }
}

fn place(finding: &Finding) -> impl PartialEq {
    (finding.rule, finding.diagnostic.range())
}

fn has_same_text(now: &[Finding], then: &[Finding]) -> bool {
    let [now, then] = [now, then].map(|findings| {
        let source = findings.first()?.diagnostic.ruff_source_file()?;
        Some(source.source_text())
    });
    now == then
}
