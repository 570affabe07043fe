//! Changes as unified diffs.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use colored::Colorize;
use itertools::Itertools;
use linter_engine::Change;
use ruff_linter::source_kind::SourceKind;
use similar::{ChangeTag, TextDiff};

use crate::text;

/// `--diff`. In a pipe it is Ruff's to the byte, and a patch.
pub(crate) fn write_diffs(changes: &[Change], named: bool, out: &mut dyn Write) -> io::Result<()> {
    for change in changes.iter().sorted_by_key(|change| &change.path) {
        if io::stdout().is_terminal() {
            writeln!(out, "{}", diff_for_screen(change))?;
            continue;
        }
        let name = text::path(&change.path);
        if let Some(diff) = change
            .before
            .diff(&change.after, named.then_some(Path::new(&name)))
        {
            write!(out, "{diff}")?;
        }
    }
    out.flush()
}

/// A diff in which no character of the source can act on the terminal, or hide another.
pub(crate) fn diff_for_screen(change: &Change) -> String {
    let path = text::path(&change.path);
    let mut lines = Vec::new();
    for ((part, before), (_, after)) in parts(&change.before).into_iter().zip(parts(&change.after))
    {
        if before == after {
            continue;
        }
        lines.push(format!("--- {}", format!("{path}{part}").red()));
        lines.push(format!("+++ {}", format!("{path}{part}").green()));
        for hunk in TextDiff::from_lines(&before, &after)
            .unified_diff()
            .iter_hunks()
        {
            lines.push(hunk.header().to_string().cyan().to_string());
            for line in hunk.iter_changes() {
                let content = text::line(line.value().trim_end_matches(['\r', '\n']));
                lines.push(match line.tag() {
                    ChangeTag::Equal => format!(" {content}"),
                    ChangeTag::Delete => format!("-{content}").red().to_string(),
                    ChangeTag::Insert => format!("+{content}").green().to_string(),
                });
                if line.missing_newline() && part.is_empty() {
                    lines.push("\\ No newline at end of file".to_owned());
                }
            }
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// A notebook's cells, or the whole of any other file, each after what it adds to the file's name.
fn parts(source: &SourceKind) -> Vec<(String, String)> {
    match source.as_ipy_notebook() {
        Some(notebook) => (1..)
            .zip(notebook.cells())
            .map(|(number, cell)| (format!(":cell {number}"), cell.source().to_string()))
            .collect(),
        None => vec![(String::new(), source.source_code().to_owned())],
    }
}
