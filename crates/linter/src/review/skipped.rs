//! Remembers the findings that were passed over, while edits move them about.

use std::collections::BTreeMap;
use std::path::PathBuf;

use linter_config::RuleId;
use linter_engine::Finding;
use ruff_source_file::SourceFile;
use similar::{DiffTag, TextDiff};

#[derive(Clone, Default)]
pub(super) struct Skipped {
    pub(super) rules: Vec<RuleId>,
    files: BTreeMap<PathBuf, Marks>,
}

#[derive(Clone)]
struct Marks {
    /// The text that the positions are in.
    source: SourceFile,
    marks: Vec<Mark>,
}

#[derive(Clone)]
struct Mark {
    rule: Option<RuleId>,
    /// How the flagged code starts. Another fix may change the rest of it.
    word: String,
    line: usize,
    column: usize,
}

impl Skipped {
    /// `finding` is one that [`remove_from`](Self::remove_from) has left.
    pub(super) fn insert(&mut self, finding: &Finding) {
        if let Some(source) = finding.diagnostic.ruff_source_file() {
            let empty = || Marks {
                source: source.clone(),
                marks: Vec::new(),
            };
            self.files
                .entry(finding.path.clone())
                .or_insert_with(empty)
                .marks
                .push(Mark::of(finding));
        }
    }

    pub(super) fn has_any(&self, path: &std::path::Path, rule: RuleId) -> bool {
        self.files
            .get(path)
            .is_some_and(|file| file.marks.iter().any(|it| it.rule == Some(rule)))
    }

    /// Removes the skipped ones from the findings of one file: for each mark, the nearest like it.
    pub(super) fn remove_from(&mut self, findings: &mut Vec<Finding>) {
        findings.retain(|finding| finding.rule.is_some_and(|it| !self.rules.contains(&it)));
        let Some(first) = findings.first() else {
            return;
        };
        let (Some(file), Some(source)) = (
            self.files.get_mut(&first.path),
            first.diagnostic.ruff_source_file(),
        ) else {
            return;
        };
        file.move_to(source);
        let mut candidates: Vec<_> = findings.iter().map(Mark::of).collect();
        for mark in &file.marks {
            let alike = candidates
                .iter()
                .enumerate()
                .filter(|(_, it)| it.rule == mark.rule && it.word == mark.word);
            // Within a line, findings are offered from the left.
            let nearest = alike.min_by_key(|(_, it)| (it.line.abs_diff(mark.line), it.column));
            if let Some((index, _)) = nearest {
                candidates.remove(index);
                findings.remove(index);
            }
        }
    }
}

impl Marks {
    fn move_to(&mut self, source: &SourceFile) {
        if self.source == *source {
            return;
        }
        let diff = TextDiff::from_lines(self.source.source_text(), source.source_text());
        for mark in &mut self.marks {
            if let Some(step) = diff
                .ops()
                .iter()
                .find(|it| it.old_range().contains(&mark.line))
            {
                let (tag, old, new) = step.as_tag_tuple();
                let within = if tag == DiffTag::Equal {
                    mark.line - old.start
                } else {
                    0
                };
                mark.line = new.start + within;
            }
        }
        self.source = source.clone();
    }
}

impl Mark {
    fn of(finding: &Finding) -> Self {
        let diagnostic = &finding.diagnostic;
        let start = diagnostic.ruff_start_location().unwrap_or_default();
        let code = diagnostic
            .ruff_source_file()
            .zip(diagnostic.range())
            .map(|(it, range)| &it.source_text()[range]);
        let mut words = code
            .unwrap_or_default()
            .split(|it: char| !it.is_alphanumeric() && it != '_');
        Self {
            rule: finding.rule,
            word: words.next().unwrap_or_default().to_owned(),
            line: start.line.to_zero_indexed(),
            column: start.column.get(),
        }
    }
}
