//! Checking standard input.

use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use linter_engine::FileReport;
use ruff_db::diagnostic::Span;
use ruff_linter::fs::normalize_path;
use ruff_source_file::SourceFileBuilder;

use super::steps::{exit, fixes};
use crate::exit::Exit;
use crate::job::{Job, every};
use crate::output::{Outcome, Printer, write_diffs};
use crate::{streams, text};

pub(super) fn run(job: &mut Job<'_>, printer: &Printer<'_>) -> anyhow::Result<Exit> {
    let args = job.args;
    for (given, flag) in [
        (args.watch, "--watch"),
        (args.shard.is_some(), "--shard"),
        (args.show_files, "--show-files"),
        (args.fixing.interactive, "--interactive"),
        (args.fixing.commit, "--commit"),
        (args.fixing.verify.is_some(), "--verify"),
        (args.fixing.restore_unverified, "--restore-unverified"),
        (args.accepting.update_baseline, "--update-baseline"),
        (args.accepting.prune_baseline, "--prune-baseline"),
        (args.accepting.since.is_some(), "--since"),
        (
            args.accepting.comments().is_some(),
            "--add-noqa` or `--add-ignore",
        ),
    ] {
        ensure!(!given, "`{flag}` works on files, not on standard input");
    }
    for ignored in args.files.iter().filter(|path| *path != Path::new("-")) {
        log::warn!(
            "Ignoring file {} in favor of standard input.",
            text::path(ignored)
        );
    }
    let mut input = Vec::new();
    io::stdin()
        .read_to_end(&mut input)
        .context("cannot read standard input")?;

    let name = args.stdin_filename.as_deref();
    let path = normalize_path(name.unwrap_or(Path::new("-")));
    let forced = job.settings.ruff.file_resolver.force_exclude;
    if !(forced && name.is_some() && job.resolver.is_excluded(&path)?) {
        job.session.set_content(&path, Some(input.clone()));
        job.set_targets(vec![job.resolver.target(&path)?])?;
    }

    if !fixes(job) {
        let files = job.check(every)?.files;
        let outcome = conclude(job, files)?;
        printer.print(
            &outcome,
            &mut streams::destination(args.output.output_file.as_deref())?,
        )?;
        return Ok(exit(args, printer, &outcome));
    }
    // Only this one text goes back to the caller.
    let report = job.fix(every, |finding| finding.other_edits.is_empty())?;
    let mut out = streams::stdout();
    if args.fixing.diff {
        write_diffs(&report.changes, name.is_some(), &mut out)?;
    } else {
        out.write_all(
            report
                .changes
                .first()
                .map_or(&input, |change| change.bytes()),
        )?;
        out.flush()?;
    }
    let outcome = conclude(job, report.files)?;
    printer.print(&outcome, &mut streams::stderr())?;
    Ok(exit(args, printer, &outcome))
}

/// Text without a name is analysed as a file in the working directory, but is not to be called one.
fn conclude(job: &mut Job<'_>, files: Vec<FileReport>) -> anyhow::Result<Outcome> {
    let mut outcome = job.conclude(files)?;
    if job.args.stdin_filename.is_some() {
        return Ok(outcome);
    }
    let mut nameless = None;
    for finding in outcome.files.iter_mut().flat_map(|file| &mut file.findings) {
        let source = finding.diagnostic.ruff_source_file().cloned();
        for annotation in finding.diagnostic.annotations_mut() {
            let span = annotation.get_span();
            if let Some(file) = span
                .as_ruff_file()
                .filter(|&it| Some(it) == source.as_ref())
            {
                let file = nameless.get_or_insert_with(|| {
                    SourceFileBuilder::new("-", file.source_text()).finish()
                });
                annotation.set_span(Span::from(file.clone()).with_optional_range(span.range()));
            }
        }
    }
    Ok(outcome)
}
