//! Why the fix loop leaves a fix out.

use std::path::PathBuf;

use ruff_source_file::LineIndex;
use ruff_text_size::TextSize;

use crate::{Place, Session, Verdict};

pub(super) struct Rejection {
    pub(super) reason: String,
    pub(super) evidence: Option<Evidence>,
    /// Whether the recheck tried the fix. A read-only file, say, is no verdict on the code.
    pub(super) was_tried: bool,
    /// Whether it is still to be tried with the fixes that would follow it.
    pub(super) may_be_mended: bool,
}

pub(super) struct Evidence {
    pub(super) path: PathBuf,
    /// In the text that `round` began with.
    pub(super) offset: TextSize,
    pub(super) round: usize,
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

    /// The evidence must lie in the session's text.
    pub(super) fn verdict(&self, session: &mut Session) -> Verdict {
        let place = self
            .evidence
            .as_ref()
            .and_then(|Evidence { path, offset, .. }| {
                let document = session
                    .job_at(path)
                    .ok()?
                    .read(&session.workspace.overlay)
                    .ok()?;
                let text = document.text();
                let offset =
                    TextSize::try_from(text.floor_char_boundary(offset.to_usize())).ok()?;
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
