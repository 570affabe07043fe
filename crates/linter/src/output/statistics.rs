//! `--statistics`: the count of findings for each rule.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use colored::Colorize;
use itertools::Itertools;
use ruff_linter::settings::types::OutputFormat;
use serde::Serialize;

use super::{Outcome, Printer};

#[derive(Default, Serialize)]
struct Row<'a> {
    code: Option<&'a str>,
    name: &'a str,
    count: usize,
    /// Whether every finding has a fix.
    fixable: bool,
    fixable_count: usize,
    /// How many more the baseline hides, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    hidden_count: Option<usize>,
}

impl Printer<'_> {
    pub(super) fn write_statistics(
        &self,
        outcome: &Outcome,
        out: &mut dyn Write,
    ) -> anyhow::Result<()> {
        let mut rows = self.rows(outcome);
        if rows.is_empty() {
            return Ok(());
        }
        if self.format == OutputFormat::Json {
            return Ok(writeln!(out, "{}", serde_json::to_string_pretty(&rows)?)?);
        }
        let hidden = rows.iter().filter(|row| row.hidden_count > Some(0));
        let hidden = hidden.map(|row| Row {
            count: row.hidden_count.unwrap_or_default(),
            fixable_count: 0,
            ..*row
        });
        let hidden = hidden.sorted_by_key(|row| Reverse(row.count)).collect_vec();
        rows.retain(|row| row.count > 0);
        write_table(&rows, out)?;
        if !hidden.is_empty() {
            writeln!(out, "Hidden by the baseline:")?;
            write_table(&hidden, out)?;
        }
        Ok(self.write_summary(outcome, out)?)
    }

    /// The most frequent first.
    fn rows<'a>(&self, outcome: &'a Outcome) -> Vec<Row<'a>> {
        let mut rows = BTreeMap::new();
        let hidden = outcome.baseline.iter().flat_map(|tally| &tally.hidden);
        let all = (outcome.findings().map(|it| (it, false))).chain(hidden.map(|it| (it, true)));
        for (finding, is_hidden) in all {
            let diagnostic = &finding.diagnostic;
            let code = diagnostic.secondary_code().map(|code| code.as_str());
            let name = diagnostic.name();
            let row = rows.entry((code, name)).or_insert(Row {
                code,
                name,
                hidden_count: outcome.baseline.as_ref().map(|_| 0),
                ..Row::default()
            });
            if is_hidden {
                row.hidden_count = row.hidden_count.map(|count| count + 1);
                continue;
            }
            row.count += 1;
            row.fixable_count += usize::from(diagnostic.has_applicable_fix(self.applicability()));
            row.fixable = row.fixable_count == row.count;
        }
        let mut rows: Vec<_> = rows.into_values().collect();
        rows.sort_by_key(|row| Reverse(row.count));
        rows
    }
}

fn write_table(rows: &[Row<'_>], out: &mut dyn Write) -> io::Result<()> {
    let widest = |width: fn(&Row<'_>) -> usize| rows.iter().map(width).max().unwrap_or(0);
    let count_width = widest(|row| row.count.to_string().len());
    let code_width = widest(|row| row.code.map_or(0, str::len));
    let any_fix = rows.iter().any(|row| row.fixable_count > 0);
    for row in rows {
        let mark = match row.fixable_count {
            _ if !any_fix => String::new(),
            0 => "[ ] ".to_owned(),
            _ => format!("[{}] ", if row.fixable { "*" } else { "-" }.cyan()),
        };
        let count = row.count.to_string().bold();
        let code = row.code.unwrap_or_default().red().bold();
        writeln!(
            out,
            "{count:>count_width$}\t{code:<code_width$}\t{mark}{}",
            row.name
        )?;
    }
    Ok(())
}
