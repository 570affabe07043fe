//! `linter check`: picks what to do from the flags and the settings, and does it.

mod comments;
mod stdin;
mod watch;

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, ensure};
use linter_config::Explanation;
use linter_engine::{FileReport, Rules};
use ruff_linter::settings::types::OutputFormat;

use crate::args::{CheckArgs, GlobalArgs};
use crate::exit::Exit;
use crate::job::{Job, every};
use crate::output::{Outcome, Printer, Subject, is_warning, write_diffs};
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
        check_files(&mut job, &printer)?
    };
    let exit = exit.max(job.exit());
    // The process is about to end, and frees the analysis faster than we would.
    std::mem::forget(job);
    Ok(exit)
}

fn check_files(job: &mut Job<'_>, printer: &Printer<'_>) -> anyhow::Result<Exit> {
    let args = job.args;
    job.discover()?;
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

fn check_and_fix(job: &mut Job<'_>) -> anyhow::Result<Vec<FileReport>> {
    if !fixes(job) {
        let mut files = job.check(every)?.files;
        if job.args.output.show_withheld {
            job.add_recheck_verdicts(&mut files)?;
        }
        return Ok(files);
    }
    let mut report = job.fix(every, every)?;
    if job.args.fixing.diff {
        write_diffs(&report.changes, true, &mut streams::stdout())?;
        return Ok(report.files);
    }
    let unwritten = job.write(&report.changes);
    if !unwritten.is_empty() {
        // Those files still have what was fixed in memory.
        for as_on_disk in job.check(|path| unwritten.contains(path))?.files {
            if let Some(file) = report
                .files
                .iter_mut()
                .find(|it| it.path == as_on_disk.path)
            {
                *file = as_on_disk;
            }
        }
    }
    Ok(report.files)
}

fn fixes(job: &Job<'_>) -> bool {
    let settings = &job.settings.ruff;
    job.args.fixing.diff || settings.fix || settings.fix_only
}

fn printer<'a>(job: &Job<'a>, global: &GlobalArgs) -> Printer<'a> {
    let settings = &job.settings.ruff;
    let subject = if job.args.fixing.diff {
        Subject::Diff
    } else if settings.fix_only {
        Subject::Fixes
    } else {
        Subject::Findings
    };
    Printer {
        rules: job.rules,
        format: settings.output_format,
        subject,
        level: global.log_level(),
        unsafe_fixes: settings.unsafe_fixes,
        preview: settings.linter.preview.is_enabled(),
        prefer_codes: settings.output_prefer_rule_codes,
        statistics: job.args.output.statistics,
        show_fixes: settings.show_fixes,
        show_withheld: job.args.output.show_withheld,
    }
}

fn exit(args: &CheckArgs, printer: &Printer<'_>, outcome: &Outcome) -> Exit {
    let flags = &args.output;
    let for_fixes =
        outcome.fixed() > 0 && (printer.subject == Subject::Diff || flags.exit_non_zero_on_fix);
    let for_findings = printer.subject == Subject::Findings
        && outcome
            .findings()
            .any(|it| flags.error_on_warning || !is_warning(it));
    if (for_fixes || for_findings) && !flags.exit_zero {
        Exit::Findings
    } else {
        Exit::Clean
    }
}
