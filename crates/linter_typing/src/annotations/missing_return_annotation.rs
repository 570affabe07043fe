//! TA002: a function whose return type is fully known has no return annotation.

use linter_plugin::prelude::*;

use super::results::{generated, returned};
use crate::bodies::{is_empty, is_unimplemented, only_raise};

pub(super) struct MissingReturnAnnotation;

static META: Meta = Meta {
    code: "TA002",
    name: "missing-return-annotation",
    set: Set::Strict,
    summary: "A function whose return type is fully known has no return annotation.",
    fix: Some(Applicability::Unsafe),
    same_as: &["ANN201", "ANN202", "ANN204", "ANN205", "ANN206"],
    docs: r#"## What it does
Reports a function without a return annotation, if the type of all that it returns or yields is
known. The type of a method also covers its overrides, in any module of the project. Placeholders,
such as an abstract method without a body, are left alone.

## Why
Type checkers take the result of such a function for `Any`, or infer it each in its own way, so
mistakes in its callers go unseen.

## Example
```python
from pathlib import Path


def sizes(paths: list[Path]):
    return {path.name: path.stat().st_size for path in paths}
```

Use instead:
```python
from pathlib import Path


def sizes(paths: list[Path]) -> dict[str, int]:
    return {path.name: path.stat().st_size for path in paths}
```

## Fix safety
The fix writes the annotation and its imports, with literals widened to their classes. An import that
could fail or close a cycle goes under `TYPE_CHECKING`. There is no fix where the type has no public
name, or where a framework reads the annotation.

It is unsafe: the annotation promises what the function happens to return today.

## When not to use it
If you leave return types to inference.
"#,
};

/// What the standard library's private and incidental classes are annotated as.
const INTERFACES: &[&str] = &[
    "typing.Generator",
    "typing.AsyncGenerator",
    "typing.Coroutine",
    "typing.Iterator",
    "typing.KeysView",
    "typing.ValuesView",
    "typing.ItemsView",
    "contextlib.AbstractContextManager",
    "contextlib.AbstractAsyncContextManager",
];

impl Rule for MissingReturnAnnotation {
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
        if statement.returns.is_some() || context.module().is_stub() {
            return;
        }
        let function = context.module().function(statement);
        let Some(result) = function.and_then(|it| result_with_overrides(context, it)) else {
            return;
        };
        let message = format!(
            "`{}` returns `{result}`, but has no return annotation",
            statement.name
        );
        context.report(
            Finding::new(&META, &statement.name, message)
                .with_help("its callers are checked against `Any`; annotate what it returns")
                .with_fix(annotate(context, statement, &result)),
        );
    }
}

fn result_with_overrides<'a>(context: &Context<'a>, function: Function<'a>) -> Option<Type<'a>> {
    let module = context.module();
    let mut result = result(function)?;
    if function.class().is_some() && !matches!(function.name(), "__init__" | "__new__") {
        for overrider in context.facts().overriders(function) {
            let other = match overrider.declared_return_type() {
                Some(declared) => declared,
                None if is_placeholder(overrider) => continue,
                None => self::result(overrider)?,
            };
            // Outside its own method, a type variable means nothing.
            let alternatives = other.members().iter().map(|it| match it.kind() {
                Kind::Variable { name, .. }
                    if result.members().iter().any(|it| it.to_string() == *name) =>
                {
                    Type::union(module, [])
                }
                Kind::Variable { bound, .. } => bound.clone(),
                _ => it.clone(),
            });
            let other = Type::union(module, alternatives.collect::<Vec<_>>());
            result = Type::union(module, [result, other]);
        }
    }
    // A method that only raises is there to be overridden, perhaps in another project.
    let is_open = result.is_never() && function.class().is_some();
    let result = declarable(module, &result);
    (!is_open && (result.is_never() || is_nameable(&result))).then_some(result)
}

