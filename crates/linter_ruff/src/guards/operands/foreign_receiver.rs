//! Advice about strings or pandas holds only for strings, or for what pandas makes.

use linter_index::libraries::{Library, Trait};
use linter_index::syntax::last_name;
use linter_semantic::types::Class;
use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;

use crate::guards::guard::{Action, Guard};

pub(crate) const AFFIX: Guard = Guard {
    rules: &[Rule::SliceToRemovePrefixOrSuffix],
    action: Action::Drop,
    check: |case| {
        let test = case.enclosing_test()?;
        let method = test.as_call_expr()?.func.as_attribute_expr()?;
        let remover = if &method.attr == "startswith" {
            "removeprefix"
        } else {
            "removesuffix"
        };
        case.facts
            .operand_of(&method.value, &format!("has no `{remover}`"), |class, _| {
                let has = |name| class.member(name).is_some();
                has(&method.attr)
                    && !has(remover)
                    && !has("__getattr__")
                    && !class.has_unknown_base()
            })
    },
};

pub(crate) const PATTERN: Guard = Guard {
    rules: &[Rule::UnnecessaryRegularExpression],
    action: Action::Drop,
    check: |case| {
        let call = case.ancestors().find_map(|node| match node {
            AnyNodeRef::ExprCall(call) => Some(call),
            AnyNodeRef::ExprCompare(compare) => compare.left.as_call_expr(),
            _ => None,
        })?;
        let position = if last_name(&call.func) == Some("sub") || call.arguments.len() == 3 {
            2
        } else {
            1
        };
        let subject = call.arguments.find_argument_value("string", position)?;
        case.facts
            .operand_of(
                subject,
                "`re` takes, though it is neither `str` nor `bytes`",
                |class, _| {
                    !class.has_unknown_base()
                        && !["builtins.str", "builtins.bytes"]
                            .iter()
                            .any(|it| class.inherits_from(it))
                },
            )
            .or_else(|| {
                let written = case.edits().first()?.content()?;
                let mut methods = ["replace", "split", "startswith"].into_iter();
                let method = methods.find(|it| written.contains(&format!(".{it}(")))?;
                let predicate = format!("has its own `{method}`, which `re` does not call");
                case.facts.operand_of(subject, &predicate, |class, _| {
                    class
                        .member(method)
                        .is_some_and(|it| it.class.module().name() != Some("builtins"))
                })
            })
    },
};

pub(crate) const PANDAS: Guard = Guard {
    rules: &[
        Rule::PandasUseOfInplaceArgument,
        Rule::PandasUseOfDotIsNull,
        Rule::PandasUseOfDotNotNull,
        Rule::PandasUseOfDotIx,
        Rule::PandasUseOfDotAt,
        Rule::PandasUseOfDotIat,
        Rule::PandasUseOfDotPivotOrUnstack,
        Rule::PandasUseOfDotValues,
        Rule::PandasUseOfDotStack,
        Rule::PandasNuniqueConstantSeriesCheck,
    ],
    action: Action::Drop,
    check: |case| {
        let member = case.ancestors().find_map(|node| match node {
            AnyNodeRef::ExprAttribute(it) => Some(Some(it)),
            AnyNodeRef::ExprCall(it) => Some(it.func.as_attribute_expr()),
            AnyNodeRef::ExprSubscript(it) => Some(it.value.as_attribute_expr()),
            AnyNodeRef::ExprCompare(it) => Some(it.left.as_call_expr()?.func.as_attribute_expr()),
            _ => None,
        })??;
        let kinds = case.facts.module().type_of(&*member.value);
        let is_foreign = |class: Class| !class.has_unknown_base() && !class.mro().any(is_frame);
        kinds
            .without_none()
            .all(|it| it.class().is_some_and(is_foreign))
            .then_some(())?;
        case.facts
            .operand_of(&member.value, "is not one of pandas's", |class, _| {
                is_foreign(class)
            })
    },
};

/// Whether it is one of pandas's classes, or of a library that copies their methods.
fn is_frame(class: Class<'_>) -> bool {
    (class.module().name().and_then(Library::of))
        .is_some_and(|library| library.has(Trait::HasPandasMethods))
}
