//! TA003: a method overrides another without `@override`.

use linter_plugin::prelude::*;

pub(super) struct MissingOverride;

static META: Meta = Meta {
    code: "TA003",
    name: "missing-override",
    set: Set::Strict,
    summary: "A method overrides another without `@override`.",
    fix: Some(Applicability::Safe),
    same_as: &["ty:missing-override-decorator"],
    docs: r#"## What it does
Reports a method that overrides a method of any base class, in any module, and is not marked
`@override`. Constructors and the methods of `object` are left alone.

## Why
When the base renames or drops the method, an unmarked override silently stops being called. With
the mark, a type checker says so.

## Example
```python
import json


class Encoder(json.JSONEncoder):
    def default(self, o):
        return repr(o)
```

Use instead:
```python
import json
from typing import override


class Encoder(json.JSONEncoder):
    @override
    def default(self, o):
        return repr(o)
```

## Fix safety
The fix is safe: `@override` returns the function that it is given. Before Python 3.12 it comes
from `typing_extensions`, so there is a fix only if the project declares that package.

## When not to use it
If you run no type checker, or support Python 3.11 and cannot depend on `typing_extensions`.
"#,
};

impl Rule for MissingOverride {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtFunctionDef(statement) = node else {
            return;
        };
        let Some(method) = context.module().function(statement) else {
            return;
        };
        let Some(base) = overridden(method).filter(|_| needs_mark(method)) else {
            return;
        };
        let name = method.name();
        let base_name = base.class().map_or("", Class::name);
        let message = format!("`{name}` overrides `{base_name}.{name}` without `@override`");
        context.report(
            Finding::new(&META, &statement.name, message)
                .with_help(
                    "if the base renames the method, this one silently stops being called; \
                     add `@override`, so that a type checker notices",
                )
                .with_label(base.place(), "the overridden method")
                .with_fix(add_mark(context, statement)),
        );
    }
}

/// The nearest method of an ancestor that `method` overrides.
fn overridden(method: Function<'_>) -> Option<Function<'_>> {
    let (class, name) = (method.class()?, method.name());
    let is_private = name == "_" || (name.starts_with("__") && !name.ends_with("__"));
    if is_private || name == "__post_init__" || class.syntax().bases().is_empty() {
        return None;
    }
    let members: Vec<_> = (class.mro().skip(1))
        .filter_map(|ancestor| ancestor.own_member(name))
        .collect();
    if members.last()?.class.is("builtins.object") {
        return None;
    }
    // A base may define the method as a second name of another.
    let bindings = members.iter().flat_map(|member| &member.bindings);
    bindings
        .flat_map(|binding| binding.resolve())
        .find_map(|symbol| {
            symbol
                .binding()?
                .as_function()
                .filter(|it| it.class().is_some())
        })
}

/// Whether this `def` lacks a mark that belongs on it. Of a property it belongs on the getter, and
/// of overloads on the implementation, or on the first if there is none.
fn needs_mark(method: Function<'_>) -> bool {
    let namesakes = method.binding().scope().bindings(method.name());
    let namesakes: Vec<_> = namesakes
        .into_iter()
        .filter_map(Binding::as_function)
        .collect();
    if namesakes
        .iter()
        .any(|it| it.has_decorator("typing.override"))
    {
        return false;
    }
    let implementation = namesakes.iter().find(|it| !it.is_overload());
    implementation.or(namesakes.first()) == Some(&method)
}

fn add_mark(context: &Context<'_>, method: &ast::StmtFunctionDef) -> Option<Fix> {
    let mut editor = context.editor();
    let mark = editor.import_from_typing("override", PythonVersion::PY312, method)?;
    editor.add_decorator(method, &method.decorator_list, &mark)?;
    Some(editor.safe_fix("Add `@override`"))
}
