//! Finds the files to which the fixes since the checkpoint can bring a fault.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use linter_index::IndexedFile;
use linter_source::Db;
use ruff_linter::linter::parse_unchecked_source;
use ruff_python_ast::name::Name;
use ruff_text_size::Ranged;
use rustc_hash::FxHashSet;

use super::drafts::Drafts;
use super::history::{History, before_steps};
use super::layout;
use crate::workspace::Workspace;
use crate::{Problem, workers};

/// Each file comes with the database to check it in. The workspace must have the `edited` files as
/// they were at the checkpoint.
pub(super) fn of(
    workspace: &Workspace,
    drafts: &mut Drafts,
    edited: &[usize],
) -> BTreeMap<PathBuf, Option<usize>> {
    // Only the union is wanted, so each global is followed for the first file that leads to it.
    let followed = Mutex::new(FxHashSet::default());
    let found = workers::map(workspace, edited, |databases, &file| {
        let draft = &drafts[file];
        let (Some((database, id)), Some(history)) = (draft.job.module(databases), draft.history())
        else {
            return Some(Vec::new());
        };
        let file = IndexedFile::new(&databases[database], id);
        let globals = changed_globals(file, history, drafts.checkpoint)?;
        Some(file.further_dependents(&globals, |file, name| {
            let mut followed = followed.lock().unwrap_or_else(PoisonError::into_inner);
            followed.insert((database, file, name.clone()))
        }))
    });

    let (mut reached, mut own) = (BTreeMap::new(), Vec::new());
    for (&file, dependents) in edited.iter().zip(found) {
        let job = drafts[file].job.clone();
        let db = job.database().map(|it| &workspace.databases[it]);
        let dependents = dependents.unwrap_or_else(|panic| {
            drafts.problems.push(Problem::crash(job.path(), &panic));
            // Other files have left globals to this one.
            db.map(|db| db.project_files().to_vec())
        });
        let Some(dependents) = dependents else {
            continue;
        };
        own.push((job.path().to_owned(), job.database()));
        for (other, db) in dependents.into_iter().cartesian_product(db) {
            let path = PathBuf::from(other.path(db).as_str());
            let known = drafts
                .position(&path)
                .and_then(|it| drafts[it].job.database());
            reached.insert(path, known.or(job.database()));
        }
    }
    reached.extend(own);
    reached
}

/// The globals whose types the steps since `round` can change, or `None` if they cannot even
/// bring a fault to `file`.
fn changed_globals(file: IndexedFile<'_>, history: &History, round: usize) -> Option<Vec<Name>> {
    let (steps, after) = (history.since(round), &history.current);
    let version = file.db().project().stubs_version();
    let parsed = parse_unchecked_source(&after.source, after.source.py_source_type(), version);
    // An edit in a private body can make it public, as by adding `self.total = 0`.
    let is_exported = file.interface_across(Some(parsed.suite()));
    let before = history.before(round);
    if layout::is_same_code(before, after, parsed, version) {
        return layout::moves_suppression(before, after).then(Vec::new);
    }
    let mut exported = Vec::new();
    for (earlier, step) in steps.iter().enumerate() {
        for edit in &step.edits {
            let range = before_steps(&steps[..earlier], edit.range());
            if is_exported(range) && !layout::only_sorts_imports(step.before.text(), edit) {
                exported.push(range);
            }
        }
    }
    Some(file.globals_at(&exported))
}
