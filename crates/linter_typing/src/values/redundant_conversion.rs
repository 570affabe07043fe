//! TA606: a value is converted to the type that it has.

use linter_plugin::prelude::*;

use crate::callees::last_part;

pub(super) struct RedundantConversion;

static META: Meta = Meta {
    code: "TA606",
    name: "redundant-conversion",
    set: Set::Strict,
    summary: "A value is converted to the type that it already has.",
    fix: Some(Applicability::Unsafe),
    same_as: &["UP018", "RUF046"],
    docs: r#"## What it does
Reports `str(x)`, `int(x)`, `bool(x)` and `Path(x)` where `x` is of that very type. It is silent on
subclasses, such as `bool` for `int`, and on a `NewType`, where the call does change something.

## Why
The call does nothing, and makes the reader think that the value may be of another type.

## Example
```python
def shout(text: str) -> str:
    return str(text.upper())
```

Use instead:
```python
def shout(text: str) -> str:
    return text.upper()
```

## Fix safety
The fix drops the call. It is unsafe: the value may be of a subclass, or differ from its annotation.
There is no fix for a parameter, since callers may count on the conversion.

## When not to use it
In code that normalises the arguments of callers who use no type checker.
"#,
};

const CONVERSIONS: &[&str] = &[
    "builtins.str",
    "builtins.int",
    "builtins.bool",
    "pathlib.Path",
];

impl Rule for RedundantConversion {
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
        let ([value], []) = (&*call.arguments.args, &*call.arguments.keywords) else {
            return;
        };
        let module = context.module();
        let symbols = module.resolve(&call.func);
        let Some(target) = CONVERSIONS
            .iter()
            .find(|name| symbols.iter().all(|it| it.is(name)))
        else {
            return;
        };
        // A `NewType` or a type variable is not its bound, so the members count, not the alternatives.
        let is_exact = |it: &Type<'_>| {
            matches!(it.kind(), Kind::Instance { .. } | Kind::Literal(_))
                && it.class().is_some_and(|it| it.is(target))
        };

        if value.is_starred_expr() || !module.value_type(value).members().iter().all(is_exact) {
            return;
        }
        if compares_anything(module, value) {
            return;
        }
        let name = last_part(target);
        let mut editor = context.editor();
        // Callers that use no type checker count on it.
        let is_parameter = value.as_name_expr().is_some_and(|name| {
            module
                .bindings(name)
                .iter()
                .any(|binding| binding.kind() == BindingKind::Parameter)
        });
        let dropped = (!is_parameter)
            .then(|| editor.replace_by_argument(call, ""))
            .flatten();
        context.report(
            Finding::new(
                &META,
                call,
                format!("`{}` is already `{name}`", context.quote(value)),
            )
            .with_help(format!("the call of `{name}` changes nothing; drop it"))
            .with_fix(dropped.map(|()| editor.unsafe_fix("Drop the call"))),
        );
    }
}

/// `object` declares that `==` gives a `bool`, but an array or a query builder gives another type.
fn compares_anything(module: Module<'_>, value: &Expr) -> bool {
    let is_open = |it: &Expr| {
        module
            .type_of(it)
            .class()
            .is_some_and(|it| it.is("builtins.object") || it.is_protocol())
    };
    value.as_compare_expr().is_some_and(|it| {
        matches!(*it.ops, [ast::CmpOp::Eq | ast::CmpOp::NotEq])
            && (is_open(&it.left) || it.comparators.iter().any(is_open))
    })
}
