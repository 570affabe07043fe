//! A default that cannot change may be shared, whichever module defines its class.

use linter_index::syntax::{find_expression, find_part, last_name};
use linter_semantic::Module;
use linter_semantic::types::Class;
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, ExprCall};
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::purity::is_frozen;

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::FunctionCallInDefaultArgument,
        Rule::FunctionCallInDataclassDefaultArgument,
    ],
    action: Action::Drop,
    check: |case| {
        let call = case.ancestors().find_map(AnyNodeRef::expr_call)?;
        let class = frozen_class(case.facts.module(), call)?;
        let sentence = format!(
            "`{}` is frozen, so one instance can be shared",
            class.name()
        );
        Some(linter_facts::Evidence::new(
            class.module().file(),
            class.place().range(),
            sentence,
        ))
    },
};

/// The class of `call`, if it makes a frozen dataclass or a named tuple of values that stay as they are.
fn frozen_class<'db>(module: Module<'db>, call: &ExprCall) -> Option<Class<'db>> {
    let [binding] = module.definitions_by_name(&call.func)?[..] else {
        return None;
    };
    let class = binding
        .as_class()
        .filter(|class| is_frozen(*class) && !class.mro().any(has_mutable_field))?;
    let may_change = |part: &Expr| match part {
        Expr::Call(inner) => frozen_class(module, inner).is_none(),
        _ => matches!(
            part,
            Expr::List(_)
                | Expr::Dict(_)
                | Expr::Set(_)
                | Expr::ListComp(_)
                | Expr::DictComp(_)
                | Expr::SetComp(_)
                | Expr::Generator(_)
        ),
    };
    let mut arguments = call.arguments.iter_source_order();
    arguments
        .all(|argument| {
            find_part(argument.value(), |part| may_change(part).then_some(())).is_none()
        })
        .then_some(class)
}

/// Whether each instance is meant to get a value of its own: `field(default_factory=list)`.
fn has_mutable_field(class: Class<'_>) -> bool {
    let is_own = |expr: &Expr| {
        let factory = expr
            .as_call_expr()?
            .arguments
            .find_keyword("default_factory")?;
        (!matches!(last_name(&factory.value), Some("tuple" | "frozenset"))).then_some(())
    };
    !class.module().is_standard_library() && find_expression(&class.syntax().body, is_own).is_some()
}
