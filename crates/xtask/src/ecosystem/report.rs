//! Outcomes as Markdown: a table of counts, then the entries of each rule.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::outcome::Outcome;

/// One rule's part of a report.
struct Section<'a> {
    rule: &'a str,
    counts: Vec<usize>,
    lines: Vec<String>,
}

pub(super) fn listing(outcome: &Outcome) -> String {
    let sections = outcome.0.iter().map(|(rule, entries)| Section {
        rule,
        counts: vec![entries.len()],
        lines: entries.iter().map(ToString::to_string).collect(),
    });
    render(&["Findings"], &sections.collect_vec()).unwrap_or_else(|| "No findings.".to_owned())
}

pub(super) fn changes(base: &Outcome, head: &Outcome) -> String {
    let (rules, none) = (base.0.keys().merge(head.0.keys()).dedup(), BTreeSet::new());
    let sections = rules.filter_map(|rule| {
        let [before, after] = [base, head].map(|it| it.0.get(rule).unwrap_or(&none));
        let removed = before.difference(after).map(|it| (it, '-')).collect_vec();
        let added = after.difference(before).map(|it| (it, '+')).collect_vec();
        let changed = removed.iter().merge(&added);
        (before != after).then(|| Section {
            rule,
            counts: vec![before.len(), after.len(), added.len(), removed.len()],
            lines: changed.map(|(it, sign)| format!("{sign} {it}")).collect(),
        })
    });
    render(
        &["Base", "Head", "Added", "Removed"],
        &sections.collect_vec(),
    )
    .unwrap_or_else(|| "No changes.".to_owned())
}

fn render(columns: &[&str], sections: &[Section<'_>]) -> Option<String> {
    let header = [
        format!("| Rule | {} |", columns.join(" | ")),
        format!("|---|{}", "--:|".repeat(columns.len())),
    ];
    let row = |it: &Section<'_>| format!("| {} | {} |", it.rule, it.counts.iter().format(" | "));
    let details = |it: &Section<'_>| format!("\n## {}\n```\n{}\n```", it.rule, it.lines.join("\n"));
    let table = header.into_iter().chain(sections.iter().map(row));
    (!sections.is_empty()).then(|| table.chain(sections.iter().map(details)).join("\n"))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use serde_json::json;

    use super::*;

    fn outcome(findings: &[(&str, &str, u32)]) -> Outcome {
        let findings = findings.iter().map(|(code, name, row)| {
            json!({
                "code": code, "name": name, "filename": "/project/a.py", "message": "why",
                "location": {"row": row, "column": 1}, "fix": null,
            })
        });
        let (mut outcome, json) = (Outcome::default(), json!(findings.collect_vec()));
        assert!(outcome.add_findings(json.to_string().as_bytes(), Path::new("/project")));
        outcome
    }

    #[test]
    fn a_listing_counts_by_rule_and_sorts_by_place() {
        let head = outcome(&[("X1", "one", 10), ("X1", "one", 9)]);
        assert_eq!(
            listing(&head),
            "| Rule | Findings |\n|---|--:|\n| X1 one | 2 |\n\n\
             ## X1 one\n```\na.py:9:1: why\na.py:10:1: why\n```"
        );
        assert_eq!(changes(&head, &head), "No changes.");
    }

    #[test]
    fn changes_include_syntax_errors_and_crashes() {
        let syntax_error = ("invalid-syntax", "invalid-syntax", 5);
        let base = outcome(&[("X1", "one", 1), ("X1", "one", 2), ("X2", "same", 1)]);
        let mut head = outcome(&[
            ("X1", "one", 2),
            ("X1", "one", 3),
            ("X2", "same", 1),
            syntax_error,
        ]);
        head.add_crash("flask", "panicked".to_owned());
        let report = changes(&base, &head);
        for expected in [
            "| X1 one | 2 | 2 | 1 | 1 |\n| crash | 0 | 1 | 1 | 0 |\n| invalid-syntax | 0 | 1 | 1 | 0 |",
            "```\n- a.py:1:1: why\n+ a.py:3:1: why\n```",
            "+ flask: panicked",
        ] {
            assert!(report.contains(expected), "{report}");
        }
        assert!(!report.contains("X2"));
    }
}
