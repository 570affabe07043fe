//! What a thread has read beyond the surfaces of other modules. A cache of results needs to know.

use std::cell::RefCell;

use ruff_text_size::TextSize;
use rustc_hash::FxHashSet;

use crate::File;

thread_local! {
    static TRAIL: RefCell<Trail> = RefCell::default();
}

#[derive(Debug, Default)]
pub struct Trail {
    pub asked_for_facts: bool,
    /// The functions whose bodies may have been read, each by its file and its end.
    pub functions: FxHashSet<(File, TextSize)>,
}

impl Trail {
    /// The result of `work`, and what it read on this thread.
    pub fn of<R>(work: impl FnOnce() -> R) -> (R, Self) {
        TRAIL.take();
        (work(), TRAIL.take())
    }

    pub(crate) fn note_facts() {
        TRAIL.with_borrow_mut(|trail| trail.asked_for_facts = true);
    }

    pub(crate) fn note_function(file: File, end: TextSize) {
        TRAIL.with_borrow_mut(|trail| trail.functions.insert((file, end)));
    }
}
