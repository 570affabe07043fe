//! `linter check`: picks what to do from the flags and the settings, and does it.

mod comments;
mod stdin;
mod steps;
mod watch;

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, ensure};
use linter_config::Explanation;
use linter_engine::Rules;
use ruff_linter::settings::types::OutputFormat;

pub(super) use self::steps::printer;
use self::steps::{check_and_fix, exit, fixes};
use crate::args::{CheckArgs, GlobalArgs};
use crate::exit::Exit;
use crate::job::Job;
use crate::output::Printer;
use crate::{commit, review, streams, text, verify};

pub(crate) fn run(
    args: &CheckArgs,
    global: &GlobalArgs,
    rules: &Arc<Rules>,
) -> anyhow::Result<Exit> {
    if commit::is_in_own_hook() && !args.reads_stdin() && !args.show_files && !args.show_settings {
        log::warn!("Nothing is checked, since `linter check --commit` is making this commit.");
        return Ok(Exit::Clean);
    }
    let mut job = Job::open(args, global, rules)?;
    let printer = printer(&job, global);
    ensure!(
        !printer.statistics
            || matches!(
                printer.format,
                OutputFormat::Full | OutputFormat::Concise | OutputFormat::Json
            ),
        "`--statistics` prints as `full`, `concise` or `json`, not as `{}`",
        printer.format,
    );
    ensure!(
        !args.fixing.commit || args.fixing.interactive || fixes(&job),
        "`--commit` needs `--fix` or `--interactive`"
    );
    ensure!(
        args.fixing.verify.is_none() || fixes(&job),
        "`--verify` needs `--fix`"
    );
    let exit = if args.reads_stdin() {
        stdin::run(&mut job, &printer)?
    } else if args.watch {
        return watch::run(job, global, rules);
    } else {
        job.discover()?;
        check_files(&mut job, &printer)?
    };
    let exit = exit.max(job.exit());
    // The process is about to end, and frees the analysis faster than we would.
    std::mem::forget(job);
    Ok(exit)
}

pub(super) fn check_files(job: &mut Job<'_>, printer: &Printer<'_>) -> anyhow::Result<Exit> {
    let args = job.args;
    if args.fixing.restore_unverified {
        if !verify::restore_unverified(job)? {
            streams::remark("There are no unverified fixes.");
        }
        return Ok(Exit::Clean);
    }
    let edits = fixes(job) || args.fixing.interactive || args.accepting.comments().is_some();
    if args.fixing.verify.is_some() {
        verify::restore_unverified(job)?;
    } else if edits && !args.fixing.diff {
        verify::refuse_unverified(job)?;
    } else {
        verify::mention_unverified(job);
    }
    let mut out = streams::destination(args.output.output_file.as_deref())?;
    if args.show_files {
        for target in job.targets() {
            writeln!(out, "{}", text::line(&target.path.to_string_lossy()))?;
        }
        out.flush()?;
        return Ok(Exit::Clean);
    }
    if args.show_settings {
        write!(out, "{}", text::block(&settings_of_first(job)?))?;
        out.flush()?;
        return Ok(Exit::Clean);
    }
    if let Some(reference) = &args.accepting.since {
        job.accept_findings_before(reference)?;
    }
    if let Some((kind, reason)) = args.accepting.comments() {
        comments::add(job, kind, reason)?;
        return Ok(Exit::Clean);
    }
    let files = if args.fixing.interactive {
        review::run(job, printer)?
    } else if let Some(command) = &args.fixing.verify {
        verify::fix(job, command)?
    } else if args.fixing.commit {
        commit::fix_rule_by_rule(job)?
    } else {
        check_and_fix(job)?
    };
    let outcome = job.conclude(files)?;
    // After a wrong path, "All checks passed!" would mislead.
    if !outcome.files.is_empty() || job.exit() == Exit::Clean || !printer.format.is_human_readable()
    {
        printer.print(&outcome, &mut out)?;
    }
    Ok(exit(args, printer, &outcome))
}

fn settings_of_first(job: &mut Job<'_>) -> anyhow::Result<String> {
    let target = (job.targets().first())
        .context("there is no file to show the settings of")?
        .clone();
    let settings = Explanation(&target).to_string();
    if job.args.analysis.no_types {
        return Ok(settings);
    }
    // The other settings may show what is wrong with the environment.
    let setup = (job.session.explain(&target)).unwrap_or_else(|error| format!("{error:#}"));
    Ok(format!(
        "{settings}\n# Environment, roots and target\n{setup}\n"
    ))
}
