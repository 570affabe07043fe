//! Finds those of a round's fixes that give a witness a fault.
//!
//! Fixes are taken out until the rest pass, those near a fault first, and then put back in ever
//! smaller batches. A guess only orders the trials: a fix is blamed for a fault in or about the text
//! that it wrote, or for one that it alone adds to fixes that pass.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use ruff_diagnostics::Edit;
use ruff_text_size::Ranged;

use super::choose::Candidate;
use super::drafts::{Drafts, Edited};
use super::faults::Fault;
use super::recheck::{Gained, Recheck};
use super::rejection::Rejection;
use super::trials::Trials;
use super::words::WordIndex;
use crate::workspace::Workspace;

/// A word on the lines of more fixes, such as `self`, points at none of them.
const MAX_SHARING_A_WORD: usize = 8;

/// Fixes are indices into the candidates, and files into the drafts.
pub(super) struct Outcome {
    pub(super) accepted: BTreeSet<usize>,
    pub(super) rejected: Vec<(usize, Rejection)>,
    /// The faults that all the fixes together would bring.
    pub(super) gained: Gained,
    /// The files as the accepted fixes leave them, which is how the workspace has them too.
    pub(super) edited: BTreeMap<usize, Edited>,
}

struct Search<'a> {
    trials: Trials<'a>,
    drafts: &'a Drafts,
    candidates: &'a [Candidate],
    words: OnceCell<WordIndex<'a>>,
    accepted: BTreeSet<usize>,
    rejected: Vec<(usize, Rejection)>,
    /// The fixes that are out on a guess, with the file of the fault that they are near.
    doubted: Vec<(Vec<usize>, PathBuf)>,
    /// No fix is taken out on a guess twice.
    guessed: BTreeSet<usize>,
}

/// Where no file has failed yet, this only makes sure that the fixes can be written.
pub(super) fn sort_out(
    workspace: &mut Workspace,
    drafts: &Drafts,
    candidates: &[Candidate],
    recheck: &Recheck<'_>,
) -> Outcome {
    let mut search = Search {
        trials: Trials::new(workspace, drafts, candidates, recheck),
        drafts,
        candidates,
        words: OnceCell::new(),
        accepted: (0..candidates.len()).collect(),
        rejected: Vec::new(),
        doubted: Vec::new(),
        guessed: BTreeSet::new(),
    };
    // It only grows, so that fixes which pass in one file and fail in another come to an end.
    let mut failing = BTreeSet::new();
    let mut with_all = None;
    loop {
        let gained = (search.trials).try_with(&search.accepted, &recheck.witnesses);
        with_all.get_or_insert_with(|| gained.clone());
        if gained.is_empty() || search.accepted.is_empty() {
            if search.doubted.is_empty() {
                break;
            }
            for (fixes, path) in std::mem::take(&mut search.doubted) {
                search.put_back(&fixes, &BTreeSet::from([path]));
            }
        } else if !search.take_out_likely(&gained) {
            failing.extend(gained.keys().cloned());
            let all = Vec::from_iter(std::mem::take(&mut search.accepted));
            search.divide(&all, &gained, &failing);
        }
    }
    Outcome {
        accepted: search.accepted,
        rejected: search.rejected,
        gained: with_all.unwrap_or_default(),
        edited: search.trials.edited,
    }
}

