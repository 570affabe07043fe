//! Tries a round's fixes in memory, and finds the ones that give a file or its importers a fault.
//!
//! All fixes are tried at once. If that fails, they are split into batches, likely culprits apart,
//! and each batch is tried against the files that failed, until each fault has its fix. What is left
//! is then tried at once again.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;

use itertools::Itertools;
use linter_semantic::edits::EditMap;
use ruff_source_file::{LineIndex, LineRanges};
use ruff_text_size::{Ranged, TextSize};

use super::bench::{Bench, Gained, Witness};
use super::choose::Candidate;
use super::draft::Drafts;
use super::faults::Fault;
use crate::document::Document;
use crate::workspace::Workspace;
use crate::{Place, Problem, Progress, Session, Verdict};

/// Fixes are indices into the candidates, and files into the drafts.
pub(super) struct Outcome {
    pub(super) accepted: BTreeSet<usize>,
    /// A fix that is neither accepted nor rejected gets another try in the next round.
    pub(super) rejected: Vec<(usize, Rejection)>,
    /// The files as the accepted fixes leave them, which is how the workspace has them too.
    pub(super) edited: BTreeMap<usize, Edited>,
    pub(super) problems: Vec<Problem>,
    pub(super) over_budget: Vec<PathBuf>,
}

pub(super) struct Edited {
    pub(super) document: Document,
    pub(super) map: EditMap,
    /// The files that can notice the edits.
    pub(super) importers: Vec<PathBuf>,
    /// The files that it imported before them.
    pub(super) imported: Vec<PathBuf>,
}

pub(super) struct Rejection {
    reason: String,
    pub(super) evidence: Option<(PathBuf, TextSize)>,
}

impl Rejection {
    pub(super) fn because(reason: String) -> Self {
        Self {
            reason,
            evidence: None,
        }
    }

    pub(super) fn verdict(&self, session: &mut Session) -> Verdict {
        let place = self.evidence.as_ref().and_then(|(path, offset)| {
            let document = session
                .job_at(path)
                .ok()?
                .read(&session.workspace.overlay)
                .ok()?;
            let text = document.text();
            let offset = TextSize::try_from(text.floor_char_boundary(offset.to_usize())).ok()?;
            Some(Place::new(
                path,
                text,
                &LineIndex::from_source_text(text),
                offset,
            ))
        });
        Verdict::withhold(&self.reason, place)
    }
}

/// Fixes to try together, and the files where they are suspected of a fault.
struct Batch {
    fixes: Vec<usize>,
    failing: BTreeSet<Witness>,
}

struct Search<'a> {
    bench: Bench<'a>,
    drafts: &'a Drafts,
    candidates: &'a [Candidate],
    accepted: BTreeSet<usize>,
    queue: VecDeque<Batch>,
    blamed: Vec<(usize, Witness, Fault)>,
}

