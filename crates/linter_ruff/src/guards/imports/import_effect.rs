//! An import that is needed for what it loads or registers, whatever becomes of its name.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::shared_fix::takes_import_away;

const RULES: &[Rule] = &[
    Rule::UnusedImport,
    Rule::TypingOnlyFirstPartyImport,
    Rule::TypingOnlyThirdPartyImport,
    Rule::TypingOnlyStandardLibraryImport,
];

/// `import plugin` is written for the effect, and there is no other way to write it.
pub(crate) const MODULE: Guard = Guard {
    rules: RULES,
    action: Action::Drop,
    check: |case| {
        case.facts
            .is_sole_import_of_module(case.range)
            .then(|| check(case))?
    },
};

/// The name in `from plugin import Name` is needless all the same.
pub(crate) const NAME: Guard = Guard {
    rules: RULES,
    action: Action::Withhold,
    check,
};

fn check(case: &Case<'_>) -> Option<Evidence> {
    if case.advises_export() {
        return None;
    }
    let leaving = case
        .neighbours
        .iter()
        .filter(|it| it.fix().is_some() && takes_import_away(it));
    let leaving: Vec<_> = leaving.filter_map(|it| it.range()).collect();
    let effect = case.facts.import_effect(case.range, &leaving);
    effect.or_else(|| case.facts.counts_on_submodule(case.range, &leaving))
}
