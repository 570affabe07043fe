//! Baselines: findings that a team has accepted for now, and that are no longer reported.

pub(crate) mod entries;
mod fingerprint;
mod format;
mod renames;
mod unjudged;

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{fs, slice};

use anyhow::{Context, bail};
use itertools::Itertools;
use linter_config::Target;
use rustc_hash::{FxHashMap, FxHashSet};

use self::entries::{LastParsed, is_complete, take};
pub(crate) use self::format::Entry;
use self::format::Files;
use self::unjudged::Unmatched;
use crate::{FileReport, Finding, Session};

/// The baselines that the settings of some files name.
#[derive(Default)]
pub struct Baselines {
    by_path: BTreeMap<PathBuf, Files>,
    /// Each checked file's baseline, and its name there.
    homes: FxHashMap<PathBuf, (PathBuf, String)>,
    /// For each baseline, the names in it of files that do not exist. They may have been renamed.
    missing: FxHashMap<PathBuf, Vec<String>>,
    last_parsed: LastParsed,
}

#[derive(Debug, Clone, Default)]
pub struct BaselineTally {
    pub hidden: Vec<Finding>,
    /// Entries whose finding is gone.
    pub stale: usize,
}

/// What an update does beside removing the stale entries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Update {
    AddNew,
    OnlyRemove,
}

/// How many entries an update added and removed.
#[derive(Debug, Clone, Copy, Default)]
pub struct BaselineChanges {
    pub added: usize,
    pub removed: usize,
}

