//! Words the verdicts of `--verify`, and says how to make them permanent.

use std::path::PathBuf;
use std::slice;

use itertools::Itertools;
use linter_engine::{FileReport, Finding, Trial, Verdict};
use ruff_linter::SuppressionKind;
use ruff_linter::fs::normalize_path;
use ruff_text_size::Ranged;

use super::command::Failure;
use super::search::Verdicts;
use crate::job::Job;
use crate::output::location;
use crate::{streams, text};

/// A verdict is one line. pytest's last three name the test, the error and the counts.
const LINES_IN_VERDICT: usize = 3;
const LONGEST_LINE: usize = 200;

/// Takes away the fixes in `files` that are at fault, and tells of each.
pub(super) fn withhold(
    job: &mut Job<'_>,
    command: &str,
    verdicts: &Verdicts,
    files: &mut [FileReport],
) {
    let mut codes = Vec::new();
    for file in files {
        for finding in &mut file.findings {
            let failure = finding
                .diagnostic
                .fix()
                .and_then(|_| verdicts.failure(finding));
            let Some(failure) = failure else {
                continue;
            };
            let code = finding.diagnostic.secondary_code_or_id().to_owned();
            let place = location(finding, file.notebook_index.as_ref());
            let line = match noqa_line(job, finding) {
                Some(line) if file.notebook_index.is_none() => format!("line {line}"),
                _ => "that line".to_owned(),
            };
            streams::remark(text::block(&format!(
                "\n{place}: the fix of {code} is withheld. With it, {}\n  \
                 To make that permanent, add `# noqa: {code}` to {line}.",
                failure.describe(command)
            )));
            let verdict = Verdict::withhold(reason(command, failure), None);
            finding.fail(Trial::Command(named_files(failure)), verdict);
            codes.push(format!("\"{code}\""));
        }
    }
    if !codes.is_empty() {
        streams::remark(format_args!(
            "\nOr, to keep the findings and never fix them, set `lint.unfixable = [{}]`.\n",
            codes.iter().sorted().dedup().join(", ")
        ));
    }
}

fn reason(command: &str, failure: &Failure) -> String {
    let lines = failure.last_lines(LINES_IN_VERDICT).into_iter();
    // Test runners pad their headings.
    let lines = lines.map(|line| line.trim_matches(['=', '!', '_', ' ']));
    let output = lines
        .filter(|line| !line.is_empty())
        .map(|line| &line[..line.floor_char_boundary(LONGEST_LINE)])
        .join(" | ");
    let colon = if output.is_empty() { "" } else { ": " };
    format!("with it, `{command}` {}{colon}{output}", failure.ending)
}

/// A comment for a string of several lines goes on the last.
fn noqa_line(job: &mut Job<'_>, finding: &Finding) -> Option<usize> {
    let (path, findings) = (&finding.path, slice::from_ref(finding));
    let edits = (job.session).suppression_edits(path, findings, SuppressionKind::Noqa, "");
    let start = edits.ok()?.first()?.start();
    let source = finding.diagnostic.ruff_source_file()?;
    Some(source.to_source_code().line_index(start).get())
}

/// The Python files that the output names, such as the failing test's. Once one changes, so may
/// the result.
fn named_files(failure: &Failure) -> Vec<PathBuf> {
    let ends_name = |it: char| it.is_whitespace() || "\"'`()[],".contains(it);
    let names = failure.output.split(ends_name).filter_map(|word| {
        // `tests/test_a.py::test_b` and `a.py:3:`
        let end = word
            .find(".py:")
            .map_or(word.len(), |dot| dot + ".py".len());
        Some(&word[..end]).filter(|name| name.ends_with(".py"))
    });
    let paths = names.unique().map(normalize_path);
    paths.filter(|path| path.is_file()).collect()
}
