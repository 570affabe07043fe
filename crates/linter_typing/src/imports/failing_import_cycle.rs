//! TA701: an import cycle fails whichever of its modules is imported first.

use linter_plugin::prelude::*;

pub(super) struct FailingImportCycle;

static META: Meta = Meta {
    code: "TA701",
    name: "failing-import-cycle",
    set: Set::On,
    summary: "An import cycle fails whichever of its modules is imported first.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Plays through the import of each module of a cycle. If every one ends by asking a module for a name that
it has not bound yet, each import that can be the one to fail is reported. A cycle that works from some
entry is not, nor are imports in functions, under `TYPE_CHECKING`, or in a `try` that catches the
failure.

The search for a cycle covers what a module imports itself, and then the nearest modules up to 32 in
all.

## Why
The import raises `ImportError` or `AttributeError`, so none of the modules can be used.

## Example
```python
# author.py
from book import Book


class Author:
    def write(self) -> Book:
        return Book()


# book.py
from author import Author


class Book:
    author: Author
```

Use instead:
```python
# author.py
from book import Book


class Author:
    def write(self) -> Book:
        return Book()


# book.py
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from author import Author


class Book:
    author: "Author"
```

## When not to use it
If your modules are loaded by a hook that defers imports.
"#,
};

impl Rule for FailingImportCycle {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ModModule]
    }

    fn check(&self, _node: AnyNodeRef<'_>, context: &Context<'_>) {
        for (import, evidence) in context.facts().failing_imports() {
            let message = format!("this import fails in a cycle: {}", evidence.sentence);
            context.report(Finding::new(&META, import, message)
        .with_help("it fails whichever module is imported first; move what both need to a third module, or import it in the function that uses it")
        .with_label(FileRange::new(evidence.file, evidence.range), "that module is still running this import"));
        }
    }
}
