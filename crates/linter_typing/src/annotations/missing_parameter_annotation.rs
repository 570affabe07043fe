//! TA006: a parameter whose type the project shows has no annotation.

use linter_plugin::prelude::*;

use super::parameters::{propose, propose_variadic};
use super::proposal::{Proposal, has_type_comment};

pub(super) struct MissingParameterAnnotation;

static META: Meta = Meta {
    code: "TA006",
    name: "missing-parameter-annotation",
    set: Set::Strict,
    summary: "A parameter whose type the project shows has no annotation.",
    fix: Some(Applicability::Unsafe),
    same_as: &["ANN001", "ANN002", "ANN003"],
    docs: r#"## What it does
Reports a parameter without an annotation, if the project shows its type. The finding points at the
evidence, of which the first in this list decides:

1. Python's own signature of a special method, such as `__exit__` or `__eq__`.
2. The overridden method, a property's getter, or the `Callable` that the function is passed as.
3. The pytest fixture of that name in the class, the module, a `conftest.py` or pytest itself.
4. The declared type that the value is stored in or passed to.
5. What the project's calls pass, those of tests included, and the default.

Methods that override each other share their evidence. The rule is silent where the evidence
conflicts, or is one argument among others of unknown type.

## Why
Type checkers take such a parameter for `Any`, and check neither the calls nor its uses.

## Example
```python
def retry(times=3) -> None:
    print(times)
```

Use instead:
```python
def retry(times: int = 3) -> None:
    print(times)
```

## Fix safety
The fix writes the annotation and its imports: a base class in place of related classes, an abstract
collection for one that is only read, and `| None` where `None` is passed or tested for. There is no
fix where a framework reads the function's annotations.

It is unsafe: callers outside the project may pass other types.

## When not to use it
If the project is not meant to be type-checked.
"#,
};

impl Rule for MissingParameterAnnotation {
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
        let parameters = statement.parameters.iter();
        let mut open = parameters.filter(|it| it.annotation().is_none()).peekable();
        let function = open.peek().and_then(|_| module.function(statement));
        let Some(function) = function.filter(|it| has_one_signature(*it)) else {
            return;
        };
        for parameter in open {
            let name = parameter.name();
            let bindings = function.body().bindings(name);
            if bindings.first().is_none_or(|it| it.is_receiver()) {
                continue;
            }
            let proposal = if parameter.is_variadic() {
                propose_variadic(context, function, name)
            } else {
                propose(context, function, name)
            };
            let Some(proposal) = proposal else {
                continue;
            };
            let message = format!("`{name}` takes `{}`, but has no annotation", proposal.of);
            context.report(
                Finding::new(&META, name, message)
                    .with_help("neither the calls nor its uses are checked; annotate it")
                    .with_label(proposal.place, &proposal.reason)
                    .with_fix(annotate(context, statement, parameter, &proposal)),
            );
        }
    }
}

fn has_one_signature(function: Function<'_>) -> bool {
    !function.module().is_stub()
        && function.overloads().is_empty()
        && !function.has_decorator("functools.singledispatch")
        && !function.has_decorator("functools.singledispatchmethod")
}

fn annotate<'a>(
    context: &Context<'a>,
    function: &ast::StmtFunctionDef,
    parameter: ast::AnyParameterRef<'_>,
    proposal: &Proposal<'a>,
) -> Option<Fix> {
    if context
        .facts()
        .read_new_annotation(function.name.range)
        .is_some()
        || has_type_comment(context, function)
    {
        return None;
    }
    let (mut editor, annotation) = proposal.spell(context, function.range)?;
    let end = parameter.name().end();
    // With an annotation, `=` takes spaces.
    let rest = context.text(TextRange::new(end, parameter.end()));
    let space = if rest.starts_with('=') { " " } else { "" };
    editor.insert(end, format!(": {annotation}{space}"));
    if rest
        .strip_prefix('=')
        .is_some_and(|it| !it.starts_with(char::is_whitespace))
    {
        editor.insert(end + linter_plugin::TextSize::new(1), " ");
    }
    Some(editor.unsafe_fix(format!("Add `: {annotation}`")))
}
