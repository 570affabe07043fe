//! TA411: two positional arguments are each named like the other's parameter.

use itertools::Itertools;
use linter_plugin::facts::syntax::last_name;
use linter_plugin::prelude::*;

use crate::expectations::is_asserted;
use crate::usage::{any_nearby, contains, is_same};

pub(super) struct SwappedArguments;

static META: Meta = Meta {
    code: "TA411",
    name: "swapped-arguments",
    set: Set::On,
    summary: "Two positional arguments are each named like the other's parameter.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports two positional arguments, variables or attributes, of which each has the name of the other's
parameter.

It is silent where the swap looks meant: in the function itself, in operators and assertions, in a
function with a name such as `rotate` or `undo`, in an `except` or `finally` block, under a test of both
values, and beside a call in the plain order. So it is on names that only number their values, such as
`a` and `b`, and where the types fit only as they stand.

## Why
Where both have one type, no type checker sees the mistake.

## Example
```python
def send(sender: str, recipient: str) -> None: ...


def notify(recipient: str, sender: str) -> None:
    send(recipient, sender)
```

Use instead:
```python
def send(sender: str, recipient: str) -> None: ...


def notify(recipient: str, sender: str) -> None:
    send(sender, recipient)
```

## Fix safety
The fix swaps the two. It is unsafe: the names may be what is wrong.

## When not to use it
In code that often turns things round, such as geometry. Keyword arguments show that a swap is meant.
"#,
};

impl Rule for SwappedArguments {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let positional = || {
            call.arguments
                .args
                .iter()
                .take_while(|argument| !argument.is_starred_expr())
        };
        if positional().filter_map(telling_name).nth(1).is_none() {
            return;
        }
        let Some(parameters) = parameter_names(context, call) else {
            return;
        };
        let is_named = |argument: &Expr, parameter: &String| {
            telling_name(argument)
                .is_some_and(|name| name.eq_ignore_ascii_case(parameter.trim_start_matches('_')))
        };
        for [(first, own), (second, other)] in positional().zip(&parameters).array_combinations() {
            if !is_named(first, other)
                || !is_named(second, own)
                || is_meant(context, call, first, second)
                || !fit_swapped(context, call, first, second)
            {
                continue;
            }
            let message = format!(
                "`{}` is passed for `{own}`, and `{}` for `{other}`",
                context.quote(first),
                context.quote(second)
            );
            let mut editor = context.editor();
            editor.replace(first, context.text(second));
            editor.replace(second, context.text(first));
            let fits_lines = [first, second]
                .iter()
                .all(|argument| !context.text(argument).contains('\n'));
            context.report(
                Finding::new(&META, call, message)
                    .with_help("swap them, or pass them by keyword if this order is meant")
                    .with_fix(fits_lines.then(|| editor.unsafe_fix("Swap them"))),
            );
        }
    }
}

/// Names that tell two like values apart, and say nothing of their roles.
const ORDINALS: &[&str] = &[
    "first", "second", "left", "right", "lhs", "rhs", "self", "other", "this", "that",
];

/// Parts of the names of functions that turn something round.
const REVERSALS: &[&str] = &[
    "backward",
    "downgrade",
    "flip",
    "invers",
    "invert",
    "mirror",
    "negat",
    "opposite",
    "reflect",
    "reply",
    "restore",
    "revers",
    "revert",
    "rollback",
    "rotat",
    "swap",
    "transpos",
    "undo",
];

fn telling_name(argument: &Expr) -> Option<&str> {
    let name = last_name(argument)?.trim_start_matches('_');
    (name.len() > 1
        && !name.ends_with(|last: char| last.is_ascii_digit())
        && !ORDINALS.contains(&name))
    .then_some(name)
}

/// The parameters that the positional arguments go to.
fn parameter_names(context: &Context<'_>, call: &ast::ExprCall) -> Option<Vec<String>> {
    let callee = context.type_of(&*call.func);
    let (function, is_bound) = match *callee.kind() {
        Kind::Function { function, bound } => (function, bound),
        _ => {
            let class = callee.as_class_object()?;
            let mut names = call.arguments.args.iter().filter_map(telling_name);
            // The fields of a dataclass or a named tuple are its parameters.
            if !class.module().is_standard_library()
                && class.own_member("__init__").is_none()
                && names.any(|name| class.member(name).is_some())
            {
                let arguments = context.module().resolve_call(call)?.arguments.into_iter();
                return Some(arguments.map(|argument| argument.parameter).collect());
            }
            let mut constructors = ["__init__", "__new__"]
                .into_iter()
                .filter_map(|name| class.member(name));
            (
                constructors
                    .find(|member| !member.class.is("builtins.object"))?
                    .functions()
                    .last()?,
                true,
            )
        }
    };
    Some(
        function
            .positional_names()
            .into_iter()
            .skip(usize::from(is_bound))
            .collect(),
    )
}

fn is_meant(context: &Context<'_>, call: &ast::ExprCall, first: &Expr, second: &Expr) -> bool {
    let callee = last_name(&call.func).unwrap_or_default();
    let turns_round = |name: &str| {
        let is_operator = name.starts_with("__")
            && name.ends_with("__")
            && !matches!(name, "__init__" | "__call__");
        is_operator
            || REVERSALS
                .iter()
                .any(|part| name.to_lowercase().contains(part))
    };
    let decides = |test: &Expr| {
        (contains(test, first)
            && contains(test, second)
            && !test.range().contains_range(call.range()))
            || turns_round(context.text(test))
    };
    let is_in_reversal = context.ancestors().any(|ancestor| match ancestor {
        AnyNodeRef::StmtFunctionDef(function) => {
            (&function.name == callee && callee != "__init__") || turns_round(&function.name)
        }
        AnyNodeRef::ExceptHandlerExceptHandler(_) => true,
        AnyNodeRef::StmtTry(attempt) => attempt
            .finalbody
            .first()
            .is_some_and(|block| block.start() <= call.start()),
        AnyNodeRef::StmtIf(ast::StmtIf { test, .. })
        | AnyNodeRef::ExprIf(ast::ExprIf { test, .. }) => decides(test),
        _ => false,
    });
    let is_plain_call = |expr: &Expr| {
        expr.as_call_expr().is_some_and(|other| {
            let position = |wanted| {
                other
                    .arguments
                    .args
                    .iter()
                    .position(|argument| is_same(argument, wanted))
            };
            last_name(&other.func) == Some(callee)
                && position(second)
                    .zip(position(first))
                    .is_some_and(|(early, late)| early < late)
        })
    };
    is_in_reversal || is_asserted(context) || any_nearby(context, is_plain_call)
}

/// Whether each argument has a type that the other's parameter takes.
fn fit_swapped(context: &Context<'_>, call: &ast::ExprCall, first: &Expr, second: &Expr) -> bool {
    let Some(resolved) = context.module().resolve_call(call) else {
        return false;
    };
    let fits = |value: &Expr, place: &Expr| {
        let slot = resolved
            .arguments
            .iter()
            .find(|argument| argument.value.range() == place.range());
        slot.is_none_or(|slot| context.type_of(value).is_assignable_to(&slot.expected))
    };
    (fits(first, second) && fits(second, first)) || !fits(first, first) || !fits(second, second)
}
