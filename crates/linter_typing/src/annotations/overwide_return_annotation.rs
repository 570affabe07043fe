//! TA005: a returned union has a member that no path returns.

use itertools::Itertools;
use linter_plugin::prelude::*;
use linter_plugin::types::WrittenUnion;

use super::results::returned;
use crate::bodies::{is_empty, returns};

pub(super) struct OverwideReturnAnnotation;

static META: Meta = Meta {
    code: "TA005",
    name: "overwide-return-annotation",
    set: Set::Strict,
    summary: "A returned union has a member that no path returns.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports the members of a return annotation's union that the function never returns. A method counts only
if it or its class is `@final`, since an override may return the others, and only if it does not repeat
its base's return type. Generators, overloads and `singledispatch` functions are left alone, and so are
the unused parts of a large alias.

## Why
Every caller has to handle a case that cannot happen, and a missing `return None` may be the bug.

## Example
```python
def label(n: int) -> str | None:
    return str(n)
```

Use instead:
```python
def label(n: int) -> str:
    return str(n)
```

## Fix safety
The fix drops those members, unless something reads the annotation at run time. It is unsafe: the
wider type may be a promise that you want to keep room for.

## When not to use it
If your functions share a signature on purpose, as handlers in one table do.
"#,
};

/// An alias with more members is a concept of its own, such as `Json`, and is used or not as a whole.
const MAX_ALIAS_MEMBERS: usize = 4;

impl Rule for OverwideReturnAnnotation {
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
        let Some(annotation) = statement
            .returns
            .as_deref()
            .filter(|it| is_union(module, it))
        else {
            return;
        };
        let function = module.function(statement).filter(|it| is_whole_story(*it));
        let Some((result, union)) = function
            .and_then(|it| Some((returned(module, it)?, module.written_union(annotation)?)))
        else {
            return;
        };
        let written = union.members();
        let members = written
            .iter()
            .flat_map(|(_, of)| of.members())
            .collect_vec();
        let values = result.members();
        let is_sound = |value| members.iter().any(|it| Type::is_assignable_to(value, it));
        if result.is_never() || result.is_unknown() || !values.iter().all(is_sound) {
            return;
        }
        let unused = written
            .iter()
            .flat_map(|(_, of)| unused_members(of, values))
            .collect_vec();
        if unused.is_empty() || function.is_some_and(|it| repeats_base(context, it)) {
            return;
        }
        let message = format!(
            "`{}` is declared to return `{}`, but never does",
            statement.name,
            Type::union(module, unused.iter().cloned()),
        );
        context.report(
            Finding::new(&META, annotation, message)
                .with_help("callers must handle a case that cannot happen; narrow the annotation")
                .with_fix(narrow(context, statement, &union, &unused)),
        );
    }
}

fn is_union(module: Module<'_>, annotation: &Expr) -> bool {
    let heads = module.heads(annotation);
    heads.len() > 1 || heads.iter().any(|it| it.is("typing.Literal"))
}

/// Whether the body of `function` is all that its annotation describes.
fn is_whole_story(function: Function<'_>) -> bool {
    let body = &function.syntax().body;
    let is_final = |class: Class<'_>| class.is_final() || function.has_decorator("typing.final");
    function.class().is_none_or(is_final)
        && !is_empty(body)
        && !returns(body).is_empty()
        && !function.is_generator()
        && function.overloads().is_empty()
        && !function.has_decorator("functools.singledispatch")
        && !function.has_decorator("functools.singledispatchmethod")
        // Another branch may define it with the same signature and the other results.
        && function.binding().scope().bindings(function.name()).len() == 1
}

/// Whether the method has the return type of one that it overrides.
fn repeats_base<'db>(context: &Context<'db>, method: Function<'db>) -> bool {
    let Some((own, class)) = method.declared_return_type().zip(method.class()) else {
        return false;
    };
    context.facts().overridden(method).any(|base| {
        let inherited = base.declared_return_type().zip(base.class());
        inherited.is_some_and(|(declared, owner)| {
            class
                .instance()
                .specialize(owner, &declared)
                .is_assignable_to(&own)
        })
    })
}

/// The parts of one written member that none of `values` can be.
fn unused_members<'db>(written: &Type<'db>, values: &[Type<'db>]) -> Vec<Type<'db>> {
    let members = written.members();
    let (used, unused): (Vec<_>, Vec<_>) =
        members.iter().cloned().partition(|it| is_used(it, values));
    if !used.is_empty() && members.len() > MAX_ALIAS_MEMBERS {
        return Vec::new();
    }
    // `float` stands for `int | float`, and is used if either is.
    let is_inexact = |it: &Type<'_>| is_number(it) && !it.is_instance_of("builtins.int");
    let numbers_are_one = members.iter().any(is_inexact) && used.iter().any(is_number);
    unused
        .into_iter()
        .filter(|it| !(numbers_are_one && is_number(it)))
        .collect()
}

fn is_number(of: &Type<'_>) -> bool {
    let numbers = ["builtins.int", "builtins.float", "builtins.complex"];
    numbers
        .iter()
        .any(|it| of.class().is_some_and(|class| class.is(it)))
}

fn is_used<'db>(member: &Type<'db>, values: &[Type<'db>]) -> bool {
    (values.iter()).any(|value| value.is_assignable_to(member) || member.is_assignable_to(value))
}

fn narrow<'a>(
    context: &Context<'a>,
    function: &ast::StmtFunctionDef,
    union: &WrittenUnion<'a>,
    unused: &[Type<'a>],
) -> Option<Fix> {
    let mut editor = context.editor();
    if editor.has_comments(union.range())
        || context.facts().read_return_annotation(function).is_some()
    {
        return None;
    }
    let written = union.members();
    let is_unused = |it: &Type<'a>| unused.contains(it);
    let touched = written
        .iter()
        .filter(|(_, of)| of.members().iter().any(is_unused));
    let text = if touched
        .clone()
        .all(|(_, of)| of.members().iter().all(is_unused))
    {
        union.without(&touched.map(|(range, _)| *range).collect_vec())?
    } else {
        // Only a part of an alias goes, so the rest is spelled out.
        let all = Type::union(context.module(), written.iter().map(|(_, of)| of.clone()));
        let rest = all.filter(|it| !is_unused(it));
        (rest.widened() == rest).then(|| editor.annotation(&rest, function))??
    };
    editor.replace(union.range(), &text);
    Some(editor.unsafe_fix(format!("Narrow it to `{text}`")))
}
