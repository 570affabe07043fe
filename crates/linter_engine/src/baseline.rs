//! Baselines: findings that a team has accepted for now, and that are no longer reported.

mod fingerprint;
mod format;
mod unjudged;

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, slice};

use anyhow::{Context, bail};
use itertools::Itertools;
use linter_config::{RuleId, Target};
use ruff_linter::registry::Rule;
use rustc_hash::FxHashMap;

use self::fingerprint::{Fingerprint, Fingerprinter};
use self::format::{Entry, Files};
use self::unjudged::Unmatched;
use crate::workspace::Workspace;
use crate::{FileReport, Finding, Session, workers};

/// The baselines that the settings of some files name.
#[derive(Default)]
pub struct Baselines {
    by_path: BTreeMap<PathBuf, Files>,
    /// Each checked file's baseline, and its name there.
    homes: FxHashMap<PathBuf, (PathBuf, String)>,
    /// For [`knows`](Self::knows), which is asked about one file after another.
    last_parsed: Mutex<Option<Fingerprinter>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct BaselineTally {
    pub hidden: usize,
    /// Entries whose finding is gone.
    pub stale: usize,
}

/// What a run looked at. It knows nothing of the other entries, so it leaves them alone.
pub struct Coverage<'a> {
    /// The files and folders that it was given, as absolute paths.
    pub roots: &'a [PathBuf],
    /// Whether it looked in this file for the rule with this code.
    pub ran: &'a dyn Fn(&Path, &str) -> bool,
    /// The session that checked the files, which knows where a rule lacked types.
    pub session: &'a Session,
}

impl Baselines {
    /// Fails if a baseline is missing, damaged, or of a newer format.
    pub fn load(targets: &[Target]) -> anyhow::Result<Self> {
        Self::load_or(targets, || {
            bail!("it does not exist. Create it with `--update-baseline`")
        })
    }

    /// Like [`load`](Self::load), but a missing baseline is an empty one.
    pub fn load_to_update(targets: &[Target]) -> anyhow::Result<Self> {
        Self::load_or(targets, || Ok(Files::new()))
    }

    fn load_or(
        targets: &[Target],
        if_missing: fn() -> anyhow::Result<Files>,
    ) -> anyhow::Result<Self> {
        let mut baselines = Self::default();
        for target in targets {
            let Some(path) = &target.settings.baseline else {
                continue;
            };
            let cannot = || format!("cannot use the baseline `{}`", path.display());
            if !baselines.by_path.contains_key(path) {
                let files = match fs::read(path) {
                    Ok(bytes) => format::parse(&bytes),
                    Err(error) if error.kind() == ErrorKind::NotFound => if_missing(),
                    Err(error) => Err(error.into()),
                };
                baselines
                    .by_path
                    .insert(path.clone(), files.with_context(cannot)?);
            }
            let name = name_in(path, &target.path).with_context(cannot)?;
            baselines
                .homes
                .insert(target.path.clone(), (path.clone(), name));
        }
        Ok(baselines)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.by_path.keys().map(PathBuf::as_path)
    }

    /// Whether a finding like this one is recorded, however many there are now.
    pub fn knows(&self, finding: &Finding) -> bool {
        let recorded = self.recorded(&finding.path);
        let code = finding.diagnostic.secondary_code_or_id();
        let mut last = self
            .last_parsed
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        recorded.iter().any(|entry| entry.rule == code)
            && entry(finding, &mut last).is_some_and(|entry| recorded.binary_search(&entry).is_ok())
    }

    /// Takes the recorded findings out of `file`.
    pub fn hide(&self, file: &mut FileReport) {
        self.remove_recorded(slice::from_mut(file));
    }

    /// Returns how many findings it removed, and for each file the entries that none matched.
    fn remove_recorded(&self, files: &mut [FileReport]) -> (usize, Vec<Vec<&Entry>>) {
        let entries = entries(files, |file| !self.recorded(&file.path).is_empty());
        let (mut hidden, mut all_unmatched) = (0, Vec::new());
        for (file, entries) in files.iter_mut().zip(entries) {
            let mut unmatched = self.recorded(&file.path).iter().collect_vec();
            let mut entries = entries.into_iter();
            file.findings.retain(|_| {
                let entry = entries.next().flatten();
                let is_hidden = entry.is_some_and(|entry| take(&mut unmatched, &entry));
                hidden += usize::from(is_hidden);
                !is_hidden
            });
            all_unmatched.push(unmatched);
        }
        (hidden, all_unmatched)
    }

    /// [`hide`](Self::hide) for a whole run.
    pub fn hide_all(&self, files: &mut [FileReport], coverage: &Coverage<'_>) -> BaselineTally {
        let (hidden, unmatched) = self.remove_recorded(files);
        let stale = coverage.stale(files, unmatched).iter().map(Vec::len).sum();
        let mut tally = BaselineTally { hidden, stale };
        for (path, files) in &self.by_path {
            let gone = files
                .iter()
                .filter(|(name, _)| coverage.is_gone(path, name));
            tally.stale += gone.map(|(_, entries)| entries.len()).sum::<usize>();
        }
        tally
    }

