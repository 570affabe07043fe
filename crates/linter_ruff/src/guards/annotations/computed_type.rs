//! A type that a function puts together from its variables. `typing`'s forms accept and convert
//! strings, `None` and tuples, and what they give does not equal what their replacements give.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::NonPEP585Annotation,
        Rule::NonPEP604AnnotationUnion,
        Rule::NonPEP604AnnotationOptional,
    ],
    action: Action::Withhold,
    check,
};

fn check(case: &Case<'_>) -> Option<Evidence> {
    let subscript = case
        .ancestors()
        .take(2)
        .find_map(AnyNodeRef::expr_subscript);
    let subscript = subscript.filter(|it| it.range.start() == case.range.start())?;
    let variable = case.facts.computed_from(&subscript.slice)?;
    Some(variable.so("the new form may not build the same type"))
}
