//! TA303: a `Generator` subclass promises a return value, and inherits a `close` that drops it.

use linter_plugin::prelude::*;

pub(super) struct GeneratorSubclassWithoutClose;

static META: Meta = Meta {
    code: "TA303",
    name: "generator-subclass-without-close",
    set: Set::On,
    summary: "A direct `Generator` subclass whose third parameter is not `None` has no `close`.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports a class that inherits directly from `Generator[_, _, R]`, where `R` is not `None`, and gets
`close` from nowhere else.

## Why
Since Python 3.13, closing a generator gives the value that it returns. The `close` that
`collections.abc.Generator` provides always gives `None`, so the result that `R` promises is lost.

## Example
```python
from collections.abc import Generator


class Summing(Generator[None, int, int]):
    total = 0

    def send(self, value):
        self.total += value

    def throw(self, *failure):
        raise StopIteration(self.total)
```

Use instead:
```python
from collections.abc import Generator


class Summing(Generator[None, int, int]):
    total = 0

    def send(self, value):
        self.total += value

    def throw(self, *failure):
        raise StopIteration(self.total)

    def close(self):
        return self.total
```

## When not to use it
If no caller reads the result of `close`.
"#,
};

const GENERATOR: &str = "typing.Generator";

impl Rule for GeneratorSubclassWithoutClose {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtClassDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtClassDef(statement) = node else {
            return;
        };
        let module = context.module();
        let names_generator = |base| module.heads(base).iter().any(|it| it.is(GENERATOR));
        if module.is_stub() || !statement.bases().iter().any(names_generator) {
            return;
        }
        let Some(result) = module.class(statement).and_then(lost_result) else {
            return;
        };
        let message = format!(
            "generator `{}` returns `{result}`, but defines no `close`",
            statement.name
        );
        context.report(Finding::new(&META, &statement.name, message).with_help(
            "the inherited `close` always gives `None`; define one, or make the third parameter \
             `None`",
        ));
    }
}

/// What `class` returns as a generator, if it has only the inherited `close`.
fn lost_result(class: Class<'_>) -> Option<Type<'_>> {
    if class.has_unknown_base()
        || class.is_protocol()
        || !class.member("close")?.class.is(GENERATOR)
    {
        return None;
    }
    let mut bases = class.base_types().into_iter();
    let base = bases.find(|it| it.class().is_some_and(|it| it.is(GENERATOR)))?;
    let result = base.parts().get(2)?;
    let is_open = result
        .members()
        .iter()
        .any(|it| matches!(it.kind(), Kind::Unknown));
    (!result.is_none() && !is_open).then(|| result.clone())
}