fn result(function: Function<'_>) -> Option<Type<'_>> {
    if is_placeholder(function) {
        None
    } else if function.is_generator() {
        generated(function)
    } else {
        returned(function)
    }
}

fn is_placeholder(function: Function<'_>) -> bool {
    let body = &function.syntax().body;
    let is_declaration = || {
        function.is_abstract()
            || function.class().is_some_and(Class::is_protocol)
            || function.binding().is_type_checking_only()
    };
    function.is_overload()
        || (is_empty(body) && function.name() != "__init__" && is_declaration())
        || only_raise(body).is_some_and(|it| is_unimplemented(function.module(), it))
}

/// `of` as one would declare it: without literals, incidental classes and covered members.
fn declarable<'db>(module: Module<'db>, of: &Type<'db>) -> Type<'db> {
    let each = |parts: &[Type<'db>]| {
        parts
            .iter()
            .map(|it| declarable(module, it))
            .collect::<Vec<_>>()
    };
    let kind = match of.kind() {
        Kind::Literal(_) => return of.widened(),
        Kind::Union(members) => {
            let all = Type::union(module, each(members));
            return all.filter(|it| !all.members().iter().any(|other| covers(other, it)));
        }
        Kind::Tuple { items, variable } => Kind::Tuple {
            items: each(items),
            variable: *variable,
        },
        Kind::Instance { class, .. } => match interface(of, *class) {
            Some((class, arguments)) => Kind::Instance {
                class,
                arguments: each(&arguments),
            },
            None => return of.clone(),
        },
        _ => return of.clone(),
    };
    Type::new(module, kind)
}

fn interface<'db>(of: &Type<'db>, class: Class<'db>) -> Option<(Class<'db>, Vec<Type<'db>>)> {
    let module = class.module();
    let is_incidental = module.is_standard_library()
        && (class.name().starts_with('_')
            || matches!(
                module.name()?,
                "builtins" | "itertools" | "types" | "typing" | "_collections_abc"
            ))
        && !class.inherits_from("typing.IO");
    let name = INTERFACES
        .iter()
        .find(|it| is_incidental && class.inherits_from(it));
    let Some(name) = name else {
        // The stubs do not list `Iterator` among the bases of `map` and its like.
        let item = is_incidental.then(|| of.method_result("__next__"))??;
        return Some((module.class_named("typing.Iterator")?, vec![item]));
    };
    let interface = module.class_named(name)?;
    let arguments = (0..interface.type_parameters().len()).map(|at| of.argument_as(name, at));
    let mut arguments: Vec<_> = arguments.collect::<Option<_>>()?;
    if name.ends_with("ContextManager") {
        // Their second parameter is for type checkers alone.
        arguments.truncate(1);
    }
    Some((interface, arguments))
}

/// Whether `wide` is a base class, without arguments, of the class of `narrow`.
fn covers<'db>(wide: &Type<'db>, narrow: &Type<'db>) -> bool {
    let Kind::Instance { class, arguments } = wide.kind() else {
        return false;
    };
    arguments.is_empty()
        && wide != narrow
        && narrow.class().is_some_and(|it| it.is_subclass_of(*class))
}

fn is_nameable(of: &Type<'_>) -> bool {
    match of.kind() {
        Kind::ClassObject { instance, .. } => instance.class().is_some() || is_nameable(instance),
        Kind::Unknown
        | Kind::Never
        | Kind::Function { .. }
        | Kind::Callable { .. }
        | Kind::Module(_)
        | Kind::Intersection(_) => false,
        _ => of.parts().iter().all(is_nameable),
    }
}

fn annotate<'a>(
    context: &Context<'a>,
    function: &ast::StmtFunctionDef,
    result: &Type<'a>,
) -> Option<Fix> {
    if context.facts().read_return_annotation(function).is_some() {
        return None;
    }
    let mut editor = context.editor();
    let annotation = editor.annotation(result, function)?;
    editor.insert(function.parameters.end(), format!(" -> {annotation}"));
    Some(editor.unsafe_fix(format!("Add `-> {annotation}`")))
}
