//! TA307: a dict or set gains or loses a key while a loop runs over it.

use linter_plugin::TextSize;
use linter_plugin::facts::syntax::{find_part, find_statement};
use linter_plugin::names::suite_holding;
use linter_plugin::prelude::*;

use crate::callees::is_one_of;
use crate::expectations::expects_one_of;
use crate::rewrites::collect_into_list;
use crate::usage::{contains, enclosing_body, is_same};

pub(super) struct ResizedWhileIterating;

static META: Meta = Meta {
    code: "TA307",
    name: "resized-while-iterating",
    set: Set::On,
    summary: "A dict or set gains or loses a key while a loop runs over it.",
    fix: Some(Applicability::Unsafe),
    same_as: &["B909", "PLE4703"],
    docs: r#"## What it does
Reports `del`, `pop`, `add`, `remove` and the like on the dict or set that a loop or comprehension runs
over, directly or through `keys`, `values`, `items` or `enumerate`. Assigning an item counts if its key
is computed from the loop's, or was tested to be absent. It is silent where the loop ends after the
change.

## Why
The next round of the loop raises `RuntimeError`.

## Example
```python
def drop_zeros(counts: dict[str, int]) -> None:
    for name, count in counts.items():
        if count == 0:
            del counts[name]
```

Use instead:
```python
def drop_zeros(counts: dict[str, int]) -> None:
    for name, count in list(counts.items()):
        if count == 0:
            del counts[name]
```

## Fix safety
The fix loops over a list of the items. It is unsafe: the loop now runs to its end, and sees keys that
it has removed.

## When not to use it
If your mappings are annotated as `dict`, but loop over a copy of their keys.
"#,
};

impl Rule for ResizedWhileIterating {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprCall,
            NodeKind::ExprSubscript,
            NodeKind::StmtAugAssign,
        ]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some((container, change)) = change(context, node) else {
            return;
        };
        let Some(each) = loop_over(context, node.range(), container) else {
            return;
        };
        let module = context.module();
        let of = module.type_of(container);
        let is_set = of.is_instance_of("typing.MutableSet");
        let resizes = match change {
            Change::Removes => true,
            Change::Merges => is_set,
            Change::Adds(item) => !is_same(item, each.target),
            Change::Stores(key) => is_new_key(context, key, container, each.target),
        };
        let is_property = || {
            module
                .definitions(container)
                .iter()
                .any(|binding| binding.as_function().is_some())
        };
        if !resizes
            || !of.all(is_checked)
            || is_property()
            || !goes_on(context, node.range(), &each, container)
            || expects_one_of(
                context,
                node.is_statement().then(|| node.range()),
                &["builtins.RuntimeError"],
            )
        {
            return;
        }
        let message = format!(
            "`{}` changes size while a loop runs over it",
            context.quote(container)
        );
        context.report(
            Finding::new(&META, node, message)
                .with_help(
                    "the next round raises `RuntimeError`; loop over a copy, such as `list(...)`",
                )
                .with_label(context.place(each.source), "the loop")
                .with_fix(collect_into_list(context, each.source, "Loop over a list")),
        );
    }
}

/// The functions that take items from their arguments only as they are asked for.
const LAZY: &[&str] = &[
    "builtins.enumerate",
    "builtins.filter",
    "builtins.iter",
    "builtins.map",
    "builtins.reversed",
    "builtins.zip",
    "itertools.chain",
];

enum Change<'ast> {
    Removes,
    /// Adds several items, which in a dict may all be there already.
    Merges,
    Adds(&'ast Expr),
    Stores(&'ast Expr),
}

struct Loop<'ast> {
    node: AnyNodeRef<'ast>,
    target: &'ast Expr,
    source: &'ast Expr,
}

fn change<'ast>(
    context: &Context<'_>,
    node: AnyNodeRef<'ast>,
) -> Option<(&'ast Expr, Change<'ast>)> {
    use ast::Operator::{BitAnd, BitOr, BitXor, Sub};
    match node {
        AnyNodeRef::ExprSubscript(item) if item.ctx.is_del() => {
            Some((&item.value, Change::Removes))
        }
        AnyNodeRef::ExprSubscript(item) if item.ctx.is_store() => {
            // In `d[new] = d.pop(old)`, the call is reported.
            let assigned = &context.parent()?.stmt_assign()?.value;
            let is_moved = (assigned.as_call_expr())
                .and_then(|call| call.func.as_attribute_expr())
                .is_some_and(|method| &method.attr == "pop" && is_same(&method.value, &item.value));
            (!is_moved).then_some((&item.value, Change::Stores(&item.slice)))
        }
        AnyNodeRef::StmtAugAssign(update) if matches!(update.op, BitAnd | BitOr | BitXor | Sub) => {
            Some((&update.target, Change::Merges))
        }
        AnyNodeRef::ExprCall(call) => {
            let method = call.func.as_attribute_expr()?;
            let change = match method.attr.as_str() {
                "pop" | "popitem" | "clear" | "remove" | "discard" => Change::Removes,
                "update" | "difference_update" | "intersection_update" => Change::Merges,
                "add" => Change::Adds(call.arguments.args.first()?),
                "setdefault" => Change::Stores(call.arguments.args.first()?),
                _ => return None,
            };
            Some((&method.value, change))
        }
        _ => None,
    }
}

