//! `linter annotate`: the fixes that write annotations, and how much of the code then has them.

use std::cmp::Reverse;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::ensure;
use itertools::Itertools;
use linter_engine::{Change, Report, Rules, Slots};
use rayon::prelude::*;
use ruff_linter::logging::LogLevel;
use rustc_hash::FxHashMap;

use super::check::{check_files, printer};
use crate::args::{AnnotateArgs, GlobalArgs};
use crate::exit::Exit;
use crate::job::{Job, every};
use crate::output::write_diffs;
use crate::{commit, streams, text};

/// How many of the files with most left are listed.
const LISTED: usize = 5;

pub(crate) fn run(
    args: &AnnotateArgs,
    global: &GlobalArgs,
    rules: &Arc<Rules>,
) -> anyhow::Result<Exit> {
    let args = args.as_check().unwrap_or_else(|error| error.exit());
    ensure!(
        !args.reads_stdin(),
        "`annotate` takes files and folders, not standard input"
    );
    if commit::is_in_own_hook() {
        log::warn!("Nothing is annotated, since `--commit` is making this commit.");
        return Ok(Exit::Clean);
    }
    let mut job = Job::open(&args, global, rules)?;
    job.discover()?;
    let before = count(&job, &[]);
    let (exit, after) = if args.fixing.diff {
        let Report { changes, files, .. } = job.fix(every, every)?;
        job.conclude(files)?;
        write_diffs(&changes, true, &mut streams::stdout())?;
        let exit = if changes.is_empty() {
            Exit::Clean
        } else {
            Exit::Findings
        };
        (exit, count(&job, &changes))
    } else {
        let printer = printer(&job, global);
        (check_files(&mut job, &printer)?, count(&job, &[]))
    };
    if !job.targets().is_empty() && global.log_level() >= LogLevel::Default {
        let summary = summary(&before, &after);
        // Standard output holds the diff alone, for `git apply`.
        if args.fixing.diff {
            streams::remark(summary);
        } else {
            writeln!(streams::stdout(), "{summary}")?;
        }
    }
    let exit = exit.max(job.exit());
    // The process is about to end, and frees the analysis faster than we would.
    std::mem::forget(job);
    Ok(exit)
}

/// The slots of each file as it is on disk, or as one of `changes` leaves it.
fn count(job: &Job<'_>, changes: &[Change]) -> Vec<(PathBuf, Slots)> {
    let changed: FxHashMap<_, _> = changes.iter().map(|it| (&it.path, it.bytes())).collect();
    let each = job.targets().par_iter().map(|target| {
        let bytes = match changed.get(&target.path) {
            Some(bytes) => bytes.to_vec(),
            // The check itself says why a file cannot be read.
            None => std::fs::read(&target.path).unwrap_or_default(),
        };
        let mapping = &target.settings.ruff.linter.extension;
        (
            target.path.clone(),
            Slots::of(&target.path, &bytes, mapping),
        )
    });
    each.collect()
}

fn summary(before: &[(PathBuf, Slots)], after: &[(PathBuf, Slots)]) -> String {
    let share = |files: &[(PathBuf, Slots)]| {
        let all: usize = files.iter().map(|(_, it)| it.all).sum();
        let annotated: usize = files.iter().map(|(_, it)| it.annotated).sum();
        let percent = (100 * annotated).checked_div(all).unwrap_or(100);
        format!("{percent}% ({annotated} of {all})")
    };
    let mut lines = vec![format!(
        "Annotated parameters and returns: {} before, {} after.",
        share(before),
        share(after)
    )];
    let open = after.iter().filter(|(_, it)| it.left() > 0);
    let most = open
        .sorted_by_key(|(path, it)| (Reverse(it.left()), path))
        .take(LISTED)
        .collect_vec();
    lines.extend(most.first().map(|_| "Most left:".to_owned()));
    lines.extend(
        most.iter()
            .map(|(path, it)| format!("{:>6}  {}", it.left(), text::path(path))),
    );
    lines.join("\n")
}
