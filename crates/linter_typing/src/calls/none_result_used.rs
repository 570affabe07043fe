//! TA409: the result of a call that always gives `None` is used.

use linter_plugin::facts::syntax::{last_name, returned_values};
use linter_plugin::prelude::*;

use crate::bodies::{is_empty, only_raise};
use crate::callees::is_one_of;
use crate::expectations::{is_asserted, is_assertion, is_ignored};
use crate::rewrites::{as_child, operand};
use crate::sources::is_constant;
use crate::usage::{for_each_read, is_sliced, reads_attribute};

pub(super) struct NoneResultUsed;

static META: Meta = Meta {
    code: "TA409",
    name: "none-result-used",
    set: Set::On,
    summary: "The result of a call that always gives `None` is used.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a call that always gives `None`, where its result is stored, passed on or used. It is silent in
assertions, in a lambda, as an operand of `and`, `or` and `not`, as the argument of `sys.exit`, on a
method that is left for subclasses to fill in, and where the result is only returned. Returning the
result of a builtin's in-place method, such as `list.sort`,
is reported, unless the function is not meant to give anything.

## Why
The code goes on with `None`. Usually the call works in place, or the function was meant to be passed
and not called.

## Example
```python
def ranked(scores: list[int]) -> list[int]:
    best = scores.sort(reverse=True)
    return best[:3]
```

Use instead:
```python
def ranked(scores: list[int]) -> list[int]:
    best = sorted(scores, reverse=True)
    return best[:3]
```

## Fix safety
The fix writes `sorted(...)` for `sort` and `|` for `update`, or passes the function where one is
expected. It is unsafe: the original is no longer changed, and the function runs later.

## When not to use it
If your functions are annotated with `-> None`, but return values.
"#,
};

impl Rule for NoneResultUsed {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let Some(usage) = Use::of(context, call) else {
            return;
        };
        let callee = context.type_of(&*call.func).as_function();
        let is_in_place = match callee {
            Some(callee) if gives_none(context, call, callee, &usage) => is_in_place(callee),
            None if is_sort_of_list(context, call) => true,
            _ => return,
        };
        let is_harmless = match usage {
            Use::PassedOn => true,
            Use::Named(name) => !is_needed(context, name, callee),
            Use::Needed => false,
        } || is_uniform(context, &usage, callee);
        if (is_harmless && (!is_in_place || only_delegates(context, call)))
            || is_asserted(context)
            || is_ignored(context, call)
        {
            return;
        }
        let message = format!(
            "`{}()` always gives `None`, but its result is used",
            context.quote(&*call.func)
        );
        let (help, fix) = if is_in_place {
            (
                "it works in place; call it on a line of its own, or use a form that makes a copy",
                make_copy(context, call),
            )
        } else if is_callback(context, call) {
            (
                "this calls it here and now; pass the function, or a lambda that calls it",
                pass_function(context, call),
            )
        } else {
            (
                "make it return a value, or call it on a line of its own",
                None,
            )
        };
        let defined = callee.filter(|callee| callee.module().is_first_party());
        context.report(
            Finding::new(&META, call, message)
                .with_help(help)
                .with_label(defined.map(Function::place), "defined here")
                .with_fix(fix),
        );
    }
}

/// Whether an unannotated function is treated like others that do give something: its result is one
/// of a variable's several values, or is what an `await` is made ready for.
fn is_uniform(context: &Context<'_>, usage: &Use<'_>, callee: Option<Function<'_>>) -> bool {
    let is_open =
        |it: Function<'_>| it.module().is_first_party() && it.declared_return_type().is_none();
    callee.is_some_and(is_open)
        && match usage {
            Use::Named(name) => context.module().bindings(name).len() > 1,
            _ => {
                matches!(context.ancestors().nth(2), Some(AnyNodeRef::ExprAwait(_)))
                    && context
                        .ancestors()
                        .nth(1)
                        .and_then(AnyNodeRef::expr_call)
                        .is_some_and(|outer| {
                            let adapter = context.type_of(&*outer.func).as_function();
                            adapter.is_some_and(is_open)
                        })
            }
        }
}

/// What becomes of a call's result.
enum Use<'ast> {
    /// It is returned, or collected by a comprehension: what the call gives may not matter.
    PassedOn,
    /// It is all that a variable is assigned.
    Named(&'ast ast::ExprName),
    Needed,
}

