//! Shows the databases any set of a round's fixes, and says which faults files gain by it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use itertools::Itertools;

use super::choose::Candidate;
use super::drafts::{Drafts, Edited};
use super::faults::Fault;
use super::recheck::{Gained, Recheck};
use crate::workspace::Workspace;

/// Fixes are indices into the candidates, and files into the drafts.
pub(super) struct Trials<'a> {
    workspace: &'a mut Workspace,
    drafts: &'a Drafts,
    candidates: &'a [Candidate],
    recheck: &'a Recheck<'a>,
    /// The fixes that the workspace's text of each file has.
    shown: BTreeMap<usize, Vec<usize>>,
    /// What they made of it.
    pub(super) edited: BTreeMap<usize, Edited>,
    unwritable: Gained,
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        workspace: &'a mut Workspace,
        drafts: &'a Drafts,
        candidates: &'a [Candidate],
        recheck: &'a Recheck<'a>,
    ) -> Self {
        let files = candidates.iter().flat_map(Candidate::files);
        Self {
            workspace,
            drafts,
            candidates,
            recheck,
            shown: files.map(|file| (file, Vec::new())).collect(),
            edited: BTreeMap::new(),
            unwritable: Gained::new(),
        }
    }

    /// Gives the workspace the text with exactly `fixes`, and looks at `paths`.
    pub(super) fn try_with(
        &mut self,
        fixes: &BTreeSet<usize>,
        paths: &BTreeSet<PathBuf>,
    ) -> Gained {
        if !paths.is_empty() {
            log::debug!("Trying {} fixes against {} files", fixes.len(), paths.len());
        }
        self.show(fixes);
        let mut gained = (self.recheck).gained(self.workspace, self.drafts, paths, &self.edited);
        gained.extend(self.unwritable.clone());
        gained
    }

    /// The fixes that the workspace's text of `file` has.
    pub(super) fn shown_in(&self, file: usize) -> &[usize] {
        self.shown.get(&file).map_or(&[], Vec::as_slice)
    }

    fn show(&mut self, fixes: &BTreeSet<usize>) {
        let files = |&fix: &usize| self.candidates[fix].files().map(move |file| (file, fix));
        let mut by_file = fixes.iter().flat_map(files).into_group_map();
        for (&file, shown) in &mut self.shown {
            let (draft, wanted) = (
                &self.drafts[file],
                by_file.remove(&file).unwrap_or_default(),
            );
            let Some(current) = draft.document().filter(|_| wanted != *shown) else {
                continue;
            };
            *shown = wanted;
            let path = draft.job.path();
            self.edited.remove(&file);
            self.unwritable.remove(path);
            let edits = (shown.iter()).flat_map(|&fix| self.candidates[fix].edits_in(file));
            let mut bytes = current.bytes.clone();
            match (!shown.is_empty()).then(|| current.edited(&edits.collect_vec())) {
                Some(Ok((document, map))) => {
                    bytes = document.bytes.clone();
                    self.edited.insert(file, Edited { document, map });
                }
                Some(Err(reason)) => {
                    let faults = vec![Fault::unwritable(&reason)];
                    self.unwritable.insert(path.to_owned(), faults);
                }
                None => {}
            }
            self.workspace.set_content(path, Some(bytes));
        }
    }
}