impl Search<'_> {
    /// Returns whether it took out any fix.
    fn take_out_likely(&mut self, gained: &Gained) -> bool {
        let count = self.accepted.len();
        for (path, faults) in gained {
            let (file, candidates) = (self.drafts.position(path), self.candidates);
            let edits = |fix: usize| file.map_or(&[][..], |file| candidates[fix].edits_in(file));
            let mut own = self.accepted.iter().copied().collect_vec();
            own.retain(|&fix| !edits(fix).is_empty());
            for fault in faults {
                let wrote_it = |&fix: &usize| edits(fix).iter().any(|it| fault.is_written_by(it));
                let mut writers = own.iter().copied().filter(wrote_it).collect_vec();
                if writers.is_empty() {
                    writers.extend(self.declarer(fault));
                }
                for &fix in &writers {
                    if self.accepted.remove(&fix) {
                        self.blame(fix, path, fault);
                    }
                }
                if !writers.is_empty() {
                    continue;
                }
                let leads_to_it = |&fix: &usize| {
                    !self.guessed.contains(&fix)
                        && edits(fix).iter().any(|it| fault.follows(it.range()))
                };
                let mut near = own.iter().copied().filter(leads_to_it).collect_vec();
                if near.is_empty() {
                    near = self.sharing_a_word(fault);
                }
                near.retain(|fix| self.accepted.remove(fix));
                if !near.is_empty() {
                    self.doubted.push((near, path.clone()));
                }
            }
        }
        (self.guessed).extend(self.doubted.iter().flat_map(|(fixes, _)| fixes));
        self.accepted.len() < count
    }

    /// The fix on trial that inserted the annotation which `fault` says is not kept.
    fn declarer(&self, fault: &Fault) -> Option<usize> {
        let mut inserters = fault.declarations.iter().flat_map(|(path, declared)| {
            let file = self.drafts.position(path);
            let edited = file.and_then(|file| Some((file, self.trials.edited.get(&file)?)));
            edited.into_iter().flat_map(|(file, edited)| {
                let declared = edited.map.backward_range(*declared);
                let inserts = move |edit: &Edit| {
                    edit.range().is_empty() && declared.contains_range(edit.range())
                };
                let shown = self.trials.shown_in(file).iter().copied();
                shown.filter(move |&fix| self.candidates[fix].edits_in(file).iter().any(inserts))
            })
        });
        inserters.all_equal_value().ok()
    }

    /// The fixes whose lines have the rarest word of `fault` that has not been tried.
    fn sharing_a_word(&self, fault: &Fault) -> Vec<usize> {
        let index = self.words.get_or_init(|| {
            let mut index = WordIndex::default();
            for (fix, candidate) in self.candidates.iter().enumerate() {
                for (&file, edits) in &candidate.edits {
                    let text = self.drafts[file].document().map_or("", |it| it.text());
                    index.add(fix, text, edits);
                }
            }
            index
        });
        let sharing = fault.words().map(|word| index.editors(word));
        let rare = sharing.filter(|fixes| fixes.len() <= MAX_SHARING_A_WORD);
        let untried = rare.map(|fixes| {
            let fixes = fixes.iter().copied();
            fixes
                .filter(|fix| !self.guessed.contains(fix))
                .collect_vec()
        });
        let rarest = untried.filter(|it| !it.is_empty()).min_by_key(Vec::len);
        rarest.unwrap_or_default()
    }

    /// Accepts or blames each of `fixes`, by what they do to the files at `paths`.
    fn put_back(&mut self, fixes: &[usize], paths: &BTreeSet<PathBuf>) {
        let tried = self.accepted.iter().chain(fixes).copied().collect();
        let gained = self.trials.try_with(&tried, paths);
        if gained.is_empty() {
            self.accepted = tried;
        } else {
            // A part of these fixes seldom breaks a file that all of them leave whole.
            self.divide(fixes, &gained, &gained.keys().cloned().collect());
        }
    }

    /// Like [`Self::put_back`], for `fixes` that are known to bring the faults `gained`.
    fn divide(&mut self, fixes: &[usize], gained: &Gained, paths: &BTreeSet<PathBuf>) {
        if let ([fix], Some((path, faults))) = (fixes, gained.first_key_value()) {
            return self.blame(*fix, path, &faults[0]);
        }
        let (first, second) = fixes.split_at(fixes.len() / 2);
        let rejected = self.rejected.len();
        self.put_back(first, paths);
        if self.rejected.len() == rejected {
            self.divide(second, gained, paths);
        } else {
            self.put_back(second, paths);
        }
    }

    fn blame(&mut self, fix: usize, path: &Path, fault: &Fault) {
        let candidate = &self.candidates[fix];
        let is_local = candidate.files().eq([candidate.owner])
            && self.drafts[candidate.owner].job.path() == path;
        let mut rejection = fault.rejection(path, self.drafts.round);
        rejection.may_be_mended = fault.has_place() && is_local;
        self.rejected.push((fix, rejection));
    }
}
