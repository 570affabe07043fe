//! Checks the project, and offers to record the findings in a baseline.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::ensure;
use itertools::Itertools;
use linter_config::Draft;
use linter_engine::{FileReport, Rules, Topic};
use ruff_linter::fs::normalize_path;
use rustc_hash::FxHashSet;

use super::project::{Project, say};
use crate::args::{GlobalArgs, InitArgs};
use crate::exit::Exit;
use crate::job::{Job, every};
use crate::{streams, text};

const DEFAULT_NAME: &str = "linter-baseline.toml";

pub(super) fn offer(
    args: &InitArgs,
    global: &GlobalArgs,
    rules: &Arc<Rules>,
    project: &mut Project<'_>,
) -> anyhow::Result<Exit> {
    let (path, draft) = baseline_and_config(args, project)?;
    let check = args.as_check(&project.root, &path)?;
    let mut job = Job::open(&check, global, rules)?;
    job.discover()?;
    keep_to_files_that_use(&path, &mut job, project, &draft)?;
    let files = job.check(every)?.files;
    for advice in job.session.advice(job.targets(), &files) {
        if advice.topic != Topic::Selection {
            log::warn!("{}", text::line(&advice.message));
        }
    }

    let is_in_use = !draft.is_changed() && path.exists();
    let (count, syntax_errors) = count(&job, &files, is_in_use);
    let (findings, name) = (text::counted(count, "finding"), text::path(&path));
    if syntax_errors > 0 {
        let errors = text::counted(syntax_errors, "syntax error");
        say(format!("Found {errors}, which no baseline can hide."))?;
    }
    match (count, is_in_use) {
        (0, false) => say("No findings to record in a baseline.")?,
        (0, true) => say(format!("No findings beyond the baseline `{name}`."))?,
        (_, false) => say(format!("Found {findings}, which `linter check` shows."))?,
        (_, true) => say(format!("Found {findings} beyond the baseline `{name}`."))?,
    }
    // Only rules that were just turned on add to a baseline, or else it would take in new bugs.
    let is_offered = if is_in_use {
        count > 0 && project.is_changed
    } else {
        count > 0 || !draft.is_changed()
    };
    if is_offered && (args.baseline.is_some() || agrees(&name)?) {
        project.ensure_own(&draft)?;
        record(&mut job, files)?;
        project.is_changed = true;
        if draft.is_changed() {
            project.save(&draft)?;
        }
        say(format!(
            "Recorded {findings} in `{name}`. Commit it: `linter check` now reports only new ones."
        ))?;
    } else if is_offered || count > 0 {
        let command = if is_in_use {
            "check --update-baseline"
        } else {
            "init --baseline"
        };
        say(format!(
            "To accept them for now and see only new ones, run `linter {command}{}`.",
            python_flag(args)
        ))?;
    }
    let exit = job.exit();
    // The process is about to end, and frees the analysis faster than we would.
    std::mem::forget(job);
    Ok(exit)
}

/// The baseline's path, and the project's config with that as its `baseline`.
fn baseline_and_config(args: &InitArgs, project: &Project<'_>) -> anyhow::Result<(PathBuf, Draft)> {
    let mut draft = Draft::open(&project.root)?;
    let named = args.baseline.clone().flatten().map(normalize_path);
    if let Some(configured) = &project.settings.baseline {
        ensure!(
            named.is_none_or(|named| named == *configured),
            "the config names another baseline, `{}`. Give `--baseline` no file to use that one",
            text::path(configured)
        );
        return Ok((configured.clone(), draft));
    }
    let path = named.unwrap_or_else(|| project.root.join(DEFAULT_NAME));
    draft.set_baseline(&path)?;
    Ok((path, draft))
}

/// A folder with its own config has its own baseline, or none.
fn keep_to_files_that_use(
    baseline: &Path,
    job: &mut Job<'_>,
    project: &Project<'_>,
    draft: &Draft,
) -> anyhow::Result<()> {
    let targets = project.resolver_with(draft)?.discover(&job.roots)?.files;
    let (users, others): (Vec<_>, Vec<_>) =
        (targets.iter()).partition(|target| target.settings.baseline.as_deref() == Some(baseline));
    if others.is_empty() {
        return Ok(());
    }
    let folders = others.iter().map(|it| &it.settings.root).unique();
    say(format!(
        "Not checked, as their configs do not use this baseline: {}.",
        (folders.map(|folder| format!("`{}`", text::path(folder)))).join(", ")
    ))?;
    let users: FxHashSet<_> = users.iter().map(|target| &target.path).collect();
    let kept = job.targets().iter().filter(|it| users.contains(&it.path));
    job.set_targets(kept.cloned().collect())
}

/// The findings that a baseline could hide and does not yet, and the syntax errors.
fn count(job: &Job<'_>, files: &[FileReport], is_in_use: bool) -> (usize, usize) {
    let (mut findings, mut syntax_errors) = (0, 0);
    for mut file in files.iter().cloned() {
        if is_in_use {
            job.accepted.hide(&mut file);
        }
        match file.findings.iter().filter(|it| it.rule.is_none()).count() {
            0 => findings += file.findings.len(),
            count => syntax_errors += count,
        }
    }
    (findings, syntax_errors)
}

/// Asks on a terminal. Anywhere else the answer is no.
fn agrees(name: &str) -> io::Result<bool> {
    let is_watched = io::stdin().is_terminal() && io::stdout().is_terminal();
    if !is_watched || !log::log_enabled!(log::Level::Warn) {
        return Ok(false);
    }
    let mut out = streams::stdout();
    write!(
        out,
        "Record them in `{name}`, so that only new ones are reported? [y/N] "
    )?;
    out.flush()?;
    let mut line = Vec::new();
    io::stdin().lock().read_until(b'\n', &mut line)?;
    writeln!(out)?;
    let answer = line.trim_ascii().to_ascii_lowercase();
    Ok(matches!(&answer[..], b"y" | b"yes"))
}

/// Keeps `conclude` from repeating the advice, which was needed before the question.
fn record(job: &mut Job<'_>, files: Vec<FileReport>) -> anyhow::Result<()> {
    let level = log::max_level();
    log::set_max_level(level.min(log::LevelFilter::Error));
    let outcome = job.conclude(files);
    log::set_max_level(level);
    outcome.map(drop)
}

fn python_flag(args: &InitArgs) -> String {
    let path = args.python.as_ref().map(|path| path.to_string_lossy());
    let quoted = path.as_ref().and_then(|path| shlex::try_quote(path).ok());
    quoted.map_or_else(String::new, |it| format!(" --python {}", text::line(&it)))
}
