//! The lines after the findings. Scripts read them, so those that Ruff has are worded as Ruff's.

use std::cmp::Reverse;
use std::io::{self, Write};

use colored::Colorize;
use itertools::Itertools;
use linter_engine::BaselineTally;
use ruff_diagnostics::Applicability;
use ruff_linter::logging::LogLevel;
use ruff_linter::settings::types::UnsafeFixes;

use super::{Outcome, Printer, Subject, is_warning};
use crate::text::{self, counted};

impl Printer<'_> {
    /// `--show-fixes`
    pub(super) fn write_fixed(&self, outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
        let counts = outcome.files.iter().flat_map(|file| file.fixed.values());
        let Some(largest) = counts.max().filter(|_| self.show_fixes) else {
            return Ok(());
        };
        let width = largest.to_string().len();
        let heading = format!("Fixed {}:", counted(outcome.fixed(), "error"));
        writeln!(out, "\n{}", heading.bold().green())?;
        for file in outcome.files.iter().filter(|file| !file.fixed.is_empty()) {
            let path = text::path(&file.path);
            writeln!(out, "{} {}{}", "-".cyan(), path.bold(), ":".cyan())?;
            for (&rule, count) in file
                .fixed
                .iter()
                .sorted_by_key(|&(_, count)| Reverse(count))
            {
                let docs = self.rules.describe(rule);
                let (mut label, mut aside) = (&*docs.code, &*docs.name);
                if self.uses_names() {
                    (label, aside) = (aside, label);
                }
                writeln!(
                    out,
                    "    {count:>width$} × {} ({aside})",
                    label.red().bold()
                )?;
            }
        }
        writeln!(out)
    }

    pub(super) fn write_summary(&self, outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
        if self.level < LogLevel::Default {
            return Ok(());
        }
        let with_fix = |applicability| {
            let findings = outcome.findings();
            findings
                .filter(|it| it.diagnostic.has_applicable_fix(applicability))
                .count()
        };
        let fixable = with_fix(self.applicability());
        let if_unsafe = with_fix(Applicability::Unsafe) - fixable;
        let lines = match self.subject {
            Subject::Findings => vec![Some(found(outcome)), self.fix_hint(fixable, if_unsafe)],
            Subject::Fixes => vec![fixed(outcome, if_unsafe, "Fixed", "No errors fixed")],
            Subject::Diff => vec![fixed(
                outcome,
                if_unsafe,
                "Would fix",
                "No errors would be fixed",
            )],
        };
        let ours = [
            self.withheld_hint(outcome),
            outcome.baseline.as_ref().map(baseline),
            outcome.earlier.filter(|&count| count > 0).map(earlier),
        ];
        for line in lines.into_iter().chain(ours).flatten() {
            writeln!(out, "{line}")?;
        }
        Ok(())
    }

    fn fix_hint(&self, fixable: usize, if_unsafe: usize) -> Option<String> {
        let hidden = (if_unsafe > 0 && self.unsafe_fixes == UnsafeFixes::Hint).then(|| {
            let fixes = counted(if_unsafe, "hidden fix");
            format!(" ({fixes} can be enabled with the `--unsafe-fixes` option)")
        });
        if fixable == 0 {
            return hidden.map(|hidden| format!("No fixes available{hidden}."));
        }
        let (star, hidden) = ("*".cyan(), hidden.unwrap_or_default());
        Some(format!(
            "[{star}] {fixable} fixable with the `--fix` option{hidden}."
        ))
    }

    fn withheld_hint(&self, outcome: &Outcome) -> Option<String> {
        let withheld = outcome
            .findings()
            .filter(|it| it.withheld().is_some())
            .count();
        (withheld > 0 && !self.show_withheld).then(|| {
            format!(
                "{} withheld (`--show-withheld` says why).",
                counted(withheld, "fix")
            )
        })
    }
}

fn found(outcome: &Outcome) -> String {
    let warnings = outcome.findings().filter(|it| is_warning(it)).count();
    let remaining = outcome.findings().count() - warnings;
    let fixed = outcome.fixed();
    let errors = counted(fixed + remaining, "error");
    let parts = [
        match (fixed, remaining) {
            (0, 0) => None,
            (0, _) => Some(errors),
            _ => Some(format!("{errors} ({fixed} fixed, {remaining} remaining)")),
        },
        (warnings > 0).then(|| counted(warnings, "warning")),
    ];
    match parts.iter().flatten().join(" and ") {
        nothing if nothing.is_empty() && outcome.fails_for_stale => "No new findings.".to_owned(),
        nothing if nothing.is_empty() => "All checks passed!".to_owned(),
        counts => format!("Found {counts}."),
    }
}

fn fixed(outcome: &Outcome, if_unsafe: usize, some: &str, none: &str) -> Option<String> {
    let more = |noun| {
        format!(
            "({} available with `--unsafe-fixes`)",
            counted(if_unsafe, noun)
        )
    };
    let errors = counted(outcome.fixed(), "error");
    match (outcome.fixed(), if_unsafe) {
        (0, 0) => None,
        (0, _) => Some(format!("{none} {}.", more("fix"))),
        (_, 0) => Some(format!("{some} {errors}.")),
        _ => Some(format!("{some} {errors} {}.", more("additional fix"))),
    }
}

fn earlier(count: usize) -> String {
    format!(
        "Not shown: {} that the merge base has too.",
        counted(count, "finding")
    )
}

fn baseline(tally: &BaselineTally) -> String {
    let hint = if tally.stale > 0 {
        " (`--prune-baseline` removes them)"
    } else {
        ""
    };
    format!(
        "Baseline: {} hidden, {}{hint}.",
        counted(tally.hidden.len(), "finding"),
        counted(tally.stale, "stale entry"),
    )
}
