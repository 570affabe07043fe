//! TA406: an earlier, wider overload takes every call that a later one could.

use linter_plugin::prelude::*;
use linter_plugin::types::{Parameter, ParameterKind};

use crate::blocks::statements_before;

pub(super) struct BoolOverloadAfterInt;

static META: Meta = Meta {
    code: "TA406",
    name: "bool-overload-after-int",
    set: Set::On,
    summary: "An overload is hidden by an earlier, wider one.",
    fix: Some(Applicability::Safe),
    same_as: &[],
    docs: r#"## What it does
Reports an overload that no call can select, because an earlier and wider one takes all of its
arguments: `bool` after `int`, `str` after `Sequence[str]`, any subclass after its base.

## Why
Type checkers take the first overload that matches, so callers get the wrong return type.

## Example
```python
from typing import overload


@overload
def show(x: int) -> int: ...
@overload
def show(x: bool) -> str: ...
def show(x):
    return str(x) if isinstance(x, bool) else x
```

Use instead:
```python
from typing import overload


@overload
def show(x: bool) -> str: ...
@overload
def show(x: int) -> int: ...
def show(x):
    return str(x) if isinstance(x, bool) else x
```

## Fix safety
The fix moves the overload, with its comments, above the one that hides it. It is safe: only the
implementation runs.

## When not to use it
If your overloads only serve as documentation, in the order that you want it read.
"#,
};

impl Rule for BoolOverloadAfterInt {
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
        if statement.decorator_list.is_empty() {
            return;
        }
        let Some(later) = context
            .module()
            .function(statement)
            .filter(|it| it.is_overload())
        else {
            return;
        };
        // Which keywords `**options: Unpack[Options]` takes is not a matter of subtyping.
        let keywords = statement
            .parameters
            .kwarg
            .as_ref()
            .and_then(|it| it.annotation());
        let keywords = keywords.and_then(Expr::as_subscript_expr);
        if keywords.is_some_and(|it| context.module().refers_to(&it.value, "typing.Unpack")) {
            return;
        }
        let mut earlier = later.overloads().into_iter().take_while(|it| *it != later);
        let Some(wider) = earlier.find(|&it| {
            are_neighbours(context, it, statement) && takes_all(it, later) && !takes_all(later, it)
        }) else {
            return;
        };
        let mut editor = context.editor();
        let moved = editor.move_above(statement, &*wider.syntax());
        let message = format!(
            "this overload of `{}` is hidden by an earlier, wider one{}",
            statement.name,
            contrast(wider, later).unwrap_or_default()
        );
        context.report(
            Finding::new(&META, &statement.name, message)
                .with_help("the first overload that matches is taken; put the narrower one first")
                .with_label(wider.place(), "this one takes all of its calls")
                .with_fix(moved.map(|()| editor.safe_fix("Move it above the wider overload"))),
        );
    }
}

/// The first parameter whose types differ, for the message.
fn contrast<'db>(wide: Function<'db>, narrow: Function<'db>) -> Option<String> {
    let (offered, wanted) = (wide.parameters(), narrow.parameters());
    wanted.iter().enumerate().find_map(|(at, own)| {
        let other = offered.get(counterpart(&offered, &wanted, at)?)?;
        let (wide, narrow) = (other.declared_type.as_ref()?, own.declared_type.as_ref()?);
        (wide != narrow).then(|| format!(": `{wide}` covers `{narrow}`"))
    })
}

/// Whether both stand in one block, and in one run of overloads.
fn are_neighbours(
    context: &Context<'_>,
    earlier: Function<'_>,
    later: &ast::StmtFunctionDef,
) -> bool {
    let mut run = statements_before(context, later)
        .iter()
        .rev()
        .map_while(|it| {
            let function = context.module().function(it.as_function_def_stmt()?)?;
            function.is_overload().then_some(function)
        });
    run.any(|it| it == earlier)
}

/// Whether `wide` accepts every call that `narrow` does.
fn takes_all<'db>(wide: Function<'db>, narrow: Function<'db>) -> bool {
    let (offered, wanted) = (wide.parameters(), narrow.parameters());
    let Some(pairs) = (0..wanted.len())
        .map(|at| counterpart(&offered, &wanted, at))
        .collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    // What `narrow` gathers in `*args` or `**kwargs` could land in a parameter that only `wide` has.
    let gathers = wanted.iter().any(is_variadic);
    let mut unpaired = (offered.iter().enumerate()).filter(|(at, _)| !pairs.contains(at));
    unpaired.all(|(_, it)| is_variadic(it) || (it.has_default && !gathers))
        && (pairs.iter().zip(&wanted)).all(|(&at, own)| {
            (offered.get(at)).is_some_and(|other| accepts(wide.module(), other, own))
        })
}

/// The index of the one parameter among `offered` that gets what `wanted[at]` would.
fn counterpart(offered: &[Parameter<'_>], wanted: &[Parameter<'_>], at: usize) -> Option<usize> {
    use ParameterKind::{KeywordOnly, KeywordVariadic, Ordinary, PositionalOnly, Variadic};
    let own = wanted.get(at)?;
    let of_kind = |kind| offered.iter().position(|it| it.kind == kind);
    let by_position = || match offered.get(at) {
        Some(it) if matches!(it.kind, PositionalOnly | Ordinary) => Some(at),
        _ => of_kind(Variadic),
    };
    let by_name = || {
        (offered.iter())
            .position(|it| matches!(it.kind, Ordinary | KeywordOnly) && it.name == own.name)
            .or_else(|| of_kind(KeywordVariadic))
    };
    match own.kind {
        PositionalOnly => by_position(),
        Ordinary if own.name.starts_with("__") => by_position(),
        Ordinary => by_position().filter(|&it| by_name() == Some(it)),
        KeywordOnly => by_name(),
        Variadic | KeywordVariadic => of_kind(own.kind),
    }
}

fn is_variadic(parameter: &Parameter<'_>) -> bool {
    matches!(
        parameter.kind,
        ParameterKind::Variadic | ParameterKind::KeywordVariadic
    )
}

fn accepts<'db>(module: Module<'db>, wide: &Parameter<'db>, narrow: &Parameter<'db>) -> bool {
    if narrow.has_default && !wide.has_default && !is_variadic(wide) {
        return false;
    }
    let source = module.source();
    let annotation = |it: &Parameter<'_>| {
        let (_, annotation) = source
            .get(it.place.range().to_std_range())?
            .split_once(':')?;
        Some(annotation.trim())
    };
    annotation(wide) == annotation(narrow)
        || (wide
            .declared_type
            .as_ref()
            .zip(narrow.declared_type.as_ref()))
        .is_some_and(|(wide, narrow)| narrow.is_subtype_of(wide))
}
