//! The class form of a `TypedDict` or `NamedTuple` has annotations, which a `__future__` import
//! turns into strings. The call's arguments stay objects.

use linter_index::syntax::each_part;
use ruff_linter::registry::Rule;
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};

const KEY_MARKERS: &[&str] = &["typing.Required", "typing.NotRequired", "typing.ReadOnly"];

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::ConvertTypedDictFunctionalToClass,
        Rule::ConvertNamedTupleFunctionalToClass,
    ],
    action: Action::Drop,
    check: |case| {
        let facts = case.facts;
        let statement = case.ancestors().find_map(|it| it.stmt_assign());
        let statement = statement.filter(|_| facts.stringifies_annotations())?;
        let mut marker = None;
        each_part(&statement.value, |part| {
            marker = marker.or_else(|| facts.really(part, KEY_MARKERS).map(|_| part));
        });
        match marker {
            Some(marker) => {
                let sentence = format!(
                    "this module's annotations are strings, in which `TypedDict` does not see `{}`",
                    case.text(marker)
                );
                Some(facts.evidence(marker, sentence))
            }
            None => facts.fields_needed_as_objects(statement.targets.first()?.range()),
        }
    },
};
