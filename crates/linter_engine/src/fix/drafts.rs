//! The drafts of one run, and what ties them to each other.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use linter_source::edits::EditMap;
use ruff_diagnostics::Edit;
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::choose::Candidate;
use super::draft::{Draft, Text};
use super::faults::Fault;
use super::lineage::FixId;
use super::outcome::Edited;
use crate::check::Job;
use crate::workspace::Workspace;
use crate::{Change, FileReport, Finding, Problem, Session, Severity};

/// The run's targets, then the other files that their fixes edit.
pub(super) struct Drafts {
    files: Vec<Draft>,
    targets: usize,
    by_path: FxHashMap<PathBuf, usize>,
    /// For each file, the changed files that imported it before their changes.
    former_importers: FxHashMap<PathBuf, BTreeSet<usize>>,
    round: usize,
    /// How this round moved the text of each file that it changed.
    moves: FxHashMap<PathBuf, EditMap>,
    pub(super) problems: Vec<Problem>,
    pub(super) applied: Vec<FixId>,
    /// What earlier rechecks found in the files, as they are now.
    pub(super) faults: FxHashMap<PathBuf, Vec<Fault>>,
    /// The files that a recheck gave up, which later rounds do not try again.
    pub(super) over_budget: BTreeSet<PathBuf>,
}

