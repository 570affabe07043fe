//! TA002: a function whose return type is fully known has no return annotation.

use linter_plugin::prelude::*;

use super::declarable::{declarable, is_nameable, public, with_common_base};
use super::proposal::{Proposal, has_type_comment};
use super::results::{is_placeholder, result};
use crate::bodies::returns;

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
known, or if it overrides a method that declares one. The type of a method also covers its overrides,
in any module of the project. A placeholder, such as an abstract method without a body, has theirs alone.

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
could fail, close a cycle or load another module of the project goes under `TYPE_CHECKING`. There is
no fix where the type has no public name, or where a framework reads the annotation.

It is unsafe: the annotation promises what the function happens to return today.

## When not to use it
If you leave return types to inference.
"#,
};

/// From this many related classes on, a result is written as their base.
const MANY_CLASSES: usize = 3;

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
        let Some(proposal) = function.and_then(|it| propose(context, it)) else {
            return;
        };
        let message = format!(
            "`{}` returns `{}`, but has no return annotation",
            statement.name, proposal.of
        );
        context.report(
            Finding::new(&META, &statement.name, message)
                .with_help("its callers are checked against `Any`; annotate what it returns")
                .with_label(proposal.place, &proposal.reason)
                .with_fix(annotate(context, statement, &proposal)),
        );
    }
}

fn propose<'a>(context: &Context<'a>, function: Function<'a>) -> Option<Proposal<'a>> {
    let module = context.module();
    if function.is_overload() {
        return None;
    }
    let own = result(module, function);
    if let Some(inherited) = inherited(context, function, own.as_ref()) {
        return Some(inherited);
    }
    let mut source = None;
    let mut all = match own {
        Some(own) => own,
        None if is_placeholder(function) => Type::union(module, []),
        None => return None,
    };
    let is_own_self = all.members().iter().any(|it| it.to_string() == "Self");
    for overrider in context.facts().overriders(function) {
        let other = match overrider.declared_return_type() {
            Some(declared) => declared,
            None if is_placeholder(overrider) => continue,
            None => result(module, overrider)?,
        };
        // Outside its own method, a type variable means nothing.
        let alternatives = other.members().iter().filter_map(|it| match it.kind() {
            Kind::Variable { name, .. } if is_own_self && name == "Self" => None,
            Kind::Variable { .. } if all.members().contains(it) => None,
            Kind::Variable { bound, .. } => Some(bound.clone()),
            _ => Some(it.clone()),
        });
        let wider = Type::union(module, all.members().iter().cloned().chain(alternatives));
        if wider != all {
            source = source.or(Some(overrider));
        }
        all = wider;
    }
    // A method that only raises is there to be overridden, perhaps in another project.
    if all.is_never() && (function.class().is_some() || is_placeholder(function)) {
        return None;
    }
    let least = if source.is_some() { 2 } else { MANY_CLASSES };
    let all = with_common_base(module, &declarable(module, &all), least);
    let all = public(function, &all).unwrap_or(all);
    if !all.is_never() && !is_nameable(&all) {
        return None;
    }
    let syntax = function.syntax();
    let first = (returns(&syntax.body).into_iter()).find_map(|it| it.value.as_deref());
    Some(match source {
        Some(other) => Proposal::new(all, other.place(), "this override's result counts too"),
        None => Proposal::new(
            all,
            first.map(|it| context.place(it)),
            "the type comes from what it returns",
        ),
    })
}

/// What the overridden method declares, if the body agrees as far as it is known.
fn inherited<'a>(
    context: &Context<'a>,
    function: Function<'a>,
    own: Option<&Type<'a>>,
) -> Option<Proposal<'a>> {
    let mut bases = context.facts().overridden(function);
    let (base, declared) = bases.find_map(|it| Some((it, it.declared_return_type()?)))?;
    let is_alike = base.is_async() == function.is_async()
        && base.opaque_decorators() == function.opaque_decorators()
        && !base.is_overload()
        && !(function.is_async() && base.is_generator() != function.is_generator());
    let class = function.class().filter(|_| is_alike)?;
    let of = class.instance().specialize(base.class()?, &declared);
    // The standard library declares the least that an override may give.
    let is_own_better = own.is_some_and(is_nameable) && !base.module().is_first_party();
    let is_vague = of.is_unknown() || of.class().is_some_and(|it| it.is("builtins.object"));
    if is_vague || is_own_better || of.is_never() || declared.to_string().contains("Self") {
        return None;
    }
    let (module, syntax) = (context.module(), function.syntax());
    let agrees = |value: &Expr| {
        let given = module.type_of(value);
        // A query builder's `==` gives an expression.
        let is_operator = matches!(function.name(), "__eq__" | "__ne__");
        let is_refusal = given.to_string().ends_with("NotImplementedType");
        is_refusal
            || (given.is_assignable_to(&of)
                && !(is_operator && given.is_unknown() && value.is_call_expr()))
    };
    let mut values = (returns(&syntax.body).into_iter()).filter_map(|it| it.value.as_deref());
    let fits = match own {
        Some(own) => own.is_assignable_to(&of),
        None => !function.is_generator() && values.all(agrees),
    };
    let base_syntax = base.syntax();
    let annotation = base_syntax.returns.as_deref()?;
    let reason = "the overridden method declares it";
    fits.then(|| {
        Proposal::declared(
            of,
            base.binding().scope(),
            base.module(),
            annotation,
            reason,
        )
    })?
}

fn annotate<'a>(
    context: &Context<'a>,
    function: &ast::StmtFunctionDef,
    proposal: &Proposal<'a>,
) -> Option<Fix> {
    if context.facts().read_return_annotation(function).is_some()
        || has_type_comment(context, function)
    {
        return None;
    }
    public(context.module().function(function)?, &proposal.of)?;
    let (mut editor, annotation) = proposal.spell(context, function.range)?;
    editor.insert(function.parameters.end(), format!(" -> {annotation}"));
    Some(editor.unsafe_fix(format!("Add `-> {annotation}`")))
}
