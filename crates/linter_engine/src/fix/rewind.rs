//! Takes back the fixes of as few files as it takes to be rid of the faults that the recheck found.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use itertools::Itertools;
use linter_index::IndexedFile;
use linter_source::{Database, File};
use rustc_hash::{FxHashMap, FxHashSet};

use super::drafts::Drafts;
use super::faults::Fault;
use super::recheck::{Gained, Recheck};
use super::words::WordIndex;
use crate::workers;
use crate::workspace::Workspace;

/// Returns the files that are back at the checkpoint. Those in `gained` become witnesses.
pub(super) fn until_clean(
    workspace: &mut Workspace,
    drafts: &mut Drafts,
    recheck: &mut Recheck<'_>,
    mut gained: Gained,
) -> BTreeSet<usize> {
    let (mut rewound, mut count) = (BTreeSet::new(), 1);
    while !gained.is_empty() {
        recheck.call_witnesses(&gained, drafts);
        let suspects = suspects(workspace, drafts, recheck, &gained, count);
        if suspects.is_empty() {
            // No fix is left to be the cause. In a cycle, ty's results can depend on where it starts.
            recheck.excuse_witnesses(workspace, drafts);
            break;
        }
        // The likeliest is tried alone, also after the file itself.
        if !rewound.is_empty() {
            count *= 2;
        }
        rewound.extend(drafts.rewind(workspace, suspects));
        log::debug!("Taking back the fixes of {} files", rewound.len());
        gained = recheck.gained(workspace, drafts, &recheck.witnesses, &BTreeMap::new());
    }
    rewound
}

/// For each file in `gained`, itself if it is edited, and else the `count` likeliest that are.
fn suspects(
    workspace: &Workspace,
    drafts: &Drafts,
    recheck: &Recheck<'_>,
    gained: &Gained,
    count: usize,
) -> BTreeSet<usize> {
    let edited = drafts.edited_since(drafts.checkpoint).collect_vec();
    let index = LazyCell::new(|| {
        let mut index = WordIndex::default();
        for &file in &edited {
            for step in drafts[file].since(drafts.checkpoint) {
                index.add(file, step.before.text(), &step.edits);
            }
        }
        index
    });
    let (mut suspects, mut others) = (BTreeSet::new(), Vec::new());
    for path in gained.keys() {
        match drafts.position(path).filter(|file| edited.contains(file)) {
            Some(own) => suspects.extend([own]),
            None => others.push(path),
        }
    }
    let distances = workers::map(workspace, &others, |databases, path| {
        let db = recheck.database(path).map(|database| &databases[database]);
        db.map(|db| distances(db, path, drafts))
    });
    for (path, distances) in others.into_iter().zip(distances) {
        let distances = distances.ok().flatten().unwrap_or_default();
        let scores = index.scores(gained[path].iter().flat_map(Fault::words));
        suspects.extend(edited.iter().k_smallest_by_key(count, |&file| {
            let distance = distances.get(file);
            (
                distance.is_none(),
                Reverse(scores.get(file)),
                distance,
                *file,
            )
        }));
    }
    suspects
}

/// The drafts that the file at `path` imports, directly or not, numbered from the nearest.
fn distances(db: &Database, path: &Path, drafts: &Drafts) -> FxHashMap<usize, usize> {
    let mut found: Vec<File> = Vec::from_iter(db.file(path));
    let (mut seen, mut next) = (FxHashSet::default(), 0);
    while let Some(&file) = found.get(next) {
        let imported = IndexedFile::new(db, file).first_party_dependencies();
        found.extend(imported.into_iter().filter(|&other| seen.insert(other)));
        next += 1;
    }
    let positions = (found.iter()).filter_map(|it| drafts.position(it.path(db).as_str().as_ref()));
    positions.zip(0..).collect()
}
