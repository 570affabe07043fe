//! Picks fixes that can be applied together. For Ruff's fixes the choice is the one Ruff makes.

use std::collections::BTreeMap;

use itertools::Itertools;
use linter_config::RuleId;
use ruff_diagnostics::{Edit, Fix, IsolationLevel};
use ruff_linter::registry::Rule;
use ruff_text_size::{Ranged, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Finding;

/// Where two fixes start at one place, the first of a pair here gives the better code.
const PREFERRED: [(Rule, Rule); 2] = [
    (Rule::MissingTrailingPeriod, Rule::NewLineAfterLastParagraph),
    (
        Rule::IfElseBlockInsteadOfDictGet,
        Rule::IfElseBlockInsteadOfIfExp,
    ),
];

/// One finding's fix. Files are indices into the drafts.
#[derive(Debug)]
pub(super) struct Candidate {
    pub(super) owner: usize,
    pub(super) finding: Finding,
    /// Sorted within each file.
    pub(super) edits: BTreeMap<usize, Vec<Edit>>,
    /// The findings that this fix brings about, whose fixes are among its edits.
    pub(super) followers: Vec<Finding>,
}

impl Candidate {
    /// The findings that it fixes.
    pub(super) fn findings(&self) -> impl Iterator<Item = &Finding> {
        [&self.finding].into_iter().chain(&self.followers)
    }

    /// The files that it edits.
    pub(super) fn files(&self) -> impl Iterator<Item = usize> {
        self.edits.keys().copied()
    }

    pub(super) fn edits_in(&self, file: usize) -> &[Edit] {
        self.edits.get(&file).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is(&self, rule: Rule) -> bool {
        self.finding.rule == Some(RuleId::Ruff(rule))
    }

    fn order(&self) -> impl Ord + use<> {
        (
            self.files().all(|file| file == self.owner),
            self.owner,
            // Removing a repeated import may be all that the unused one needs.
            !self.is(Rule::RedefinedWhileUnused),
            self.edits_in(self.owner).first().map(Ranged::start),
        )
    }
}

/// The others wait for a later round, where they are made anew.
pub(super) fn choose(mut offered: Vec<Candidate>) -> Vec<Candidate> {
    offered.sort_by_cached_key(Candidate::order);
    for later in 1..offered.len() {
        let (first, second) = (&offered[later - 1], &offered[later]);
        let is_preferred = PREFERRED
            .iter()
            .any(|&(best, other)| second.is(best) && first.is(other));
        if is_preferred && first.order() == second.order() {
            offered.swap(later - 1, later);
        }
    }
    let mut claims = Claims::default();
    let fits = offered.iter().map(|it| claims.add(it)).collect_vec();
    let fitting = offered.into_iter().zip(fits).filter(|(_, fits)| *fits);
    fitting.map(|(candidate, _)| candidate).collect()
}

#[derive(Default)]
struct Claims<'a> {
    edits: FxHashSet<(usize, &'a Edit)>,
    /// Where the last claimed edit of each file ends.
    ends: FxHashMap<usize, TextSize>,
    by_file: FxHashMap<usize, Vec<&'a Edit>>,
    /// At most one fix of such a group is applied in a round.
    groups: FxHashSet<(usize, u32)>,
}

impl<'a> Claims<'a> {
    fn add(&mut self, candidate: &'a Candidate) -> bool {
        let edits = candidate
            .edits
            .iter()
            .flat_map(|(&file, all)| all.iter().map(move |it| (file, it)));
        // Fixes share edits, such as an added import.
        let new = edits
            .filter(|edit| !self.edits.contains(edit))
            .collect_vec();
        if new.is_empty() {
            return true;
        }
        if let Some(IsolationLevel::Group(group)) =
            candidate.finding.diagnostic.fix().map(Fix::isolation)
            && !self.groups.insert((candidate.owner, group))
        {
            return false;
        }
        // An annotation with its import spans most of a file, and others fit in between.
        let interleaves = matches!(candidate.finding.rule, Some(RuleId::Extra(_)))
            && new.last().is_some_and(|(_, edit)| edit.range().is_empty());
        let collides = |(file, edit): &(usize, &Edit)| {
            let mut claimed = self.by_file.get(file).into_iter().flatten();
            let touches = |other: &&Edit| {
                other.range().intersect(edit.range()).is_some()
                    && !are_separate_imports(other, edit)
            };
            self.ends.get(file).is_some_and(|&end| edit.start() <= end)
                && (!interleaves || claimed.any(touches))
        };
        if new.iter().any(collides) {
            return false;
        }
        for &(file, edit) in &new {
            let end = self.ends.entry(file).or_default();
            *end = edit.end().max(*end);
            self.by_file.entry(file).or_default().push(edit);
        }
        self.edits.extend(new);
        true
    }
}

/// Whether both only add a line like `from shop import Order`, and neither would change for the
/// other. Else a file would gain one import in each round.
fn are_separate_imports(one: &Edit, other: &Edit) -> bool {
    fn parts(edit: &Edit) -> Option<(&str, &str, &str)> {
        let text = edit.content().filter(|_| edit.range().is_empty())?;
        let margin = &text[..text.len() - text.trim_start().len()];
        match text.split_whitespace().collect_array()? {
            ["from", module, "import", name] => Some((margin, module, name)),
            _ => None,
        }
    }
    let Some(((margin, module, name), other)) = parts(one).zip(parts(other)) else {
        return false;
    };
    // At the top level, the second name of a module goes into the first one's statement.
    let is_in_block = margin.ends_with([' ', '\t']);
    margin == other.0 && name != other.2 && (is_in_block || module != other.1)
}
