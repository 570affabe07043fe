//! TA202: `in` looks for an item that can never be in the container.

use linter_plugin::prelude::*;

use super::operands::{MYPY_CODE, comparisons, plainly, searched_items, written};
use crate::bodies::own_nodes;
use crate::expectations::{is_asserted, is_excused};

pub(super) struct NonOverlappingMembership;

static META: Meta = Meta {
    code: "TA202",
    name: "non-overlapping-membership",
    set: Set::On,
    summary: "`in` looks for an item that can never be in the container.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports `in` and `not in` where the item's type has no value in common with the container's items.
It is silent in assertions, on tests for `None`, under `# type: ignore[comparison-overlap]`, on
containers that define the test themselves, and where the function itself stores that key.

## Why
The result is always the same, so one branch is dead. Usually a conversion is missing.

## Example
```python
def is_known(user_id: int, names: dict[str, str]) -> bool:
    return user_id in names
```

Use instead:
```python
def is_known(user_id: int, names: dict[str, str]) -> bool:
    return str(user_id) in names
```

## When not to use it
If your annotations are often narrower than the values that really arrive.
"#,
};

impl Rule for NonOverlappingMembership {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCompare]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        for (item, operator, container) in comparisons(node) {
            let result = match operator {
                ast::CmpOp::In => false,
                ast::CmpOp::NotIn => true,
                _ => continue,
            };
            if tests_for_none(item, container) || is_asserted(context) {
                continue;
            }
            let module = context.module();
            let sought = module.value_type(item);
            if sought.is_unknown() {
                continue;
            }
            let Some(held) = searched_items(module, container, "__contains__") else {
                continue;
            };

            if sought.overlaps(&held)
                || is_excused(context, node, MYPY_CODE)
                || is_stored_nearby(context, item, container)
            {
                continue;
            }
            let (sought, held) = plainly(module, &sought, &held);
            let range = item.range().cover(container.range());
            let message = format!(
                "`{}` is always {result}: it looks for `{sought}` among `{held}`",
                context.quote(range)
            );
            context.report(Finding::new(&META, range, message).with_help(
                "the types have no value in common; convert the item, or correct an annotation",
            ));
        }
    }
}

/// With `container[item] = ...` in the same function, the test works and the annotation is wrong.
fn is_stored_nearby(context: &Context<'_>, item: &Expr, container: &Expr) -> bool {
    context.enclosing_function(item).is_some_and(|function| {
        let nodes = own_nodes(&function.body).into_iter();
        nodes.filter_map(AnyNodeRef::expr_subscript).any(|it| {
            it.ctx.is_store()
                && context.text(it.value.range()) == context.text(container)
                && context.text(it.slice.range()) == context.text(item)
        })
    })
}

/// `x in (None, "")` guards against callers that ignore the annotation.
fn tests_for_none(item: &Expr, container: &Expr) -> bool {
    item.is_none_literal_expr()
        || written(container).is_some_and(|it| it.iter().any(Expr::is_none_literal_expr))
}