impl<'a> Use<'a> {
    fn of(context: &Context<'a>, call: &ast::ExprCall) -> Option<Self> {
        let (mut range, mut is_whole, mut is_collected) = (call.range(), true, false);
        let mut ancestors = context.ancestors();
        let usage = loop {
            let parent = ancestors.next()?;
            match parent {
                AnyNodeRef::ExprAwait(_) => {}
                AnyNodeRef::ExprIf(choice) if choice.test.range() != range => is_collected = true,
                AnyNodeRef::ExprTuple(_) | AnyNodeRef::ExprList(_) | AnyNodeRef::ExprDict(_) => {
                    is_whole = false
                }
                AnyNodeRef::ExprListComp(_) | AnyNodeRef::ExprDictComp(_) => is_collected = true,
                AnyNodeRef::StmtExpr(_)
                | AnyNodeRef::ExprBoolOp(_)
                | AnyNodeRef::ExprUnaryOp(_)
                | AnyNodeRef::ExprGenerator(_)
                | AnyNodeRef::ExprYield(_)
                | AnyNodeRef::ExprSetComp(_) => return None,
                // `(log(x), x)[1]`, and `f() is None`.
                AnyNodeRef::ExprSubscript(_) if !is_whole => return None,
                AnyNodeRef::ExprCompare(test)
                    if test.comparators.iter().any(Expr::is_none_literal_expr) =>
                {
                    return None;
                }
                AnyNodeRef::StmtReturn(_) => break Self::PassedOn,
                AnyNodeRef::StmtAssign(assignment) => match &assignment.targets[..] {
                    [Expr::Name(name)] if name.id == "_" => return None,
                    [Expr::Name(name)] if is_whole => break Self::Named(name),
                    _ => break Self::Needed,
                },
                AnyNodeRef::Arguments(_) => {
                    let outer = ancestors.next()?.expr_call()?;
                    let is_exit = matches!(
                        last_name(&outer.func),
                        Some("exit" | "_exit" | "SystemExit" | "Exit")
                    );
                    break (!is_exit).then_some(Self::Needed)?;
                }
                _ => break Self::Needed,
            }
            range = parent.range();
        };
        let mut expressions = context.ancestors().take_while(|node| !node.is_statement());
        (!expressions.any(|node| node.is_expr_lambda())).then_some(if is_collected {
            Self::PassedOn
        } else {
            usage
        })
    }
}

fn gives_none<'db>(
    context: &Context<'db>,
    call: &ast::ExprCall,
    callee: Function<'db>,
    usage: &Use<'_>,
) -> bool {
    if matches!(usage, Use::PassedOn) && !is_in_place(callee) {
        return false;
    }
    // `await` of a plain `None` is left to TA503.
    let result = match context.parent().and_then(AnyNodeRef::expr_await) {
        Some(awaited) if callee.is_async() => context.type_of(awaited),
        Some(_) => return false,
        None => context.type_of(call),
    };
    let is_cooperative = (call.func.as_attribute_expr())
        .and_then(|method| method.value.as_call_expr())
        .is_some_and(|owner| is_one_of(context.module(), &owner.func, &["builtins.super"]));
    let declares_none = |function: Function<'_>| {
        function
            .declared_return_type()
            .is_some_and(|of| of.is_none())
    };
    result.is_none()
        && callee.is_plain()
        && (!is_cooperative || callee.module().is_standard_library())
        && callee.overloads().into_iter().all(declares_none)
        && if callee.module().is_stub() {
            declares_none(callee)
        } else {
            !is_placeholder(callee)
                && context
                    .facts()
                    .overriders(callee)
                    .into_iter()
                    .all(declares_none)
        }
}

/// Whether its `None` stands for a value that it may give one day, or in a subclass.
fn is_placeholder(function: Function<'_>) -> bool {
    let body = &function.syntax().body;
    let ends_with_value = matches!(body.last(), Some(Stmt::Return(last)) if last.value.is_some());
    ends_with_value || is_empty(body) || only_raise(body).is_some()
}

fn is_in_place(callee: Function<'_>) -> bool {
    let changes = matches!(
        callee.name(),
        "add"
            | "append"
            | "appendleft"
            | "clear"
            | "difference_update"
            | "discard"
            | "extend"
            | "insert"
            | "intersection_update"
            | "remove"
            | "reverse"
            | "shuffle"
            | "sort"
            | "update"
    );
    changes
        && callee.module().is_standard_library()
        && matches!(
            callee.module().name(),
            Some("builtins" | "typing" | "collections" | "random")
        )
}

/// Whether the call is `sort` on a value of no known type that the function treats as a list.
fn is_sort_of_list(context: &Context<'_>, call: &ast::ExprCall) -> bool {
    let Some(method) = call
        .func
        .as_attribute_expr()
        .filter(|method| &method.attr == "sort")
    else {
        return false;
    };
    let is_of_list =
        |keyword: &ast::Keyword| matches!(keyword.arg.as_deref(), Some("key" | "reverse"));
    let is_stored = context.parent().is_some_and(|parent| match parent {
        AnyNodeRef::StmtAssign(assignment) => !assignment.targets.iter().any(Expr::is_tuple_expr),
        _ => parent.is_stmt_return() || parent.is_stmt_for(),
    });
    is_stored
        && call.arguments.args.is_empty()
        && call.arguments.keywords.iter().all(is_of_list)
        && context.type_of(&*method.value).is_unknown()
        && (is_sliced(context, &method.value)
            || reads_attribute(context, &method.value, &["append", "extend"]))
}