impl Drafts {
    pub(super) fn new(jobs: Vec<Arc<Job>>) -> Self {
        let paths = jobs.iter().map(|job| job.path().to_owned());
        Self {
            by_path: paths.zip(0..).collect(),
            targets: jobs.len(),
            files: jobs.into_iter().map(Draft::new).collect(),
            former_importers: FxHashMap::default(),
            round: 0,
            moves: FxHashMap::default(),
            problems: Vec::new(),
            applied: Vec::new(),
            faults: FxHashMap::default(),
            over_budget: BTreeSet::new(),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Draft> {
        self.files.iter()
    }

    pub(super) fn targets(&self) -> std::ops::Range<usize> {
        0..self.targets
    }

    pub(super) fn is_target(&self, file: usize) -> bool {
        file < self.targets
    }

    /// The fix of `finding`, which the file `owner` has, or why it cannot be tried.
    pub(super) fn candidate(
        &mut self,
        session: &mut Session,
        owner: usize,
        finding: &Finding,
    ) -> Result<Candidate, String> {
        let own = finding
            .diagnostic
            .fix()
            .ok_or("the finding has no fix")?
            .edits();
        let mut edits: BTreeMap<usize, Vec<Edit>> = BTreeMap::new();
        for edit in own
            .iter()
            .filter(|it| !it.range().is_empty() || it.content().is_some())
        {
            edits.entry(owner).or_default().push(edit.clone());
        }
        for (path, edit) in &finding.other_edits {
            edits
                .entry(self.other(session, path)?)
                .or_default()
                .push(edit.clone());
        }
        for (&file, edits) in &mut edits {
            edits.sort_by_key(|edit| (edit.start(), edit.end()));
            let checked = finding
                .diagnostic
                .ruff_source_file()
                .filter(|_| file == owner);
            self.open(&session.workspace, file, checked.map(|it| it.source_text()))?;
        }
        if edits.is_empty() {
            return Err("the fix changes nothing".to_owned());
        }
        Ok(Candidate {
            owner,
            finding: finding.clone(),
            edits,
            followers: Vec::new(),
        })
    }

    fn other(&mut self, session: &mut Session, path: &Path) -> Result<usize, String> {
        if let Some(&known) = self.by_path.get(path) {
            return Ok(known);
        }
        if session
            .resolver
            .is_excluded(path)
            .map_err(|it| it.to_string())?
        {
            return Err(format!(
                "it would edit `{}`, which is excluded",
                file_name(path)
            ));
        }
        let job = session.job_at(path).map_err(|it| format!("{it:#}"))?;
        self.by_path.insert(path.to_owned(), self.files.len());
        self.files.push(Draft::new(job));
        Ok(self.files.len() - 1)
    }

    /// Reads a file for its first fix. `checked` is the text that the fix was made for, if known.
    fn open(
        &mut self,
        workspace: &Workspace,
        file: usize,
        checked: Option<&str>,
    ) -> Result<(), String> {
        let Draft {
            job, text, gave_up, ..
        } = &mut self.files[file];
        let name = file_name(job.path());
        let text = text.get_or_insert_with(|| {
            Text::read(job, workspace, checked).map_err(|cause| {
                let message = format!("the file is not fixed, as it {cause}");
                self.problems
                    .push(Problem::at(job.path(), Severity::Error, message));
                format!("`{name}` {cause}")
            })
        });
        match text {
            Ok(_) if *gave_up => Err(format!("the fixes in `{name}` never settle")),
            Ok(_) => Ok(()),
            Err(reason) => Err(reason.clone()),
        }
    }

    /// Makes `edited` the text of `file`. Returns whether the file has never had that text before.
    pub(super) fn advance(&mut self, file: usize, edited: Edited, applied: &[&Candidate]) -> bool {
        // An importer that an earlier round changed may have given up a name that now goes.
        let importers = edited
            .importers
            .iter()
            .filter_map(|it| self.by_path.get(it));
        let former = self
            .former_importers
            .get(self.files[file].job.path())
            .into_iter()
            .flatten();
        let earlier = importers.chain(former).filter(|&&other| {
            let changed_in = self.files[other].text().and_then(|text| text.changed_in);
            changed_in.is_some_and(|(first, _)| first < self.round)
        });
        let together = applied.iter().flat_map(|candidate| candidate.files());
        let needs = earlier
            .copied()
            .chain(together)
            .filter(|&other| other != file);
        let needs = needs
            .unique()
            .map(|other| self.files[other].job.path().to_owned())
            .collect_vec();

        for path in edited.imported {
            self.former_importers.entry(path).or_default().insert(file);
        }

        let draft = &mut self.files[file];
        self.moves.insert(draft.job.path().to_owned(), edited.map);
        draft.recent.swap(0, 1);
        let codes = applied
            .iter()
            .map(|it| it.finding.diagnostic.secondary_code_or_id());
        draft.recent[1] = codes.map(str::to_owned).collect();
        let Some(Ok(text)) = &mut draft.text else {
            return true;
        };
        let hash = xxh3_128(&edited.document.bytes);
        let is_new = !text.history.contains(&hash);
        text.history.push(hash);
        text.current = Some(edited.document);
        text.needs.extend(needs);
        text.changed_in = Some((text.changed_in.map_or(self.round, |it| it.0), self.round));
        is_new
    }

    /// Moves what is remembered of withheld fixes along with the text.
    pub(super) fn end_round(&mut self) {
        let moves = std::mem::take(&mut self.moves);
        for draft in &mut self.files {
            let own = moves.get(draft.job.path());
            let withheld = std::mem::take(&mut draft.withheld).into_iter();
            let moved = withheld.map(|(mut key, mut rejection)| {
                key.start = own.map_or(key.start, |map| map.forward(key.start).start());
                if let Some((path, offset)) = &mut rejection.evidence {
                    *offset = moves
                        .get(path)
                        .map_or(*offset, |map| map.forward(*offset).start());
                }
                (key, rejection)
            });
            draft.withheld = moved.collect();
        }
        self.round += 1;
    }

    /// Gives the session its first text back for each changed file that `which` picks.
    pub(super) fn restore(
        &self,
        workspace: &mut Workspace,
        which: impl Fn(&Path) -> bool,
    ) -> Vec<usize> {
        let mut restored = Vec::new();
        for (file, draft) in self.files.iter().enumerate() {
            if let Some(text) = draft
                .text()
                .filter(|it| it.current.is_some() && which(draft.job.path()))
            {
                workspace.set_content(draft.job.path(), text.overlaid.clone());
                restored.push(file);
            }
        }
        restored
    }

    /// In the order of their last rounds, so that a run cut short has written what others rely on.
    pub(super) fn changes(&self) -> Vec<Change> {
        let changed = self.files.iter().filter_map(|draft| {
            let text = draft.text().filter(|text| text.is_changed())?;
            let mut change = Change::new(
                draft.job.path(),
                text.original.clone(),
                text.current.clone()?,
            );
            change.needs = text.needs.iter().cloned().collect();
            Some((text.changed_in?.1, change))
        });
        changed
            .sorted_by_key(|(round, _)| *round)
            .map(|(_, change)| change)
            .collect()
    }

    pub(super) fn into_reports(self, session: &mut Session) -> Vec<FileReport> {
        let reported = self.files.into_iter().enumerate().filter(|(file, draft)| {
            *file < self.targets || draft.text().is_some_and(Text::is_changed)
        });
        reported
            .map(|(_, draft)| draft.into_report(session))
            .collect()
    }
}

impl Index<usize> for Drafts {
    type Output = Draft;

    fn index(&self, file: usize) -> &Draft {
        &self.files[file]
    }
}

impl IndexMut<usize> for Drafts {
    fn index_mut(&mut self, file: usize) -> &mut Draft {
        &mut self.files[file]
    }
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