/// One file's findings beside its entries.
#[derive(Default)]
struct Comparison<'a> {
    /// The name that its entries are under, if that is not its own.
    old_name: Option<&'a str>,
    /// For each finding.
    is_recorded: Vec<bool>,
    new: Vec<Entry>,
    unmatched: Vec<&'a Entry>,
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
                let files = files.with_context(cannot)?;
                let is_missing =
                    |name: &&String| matches!(path_of(path, name).try_exists(), Ok(false));
                let missing = files.keys().filter(is_missing).cloned().collect();
                baselines.missing.insert(path.clone(), missing);
                baselines.by_path.insert(path.clone(), files);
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
        let code = finding.diagnostic.secondary_code_or_id();
        let has_rule = |list: &&[Entry]| list.iter().any(|entry| entry.rule == code);
        let lists = self
            .candidates(&finding.path)
            .filter(has_rule)
            .collect_vec();
        !lists.is_empty()
            && (self.last_parsed.entry(finding))
                .is_some_and(|entry| lists.iter().any(|list| list.binary_search(&entry).is_ok()))
    }

    /// Takes the recorded findings out of `file`.
    pub fn hide(&self, file: &mut FileReport) {
        for comparison in self.compare(slice::from_ref(file), false) {
            take_out(file, &comparison);
        }
    }

    /// [`hide`](Self::hide) for a whole run.
    pub fn hide_all(&self, files: &mut [FileReport], coverage: &Coverage<'_>) -> BaselineTally {
        let comparisons = self.compare(files, false);
        let mut stale = coverage
            .stale(files, &comparisons)
            .iter()
            .map(Vec::len)
            .sum();
        for (path, recorded) in &self.by_path {
            let gone = self.gone(path, files, &comparisons, coverage);
            stale += gone
                .filter_map(|name| recorded.get(name))
                .map(Vec::len)
                .sum::<usize>();
        }
        let each = files.iter_mut().zip(&comparisons);
        let hidden = each.flat_map(|(file, comparison)| take_out(file, comparison));
        BaselineTally {
            hidden: hidden.collect(),
            stale,
        }
    }

    /// Brings the entries in line with the findings of `files`, and writes each baseline that this
    /// changes.
    pub fn update(
        &mut self,
        files: &[FileReport],
        coverage: &Coverage<'_>,
        update: Update,
    ) -> anyhow::Result<BaselineChanges> {
        let comparisons = self.compare(files, update == Update::AddNew);
        let stale = coverage.stale(files, &comparisons);
        let (mut updated, mut changes) = (BTreeMap::new(), BaselineChanges::default());
        for (path, before) in &self.by_path {
            let mut after = before.clone();
            for name in self.gone(path, files, &comparisons, coverage) {
                changes.removed += after.remove(name).map_or(0, |entries| entries.len());
            }
            for ((file, comparison), stale) in files.iter().zip(&comparisons).zip(&stale) {
                let home = self.homes.get(&file.path).filter(|(it, _)| it == path);
                let Some((_, name)) = home.filter(|_| is_complete(file)) else {
                    continue;
                };
                let old = after.remove(comparison.old_name.unwrap_or(name));
                let (mut entries, mut stale) = (old.unwrap_or_default(), stale.clone());
                changes.removed += stale.len();
                entries.retain(|entry| !take(&mut stale, entry));
                if update == Update::AddNew {
                    changes.added += comparison.new.len();
                    entries.extend(comparison.new.iter().cloned());
                }
                entries.sort();
                after.insert(name.clone(), entries);
            }
            after.retain(|_, entries| !entries.is_empty());
            if after != *before || !path.exists() {
                format::save(path, &after)
                    .with_context(|| format!("cannot write the baseline `{}`", path.display()))?;
            }
            updated.insert(path.clone(), after);
        }
        for (path, names) in &mut self.missing {
            names.retain(|name| updated.get(path).is_some_and(|it| it.contains_key(name)));
        }
        self.by_path = updated;
        Ok(changes)
    }

    /// Unless it `wants_new`, a file that no entry can match is not looked at.
    fn compare(&self, files: &[FileReport], wants_new: bool) -> Vec<Comparison<'_>> {
        let found = entries::of_files(files, |file| match wants_new {
            true => self.homes.contains_key(&file.path),
            false => self.candidates(&file.path).next().is_some(),
        });
        let mut old_names = self.old_names(files, &found);
        let each = files.iter().zip(found).enumerate();
        let each = each.map(|(position, (file, found))| {
            let old_name = old_names.remove(&position);
            let recorded = self
                .homes
                .get(&file.path)
                .and_then(|(path, name)| self.by_path.get(path)?.get(old_name.unwrap_or(name)));
            let mut comparison = Comparison {
                old_name,
                unmatched: recorded.into_iter().flatten().collect(),
                ..Comparison::default()
            };
            for entry in found {
                let is_recorded =
                    (entry.as_ref()).is_some_and(|it| take(&mut comparison.unmatched, it));
                comparison.is_recorded.push(is_recorded);
                comparison.new.extend(entry.filter(|_| !is_recorded));
            }
            comparison
        });
        each.collect()
    }

    /// By position, the names that those of `files` had which have been renamed.
    fn old_names(
        &self,
        files: &[FileReport],
        found: &[Vec<Option<Entry>>],
    ) -> FxHashMap<usize, &str> {
        let mut old_names = FxHashMap::default();
        for (path, recorded) in &self.by_path {
            let missing = self.missing.get(path).into_iter().flatten();
            let gone =
                missing.filter_map(|name| Some((&**name, recorded.get(name)?.iter().collect())));
            let unrecorded = files.iter().zip(found).enumerate();
            let unrecorded = unrecorded.filter_map(|(position, (file, found))| {
                let (home, name) = self.homes.get(&file.path)?;
                (home == path && !recorded.contains_key(name))
                    .then(|| (position, (&**name, found.iter().flatten().collect())))
            });
            let (positions, unrecorded): (Vec<_>, Vec<_>) = unrecorded.unzip();
            let pairs = renames::pair(&gone.collect_vec(), &unrecorded).into_iter();
            old_names.extend(pairs.map(|(new, old)| (positions[new], old)));
        }
        old_names
    }

    /// The names in the baseline at `path` of the files that would have been checked, had they not
    /// been deleted.
    fn gone<'a>(
        &'a self,
        path: &'a Path,
        files: &[FileReport],
        comparisons: &[Comparison<'a>],
        coverage: &'a Coverage<'_>,
    ) -> impl Iterator<Item = &'a str> {
        let is_own =
            |file: &FileReport| self.homes.get(&file.path).is_some_and(|(it, _)| it == path);
        let own = files
            .iter()
            .zip(comparisons)
            .filter(|(file, _)| is_own(file));
        let renamed: FxHashSet<_> = own.filter_map(|(_, it)| it.old_name).collect();
        let missing = self
            .missing
            .get(path)
            .into_iter()
            .flatten()
            .map(String::as_str);
        missing.filter(move |name| {
            let file = path_of(path, name);
            !renamed.contains(name) && coverage.roots.iter().any(|root| file.starts_with(root))
        })
    }

    /// The entries of the file at `path`. If it has none, those of each file that it may have been.
    fn candidates(&self, path: &Path) -> impl Iterator<Item = &[Entry]> {
        let lists = self.homes.get(path).and_then(|(baseline, name)| {
            let recorded = self.by_path.get(baseline)?;
            let names = match recorded.contains_key(name) {
                true => slice::from_ref(name),
                false => self.missing.get(baseline)?,
            };
            Some(names.iter().filter_map(|name| recorded.get(name)))
        });
        lists.into_iter().flatten().map(Vec::as_slice)
    }
}

/// Removes the recorded findings from `file`, and returns them.
fn take_out(file: &mut FileReport, comparison: &Comparison<'_>) -> Vec<Finding> {
    let mut is_recorded = comparison.is_recorded.iter();
    let recorded = file
        .findings
        .extract_if(.., |_| is_recorded.next() == Some(&true));
    recorded.collect()
}

impl Coverage<'_> {
    /// Of each file's unmatched entries, those whose findings the run would have seen.
    fn stale<'a>(
        &self,
        files: &[FileReport],
        comparisons: &[Comparison<'a>],
    ) -> Vec<Vec<&'a Entry>> {
        let covered = files.iter().zip(comparisons).map(|(file, comparison)| {
            let mut entries = comparison.unmatched.clone();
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
}

fn path_of(baseline: &Path, name: &str) -> PathBuf {
    ruff_linter::fs::normalize_path_to(name, baseline.parent().unwrap_or(baseline))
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
