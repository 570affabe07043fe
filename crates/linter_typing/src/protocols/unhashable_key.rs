//! TA104: an unhashable value is used as a set member or a dict key.

use linter_plugin::prelude::*;
use linter_plugin::types::Hashability;

use super::hashing::{may_be_unhashable, with_cause};
use crate::expectations::expects_type_error;

pub(super) struct UnhashableKey;

static META: Meta = Meta {
    code: "TA104",
    name: "unhashable-key",
    set: Set::On,
    summary: "An unhashable value is used as a set member or a dict key.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports an unhashable value that is put into, or looked up in, a set or a dict. That covers lists,
tuples that hold one, dataclasses that are not frozen, and classes with `__eq__` but no `__hash__`.

## Why
Python raises `TypeError`.

## Example
```python
def mark(seen: set, row: list[int]) -> None:
    seen.add(row)
```

Use instead:
```python
def mark(seen: set, row: list[int]) -> None:
    seen.add(tuple(row))
```

## When not to use it
If your annotations name `list` or `dict` for values that are hashable subclasses of them.
"#,
};

impl Rule for UnhashableKey {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprSet,
            NodeKind::ExprSetComp,
            NodeKind::ExprDict,
            NodeKind::ExprDictComp,
            NodeKind::ExprSubscript,
            NodeKind::ExprCompare,
            NodeKind::ExprCall,
        ]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let report = |key: &Expr, of: &Type<'_>, role| report(context, key, of, role);
        let check = |key: &Expr, role| {
            if may_be_unhashable(key) {
                report(key, &context.type_of(key), role);
            }
        };
        let look_up = |container: &Expr, method, key: &Expr| {
            if may_be_unhashable(key)
                && let table = context.type_of(container)
                && table.all(is_hash_table)
                && let of = context.type_of(key)
                && matches!(of.hashability(), Hashability::Unhashable { .. })
                && let Some(role) = role_in(&table, method, &of)
            {
                report(key, &of, role);
            }
        };
        match node {
            // On a line of its own, `{{name}}` is a template's placeholder.
            AnyNodeRef::ExprSet(set)
                if matches!(&*set.elts, [Expr::Set(_)])
                    && context.parent().is_some_and(|it| it.is_stmt_expr()) => {}
            AnyNodeRef::ExprSet(set) => set.iter().for_each(|item| check(item, MEMBER)),
            AnyNodeRef::ExprSetComp(set) => check(&set.elt, MEMBER),
            AnyNodeRef::ExprDict(dict) => {
                dict.iter_keys().flatten().for_each(|key| check(key, KEY))
            }
            AnyNodeRef::ExprDictComp(dict) => dict.key.iter().for_each(|key| check(key, KEY)),
            AnyNodeRef::ExprSubscript(it) if !is_in_annotation(context, it.range()) => {
                let method = if it.ctx.is_store() {
                    "__setitem__"
                } else {
                    "__getitem__"
                };
                look_up(&it.value, method, &it.slice);
            }
            AnyNodeRef::ExprCompare(compare) => {
                if let ([ast::CmpOp::In | ast::CmpOp::NotIn], [container]) =
                    (&*compare.ops, &*compare.comparators)
                {
                    look_up(container, "__contains__", &compare.left);
                }
            }
            AnyNodeRef::ExprCall(call) => match (&*call.func, call.arguments.args.first()) {
                (Expr::Attribute(method), Some(key))
                    if KEYED_METHODS.contains(&method.attr.as_str()) =>
                {
                    look_up(&method.value, method.attr.as_str(), key);
                }
                (_, Some(items)) if !items.is_starred_expr() => {
                    if let Some(role) = role_of_items(module, call)
                        && let Some(item) = context.type_of(items).item_type()
                    {
                        report(items, &item, role);
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }
}

const KEY: &str = "a dict key";
const MEMBER: &str = "a set member";
const HASH_TABLES: &[&str] = &["builtins.dict", "builtins.set", "builtins.frozenset"];
const KEYED_METHODS: &[&str] = &["add", "discard", "remove", "get", "pop", "setdefault"];

fn is_hash_table(of: &Type<'_>) -> bool {
    HASH_TABLES.iter().any(|table| of.is_instance_of(table))
}

fn is_in_annotation(context: &Context<'_>, range: TextRange) -> bool {
    context.ancestors().any(|ancestor| {
        let annotation = match ancestor {
            AnyNodeRef::Parameter(it) => it.annotation(),
            AnyNodeRef::StmtAnnAssign(it) => Some(&*it.annotation),
            AnyNodeRef::StmtFunctionDef(it) => it.returns.as_deref(),
            _ => None,
        };
        annotation.is_some_and(|it| it.range().contains_range(range))
    })
}

/// What `key` is to `container`, if that hashes it in `method`.
fn role_in<'a>(container: &Type<'a>, method: &str, key: &Type<'a>) -> Option<&'static str> {
    if !container.all(|it| it.has_standard_member(method)) {
        return None;
    }
    if container.is_instance_of("builtins.dict") {
        return Some(KEY);
    }
    let is_set = container
        .all(|it| it.is_instance_of("builtins.set") || it.is_instance_of("builtins.frozenset"));
    // A set looks for a `set` as if it were a `frozenset`.
    (is_set && (method == "add" || !key.is_instance_of("builtins.set"))).then_some(MEMBER)
}

/// What `call` makes of the items of its first argument, if it hashes them.
fn role_of_items(module: Module<'_>, call: &ast::ExprCall) -> Option<&'static str> {
    match &*call.func {
        Expr::Attribute(it) if &it.attr == "fromkeys" => {
            module.refers_to(&it.value, "builtins.dict").then_some(KEY)
        }
        Expr::Name(_) if call.arguments.len() == 1 => {
            let sets = ["builtins.set", "builtins.frozenset"];
            module.refers_to_any(&call.func, &sets).then_some(MEMBER)
        }
        _ => None,
    }
}

fn report(context: &Context<'_>, key: &Expr, of: &Type<'_>, role: &str) {
    let verdict = of.hashability();
    if !matches!(verdict, Hashability::Unhashable { .. }) || expects_type_error(context) {
        return;
    }
    let message = format!(
        "unhashable `{of}` from `{}` is used as {role}",
        context.quote(key)
    );
    let finding = Finding::new(&META, key, message).with_help(
        "this raises `TypeError`; use a value that cannot change, such as a tuple, a `frozenset` \
         or a frozen dataclass",
    );
    context.report(with_cause(finding, &verdict));
}
