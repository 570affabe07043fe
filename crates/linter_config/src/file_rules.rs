//! The rules of one file.

use ruff_diagnostics::Applicability;
use ruff_linter::settings::LinterSettings;
use ruff_linter::settings::rule_table::RuleTable;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::per_file::PerFile;
use crate::selection::Selection;
use crate::{Level, RuleId};

/// Which rules a file gets, with `per-file-select` and `per-file-ignores` applied, and how they
/// count.
#[derive(Debug)]
pub struct FileRules {
    pub ruff: LinterSettings,
    /// The extra rules that are on, as ascending indices into the catalog.
    pub extra: Vec<usize>,
    levels: FxHashMap<RuleId, Level>,
    unfixable: FxHashSet<RuleId>,
    forced_safe: FxHashMap<RuleId, bool>,
}

impl FileRules {
    pub(crate) fn new(selection: &Selection, hits: &[&PerFile], ruff: &LinterSettings) -> Self {
        let mut rules = Self {
            ruff: LinterSettings {
                rules: RuleTable::empty(),
                ..ruff.clone()
            },
            extra: Vec::new(),
            levels: FxHashMap::default(),
            unfixable: FxHashSet::default(),
            forced_safe: FxHashMap::default(),
        };
        for id in selection
            .catalog
            .ids()
            .filter(|id| selection.decide(*id, hits).on)
        {
            if let Some((level, _)) = selection.level(id) {
                rules.levels.insert(id, level);
            }
            let is_fixable = selection.is_fixable(id);
            match id {
                RuleId::Ruff(rule) => rules.ruff.rules.enable(rule, is_fixable),
                RuleId::Extra(index) => rules.extra.push(index),
            }
            rules.unfixable.extend((!is_fixable).then_some(id));
            rules
                .forced_safe
                .extend(selection.is_forced_safe(id).map(|safe| (id, safe)));
        }
        rules
    }

    pub fn is_enabled(&self, id: RuleId) -> bool {
        match id {
            RuleId::Ruff(rule) => self.ruff.rules.enabled(rule),
            RuleId::Extra(index) => self.extra.binary_search(&index).is_ok(),
        }
    }

    pub fn level(&self, id: RuleId) -> Level {
        self.configured_level(id).unwrap_or_default()
    }

    /// `None` if no setting gives the rule a level.
    pub fn configured_level(&self, id: RuleId) -> Option<Level> {
        self.levels.get(&id).copied()
    }

    /// Whether `fixable` and `unfixable` let a rule fix. Ruff applies them to its own findings.
    pub fn is_fixable(&self, id: RuleId) -> bool {
        !self.unfixable.contains(&id)
    }

    /// The safety of a rule's fix after `extend-safe-fixes` and `extend-unsafe-fixes`.
    pub fn applicability(&self, id: RuleId, declared: Applicability) -> Applicability {
        match (declared, self.forced_safe.get(&id)) {
            (Applicability::DisplayOnly, _) | (_, None) => declared,
            (_, Some(true)) => Applicability::Safe,
            (_, Some(false)) => Applicability::Unsafe,
        }
    }
}
