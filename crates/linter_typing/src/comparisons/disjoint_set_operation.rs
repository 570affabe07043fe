//! TA203: a difference or intersection is taken of sets whose items have no value in common.

use linter_plugin::prelude::*;

use super::operands::{plainly, written_items};
use crate::expectations::is_asserted;

pub(super) struct DisjointSetOperation;

static META: Meta = Meta {
    code: "TA203",
    name: "disjoint-set-operation",
    set: Set::On,
    summary: "A difference or intersection is taken of sets whose items have no value in common.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports `-`, `&`, `-=`, `&=` and the methods `difference`, `intersection`, their `_update` forms
and `isdisjoint`, where no item of one side can equal an item of the other. Views of a dict's keys
count as sets. `set[int] - set[int | None]` is fine.

## Why
A difference then removes nothing, and an intersection is always empty.

## Example
```python
def missing(wanted: set[str], found: set[bytes]) -> set[str]:
    return wanted - found
```

Use instead:
```python
def missing(wanted: set[str], found: set[bytes]) -> set[str]:
    return wanted - {name.decode() for name in found}
```

## When not to use it
If your annotations are often narrower than the values that really arrive.
"#,
};

impl Rule for DisjointSetOperation {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprBinOp,
            NodeKind::StmtAugAssign,
            NodeKind::ExprCall,
        ]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some((left, operation, others)) = operands(node) else {
            return;
        };
        let is_scalar = |it: &Expr| it.is_number_literal_expr() || it.is_starred_expr();
        if is_scalar(left) || others.iter().all(is_scalar) || is_asserted(context) {
            return;
        }
        let Some(own) = set_items(context.module(), left, operation.method) else {
            return;
        };
        for other in others.iter().filter(|it| !is_scalar(it)) {
            let items = match node {
                AnyNodeRef::ExprCall(_) => written_items(context.module(), other)
                    .or_else(|| context.type_of(other).item_type()),
                _ => set_items(context.module(), other, "__contains__"),
            };
            let Some(items) = items.filter(|items| !own.overlaps(items)) else {
                continue;
            };
            let (own, items) = plainly(context.module(), &own, &items);
            let message = format!(
                "`{}` holds `{own}` and `{}` holds `{items}`, so {}",
                context.quote(left),
                context.quote(other),
                operation.outcome
            );
            context.report(Finding::new(&META, node, message).with_help(
                "no item of one can equal an item of the other; convert the items of one side",
            ));
        }
    }
}

struct Operation<'a> {
    method: &'a str,
    outcome: &'static str,
}

const REMOVES_NOTHING: &str = "the difference removes nothing";
const IS_EMPTY: &str = "the intersection is always empty";

fn operands(node: AnyNodeRef<'_>) -> Option<(&Expr, Operation<'_>, &[Expr])> {
    let (left, method, others) = match node {
        AnyNodeRef::ExprBinOp(it) => (&it.left, it.op.dunder(), std::slice::from_ref(&*it.right)),
        AnyNodeRef::StmtAugAssign(it) => {
            (&it.target, it.op.dunder(), std::slice::from_ref(&*it.value))
        }
        AnyNodeRef::ExprCall(call) => {
            let method = call.func.as_attribute_expr()?;
            (&method.value, method.attr.as_str(), &*call.arguments.args)
        }
        _ => return None,
    };
    let outcome = match method {
        "__sub__" | "difference" | "difference_update" => REMOVES_NOTHING,
        "__and__" | "intersection" | "intersection_update" | "isdisjoint" => IS_EMPTY,
        _ => return None,
    };
    Some((left, Operation { method, outcome }, others))
}

/// The items of `expr`, if it is a set whose `method` is the usual one.
fn set_items<'a>(module: Module<'a>, expr: &Expr, method: &str) -> Option<Type<'a>> {
    if expr.is_set_expr() {
        return written_items(module, expr);
    }
    let of = module.type_of(expr);
    let is_set =
        of.is_instance_of("typing.AbstractSet") && of.all(|it| it.has_standard_member(method));
    is_set.then(|| of.item_type())?
}
