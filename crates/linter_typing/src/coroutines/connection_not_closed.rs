//! TA507: `with` is used on a connection that it does not close.

use linter_plugin::prelude::*;

use crate::callees::is_one_of;
use crate::sources::Source;
use crate::usage::for_each_read;

pub(super) struct ConnectionNotClosed;

static META: Meta = Meta {
    code: "TA507",
    name: "connection-not-closed",
    set: Set::Strict,
    summary: "`with` is used on a connection that it does not close.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `with` on a `sqlite3` connection that the function has made, and neither closes nor hands on.

## Why
Leaving the block commits or rolls back, but the connection stays open and keeps its file. From Python
3.13 that gives a `ResourceWarning`.

## Example
```python
import sqlite3


def clear(path: str) -> None:
    with sqlite3.connect(path) as db:
        db.execute("delete from notes")
```

Use instead:
```python
import sqlite3
from contextlib import closing


def clear(path: str) -> None:
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("delete from notes")
```

## Fix safety
The fix adds `contextlib.closing`, and keeps the transaction. It is unsafe: a cursor that outlives the
block stops working.

## When not to use it
In short scripts, whose connections end with the process.
"#,
};

impl Rule for ConnectionNotClosed {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtWith]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtWith(statement) = node else {
            return;
        };
        let module = context.module();
        for item in &statement.items {
            let value = &item.context_expr;
            if !module.type_of(value).is_instance_of("sqlite3.Connection")
                || !is_fresh(Source::new(module, value))
            {
                continue;
            }
            let (mut is_kept, mut is_used_later) = (false, false);
            for name in [Some(value), item.optional_vars.as_deref()]
                .into_iter()
                .flatten()
            {
                is_kept |= name.is_attribute_expr();
                for_each_read(context, context.text(name), |nodes| {
                    is_used_later |= nodes
                        .first()
                        .is_some_and(|read| read.start() > statement.end());
                    is_kept |= match nodes {
                        [_, AnyNodeRef::ExprAttribute(method), ..] => &method.attr == "close",
                        [_, AnyNodeRef::WithItem(_), ..] => false,
                        // A function that is called in the block only borrows it.
                        [read, parent, ..] => {
                            !(statement.range().contains_range(read.range())
                                && (parent.is_arguments() || parent.is_keyword()))
                        }
                        _ => false,
                    };
                });
            }
            if !is_kept {
                let message = format!("`with` does not close `{}`", context.quote(value));
                context.report(Finding::new(&META, value, message)
            .with_help("it only ends the transaction; wrap the connection in `contextlib.closing`")
            .with_fix((!is_used_later).then(|| add_closing(context, item)).flatten()));
            }
        }
    }
}

/// Whether the connection is made for this use, and is no shared one.
fn is_fresh(source: Source<'_, '_>) -> bool {
    let module = source.module;
    match source.expr {
        Expr::Call(call) => {
            is_one_of(
                module,
                &call.func,
                &["sqlite3.connect", "sqlite3.Connection"],
            ) || source.comes_from(is_fresh)
        }
        Expr::Name(name) => {
            let is_local = |binding: &Binding<'_>| Some(binding.scope()) == module.scope_of(name);
            module.bindings(name).iter().all(is_local) && source.comes_from(is_fresh)
        }
        _ => false,
    }
}

fn add_closing(context: &Context<'_>, item: &ast::WithItem) -> Option<Fix> {
    let name = item
        .optional_vars
        .as_deref()?
        .as_name_expr()
        .filter(|_| item.context_expr.is_call_expr())?;
    let mut editor = context.editor();
    let closing = editor.import("contextlib", "closing", item)?;
    editor.wrap(&item.context_expr, &format!("{closing}("), ")");
    editor.insert(item.end(), format!(", {}", name.id));
    Some(editor.unsafe_fix("Add `closing`"))
}
