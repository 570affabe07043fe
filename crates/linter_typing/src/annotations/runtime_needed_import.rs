//! TA001: an import under `TYPE_CHECKING` that an evaluated annotation needs.

use linter_plugin::TextSize;
use linter_plugin::prelude::*;

pub(super) struct RuntimeNeededImport;

static META: Meta = Meta {
    code: "TA001",
    name: "runtime-needed-import",
    set: Set::On,
    summary: "An import under `TYPE_CHECKING` is needed by an annotation that is evaluated.",
    fix: Some(Applicability::Unsafe),
    same_as: &["TC004"],
    docs: r#"## What it does
Reports an import under `if TYPE_CHECKING:` whose name stands in an annotation that the program
evaluates, and fails to. It follows bases, decorators, calls and the types of fields through any
module to `get_type_hints`, pydantic, FastAPI, SQLAlchemy, Typer, msgspec, cattrs, `singledispatch`
and whatever the settings list as evaluating annotations.

It is silent where the name may be found after all: the call passes names of its own or catches the
error, a model is rebuilt where the name is bound, or the library passes over such names.

## Why
The import never runs, so evaluating the annotation raises `NameError`, or leaves a model that
cannot be used. A type checker sees nothing wrong.

## Example
```python
from __future__ import annotations

from typing import TYPE_CHECKING, get_type_hints

if TYPE_CHECKING:
    from decimal import Decimal


class Order:
    total: Decimal


FIELDS = get_type_hints(Order)
```

Use instead:
```python
from __future__ import annotations

from decimal import Decimal
from typing import get_type_hints


class Order:
    total: Decimal


FIELDS = get_type_hints(Order)
```

## Fix safety
The fix moves the import above the `if`. It is unsafe because the imported module then runs. There
is none where the import would fail or close a cycle.

## When not to use it
If the names are put into the module at run time by code outside the project.
"#,
};

impl Rule for RuntimeNeededImport {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::Alias]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::Alias(alias) = node else {
            return;
        };
        if !context.ancestors().any(|it| it.is_stmt_if()) {
            return;
        }
        let Some((place, evidence)) = context.facts().missed_at_run_time(alias.range) else {
            return;
        };
        let name = context.text(place);
        let message =
            format!("`{name}` is imported only for type checkers, but is needed at run time");
        context.report(
            Finding::new(&META, alias, message)
                .with_help("evaluating the annotation fails for want of the name; import it outside `if TYPE_CHECKING:`")
                .with_label(context.place(place), "this annotation needs it")
                .with_label(FileRange::new(evidence.file, evidence.range), evidence.sentence)
                .with_fix(move_out(context, alias)),
        );
    }
}

fn move_out(context: &Context<'_>, alias: &ast::Alias) -> Option<Fix> {
    let facts = context.facts();
    let mut around = context.ancestors();
    let (import, block) = (around.next()?, around.next()?.stmt_if()?);
    let obstacle = facts.fails_to_import(alias.range);
    if obstacle
        .or_else(|| facts.cycle_through_import(alias.range))
        .is_some()
    {
        return None;
    }
    let (opening, names) = match import {
        AnyNodeRef::StmtImport(it) => ("import".to_owned(), &*it.names),
        AnyNodeRef::StmtImportFrom(it) => {
            let dots = ".".repeat(it.level as usize);
            (
                format!(
                    "from {dots}{} import",
                    it.module.as_deref().unwrap_or_default()
                ),
                &*it.names,
            )
        }
        _ => return None,
    };
    let mut editor = context.editor();
    let title = "Move the import out of `if TYPE_CHECKING:`";
    let line = match names {
        [_] if block.body.len() == 1 && block.elif_else_clauses.is_empty() => {
            editor.replace_by_block(block, &block.body)?;
            return Some(editor.unsafe_fix(title));
        }
        [_] => {
            editor.remove_statement(import)?;
            // With the comment that ends its line.
            let rest = context.text(TextRange::new(
                import.end(),
                TextSize::of(context.module().source().as_str()),
            ));
            format!(
                "{}{}",
                context.text(import),
                rest.lines().next().unwrap_or_default()
            )
        }
        _ => {
            let at = names.iter().position(|it| it.range == alias.range)?;
            let removed = match names.get(at + 1) {
                Some(next) => TextRange::new(alias.start(), next.start()),
                None => TextRange::new(names.get(at.checked_sub(1)?)?.end(), alias.end()),
            };
            if editor.has_comments(removed) {
                return None;
            }
            editor.replace(removed, "");
            format!("{opening} {}", context.text(alias))
        }
    };
    // Replacing the keyword makes the fixes of one block collide. Together they could empty it.
    let keyword = TextRange::at(block.start(), TextSize::of("if"));
    let indentation = editor.indentation_at(block.start())?.to_owned();
    editor.replace(
        keyword,
        format!("{line}{}{indentation}if", editor.line_end()),
    );
    Some(editor.unsafe_fix(title))
}