pub(super) fn recheck(
    workspace: &mut Workspace,
    drafts: &Drafts,
    candidates: &[Candidate],
    progress: &dyn Progress,
) -> Outcome {
    let mut search = Search {
        bench: Bench::new(workspace, drafts, candidates, progress),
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
            .bench
            .try_with(&self.accepted, &self.bench.watched(&all));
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
            for (&witness, faults) in &gained {
                let suspects = self
                    .accepted
                    .extract_if(.., |&fix| self.bench.watches(fix, witness));
                self.blamed
                    .extend(suspects.map(|fix| (fix, witness, faults[0].clone())));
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
                .then(|| self.bench.watched(&batch.fixes));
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
        let mut gained = self.bench.try_with(&tried.copied().collect(), &failing);
        for batch in lanes {
            let own: Gained = gained
                .extract_if(.., |witness, _| batch.failing.contains(witness))
                .collect();
            self.split(batch.fixes, &own);
        }
    }

    /// Accepts, blames or queues each of `fixes`, which together brought the faults `gained`.
    fn split(&mut self, fixes: Vec<usize>, gained: &Gained) {
        let (mut suspects, cleared): (Vec<_>, Vec<_>) = (fixes.into_iter()).partition(|&fix| {
            gained
                .keys()
                .any(|&witness| self.bench.watches(fix, witness))
        });
        self.accepted.extend(cleared);
        let files = |fixes: &[usize]| {
            fixes
                .iter()
                .flat_map(|&fix| self.candidates[fix].files())
                .dedup()
                .count()
        };
        if let ([fix], Some((&witness, faults))) = (&suspects[..], gained.first_key_value()) {
            return self.blamed.push((*fix, witness, faults[0].clone()));
        }
        if files(&suspects) == 1 {
            let count = suspects.len();
            suspects.retain(|&fix| !self.blame_in_place(fix, gained));
            if suspects.len() < count {
                return self.enqueue(suspects, gained);
            }
        }
        let (near, far): (Vec<usize>, Vec<usize>) =
            suspects.iter().partition(|&&fix| self.is_near(fix, gained));
        let by_file = near.chunk_by(|&a, &b| self.candidates[a].owner == self.candidates[b].owner);
        let mut parts = by_file.map(<[_]>::to_vec).collect_vec();
        parts.insert(0, far);
        if parts.iter().any(|part| part.len() == suspects.len()) {
            let second = suspects.split_off(suspects.len() / 2);
            parts = vec![suspects, second];
        }
        parts
            .into_iter()
            .for_each(|part| self.enqueue(part, gained));
    }

    fn enqueue(&mut self, fixes: Vec<usize>, gained: &Gained) {
        let watched = self.bench.watched(&fixes);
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
                let witness = self.bench.witness(file);
                let mut faults = gained.get(&witness)?.iter();
                let fault = faults.find(|fault| edits.iter().any(|it| fault.is_written_by(it)))?;
                Some((fix, witness, fault.clone()))
            });
        found.map(|blame| self.blamed.push(blame)).is_some()
    }

    /// A guess that only orders the trials: `fix` edits the line of a fault, or a name that one quotes.
    fn is_near(&self, fix: usize, gained: &Gained) -> bool {
        self.candidates[fix].edits.iter().any(|(&file, edits)| {
            let text = self.drafts[file].document().map_or("", Document::text);
            let own = self.bench.witness(file);
            let lines = edits
                .iter()
                .map(|edit| text.lines_range(edit.range()))
                .collect_vec();
            let mut watched = gained
                .iter()
                .filter(|(witness, _)| self.bench.watches(fix, **witness));
            watched.any(|(&witness, faults)| {
                faults
                    .iter()
                    .cartesian_product(&lines)
                    .any(|(fault, &lines)| {
                        let words =
                            || text[lines].split(|it: char| !it.is_alphanumeric() && it != '_');
                        (witness == own && lines.intersect(fault.origin).is_some())
                            || fault.quoted().any(|name| words().contains(name))
                    })
            })
        })
    }

    fn finish(mut self) -> Outcome {
        // A fault that is there without its fix came from further away than importers are watched.
        let witnesses = self.blamed.iter().map(|(_, witness, _)| *witness).collect();
        let remaining = self.bench.try_with(&self.accepted, &witnesses);
        let remains = |witness, fault: &Fault| {
            let mut faults = remaining.get(&witness).into_iter().flatten();
            !self.accepted.is_empty()
                && fault.has_place()
                && faults.any(|it| it.says_the_same(fault))
        };
        let blamed = self
            .blamed
            .iter()
            .filter(|(_, witness, fault)| !remains(*witness, fault));
        let rejected = blamed.map(|(fix, witness, fault)| {
            let path = self.bench.path(*witness);
            let reason = fault.sentence(&path.file_name().unwrap_or_default().to_string_lossy());
            let evidence = fault.has_place().then(|| (path, fault.origin.start()));
            (*fix, Rejection { reason, evidence })
        });
        let rejected = rejected.collect();
        let over_budget = self.bench.over_budget();
        let (edited, problems) = self.bench.finish();
        Outcome {
            accepted: self.accepted,
            rejected,
            edited,
            problems,
            over_budget,
        }
    }
}
