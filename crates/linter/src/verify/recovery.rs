//! Deals with the fixes that a killed run of `--verify` left on disk.

use anyhow::{bail, ensure};
use itertools::Itertools;
use linter_engine::Journal;

use crate::job::Job;
use crate::{args, streams, text};

/// Warns of unverified fixes.
pub(crate) fn mention_unverified(job: &Job<'_>) {
    if let Err(error) = refuse_unverified(job) {
        log::warn!("{error:#}");
    }
}

/// Fails if there are unverified fixes, which could not be taken back from under further edits.
pub(crate) fn refuse_unverified(job: &Job<'_>) -> anyhow::Result<()> {
    for journal in abandoned(job)? {
        let paths = journal.unverified();
        if paths.is_empty() {
            // The user has put them back, as with `git restore`.
            journal.keep();
            continue;
        }
        bail!(
            "a run of `--verify` was killed, and left unverified fixes in:{}\n\
             `linter check --restore-unverified` takes them back. To keep them, delete `{}`.",
            (paths.iter()).format_with("", |path, f| f(&format_args!("\n  {}", text::path(path)))),
            text::path(journal.folder()),
        );
    }
    Ok(())
}

/// Takes unverified fixes back, and returns whether there were any.
pub(crate) fn restore_unverified(job: &Job<'_>) -> anyhow::Result<bool> {
    let (mut found, mut left) = (false, 0);
    for journal in abandoned(job)? {
        let paths = journal.unverified();
        let problems = journal.revert();
        for path in &paths {
            let name = text::path(path);
            match problems.iter().find(|it| it.path.as_ref() == Some(path)) {
                Some(problem) => log::error!("{name}: {}", problem.message),
                None => streams::remark(format_args!("Took back the unverified fixes in {name}")),
            }
        }
        found |= !paths.is_empty();
        left += problems.len();
    }
    ensure!(
        left == 0,
        "{} could not be put back",
        text::counted(left, "file")
    );
    Ok(found)
}

/// Looks in and above the working directory and the projects of the run's files.
fn abandoned(job: &Job<'_>) -> anyhow::Result<Vec<Journal>> {
    let here = args::working_directory()?;
    let projects = job.targets().iter().map(|target| &target.settings.root);
    let starts = projects.dedup().chain([&here]).unique();
    let folders = starts.flat_map(|start| start.ancestors()).unique();
    folders
        .filter_map(|folder| Journal::abandoned(folder).transpose())
        .collect()
}
