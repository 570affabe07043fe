//! TA414: an exception is made and dropped.

use linter_plugin::prelude::*;

use crate::bodies::statements;
use crate::expectations::{expects_one_of, is_probe};

pub(super) struct ExceptionNotRaised;

static META: Meta = Meta {
    code: "TA414",
    name: "exception-not-raised",
    set: Set::On,
    summary: "An exception is made and dropped.",
    fix: Some(Applicability::Unsafe),
    same_as: &["PLW0133"],
    docs: r#"## What it does
Reports, as a statement of its own, an exception class, a call of one, or a call of a function that does
nothing but return one. It is silent where the statement is there to see whether it raises, and directly
in a test.

## Why
Without `raise`, the code goes on as if nothing were wrong.

## Example
```python
class QuotaError(Exception): ...


def reserve(count: int) -> None:
    if count > 100:
        QuotaError(count)
```

Use instead:
```python
class QuotaError(Exception): ...


def reserve(count: int) -> None:
    if count > 100:
        raise QuotaError(count)
```

## Fix safety
The fix adds `raise`, except to a warning. It is unsafe: code that went on now stops.

## When not to use it
If making one of your exceptions has an effect, such as logging it.
"#,
};

impl Rule for ExceptionNotRaised {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtExpr]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtExpr(statement) = node else {
            return;
        };
        let Some(class) = dropped_exception(context, &statement.value) else {
            return;
        };
        let is_shown = context.parent().is_some_and(|parent| match parent {
            AnyNodeRef::StmtFunctionDef(function) => function.name.starts_with("test"),
            _ => parent.is_module() && context.module().source().is_notebook(),
        });
        if is_shown
            || is_probe(context, node)
            || expects_one_of(context, Some(node.range()), &["builtins.NameError"])
        {
            return;
        }
        let finding = Finding::new(
            &META,
            &*statement.value,
            format!("this `{}` is never raised", class.name()),
        );
        if class.inherits_from("builtins.Warning") {
            return context.report(finding.with_help("nobody sees it; pass it to `warnings.warn`"));
        }
        let mut editor = context.editor();
        editor.insert(node.start(), "raise ");
        context.report(
            finding
                .with_help("the code goes on as if nothing were wrong; add `raise`")
                .with_fix(editor.unsafe_fix("Add `raise`")),
        );
    }
}

fn dropped_exception<'db>(context: &Context<'db>, value: &Expr) -> Option<Class<'db>> {
    let made = ast::helpers::map_callable(value);
    if !made.is_name_expr() && !made.is_attribute_expr() {
        return None;
    }
    let is_exception = |class: &Class<'_>| class.inherits_from("builtins.BaseException");
    let callee = context.type_of(made);
    if let Kind::ClassObject { instance, .. } = callee.kind() {
        return instance.class().filter(is_exception);
    }
    let function = callee
        .as_function()
        .filter(|function| function.module().is_first_party() && value.is_call_expr())?;
    let class = context.type_of(value).class().filter(is_exception)?;
    // Any other function may be called for what else it does.
    let only_makes = matches!(statements(&function.syntax().body), [Stmt::Return(only)]
        if only.value.as_deref().and_then(Expr::as_call_expr)
            .is_some_and(|call| matches!(function.module().type_of(&*call.func).kind(), Kind::ClassObject { .. })));
    only_makes.then_some(class)
}
