//! Turns findings into entries, and matches them with recorded ones.

use std::sync::{Mutex, PoisonError};

use linter_config::RuleId;
use ruff_linter::registry::Rule;

use super::fingerprint::{Fingerprint, Fingerprinter};
use super::format::Entry;
use crate::workspace::Workspace;
use crate::{FileReport, Finding, workers};

/// Keeps the parse of the last finding's file, for a filter that is asked about one file after another.
#[derive(Default)]
pub(crate) struct LastParsed(Mutex<Option<Fingerprinter>>);

impl LastParsed {
    pub(crate) fn entry(&self, finding: &Finding) -> Option<Entry> {
        let mut parsed = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entry(finding, &mut parsed)
    }
}

/// Removes one `entry` from `sorted`, if it is there: each entry stands for one finding.
pub(crate) fn take(sorted: &mut Vec<&Entry>, entry: &Entry) -> bool {
    let position = sorted.binary_search_by(|it| (**it).cmp(entry));
    position.map(|position| sorted.remove(position)).is_ok()
}

/// For each of `files` that is `wanted`, the entry of each finding that can be recorded.
pub(super) fn of_files(
    files: &[FileReport],
    wanted: impl Fn(&FileReport) -> bool + Sync,
) -> Vec<Vec<Option<Entry>>> {
    let results = workers::map(&Workspace::default(), files, |_, file| {
        let findings = if wanted(file) {
            &file.findings[..]
        } else {
            &[]
        };
        let mut parsed = None;
        let each = findings.iter();
        each.map(|finding| entry(finding, &mut parsed).filter(|_| !stops_rules(finding)))
            .collect()
    });
    // A finding without an entry is reported, so a fault here hides nothing.
    results.into_iter().map(Result::unwrap_or_default).collect()
}

/// `parsed` keeps the parse of the finding's file for the next call.
pub(crate) fn entry(finding: &Finding, parsed: &mut Option<Fingerprinter>) -> Option<Entry> {
    let diagnostic = &finding.diagnostic;
    let source = diagnostic.ruff_source_file()?;
    parsed.take_if(|parsed| !parsed.is_for(source));
    let parsed = parsed.get_or_insert_with(|| Fingerprinter::new(source));
    let Fingerprint { scope, hash } = parsed.fingerprint(diagnostic.range().unwrap_or_default());
    let rule = diagnostic.secondary_code_or_id().to_owned();
    Some(Entry { rule, scope, hash })
}

/// Whether it says that the file cannot be read or parsed. That is never recorded.
fn stops_rules(finding: &Finding) -> bool {
    matches!(finding.rule, None | Some(RuleId::Ruff(Rule::IOError)))
}

/// Most rules are silent on a file that does not parse, which does not mend their findings.
pub(super) fn is_complete(file: &FileReport) -> bool {
    !file.findings.iter().any(stops_rules)
}
