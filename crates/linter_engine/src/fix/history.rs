//! The texts that rounds of fixes give one file, and the ways between their offsets.

use std::collections::BTreeSet;
use std::sync::Arc;

use linter_semantic::Module;
use linter_source::edits::EditMap;
use ruff_diagnostics::Edit;
use ruff_text_size::{TextRange, TextSize};

use crate::check::Job;
use crate::document::Document;
use crate::workspace::Workspace;
use crate::write;

/// As in Ruff. Fixes that undo each other are noticed sooner, when a text comes back.
const MAX_ROUNDS: usize = 100;

pub(super) struct History {
    pub(super) current: Document,
    pub(super) steps: Vec<Step>,
    /// What the session read in place of the disk before any fix.
    pub(super) overlaid: Option<Arc<[u8]>>,
}

/// What one round did to the file.
pub(super) struct Step {
    pub(super) round: usize,
    pub(super) before: Document,
    pub(super) edits: Vec<Edit>,
    pub(super) map: EditMap,
    /// The codes of its fixes, to name if they never settle.
    pub(super) codes: BTreeSet<String>,
}

impl History {
    /// The error completes "the file ...".
    pub(super) fn read(
        job: &Job,
        workspace: &Workspace,
        checked: Option<&str>,
    ) -> Result<Self, String> {
        let overlaid = workspace.overlay.get(job.path());
        if overlaid.is_none() && write::is_read_only(job.path()) {
            return Err("is read-only".to_owned());
        }
        let current = job
            .read(&workspace.overlay)
            .map_err(|it| format!("cannot be read: {it}"))?;
        let in_database = job
            .module(&workspace.databases)
            .map(|(db, file)| Module::new(&workspace.databases[db], file).source());
        if checked
            .or(in_database.as_deref())
            .is_some_and(|checked| checked != current.text())
        {
            return Err("changed on disk since it was read".to_owned());
        }
        Ok(Self {
            current,
            steps: Vec::new(),
            overlaid,
        })
    }

    /// The steps of `round` and of later ones.
    pub(super) fn since(&self, round: usize) -> &[Step] {
        &self.steps[self.steps.partition_point(|step| step.round < round)..]
    }

    /// The text that `round` began with.
    pub(super) fn before(&self, round: usize) -> &Document {
        let first = self.since(round).first();
        first.map_or(&self.current, |step| &step.before)
    }

    /// Undoes the steps of `round` and of later ones, and returns them.
    pub(super) fn rewind(&mut self, round: usize) -> Vec<Step> {
        self.current = self.before(round).clone();
        let kept = self.steps.len() - self.since(round).len();
        self.steps.split_off(kept)
    }

    pub(super) fn is_changed(&self) -> bool {
        self.current.bytes != self.before(0).bytes
    }

    pub(super) fn never_settles(&self) -> bool {
        let came_back = |step: &Step| step.before.bytes == self.current.bytes;
        self.steps.len() >= MAX_ROUNDS || self.steps.iter().any(came_back)
    }
}

/// Where `range` was before `steps`. It takes in all of an edit that wrote a part of it.
pub(super) fn before_steps(steps: &[Step], range: TextRange) -> TextRange {
    let maps = steps.iter().rev().map(|step| &step.map);
    maps.fold(range, |range, map| map.backward_range(range))
}

pub(super) fn after_steps(steps: &[Step], offset: TextSize) -> TextSize {
    let maps = steps.iter().map(|step| &step.map);
    maps.fold(offset, |offset, map| map.forward(offset).start())
}
