//! A string in an annotation that is a value, although Ruff reads it as a forward reference.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::Ranged;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::QuotedAnnotation,
        Rule::QuotedAnnotationInStub,
        Rule::QuotedTypeAlias,
        Rule::ForwardAnnotationSyntaxError,
        Rule::UndefinedName,
    ],
    action: Action::Drop,
    check,
};

fn check(case: &Case<'_>) -> Option<Evidence> {
    let text = case
        .ancestors()
        .take(2)
        .find_map(AnyNodeRef::expr_string_literal)?;
    let subscript = case.ancestors().find_map(AnyNodeRef::expr_subscript)?;
    let (facts, generic) = (case.facts, &*subscript.value);
    let is_metadata = subscript
        .slice
        .as_tuple_expr()
        .and_then(|it| it.elts.first())
        .is_some_and(|it| it.end() <= text.start());
    let form = if is_metadata {
        &["typing.Literal", "typing.Annotated"][..]
    } else {
        &["typing.Literal"]
    };
    let Some(origin) = facts.really(generic, form) else {
        return facts.takes_as_value(generic, &Expr::StringLiteral(text.clone()));
    };
    let real = form.iter().find(|it| origin.is(it))?;
    origin.evidence(format!(
        "`{}` is `{real}`, so this string is a value",
        case.text(generic)
    ))
}
