//! The steps that a run on files, one on standard input and `--watch` share.

use linter_engine::FileReport;

use crate::args::{CheckArgs, GlobalArgs};
use crate::exit::Exit;
use crate::job::{Job, every};
use crate::output::{Outcome, Printer, Subject, is_warning, write_diffs};
use crate::streams;

pub(super) fn check_and_fix(job: &mut Job<'_>) -> anyhow::Result<Vec<FileReport>> {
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

pub(super) fn fixes(job: &Job<'_>) -> bool {
    let settings = &job.settings.ruff;
    job.args.fixing.diff || settings.fix || settings.fix_only
}

pub(crate) fn printer<'a>(job: &Job<'a>, global: &GlobalArgs) -> Printer<'a> {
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
        cache_folder: (!job.args.analysis.no_cache && !job.args.reads_stdin())
            .then(|| settings.cache_dir.clone()),
    }
}

pub(super) fn exit(args: &CheckArgs, printer: &Printer<'_>, outcome: &Outcome) -> Exit {
    let flags = &args.output;
    let for_fixes =
        outcome.fixed() > 0 && (printer.subject == Subject::Diff || flags.exit_non_zero_on_fix);
    let for_findings = printer.subject == Subject::Findings
        && outcome
            .findings()
            .any(|it| flags.error_on_warning || !is_warning(it));
    if (for_fixes || for_findings || outcome.fails_for_stale) && !flags.exit_zero {
        Exit::Findings
    } else {
        Exit::Clean
    }
}
