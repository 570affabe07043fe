//! TA009: a parameter is declared as a `list`, `dict` or `set`, and only read.

use linter_plugin::prelude::*;

use super::needs::Needs;

pub(super) struct NarrowParameter;

static META: Meta = Meta {
    code: "TA009",
    name: "narrow-parameter",
    set: Set::Strict,
    summary: "A parameter is declared as a `list`, `dict` or `set`, and only read.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a `list`, `dict` or `set` parameter that the function only reads, and neither stores, returns nor
passes to code that may change it. Methods that override or are overridden are left alone, and so are
annotations that are read at run time.

## Why
Callers must convert a tuple or a view for nothing, and cannot tell that their value stays as it is.

## Example
```python
def total(prices: list[int]) -> int:
    return sum(prices)
```

Use instead:
```python
from collections.abc import Iterable


def total(prices: Iterable[int]) -> int:
    return sum(prices)
```

## Fix safety
The fix writes the least of `Iterable`, `Collection`, `Sequence` and `Mapping` that the body needs.

It is unsafe: it promises callers more than before, and a lone `str` passes for a `Sequence[str]`.

## When not to use it
If you want to stay free to change the argument later.
"#,
};

impl Rule for NarrowParameter {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let (AnyNodeRef::StmtFunctionDef(statement), module) = (node, context.module()) else {
            return;
        };
        for parameter in statement.parameters.iter_non_variadic_params() {
            let Some(head) = parameter
                .annotation()
                .and_then(|it| concrete_head(module, it))
            else {
                continue;
            };
            let Some(function) = module.function(statement) else {
                return;
            };
            let name = parameter.name();
            let declared = function.parameter_type(name).map(|it| it.without_none());
            let needs = Needs::of(module, function, name);
            let wider = declared.and_then(|it| needs.abstraction(module, &it)?.class());
            let Some(wider) = wider.filter(|_| is_free(context, function, head)) else {
                continue;
            };
            let message = format!(
                "`{name}` is declared as `{}`, but only read",
                context.quote(head)
            );
            let mut editor = context.editor();
            let text = editor.annotation(&wider.instance(), statement);
            let fix = text.filter(|it| !it.starts_with('"')).map(|text| {
                editor.replace(head, &text);
                editor.unsafe_fix(format!("Write `{text}`"))
            });
            context.report(
                Finding::new(&META, head, message)
                    .with_help(format!(
                        "`{}` takes more kinds of argument, and says that it stays as it is",
                        wider.name()
                    ))
                    .with_fix(fix),
            );
        }
    }
}

const CONCRETE: &[&str] = &[
    "builtins.list",
    "builtins.dict",
    "builtins.set",
    "typing.List",
    "typing.Dict",
    "typing.Set",
];

/// The `list` of `list[int]`, or of `list[int] | None`.
fn concrete_head<'ast>(module: Module<'_>, annotation: &'ast Expr) -> Option<&'ast Expr> {
    match annotation {
        Expr::BinOp(it) if it.right.is_none_literal_expr() => concrete_head(module, &it.left),
        Expr::Subscript(it) if module.refers_to(&it.value, "typing.Optional") => {
            concrete_head(module, &it.slice)
        }
        Expr::Subscript(it) => module
            .refers_to_any(&it.value, CONCRETE)
            .then_some(&it.value),
        _ => None,
    }
}

/// Whether nothing but the body depends on the annotation at `head`.
fn is_free<'db>(context: &Context<'db>, function: Function<'db>, head: &Expr) -> bool {
    let facts = context.facts();
    function.overloads().is_empty()
        && !function.has_decorator("typing.override")
        && !function.is_abstract()
        && !function
            .class()
            .is_some_and(|it| it.is_protocol() || it.has_unknown_base())
        && facts.overridden(function).next().is_none()
        && facts.overriders(function).is_empty()
        && facts.read_annotation(head.range()).is_none()
}
