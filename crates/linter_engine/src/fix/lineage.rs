//! Follows a finding back through the fixes before it, so that runs with different sets of fixes
//! have the same name for it.

use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use linter_config::RuleId;
use linter_source::edits::EditMap;
use linter_source::source::digest;
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;

use crate::Finding;

/// A fix, by where its finding lies in the text that no fix had edited.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct FixId {
    pub rule: RuleId,
    pub path: PathBuf,
    pub start: u32,
    pub end: u32,
    /// Tells apart the findings in text that another fix wrote, which all have the range of its edit.
    pub subject: String,
}

impl FixId {
    /// Whether the two can be one finding, whose range another fix has changed: a block of imports
    /// starts later once its first line is gone.
    pub fn overlaps(&self, other: &Self) -> bool {
        (self.rule, &self.path, &self.subject) == (other.rule, &other.path, &other.subject)
            && (self.start == other.start || (self.start < other.end && other.start < self.end))
    }
}

/// The texts of one file by their digests, each with the text that it was first made from.
type Texts = FxHashMap<u64, Option<(u64, EditMap)>>;

/// Every text that a session's fixes have made.
#[derive(Default)]
pub struct Lineage {
    files: RwLock<FxHashMap<PathBuf, Texts>>,
}

impl Lineage {
    pub fn identify(&self, finding: &Finding) -> Option<FixId> {
        let (_, range) = self.ancestry(finding).pop()?;
        Some(FixId {
            rule: finding.rule?,
            path: finding.path.clone(),
            start: range.start().into(),
            end: range.end().into(),
            subject: finding.subject(),
        })
    }

    /// The digest of the finding's text and of each before it, with the finding's range there.
    pub(crate) fn ancestry(&self, finding: &Finding) -> Vec<(u64, TextRange)> {
        let Some(mut text) = finding.text_digest() else {
            return Vec::new();
        };
        let mut range = finding.diagnostic.range().unwrap_or_default();
        let mut ancestry = vec![(text, range)];
        let files = self.files.read().unwrap_or_else(PoisonError::into_inner);
        let texts = files.get(&finding.path);
        while let Some((parent, map)) = texts.and_then(|texts| texts.get(&text)?.as_ref()) {
            range = map.backward_range(range);
            text = *parent;
            ancestry.push((text, range));
        }
        ancestry
    }

    pub(super) fn record(&self, path: &Path, before: &str, after: &str, map: &EditMap) {
        let mut files = self.files.write().unwrap_or_else(PoisonError::into_inner);
        let texts = files.entry(path.to_owned()).or_default();
        let parent = digest(before.as_bytes());
        // A text keeps its first parent, so fixes that undo each other make no circle.
        texts.entry(parent).or_default();
        let child = texts.entry(digest(after.as_bytes()));
        child.or_insert_with(|| Some((parent, map.clone())));
    }
}
