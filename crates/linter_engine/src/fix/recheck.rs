//! Tries a round's fixes in memory, and finds the ones that give a file or its importers a fault.
//!
//! All fixes are tried at once. If that fails, they are split into batches, likely culprits apart,
//! and each batch is tried against the files that failed, until each fault has its fix. What is left
//! is then tried at once again.

use std::collections::{BTreeSet, VecDeque};

use itertools::Itertools;
use ruff_source_file::LineRanges;
use ruff_text_size::Ranged;

use super::choose::Candidate;
use super::drafts::Drafts;
use super::faults::Fault;
use super::outcome::{Outcome, Rejection};
use super::trials::{Gained, Trials, WatchId};
use crate::Progress;
use crate::document::Document;
use crate::workspace::Workspace;

/// Fixes to try together, and the files where they are suspected of a fault.
struct Batch {
    fixes: Vec<usize>,
    failing: BTreeSet<WatchId>,
}

struct Search<'a> {
    trials: Trials<'a>,
    drafts: &'a Drafts,
    candidates: &'a [Candidate],
    accepted: BTreeSet<usize>,
    queue: VecDeque<Batch>,
    blamed: Vec<(usize, WatchId, Fault)>,
}

pub(super) fn recheck(
    workspace: &mut Workspace,
    drafts: &Drafts,
    candidates: &[Candidate],
    progress: &dyn Progress,
) -> Outcome {
    let mut search = Search {
        trials: Trials::new(workspace, drafts, candidates, progress),
        drafts,
        candidates,
        accepted: (0..candidates.len()).collect(),
        queue: VecDeque::new(),
        blamed: Vec::new(),
    };
    while search.narrow() {}
    search.finish()
}

