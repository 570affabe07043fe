//! What the recheck makes of a round's fixes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use linter_source::edits::EditMap;
use ruff_source_file::LineIndex;
use ruff_text_size::TextSize;

use super::faults::Fault;
use crate::document::Document;
use crate::{Place, Problem, Session, Verdict};

/// Fixes are indices into the candidates, and files into the drafts.
pub(super) struct Outcome {
    pub(super) accepted: BTreeSet<usize>,
    /// A fix that is neither accepted nor rejected gets another try in the next round.
    pub(super) rejected: Vec<(usize, Rejection)>,
    /// The files as the accepted fixes leave them, which is how the workspace has them too.
    pub(super) edited: BTreeMap<usize, Edited>,
    pub(super) problems: Vec<Problem>,
    pub(super) over_budget: Vec<PathBuf>,
    /// The faults of the watched files with the accepted fixes, where they are known.
    pub(super) faults: Vec<(PathBuf, Option<Vec<Fault>>)>,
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
    pub(super) reason: String,
    pub(super) evidence: Option<(PathBuf, TextSize)>,
    /// Whether the recheck tried the fix. A read-only file, say, is no verdict on the code.
    pub(super) was_tried: bool,
    /// Whether it is still to be tried with the fixes that would follow it.
    pub(super) may_be_mended: bool,
}

impl Rejection {
    pub(super) fn because(reason: String) -> Self {
        Self {
            reason,
            evidence: None,
            was_tried: false,
            may_be_mended: false,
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
