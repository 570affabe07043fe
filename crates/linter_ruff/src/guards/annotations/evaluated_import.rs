//! An import cannot move under `TYPE_CHECKING` if an annotation that is read at run time names it.

use crate::guards::guard::{Action, Guard};
use crate::guards::rule_groups::TYPING_ONLY_IMPORTS;

pub(crate) const GUARD: Guard = Guard {
    rules: TYPING_ONLY_IMPORTS,
    action: Action::Drop,
    check: |case| {
        let facts = case.facts;
        // The fix quotes the annotations that are not deferred yet.
        let needs = |place| {
            facts
                .evaluated_annotation(place)
                .or_else(|| facts.annotation_needed_as_object(place))
        };
        facts.uses_of_import(case.range).into_iter().find_map(needs)
    },
};
