//! TA209: `is` compares two numbers or strings.

use linter_plugin::facts::syntax::{each_statement, find_part};
use linter_plugin::prelude::*;

use super::operands::{comparisons, identities};
use crate::expectations::is_asserted;
use crate::sources::is_constant;
use crate::usage::{any_nearby, contains, enclosing_body, is_same};

pub(super) struct IdentityOfValues;

static META: Meta = Meta {
    code: "TA209",
    name: "identity-of-values",
    set: Set::On,
    summary: "`is` compares two numbers or strings.",
    fix: Some(Applicability::Unsafe),
    same_as: &["F632"],
    docs: r#"## What it does
Reports `is` and `is not` between two `int`, `float`, `str` or `bytes` values. It is silent where
identity is the question: on enums and sentinels, in assertions, beside an `==` of the same values, and
where one value was made from the other, as in a test of whether a call gave back its argument.

## Why
Equal values need not be the same object. The test works for small numbers and for strings in the
source, and fails for those that are computed or read.

## Example
```python
def is_complete(received: int, expected: int) -> bool:
    return received is expected
```

Use instead:
```python
def is_complete(received: int, expected: int) -> bool:
    return received == expected
```

## Fix safety
The fix compares with `==` or `!=`. It is unsafe: equal values that are different objects now pass.

## When not to use it
If you intern your strings, and compare them by identity for speed.
"#,
};

impl Rule for IdentityOfValues {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCompare]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        for (left, right, is_negated) in identities(node) {
            let Some(class) = compared_class(context, left, right) else {
                continue;
            };
            let is_deliberate = |(one, other)| {
                is_sentinel(context, one, other)
                    || is_made_from(context, one, other)
                    || is_copied_field(context, one, other)
            };
            if is_asserted(context)
                || [(left, right), (right, left)]
                    .into_iter()
                    .any(is_deliberate)
                || is_shortcut(context, left, right)
            {
                continue;
            }
            let operator = if is_negated { "!=" } else { "==" };
            let message = format!(
                "`{}` compares two `{}` values by identity",
                context.quote(node),
                class.name()
            );
            context.report(
                Finding::new(&META, node, message)
                    .with_help(format!(
                        "equal values can be different objects; compare with `{operator}`"
                    ))
                    .with_fix(replace_operator(context, left, right, operator)),
            );
        }
    }
}

const VALUES: &[&str] = &[
    "builtins.int",
    "builtins.float",
    "builtins.str",
    "builtins.bytes",
];

/// CPython has one object for each integer up to this, so a constant above it is no use as a marker.
const MAX_SHARED_INT: i64 = 256;

/// Methods and functions that make a new string or number.
const COMPUTING: &[&str] = &[
    "len", "int", "float", "sum", "input", "decode", "format", "join", "lower", "upper", "strip",
    "read", "readline",
];

fn compared_class<'db>(context: &Context<'db>, left: &Expr, right: &Expr) -> Option<Class<'db>> {
    let is_value = |of: &Type<'_>| {
        of.class()
            .is_some_and(|class| VALUES.iter().any(|name| class.is(name)))
    };
    let known =
        |expr: &Expr| Some(context.type_of(expr)).filter(|of| of.without_none().all(is_value));
    let (left, right) = (known(left)?, known(right)?);
    // Of two optional values, the question may be whether both are `None`.
    if (left.may_be_none() && right.may_be_none()) || !left.widened().overlaps(&right.widened()) {
        return None;
    }
    left.without_none().alternatives().last()?.class()
}

fn is_sentinel(context: &Context<'_>, value: &Expr, other: &Expr) -> bool {
    let is_computed = match other {
        Expr::Call(call) => linter_plugin::facts::syntax::last_name(&call.func)
            .is_some_and(|name| COMPUTING.contains(&name)),
        _ => other.is_bin_op_expr() || other.is_f_string_expr(),
    };
    let is_large = matches!(context.type_of(value).as_literal(), Some(Literal::Int(number)) if *number > MAX_SHARED_INT);
    let is_default = context.enclosing_function(value).is_some_and(|function| {
        let mut defaults = function
            .parameters
            .iter()
            .filter_map(|parameter| parameter.default());
        defaults.any(|default| is_same(default, value))
    });
    is_constant(context.module(), value) && !is_computed && (is_default || !is_large)
}

/// Whether `value` may be the very object that `other` is or is taken from:
///
/// ```python
/// short = shorten(text)   # short is text
/// for word in words: ...  # word is words[-1]
/// ```
fn is_made_from(context: &Context<'_>, value: &Expr, other: &Expr) -> bool {
    let (mut own, mut others, mut looped) = (vec![value], vec![other], Vec::new());
    each_statement(enclosing_body(context), |statement| {
        let (targets, source) = match statement {
            Stmt::Assign(assignment) => (&assignment.targets[..], Some(&*assignment.value)),
            Stmt::AnnAssign(assignment) => (
                std::slice::from_ref(&*assignment.target),
                assignment.value.as_deref(),
            ),
            Stmt::For(each) if contains(&each.target, value) => return looped.push(&*each.iter),
            _ => return,
        };
        let assigns = |wanted| targets.iter().any(|target| contains(target, wanted));
        own.extend(source.filter(|_| assigns(value)));
        others.extend(source.filter(|_| assigns(other)));
    });
    let takes_item = |source: &&Expr| {
        find_part(source, |part| {
            looped.iter().find(|items| is_same(items, part))
        })
        .is_some()
    };
    own.iter().any(|source| {
        !source.is_bin_op_expr() && contains(source, other) && !other.is_literal_expr()
    }) || others.iter().any(takes_item)
}

/// Whether the module hands the one attribute on to the other: `row.owner_id = self.key`.
fn is_copied_field(context: &Context<'_>, value: &Expr, other: &Expr) -> bool {
    let (Expr::Attribute(copy), Expr::Attribute(original)) = (value, other) else {
        return false;
    };
    let source = context.module().source();
    let assignment = format!(".{} = ", copy.attr);
    source
        .lines()
        .filter_map(|line| line.split_once(&assignment))
        .any(|(_, assigned)| {
            assigned.trim_end().rsplit('.').next() == Some(&original.attr)
                && copy.attr.id != original.attr.id
        })
}

/// Whether the function goes on to compare them by value: `a is b or a == b`.
fn is_shortcut(context: &Context<'_>, left: &Expr, right: &Expr) -> bool {
    any_nearby(context, |expr| {
        comparisons(expr.into()).any(|(one, operator, other)| {
            matches!(operator, ast::CmpOp::Eq | ast::CmpOp::NotEq)
                && ((is_same(one, left) && is_same(other, right))
                    || (is_same(one, right) && is_same(other, left)))
        })
    })
}

fn replace_operator(
    context: &Context<'_>,
    left: &Expr,
    right: &Expr,
    operator: &str,
) -> Option<Fix> {
    use ast::token::TokenKind;
    let tree = context.module().parsed();
    let between = tree
        .tokens()
        .in_range(TextRange::new(left.end(), right.start()));
    let words = between
        .iter()
        .filter(|token| matches!(token.kind(), TokenKind::Is | TokenKind::Not));
    let range = words.map(Ranged::range).reduce(TextRange::cover)?;
    let mut editor = context.editor();
    (!editor.has_comments(range)).then(|| {
        editor.replace(range, operator);
        editor.unsafe_fix(format!("Compare with `{operator}`"))
    })
}