    /// Makes the findings of `files` their entries, and writes each baseline that this changes.
    pub fn update(&mut self, files: &[FileReport], coverage: &Coverage<'_>) -> anyhow::Result<()> {
        let found = entries(files, |file| self.homes.contains_key(&file.path));
        let (mut new, mut unmatched) = (Vec::new(), Vec::new());
        for (file, found) in files.iter().zip(found) {
            let mut recorded = self.recorded(&file.path).iter().collect_vec();
            let found = found.into_iter().flatten();
            new.push(found.filter(|it| !take(&mut recorded, it)).collect_vec());
            unmatched.push(recorded);
        }
        let stale = coverage.stale(files, unmatched);
        let mut updated = BTreeMap::new();
        for (path, before) in &self.by_path {
            let mut after = before.clone();
            for ((file, new), stale) in files.iter().zip(&new).zip(&stale) {
                if let Some((_, name)) = self.homes.get(&file.path).filter(|(it, _)| it == path)
                    && is_complete(file)
                {
                    let entries = after.entry(name.clone()).or_default();
                    let mut stale = stale.clone();
                    entries.retain(|entry| !take(&mut stale, entry));
                    entries.extend(new.iter().cloned());
                    entries.sort();
                }
            }
            after.retain(|name, entries| !entries.is_empty() && !coverage.is_gone(path, name));
            if after != *before || !path.exists() {
                format::save(path, &after)
                    .with_context(|| format!("cannot write the baseline `{}`", path.display()))?;
            }
            updated.insert(path.clone(), after);
        }
        self.by_path = updated;
        Ok(())
    }

    fn recorded(&self, path: &Path) -> &[Entry] {
        let home = self.homes.get(path);
        home.and_then(|(baseline, name)| self.by_path.get(baseline)?.get(name))
            .map_or(&[], Vec::as_slice)
    }
}

/// Removes one `entry` from `sorted`, if it is there: each entry stands for one finding.
fn take(sorted: &mut Vec<&Entry>, entry: &Entry) -> bool {
    let position = sorted.binary_search_by(|it| (**it).cmp(entry));
    position.map(|position| sorted.remove(position)).is_ok()
}

/// For each of `files` that is `wanted`, the entry of each finding.
fn entries(
    files: &[FileReport],
    wanted: impl Fn(&FileReport) -> bool + Sync,
) -> Vec<Vec<Option<Entry>>> {
    let results = workers::map(&Workspace::default(), files, |_, file| {
        let findings = if wanted(file) {
            &file.findings[..]
        } else {
            &[]
        };
        let mut parsed = None;
        findings
            .iter()
            .map(|finding| entry(finding, &mut parsed))
            .collect()
    });
    // A finding without an entry is reported, so a fault here hides nothing.
    results.into_iter().map(Result::unwrap_or_default).collect()
}

/// `parsed` keeps the parse of the finding's file for the next call.
fn entry(finding: &Finding, parsed: &mut Option<Fingerprinter>) -> Option<Entry> {
    let diagnostic = &finding.diagnostic;
    let source = diagnostic
        .ruff_source_file()
        .filter(|_| !stops_rules(finding))?;
    parsed.take_if(|parsed| !parsed.is_for(source));
    let parsed = parsed.get_or_insert_with(|| Fingerprinter::new(source));
    let Fingerprint { scope, hash } = parsed.fingerprint(diagnostic.range().unwrap_or_default());
    let rule = diagnostic.secondary_code_or_id().to_owned();
    Some(Entry { rule, scope, hash })
}

/// Whether it says that the file cannot be read or parsed. That is never recorded.
fn stops_rules(finding: &Finding) -> bool {
    matches!(finding.rule, None | Some(RuleId::Ruff(Rule::IOError)))
}

impl Coverage<'_> {
    /// Of each file's `unmatched` entries, those whose findings the run would have seen.
    fn stale<'a>(
        &self,
        files: &[FileReport],
        unmatched: Vec<Vec<&'a Entry>>,
    ) -> Vec<Vec<&'a Entry>> {
        let covered = files.iter().zip(unmatched).map(|(file, mut entries)| {
            entries.retain(|entry| is_complete(file) && (self.ran)(&file.path, &entry.rule));
            (file.path.as_path(), entries)
        });
        let covered: Vec<Unmatched<'_, 'a>> = covered.collect();
        let unjudged = unjudged::find(self.session, &covered);
        let stale = covered.into_iter().zip(unjudged);
        let stale = stale.map(|((_, mut entries), mut unjudged)| {
            entries.retain(|entry| !take(&mut unjudged, entry));
            entries
        });
        stale.collect()
    }

    /// Whether the file called `name` in `baseline` would have been checked, had it not been deleted.
    fn is_gone(&self, baseline: &Path, name: &str) -> bool {
        let path = ruff_linter::fs::normalize_path_to(name, baseline.parent().unwrap_or(baseline));
        self.roots.iter().any(|root| path.starts_with(root))
            && matches!(path.try_exists(), Ok(false))
    }
}

/// Most rules are silent on a file that does not parse, which does not mend their findings.
fn is_complete(file: &FileReport) -> bool {
    !file.findings.iter().any(stops_rules)
}

fn name_in(baseline: &Path, file: &Path) -> anyhow::Result<String> {
    let relative = baseline
        .parent()
        .and_then(|folder| pathdiff::diff_paths(file, folder));
    let relative = relative
        .filter(|path| path.is_relative())
        .with_context(|| format!("no relative path leads from it to `{}`", file.display()))?;
    Ok(relative.iter().map(|name| name.to_string_lossy()).join("/"))
}