impl Search<'_> {
    /// Tries all accepted fixes at once, and takes out those at fault. Returns whether there were any.
    fn narrow(&mut self) -> bool {
        let all = self.accepted.iter().copied().collect_vec();
        let gained = self
            .trials
            .try_with(&self.accepted, &self.trials.watched(&all));
        if gained.is_empty() {
            return false;
        }
        self.accepted.clear();
        self.split(all.clone(), &gained);
        while !self.queue.is_empty() {
            self.try_batches();
        }
        if self.accepted.len() == all.len() {
            // They fail only together, so no fix that could be the cause is trusted.
            for (&watch_id, faults) in &gained {
                let suspects = self
                    .accepted
                    .extract_if(.., |&fix| self.trials.watches(fix, watch_id));
                self.blamed
                    .extend(suspects.map(|fix| (fix, watch_id, faults[0].clone())));
            }
        }
        true
    }

    /// One trial, of as many batches as cannot be mistaken for each other.
    fn try_batches(&mut self) {
        let (mut watched, mut failing) = (BTreeSet::new(), BTreeSet::new());
        let mut lanes = Vec::new();
        for batch in std::mem::take(&mut self.queue) {
            let own = batch
                .failing
                .is_disjoint(&watched)
                .then(|| self.trials.watched(&batch.fixes));
            if let Some(own) = own.filter(|own| own.is_disjoint(&failing)) {
                watched.extend(own);
                failing.extend(&batch.failing);
                lanes.push(batch);
            } else {
                self.queue.push_back(batch);
            }
        }
        let tried = lanes
            .iter()
            .flat_map(|batch| &batch.fixes)
            .chain(&self.accepted);
        let mut gained = self.trials.try_with(&tried.copied().collect(), &failing);
        for batch in lanes {
            let own: Gained = gained
                .extract_if(.., |watch_id, _| batch.failing.contains(watch_id))
                .collect();
            self.split(batch.fixes, &own);
        }
    }

    /// Accepts, blames or queues each of `fixes`, which together brought the faults `gained`.
    fn split(&mut self, fixes: Vec<usize>, gained: &Gained) {
        let (mut suspects, cleared): (Vec<_>, Vec<_>) = (fixes.into_iter()).partition(|&fix| {
            gained
                .keys()
                .any(|&watch_id| self.trials.watches(fix, watch_id))
        });
        self.accepted.extend(cleared);
        if let ([fix], Some((&watch_id, faults))) = (&suspects[..], gained.first_key_value()) {
            return self.blamed.push((*fix, watch_id, faults[0].clone()));
        }
        let count = suspects.len();
        suspects.retain(|&fix| !self.blame_in_place(fix, gained));
        if suspects.len() < count {
            return self.enqueue(suspects, gained);
        }
        // Most faults come from a fix in their own file, so the others are tried in one batch.
        let edits_failing = |fix: &usize| {
            let mut files = self.candidates[*fix].files();
            files.any(|file| gained.contains_key(&self.trials.watch_id(file)))
        };
        let (own, others): (Vec<usize>, Vec<usize>) =
            suspects.iter().copied().partition(edits_failing);
        let by_file = own.chunk_by(|&a, &b| self.candidates[a].owner == self.candidates[b].owner);
        let mut parts = std::iter::once(others)
            .chain(by_file.map(<[_]>::to_vec))
            .collect_vec();
        if parts.iter().any(|part| part.len() == count) {
            let (near, far) = suspects.iter().partition(|&&fix| self.is_near(fix, gained));
            parts = vec![far, near];
        }
        if parts.iter().any(|part| part.len() == suspects.len()) {
            let second = suspects.split_off(suspects.len() / 2);
            parts = vec![suspects, second];
        }
        parts
            .into_iter()
            .for_each(|part| self.enqueue(part, gained));
    }

    fn enqueue(&mut self, fixes: Vec<usize>, gained: &Gained) {
        let watched = self.trials.watched(&fixes);
        let failing: BTreeSet<_> = gained
            .keys()
            .copied()
            .filter(|it| watched.contains(it))
            .collect();
        if !fixes.is_empty() {
            self.queue.push_back(Batch { fixes, failing });
        }
    }

    /// Blames `fix` if a fault lies in the very text that it wrote.
    fn blame_in_place(&mut self, fix: usize, gained: &Gained) -> bool {
        let found = self.candidates[fix]
            .edits
            .iter()
            .find_map(|(&file, edits)| {
                let watch_id = self.trials.watch_id(file);
                let mut faults = gained.get(&watch_id)?.iter();
                let fault = faults.find(|fault| edits.iter().any(|it| fault.is_written_by(it)))?;
                Some((fix, watch_id, fault.clone()))
            });
        found.map(|blame| self.blamed.push(blame)).is_some()
    }

    /// A guess that only orders the trials: `fix` edits the line of a fault, or a name that one quotes.
    fn is_near(&self, fix: usize, gained: &Gained) -> bool {
        self.candidates[fix].edits.iter().any(|(&file, edits)| {
            let text = self.drafts[file].document().map_or("", Document::text);
            let own = self.trials.watch_id(file);
            let lines = edits
                .iter()
                .map(|edit| text.lines_range(edit.range()))
                .collect_vec();
            let mut watched = gained
                .iter()
                .filter(|(watch_id, _)| self.trials.watches(fix, **watch_id));
            watched.any(|(&watch_id, faults)| {
                faults
                    .iter()
                    .cartesian_product(&lines)
                    .any(|(fault, &lines)| {
                        let words =
                            || text[lines].split(|it: char| !it.is_alphanumeric() && it != '_');
                        (watch_id == own && lines.intersect(fault.origin).is_some())
                            || fault.quoted().any(|name| words().contains(name))
                    })
            })
        })
    }

    fn finish(mut self) -> Outcome {
        // A fault that is there without its fix came from further away than importers are watched.
        let watch_ids = self
            .blamed
            .iter()
            .map(|(_, watch_id, _)| *watch_id)
            .collect();
        let remaining = self.trials.try_with(&self.accepted, &watch_ids);
        let remains = |watch_id, fault: &Fault| {
            let mut faults = remaining.get(&watch_id).into_iter().flatten();
            !self.accepted.is_empty()
                && fault.has_place()
                && faults.any(|it| it.says_the_same(fault))
        };
        let blamed = self
            .blamed
            .iter()
            .filter(|(_, watch_id, fault)| !remains(*watch_id, fault));
        let rejected = blamed.map(|(fix, watch_id, fault)| {
            let path = self.trials.path(*watch_id);
            let reason = fault.sentence(&path.file_name().unwrap_or_default().to_string_lossy());
            let candidate = &self.candidates[*fix];
            let is_local = candidate.files().eq([candidate.owner])
                && self.trials.watch_id(candidate.owner) == *watch_id;
            let evidence = fault.has_place().then(|| (path, fault.origin.start()));
            (
                *fix,
                Rejection {
                    reason,
                    evidence,
                    was_tried: true,
                    may_be_mended: fault.has_place() && is_local,
                },
            )
        });
        let rejected = rejected.collect();
        let over_budget = self.trials.over_budget();
        let faults = self.trials.known_faults();
        let (edited, problems) = self.trials.finish();
        Outcome {
            accepted: self.accepted,
            rejected,
            edited,
            problems,
            over_budget,
            faults,
        }
    }
}
