//! The drafts of one run, and what ties them to each other.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use linter_config::RuleId;
use linter_index::IndexedFile;
use linter_source::edits::EditMap;
use ruff_diagnostics::Edit;
use ruff_linter::registry::Rule;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::choose::Candidate;
use super::draft::{Draft, Fixed};
use super::history::{History, Step, after_steps, before_steps};
use super::rejection::Evidence;
use crate::check::Job;
use crate::document::Document;
use crate::workspace::Workspace;
use crate::{Change, FileReport, Finding, Problem, Session, Severity, workers};

/// The run's targets, then the other files that their fixes edit.
pub(super) struct Drafts {
    files: Vec<Draft>,
    targets: usize,
    by_path: FxHashMap<PathBuf, usize>,
    /// For each file, the changed files that imported it before their changes.
    former_importers: FxHashMap<PathBuf, BTreeSet<usize>>,
    /// The round whose fixes come next.
    pub(super) round: usize,
    /// The first round after the last state that passed the recheck.
    pub(super) checkpoint: usize,
    pub(super) problems: Vec<Problem>,
}

/// A file with some of a round's fixes.
pub(super) struct Edited {
    pub(super) document: Document,
    pub(super) map: EditMap,
}

impl Drafts {
    pub(super) fn new(jobs: Vec<Arc<Job>>) -> Self {
        let paths = jobs.iter().map(|job| job.path().to_owned());
        Self {
            by_path: paths.zip(0..).collect(),
            targets: jobs.len(),
            files: jobs.into_iter().map(Draft::new).collect(),
            former_importers: FxHashMap::default(),
            round: 1,
            checkpoint: 1,
            problems: Vec::new(),
        }
    }

    pub(super) fn position(&self, path: &Path) -> Option<usize> {
        self.by_path.get(path).copied()
    }

    /// The files that `round` or a later one edited.
    pub(super) fn edited_since(&self, round: usize) -> impl Iterator<Item = usize> {
        (self.iter()).positions(move |draft| !draft.since(round).is_empty())
    }

    pub(super) fn set_checkpoint(&mut self) {
        self.checkpoint = self.round;
        self.files.iter_mut().for_each(Draft::set_checkpoint);
    }

