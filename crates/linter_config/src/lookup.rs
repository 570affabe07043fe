//! Answers a user's questions about rules: which ones a word means, and whether each is on.

use std::path::Path;

use itertools::Itertools;
use ruff_linter::rule_selector::PreviewOptions;

use crate::document::Origin;
use crate::error::Suggestion;
use crate::selection::Cause;
use crate::selector::{SelectorResolver, Written};
use crate::{Catalog, Level, RuleId, Settings};

/// Stands for any Python file of a folder, to match per-file patterns against.
const ANY_FILE: &str = "*.py";

/// Whether a rule is on in a folder.
pub struct RuleState {
    pub is_on: bool,
    pub level: Level,
    /// Worded to follow "on" or "off", as "by default" is.
    pub cause: String,
    /// Whether a selector that only we know decided, which `ALL` is not.
    pub is_by_our_selector: bool,
    /// The causes for which some files have it the other way.
    pub exceptions: Vec<String>,
}

impl Settings {
    pub fn rule_state(&self, id: RuleId, folder: &Path) -> RuleState {
        let selection = &self.selection;
        let path = folder.join(ANY_FILE);
        let hits = self.per_file_hits(&path).map(|(_, it)| it).collect_vec();
        let decision = selection.decide(id, &hits);
        let exceptions = selection.per_file.iter().filter_map(|entry| {
            let other = selection.decide(id, &[&hits[..], &[entry]].concat());
            (other.on != decision.on).then(|| other.cause.to_string())
        });
        RuleState {
            is_on: decision.on,
            level: selection.level(id).map_or(Level::Error, |(level, _)| level),
            cause: decision.cause.to_string(),
            is_by_our_selector: matches!(decision.cause, Cause::Entry(it) if it.for_ruff().is_none()),
            exceptions: exceptions.collect(),
        }
    }
}

impl Catalog {
    /// The rules that a selector such as `TA5` names, or else those whose names start with whole
    /// words such as `unused`. Removed rules are left out.
    pub fn starting_with(&self, prefix: &str) -> Vec<RuleId> {
        let resolver = SelectorResolver::new(self, PreviewOptions::default(), None);
        let selector = [prefix.to_owned(), prefix.to_uppercase()]
            .into_iter()
            .find_map(|text| {
                let origin = Origin::flag("select");
                resolver.parse(&Written { text, origin })
            });
        let words = format!("{}-", prefix.trim_end_matches('-'));
        let matching = self.live_ids().filter(|&id| match &selector {
            Some(selector) => selector.names(id),
            None => self.name(id).starts_with(&words),
        });
        matching.collect()
    }

    /// The end of a message about an unknown rule: the nearest code or name, if any is near.
    pub fn suggest(&self, wrong: &str) -> String {
        let known = (self.live_ids()).flat_map(|id| [self.code(id), self.name(id).to_owned()]);
        Suggestion::nearest(wrong, known).to_string()
    }

    fn live_ids(&self) -> impl Iterator<Item = RuleId> {
        (self.ids()).filter(|id| !matches!(id, RuleId::Ruff(rule) if rule.is_removed()))
    }
}
