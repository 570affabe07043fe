//! An import that is needed for what it loads or registers, whatever becomes of its name.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::shared_fix::takes_import_away;

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::UnusedImport,
        Rule::TypingOnlyFirstPartyImport,
        Rule::TypingOnlyThirdPartyImport,
        Rule::TypingOnlyStandardLibraryImport,
    ],
    action: Action::Drop,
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
