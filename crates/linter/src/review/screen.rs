//! What the reviewer sees.

use std::io::{self, Write};

use colored::Colorize;
use itertools::Itertools;
use linter_config::RuleId;
use linter_engine::{Change, RuleDocs};
use ruff_db::diagnostic::SubDiagnosticSeverity;
use ruff_diagnostics::Applicability;

use super::keys::{Answer, KEYS};
use super::queue::Offer;
use crate::output::{Printer, diff_for_screen};
use crate::{commit, text};

const WIDTH: usize = 80;

pub(super) struct Position {
    /// Counts from 1.
    pub(super) number: usize,
    pub(super) total: usize,
    /// This finding and the later ones of its rule.
    pub(super) of_rule: usize,
}

pub(super) fn proposal(
    printer: &Printer<'_>,
    offer: &Offer,
    changes: &[Change],
    Position {
        number,
        total,
        of_rule,
    }: Position,
) -> anyhow::Result<()> {
    let rule = printer.rules.describe(offer.rule);
    let title = format!(
        "── {number} of {total} ── {} {} ({of_rule} left) ",
        rule.code, rule.name
    );
    let mut out = io::stdout().lock();
    writeln!(out, "\n{}\n", format!("{title:─<WIDTH$}").blue().bold())?;
    write!(
        out,
        "{}",
        printer.frame(&offer.finding, offer.notebook.as_deref())?
    )?;
    // Ruff's findings leave the reason to the rule's docs. A plugin's may have it in their frames.
    let has_reason = offer
        .finding
        .diagnostic
        .sub_diagnostics()
        .iter()
        .any(|it| it.severity() == SubDiagnosticSeverity::Info);
    if matches!(offer.rule, RuleId::Ruff(_)) || !has_reason {
        writeln!(out, "{}\n", why(&rule))?;
    }

    let safety = match offer
        .finding
        .diagnostic
        .fix()
        .map(|fix| fix.applicability())
    {
        Some(Applicability::Safe) => "This fix is safe".green(),
        _ => "This fix is unsafe, and may change what the code does".yellow(),
    };
    match changes.len() {
        1 => writeln!(out, "{}:", safety.bold())?,
        files => writeln!(out, "{}. It changes {files} files:", safety.bold())?,
    }
    // The file with the finding first.
    for change in changes
        .iter()
        .sorted_by_key(|change| change.path != offer.finding.path)
    {
        writeln!(out, "{}", diff_for_screen(change))?;
    }
    Ok(())
}

fn why(rule: &RuleDocs) -> String {
    format!(
        "{} {}",
        "Why:".bold(),
        commit::reason(rule).replace('\n', "\n     ")
    )
}

pub(super) fn prompt() -> io::Result<()> {
    let keys = KEYS
        .iter()
        .map(|(key, _, word, _)| format!("{} {word}", key.to_string().cyan().bold()));
    let mut out = io::stdout();
    write!(out, "{}\n{} ", keys.format("  "), "Apply this fix?".bold())?;
    out.flush()
}

/// Nothing has echoed the key.
pub(super) fn echo(answer: Answer) -> io::Result<()> {
    let word = KEYS
        .iter()
        .find(|(_, it, ..)| *it == answer)
        .map_or("", |(_, _, word, _)| word);
    writeln!(io::stdout(), "{word}")
}

pub(super) fn help() -> io::Result<()> {
    let lines = KEYS
        .iter()
        .map(|(key, .., help)| format!("  {}  {help}", key.to_string().cyan().bold()));
    writeln!(io::stdout(), "\n{}\n", lines.format("\n"))
}

pub(super) fn notice(message: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", text::block(message).yellow())
}
