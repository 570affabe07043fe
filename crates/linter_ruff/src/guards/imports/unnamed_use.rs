//! An import that is needed although no code names it.

use ruff_linter::registry::Rule;

use crate::guards::guard::{Action, Guard};

pub(crate) const CERTAIN: Guard = Guard {
    rules: &[Rule::UnusedImport],
    action: Action::Drop,
    check: |case| case.facts.read_by_convention(case.bound_name(), case.range),
};

pub(crate) const POSSIBLE: Guard = Guard {
    rules: &[Rule::UnusedImport],
    action: Action::Withhold,
    check: |case| {
        let (facts, name) = (case.facts, case.bound_name());
        let probe = facts.is_probe(case.range);
        probe
            .or_else(|| facts.looked_up_dynamically(name, case.range))
            .or_else(|| facts.looked_up_from_outside(name))
    },
};
