//! TA306: a generator or iterator is tested for truth, and is always true.

use linter_plugin::prelude::*;

use crate::expectations::is_ignored;
use crate::rewrites::collect_into_list;
use crate::truthiness::TruthTest;
use crate::usage::for_each_read;

pub(super) struct IteratorTruthTest;

static META: Meta = Meta {
    code: "TA306",
    name: "iterator-truth-test",
    set: Set::On,
    summary: "A generator or iterator is tested for truth, and is always true.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `if`, `not`, `or` and other truth tests of a generator, or of an iterator such as `map`,
`filter` and what `Path.glob` gives. It is silent on a plain `Iterable`, on an optional iterator, on
files, and on `while`, which some other statement ends.

## Why
An iterator does not know whether it has items. It is true even if it is empty.

## Example
```python
from pathlib import Path


def is_empty(folder: Path) -> bool:
    return not folder.iterdir()
```

Use instead:
```python
from pathlib import Path


def is_empty(folder: Path) -> bool:
    return not list(folder.iterdir())
```

## Fix safety
The fix puts the items in a list where the iterator is made. It is unsafe: all items are then made at
once, and the test can now fail.

## When not to use it
If your functions are annotated with `Iterator`, but return lists.
"#,
};

impl Rule for IteratorTruthTest {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprName,
            NodeKind::ExprAttribute,
            NodeKind::ExprCall,
            NodeKind::ExprSubscript,
            NodeKind::ExprAwait,
            NodeKind::ExprNamed,
            NodeKind::ExprGenerator,
        ]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let Some(test) = TruthTest::of(context, node).filter(|test| !test.parent.is_stmt_while())
        else {
            return;
        };
        // Inference knows what was last assigned to an optional attribute, and the author may not.
        if !context.type_of(test.value).all(is_always_true)
            || !module.value_type(test.value).all(is_always_true)
            || may_be_absent(module, test.value)
            || is_ignored(context, node)
        {
            return;
        }
        let message = format!(
            "`{}` is an iterator, which is true even if it is empty",
            context.quote(test.value)
        );
        context.report(
            Finding::new(&META, test.value, message)
                .with_help("put its items in a list first, or ask for one with `next(..., None)`")
                .with_fix(keep_items(context, test.value)),
        );
    }
}

/// The modules of the iterators that are nothing else. A file or a cursor is tested for being there.
const MODULES: &[&str] = &[
    "builtins",
    "itertools",
    "types",
    "typing",
    "_collections_abc",
    "os",
    "_csv",
    "csv",
];

fn is_always_true(of: &Type<'_>) -> bool {
    let Kind::Instance { class, .. } = of.kind() else {
        return false;
    };
    let has = |name| class.member(name).is_some();
    class.module().is_standard_library()
        && class
            .module()
            .name()
            .is_some_and(|name| MODULES.contains(&name))
        && (has("__next__") || has("__anext__"))
        && !has("read")
        && !has("__len__")
        && !has("__bool__")
}

/// Whether the variable is set to `None` anywhere, which a nested function may see.
fn may_be_absent(module: Module<'_>, value: &Expr) -> bool {
    let definitions = module.definitions(value);
    definitions.iter().any(|binding| {
        binding
            .value()
            .is_some_and(|assigned| assigned.is_none_literal_expr())
    })
}

fn keep_items(context: &Context<'_>, value: &Expr) -> Option<Fix> {
    const TITLE: &str = "Keep the items in a list";
    let is_endless = |class: Class<'_>| matches!(class.name(), "count" | "cycle" | "repeat");
    let of = context.type_of(value);
    if of.member("__next__").is_none() || of.class().is_some_and(is_endless) {
        return None;
    }
    let name = match value {
        Expr::Call(_) | Expr::Generator(_) => return collect_into_list(context, value, TITLE),
        _ => value.as_name_expr()?,
    };
    let module = context.module();
    let binding = module.only_binding(name).filter(|binding| {
        binding.annotation().is_none() && Some(binding.scope()) == module.scope_of(name)
    })?;
    let mut needs_iterator = false;
    for_each_read(context, &name.id, |nodes| {
        needs_iterator |= match nodes {
            [_, AnyNodeRef::Arguments(_), AnyNodeRef::ExprCall(call), ..] => {
                module.refers_to(&call.func, "builtins.next")
            }
            [_, parent, ..] => parent.is_expr_attribute(),
            _ => false,
        };
    });
    collect_into_list(
        context,
        &*binding.value().filter(|_| !needs_iterator)?,
        TITLE,
    )
}