    /// If the rounds since `round` did nothing but remove unused `noqa`s from lines that stay, the
    /// targets whose findings can differ: those that took the rounds, and those that point into them.
    pub(super) fn stale_after_comments(&self, round: usize) -> Option<BTreeSet<usize>> {
        let is_comment = |fixed: &Fixed| fixed.rule == Some(RuleId::Ruff(Rule::UnusedNOQA));
        let lines = |document: &Document| document.text().lines().count();
        let is_minor = |draft: &Draft| {
            let mut histories = draft.history().into_iter();
            (draft.fixed.iter()).all(|fixed| fixed.round < round || is_comment(fixed))
                && histories.all(|it| lines(it.before(round)) == lines(&it.current))
        };
        if !self.iter().all(is_minor) {
            return None;
        }
        let edited = self.edited_since(round).map(|file| self[file].job.path());
        let edited: FxHashSet<&Path> = edited.collect();
        let stale = self.iter().positions(|draft| {
            draft.is_partial || edited.contains(draft.job.path()) || draft.points_into(&edited)
        });
        Some(stale.filter(|&file| self.is_target(file)).collect())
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
            job,
            history,
            gave_up,
            ..
        } = &mut self.files[file];
        let name = file_name(job.path());
        let history = history.get_or_insert_with(|| {
            History::read(job, workspace, checked).map_err(|cause| {
                let message = format!("the file is not fixed, as it {cause}");
                self.problems
                    .push(Problem::at(job.path(), Severity::Error, message));
                format!("`{name}` {cause}")
            })
        });
        match history {
            Ok(_) if *gave_up => Err(format!("the fixes in `{name}` never settle")),
            Ok(_) => Ok(()),
            Err(reason) => Err(reason.clone()),
        }
    }

    /// Takes note of what the files import that `candidates` are about to edit for the first time.
    pub(super) fn note_imports(&mut self, workspace: &Workspace, candidates: &[Candidate]) {
        let files = candidates.iter().flat_map(Candidate::files).unique();
        let files = (files.filter(|&file| self[file].since(0).is_empty())).collect_vec();
        let imported = workers::map(workspace, &files, |databases, &file| {
            let (database, id) = self[file].job.module(databases)?;
            let db = &databases[database];
            let imported = IndexedFile::new(db, id).first_party_dependencies();
            let paths = imported
                .iter()
                .map(|it| PathBuf::from(it.path(db).as_str()));
            Some(paths.collect_vec())
        });
        for (file, imported) in files.into_iter().zip(imported) {
            for path in imported.into_iter().flatten().flatten() {
                self.former_importers.entry(path).or_default().insert(file);
            }
        }
    }

    /// Ends the round, in which the fixes `applied` made the texts `edited`.
    pub(super) fn advance(
        &mut self,
        session: &Session,
        applied: &[&Candidate],
        edited: BTreeMap<usize, Edited>,
    ) {
        let round = self.round;
        for candidate in applied {
            let objectors = self[candidate.owner].former_objectors(&candidate.finding);
            let objectors = objectors.into_iter().filter_map(|it| self.position(it));
            let concerned = (candidate.files().chain([candidate.owner])).collect_vec();
            let needed = objectors.chain(concerned.clone()).collect_vec();
            for (&file, &other) in concerned.iter().cartesian_product(&needed) {
                if file != other {
                    self[file].ties.insert((other, round));
                }
            }
            let fixed = candidate.findings().map(|finding| Fixed {
                round,
                rule: finding.rule,
                id: (session
                    .traces_fixes
                    .then(|| session.lineage.identify(finding)))
                .flatten(),
            });
            self[candidate.owner].fixed.extend(fixed);
        }
        let by_file = (applied.iter())
            .flat_map(|&it| it.files().map(move |file| (file, it)))
            .into_group_map();
        for (file, Edited { document, map }) in edited {
            let draft = &mut self.files[file];
            let (Some(Ok(history)), Some(fixes)) = (&mut draft.history, by_file.get(&file)) else {
                continue;
            };
            if session.keeps_lineage {
                let before = history.current.text();
                (session.lineage).record(draft.job.path(), before, document.text(), &map);
            }
            let edits = fixes.iter().flat_map(|fix| fix.edits_in(file));
            let codes = (fixes.iter()).map(|fix| fix.finding.diagnostic.secondary_code_or_id());
            history.steps.push(Step {
                round,
                before: std::mem::replace(&mut history.current, document),
                edits: edits.unique().cloned().collect(),
                map,
                codes: codes.unique().map(str::to_owned).collect(),
            });
            draft.gave_up = history.never_settles();
        }
        self.round += 1;
    }

    /// Gives the workspace the texts that `files` had when `round` began.
    pub(super) fn show(
        &self,
        workspace: &mut Workspace,
        files: impl IntoIterator<Item = usize>,
        round: usize,
    ) {
        for draft in files.into_iter().map(|file| &self[file]) {
            // Not from the disk, where the file may have changed since.
            if let Some(history) = draft.history() {
                let bytes = history.before(round).bytes.clone();
                workspace.set_content(draft.job.path(), Some(bytes));
            }
        }
    }

    /// Takes `files` back to the checkpoint, and those that are tied to them. Returns them all.
    pub(super) fn rewind(
        &mut self,
        workspace: &mut Workspace,
        mut files: BTreeSet<usize>,
    ) -> BTreeSet<usize> {
        let (checkpoint, mut count) = (self.checkpoint, 0);
        while count < files.len() {
            count = files.len();
            let tied = self.iter().positions(|draft| {
                let mut ties = draft.ties.iter();
                ties.any(|(other, round)| *round >= checkpoint && files.contains(other))
            });
            files.extend(tied.collect_vec());
        }
        let undone = files.iter().map(|&file| {
            let draft = &mut self.files[file];
            (draft.job.path().to_owned(), draft.rewind(checkpoint))
        });
        let undone: FxHashMap<_, _> = undone.collect();
        for evidence in self.evidence() {
            let steps = undone.get(&evidence.path).map_or(&[][..], Vec::as_slice);
            let earlier = &steps[..steps.partition_point(|step| step.round < evidence.round)];
            evidence.offset = before_steps(earlier, TextRange::empty(evidence.offset)).start();
        }
        self.show(workspace, files.iter().copied(), self.round);
        files
    }

    fn evidence(&mut self) -> impl Iterator<Item = &mut Evidence> {
        let drafts = self.files.iter_mut();
        let rejections = drafts.flat_map(Draft::rejections);
        rejections.filter_map(|rejection| rejection.evidence.as_mut())
    }

    /// Gives the session its first text back for each file that `which` picks. Returns those that
    /// fixes had edited.
    pub(super) fn restore(
        &self,
        workspace: &mut Workspace,
        which: impl Fn(&Draft) -> bool,
    ) -> Vec<usize> {
        for draft in self.iter().filter(|draft| which(draft)) {
            if let Some(history) = draft.history() {
                workspace.set_content(draft.job.path(), history.overlaid.clone());
            }
        }
        let edited = self.edited_since(0);
        edited.filter(|&file| which(&self[file])).collect()
    }

    /// In the order of their last rounds, so that a run cut short has written what others rely on.
    pub(super) fn changes(&self) -> Vec<Change> {
        let changed = self.iter().filter_map(|draft| {
            let history = draft.history().filter(|history| history.is_changed())?;
            let (path, last) = (draft.job.path(), history.steps.last()?.round);
            // An importer that an earlier round changed may have given up a name that went later.
            let importers = self.former_importers.get(path).into_iter().flatten();
            let earlier = importers.filter(|&&other| {
                let first = self[other].since(0).first();
                first.is_some_and(|step| step.round < last)
            });
            let needs = earlier.chain(draft.ties.iter().map(|(other, _)| other));
            let needs = needs.unique().map(|&other| self[other].job.path());
            let mut change = Change::new(path, history.before(0).clone(), history.current.clone());
            change.needs = needs.filter(|it| *it != path).map(Into::into).collect();
            Some((last, change))
        });
        changed
            .sorted_by_key(|(round, _)| *round)
            .map(|(_, change)| change)
            .collect()
    }

    pub(super) fn into_reports(mut self, session: &mut Session) -> Vec<FileReport> {
        let places = self
            .evidence()
            .map(|it| (it.path.clone(), it.offset, it.round));
        let moved = places
            .collect_vec()
            .into_iter()
            .map(|(path, offset, round)| {
                let later = self.position(&path).map(|file| self[file].since(round));
                after_steps(later.unwrap_or_default(), offset)
            });
        let moved = moved.collect_vec();
        for (evidence, offset) in self.evidence().zip(moved) {
            evidence.offset = offset;
        }
        let reported = (self.files.into_iter().enumerate())
            .filter(|(file, draft)| *file < self.targets || draft.is_changed());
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
