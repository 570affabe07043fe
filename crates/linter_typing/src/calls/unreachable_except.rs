//! TA412: an earlier `except` clause always takes what a later one names.

use linter_plugin::facts::syntax::last_name;
use linter_plugin::prelude::*;

use crate::usage::is_same;

pub(super) struct UnreachableExcept;

static META: Meta = Meta {
    code: "TA412",
    name: "unreachable-except",
    set: Set::On,
    summary: "An earlier `except` clause always takes what a later one names.",
    fix: Some(Applicability::Unsafe),
    same_as: &["B025"],
    docs: r#"## What it does
Reports an `except` clause all of whose classes are, or inherit from, those of earlier clauses. It is
silent on two names for one class, such as `TimeoutError` and `asyncio.TimeoutError`, which differ on
older Pythons.

## Why
The first clause that matches is taken, so the later one never runs.

## Example
```python
def read(path: str) -> str:
    try:
        return open(path).read()
    except OSError:
        raise SystemExit("cannot read it")
    except FileNotFoundError:
        return ""
```

Use instead:
```python
def read(path: str) -> str:
    try:
        return open(path).read()
    except FileNotFoundError:
        return ""
    except OSError:
        raise SystemExit("cannot read it")
```

## Fix safety
The fix moves the clause up. It is unsafe: code that never ran now does.

## When not to use it
If you support several versions of a library, whose exceptions have different bases.
"#,
};

impl Rule for UnreachableExcept {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtTry]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(statement) = node
            .stmt_try()
            .filter(|statement| statement.handlers.len() > 1)
        else {
            return;
        };
        let mut earlier: Vec<Caught<'_, '_>> = Vec::new();
        for handler in statement
            .handlers
            .iter()
            .filter_map(|handler| handler.as_except_handler())
        {
            let Some(named) = handler.type_.as_deref() else {
                continue;
            };
            let own = caught(context, handler, named);
            let takers: Option<Vec<_>> = own
                .iter()
                .map(|class| {
                    let class = class.as_ref()?;
                    Some((class, earlier.iter().find(|other| other.takes(class))?))
                })
                .collect();
            let first = takers
                .iter()
                .flatten()
                .min_by_key(|(_, taker)| taker.handler.start());
            if let Some((class, taker)) = first {
                let message = format!(
                    "this clause never runs: `except {}` takes `{}` first",
                    context.quote(taker.written),
                    class.class.name()
                );
                // Above a clause for the very same class, it would only hide that one.
                let can_move = own
                    .iter()
                    .flatten()
                    .all(|class| earlier.iter().all(|other| other.class != class.class));
                let mut editor = context.editor();
                let moved = can_move
                    .then(|| editor.move_above(handler, taker.handler))
                    .flatten();
                context.report(
                    Finding::new(&META, named, message)
                        .with_help(
                            "the first clause that matches is taken; put the narrower one first",
                        )
                        .with_label(context.place(taker.written), "taken here")
                        .with_fix(moved.map(|()| editor.unsafe_fix("Move it up"))),
                );
            }
            earlier.extend(own.into_iter().flatten());
        }
    }
}

/// One class that a clause names.
struct Caught<'ast, 'db> {
    handler: &'ast ast::ExceptHandlerExceptHandler,
    written: &'ast Expr,
    class: Class<'db>,
}

impl<'db> Caught<'_, 'db> {
    fn takes(&self, later: &Caught<'_, 'db>) -> bool {
        if self.class == later.class {
            return is_same(self.written, later.written);
        }
        // `DatabaseError = Exception` stands in for a class that is set later.
        let is_stand_in =
            self.class.is("builtins.Exception") && last_name(self.written) != Some("Exception");
        later.class.is_subclass_of(self.class) && !is_stand_in
    }
}

/// The classes in `named`, with `None` for each that is not known.
fn caught<'ast, 'db>(
    context: &Context<'db>,
    handler: &'ast ast::ExceptHandlerExceptHandler,
    named: &'ast Expr,
) -> Vec<Option<Caught<'ast, 'db>>> {
    if let Expr::Tuple(tuple) = named {
        return tuple
            .iter()
            .flat_map(|item| caught(context, handler, item))
            .collect();
    }
    // A name that has a fallback for another platform or a missing package can be either.
    let is_certain = context.module().definitions(named).len() == 1;
    let of = context.type_of(named);
    let classes = of.tuple_items().unwrap_or_else(|| vec![of.clone()]);
    let classes = classes
        .iter()
        .map(|class| class.as_class_object().filter(|_| is_certain));
    classes
        .map(|class| {
            Some(Caught {
                handler,
                written: named,
                class: class?,
            })
        })
        .collect()
}