/// Whether the variable is used for more than to be returned or checked, as a wrapper or a test does.
fn is_needed(context: &Context<'_>, name: &ast::ExprName, callee: Option<Function<'_>>) -> bool {
    let (mut is_read, mut is_used) = (false, false);
    for_each_read(context, &name.id, |nodes| {
        let is_checked = nodes
            .iter()
            .any(|node| node.is_stmt_assert() || node.expr_call().is_some_and(is_assertion));
        let is_relayed = match nodes {
            [_, AnyNodeRef::StmtReturn(_), ..] => true,
            // `return status or 0` is ready for `None`.
            [
                read,
                AnyNodeRef::ExprBoolOp(choice),
                AnyNodeRef::StmtReturn(_),
                ..,
            ] => choice.op.is_or() && read.end() < choice.end(),
            [_, AnyNodeRef::Arguments(_), AnyNodeRef::ExprCall(outer), ..] => {
                last_name(&outer.func) == Some("exit")
            }
            _ => false,
        };
        is_read = true;
        is_used |= !is_checked && !is_relayed;
    });
    is_used || (!is_read && callee.is_some_and(|callee| callee.module().is_standard_library()))
}

/// Whether `return` only ends a function that is not meant to give anything:
///
/// ```python
/// def add(self, item):
///     return self.items.append(item)
/// ```
fn only_delegates(context: &Context<'_>, call: &ast::ExprCall) -> bool {
    let function = context.enclosing_function(call).filter(|_| {
        context
            .parent()
            .is_some_and(|parent| parent.is_stmt_return())
    });
    let (Some(function), Expr::Attribute(method)) = (function, &*call.func) else {
        return false;
    };
    if let Some(declared) = function.returns.as_deref() {
        return context.type_of(declared).is_none();
    }
    let is_state = match &*method.value {
        Expr::Name(name) => {
            let module = context.module();
            let is_captured = |binding: &Binding<'_>| {
                binding.scope().kind().is_function_like()
                    && module
                        .scope_of(name)
                        .is_some_and(|it| it != binding.scope())
            };
            is_constant(module, &method.value)
                || module.bindings(name).iter().any(is_captured)
                || name.id == "self"
                || context.type_of(name).as_class_object().is_some()
        }
        _ => true,
    };
    let gives_value =
        |value: &&Expr| !value.is_none_literal_expr() && value.range() != call.range();
    let reorders = matches!(method.attr.as_str(), "sort" | "reverse" | "shuffle")
        && function.name.id != method.attr.id;
    is_state && !reorders && !returned_values(&function.body).iter().any(gives_value)
}

fn make_copy(context: &Context<'_>, call: &ast::ExprCall) -> Option<Fix> {
    let method = call.func.as_attribute_expr()?;
    let mut editor = context.editor();
    if editor.has_comments(call) {
        return None;
    }
    let is_dict = |value: &Expr| context.type_of(value).is_instance_of("builtins.dict");
    match (
        method.attr.as_str(),
        &*call.arguments.args,
        &*call.arguments.keywords,
    ) {
        ("sort", [], keywords) => {
            let sorted = editor.import("builtins", "sorted", call)?;
            let mut arguments = vec![operand(context, &method.value)];
            arguments.extend(
                keywords
                    .iter()
                    .map(|keyword| context.text(keyword).to_owned()),
            );
            editor.replace(call, format!("{sorted}({})", arguments.join(", ")));
            Some(editor.unsafe_fix("Use `sorted`"))
        }
        ("update", [other], [])
            if is_dict(&method.value)
                && is_dict(other)
                && context.module().python_version() >= PythonVersion::PY39 =>
        {
            let union = format!(
                "{} | {}",
                operand(context, &method.value),
                operand(context, other)
            );
            editor.replace(call, as_child(context.parent()?, union));
            Some(editor.unsafe_fix("Merge with `|`"))
        }
        _ => None,
    }
}

/// Whether `call` is the argument of a parameter that takes a function.
fn is_callback(context: &Context<'_>, call: &ast::ExprCall) -> bool {
    let outer = context.ancestors().take(3).find_map(AnyNodeRef::expr_call);
    outer
        .and_then(|outer| context.module().resolve_call(outer))
        .is_some_and(|resolved| {
            (resolved.arguments.iter()).any(|argument| {
                argument.value.range() == call.range()
                    && argument.expected.without_none().is_callable()
            })
        })
}

fn pass_function(context: &Context<'_>, call: &ast::ExprCall) -> Option<Fix> {
    let mut editor = context.editor();
    (call.arguments.is_empty() && !editor.has_comments(&call.arguments)).then(|| {
        editor.replace(&call.arguments, "");
        editor.unsafe_fix("Pass the function")
    })
}
