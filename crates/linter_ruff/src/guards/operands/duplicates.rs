//! Of a dictionary's equal keys the last one counts, and that is the one that the fix removes.

use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};

pub(crate) const KEY: Guard = Guard {
    rules: &[
        Rule::MultiValueRepeatedKeyLiteral,
        Rule::MultiValueRepeatedKeyVariable,
    ],
    action: Action::Withhold,
    check: |case| {
        let items = &case.ancestors().find_map(AnyNodeRef::expr_dict)?.items;
        let index = items
            .iter()
            .position(|it| it.key.as_ref().is_some_and(|key| key.range() == case.range))?;
        let mut earlier = items[..index].iter().rev();
        let rival = earlier.find(|it| {
            it.key
                .as_ref()
                .is_none_or(|key| case.text(key) == case.text(case.range))
        })?;
        (rival.key.is_none() || case.text(&rival.value) != case.text(&items[index].value)).then(
            || {
                case.facts
                    .evidence(rival, "the repeated key overrides what this item may set")
            },
        )
    },
};