fn loop_over<'a>(context: &Context<'a>, change: TextRange, container: &Expr) -> Option<Loop<'a>> {
    let mut local = context
        .ancestors()
        .take_while(|node| !node.is_stmt_function_def() && !node.is_expr_lambda());
    local.find_map(|node| {
        let (target, source) = match node {
            AnyNodeRef::StmtFor(each) => (&*each.target, &*each.iter),
            AnyNodeRef::ExprListComp(ast::ExprListComp { generators, .. })
            | AnyNodeRef::ExprSetComp(ast::ExprSetComp { generators, .. })
            | AnyNodeRef::ExprDictComp(ast::ExprDictComp { generators, .. }) => {
                generators.first().map(|each| (&each.target, &each.iter))?
            }
            _ => return None,
        };
        let module = context.module();
        // `keys = table.keys()`, but not `old = table`, which is often followed by `table = {}`.
        let is_named_view = || {
            let view = module.only_binding(source.as_name_expr()?)?.value()?;
            Some(
                !is_same(&view, container)
                    && runs_over(module, &view, container)
                    && !assigns(enclosing_body(context), container, view.end()),
            )
        };
        (!source.range().contains_range(change)
            && (runs_over(module, source, container) || is_named_view() == Some(true)))
        .then_some(Loop {
            node,
            target,
            source,
        })
    })
}

fn runs_over(module: Module<'_>, source: &Expr, container: &Expr) -> bool {
    match source {
        Expr::Call(call) => match &*call.func {
            Expr::Attribute(view) if matches!(view.attr.as_str(), "keys" | "values" | "items") => {
                runs_over(module, &view.value, container)
            }
            callee => {
                call.arguments
                    .args
                    .iter()
                    .any(|inner| runs_over(module, inner, container))
                    && is_one_of(module, callee, LAZY)
            }
        },
        Expr::Generator(lazy) => lazy
            .generators
            .first()
            .is_some_and(|each| runs_over(module, &each.iter, container)),
        _ => is_same(source, container),
    }
}

/// Whether its iterators raise once it has another size.
fn is_checked(of: &Type<'_>) -> bool {
    let is_abstract =
        |class: Class<'_>| class.is("typing.MutableMapping") || class.is("typing.MutableSet");
    let is_own = |name| of.member(name).is_none() || of.has_standard_member(name);
    of.class().is_some_and(is_abstract)
        || ((of.is_instance_of("builtins.dict") || of.is_instance_of("builtins.set"))
            && ["__iter__", "keys", "values", "items", "__setitem__"]
                .into_iter()
                .all(is_own))
}

/// Whether `key` is other text than the loop's own, or a test has found it absent.
fn is_new_key(context: &Context<'_>, key: &Expr, container: &Expr, target: &Expr) -> bool {
    let own_key = target
        .as_tuple_expr()
        .and_then(|pair| pair.elts.first())
        .unwrap_or(target);
    let is_derived = |key: &Expr| {
        let is_text = || context.type_of(key).is_instance_of("builtins.str");
        contains(key, own_key)
            && match key {
                Expr::FString(_) => true,
                Expr::BinOp(sum) => {
                    sum.left.is_string_literal_expr()
                        || sum.right.is_string_literal_expr()
                        || is_text()
                }
                Expr::Call(call) => call.func.as_attribute_expr().is_some_and(|method| {
                    matches!(
                        method.attr.as_str(),
                        "lower" | "upper" | "replace" | "strip" | "format" | "decode" | "encode"
                    )
                }),
                _ => false,
            }
    };
    let assigned = key
        .as_name_expr()
        .and_then(|name| context.module().only_binding(name)?.value());
    // The outcome of a test of the key in an enclosing `if`.
    let is_absent = context
        .ancestors()
        .filter_map(AnyNodeRef::stmt_if)
        .find_map(|branch| {
            let test = branch.test.as_compare_expr()?;
            let is_in_body = branch
                .elif_else_clauses
                .first()
                .is_none_or(|clause| key.end() < clause.start());
            match (&*test.ops, &*test.comparators) {
                ([operator @ (ast::CmpOp::In | ast::CmpOp::NotIn)], [tested])
                    if is_same(&test.left, key) && is_same(tested, container) =>
                {
                    Some(is_in_body == (*operator == ast::CmpOp::NotIn))
                }
                _ => None,
            }
        });
    is_absent.unwrap_or_else(|| is_derived(assigned.as_deref().unwrap_or(key)))
}

/// Whether the loop can ask the same container for another item after `change`.
fn goes_on(context: &Context<'_>, change: TextRange, each: &Loop<'_>, container: &Expr) -> bool {
    let paths = context.module().paths();
    let range = each.node.range();
    if !paths
        .loops_repeating(change)
        .iter()
        .any(|node| node.range() == range)
    {
        return false;
    }
    let AnyNodeRef::StmtFor(each) = each.node else {
        return true;
    };
    // `found = True` beside the change, and `if found: break` further down.
    let block = context
        .ancestors()
        .find_map(|node| suite_holding(node, change))
        .unwrap_or_default();
    let ends_by_flag = find_statement(&each.body, |statement| {
        let branch = statement.as_if_stmt()?;
        let exits = paths.exits(&branch.body);
        let is_flag = |part: &Expr| {
            (part.is_name_expr() && assigns(block, part, each.start())) || is_same(part, container)
        };
        find_part(&branch.test, |part| is_flag(part).then_some(()))
            .filter(|()| branch.start() > change.end() && !exits.falls_through && !exits.continues)
    });
    ends_by_flag.is_none() && !assigns(&each.body, container, each.start())
}

/// Whether `block` assigns to `wanted` past the offset `from`.
fn assigns(block: &[Stmt], wanted: &Expr, from: TextSize) -> bool {
    let found = find_statement(block, |statement| {
        let mut targets = statement.as_assign_stmt()?.targets.iter();
        targets.find(|target| target.start() >= from && is_same(target, wanted))
    });
    found.is_some()
}
