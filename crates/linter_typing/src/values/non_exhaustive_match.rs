//! TA601: a `match` misses cases.

use linter_plugin::ast::Pattern;
use linter_plugin::prelude::*;

use super::cases::{Cases, Spelled};
use crate::class_checks::ClassCheck;

pub(super) struct NonExhaustiveMatch;

static META: Meta = Meta {
    code: "TA601",
    name: "non-exhaustive-match",
    set: Set::Strict,
    summary: "A `match` on an enum, a literal type or a union misses cases.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a `match` on an enum, a `bool`, a literal type or a union that has no arm for some of its
cases, and names them. An arm with a guard does not count, and `case _` takes all that is left.

## Why
A value that no arm takes passes in silence. That happens most when a member is added later.

## Example
```python
from typing import Literal


def describe(mode: Literal["r", "w"]) -> None:
    match mode:
        case "r":
            print("reading")
```

Use instead:
```python
from typing import Literal


def describe(mode: Literal["r", "w"]) -> None:
    match mode:
        case "r":
            print("reading")
        case "w":
            print("writing")
```

## Fix safety
The fix adds an arm for each missing case. Its body is `pass`, or `raise NotImplementedError` where
the function would otherwise end without the value that it promises. It is unsafe: the new arms are
yours to fill in.

## When not to use it
If you leave cases out on purpose, and do not want to say so with `case _`.
"#,
};

impl Rule for NonExhaustiveMatch {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtMatch]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtMatch(statement) = node else {
            return;
        };
        let Some(cases) = unmatched(context.module(), statement) else {
            return;
        };
        let (Some(missing), Some(last)) = (cases.describe_missing(), statement.cases.last()) else {
            return;
        };
        let fix = cases.add_arms(context, node, last.range(), |_, case| {
            Some(match case {
                Spelled::Class(class) => format!("case {class}():"),
                Spelled::Singleton(value) | Spelled::Member(value) | Spelled::Value(value) => {
                    format!("case {value}:")
                }
            })
        });
        let subject = &*statement.subject;
        let message = format!("`match` on `{}` misses {missing}", context.quote(subject));
        context.report(
            Finding::new(&META, TextRange::new(node.start(), subject.end()), message)
                .with_help(format!("it is `{}`, and a value that no arm takes passes in silence; add the arms, or `case _`", cases.of))
                .with_fix(fix),
        );
    }
}

pub(super) fn unmatched<'db>(
    module: Module<'db>,
    statement: &ast::StmtMatch,
) -> Option<Cases<'db>> {
    let certain = || statement.cases.iter().filter(|it| it.guard.is_none());
    if certain().any(|it| it.pattern.is_irrefutable()) {
        return None;
    }
    let mut cases = Cases::of(module, &statement.subject)?;
    certain().try_for_each(|it| take(module, &mut cases, &it.pattern))?;
    Some(cases)
}

/// Ticks off what `pattern` takes. Patterns that look inside a value count as taking all such values,
/// since several arms may share them out.
fn take<'db>(module: Module<'db>, cases: &mut Cases<'db>, pattern: &Pattern) -> Option<()> {
    match pattern {
        Pattern::MatchValue(it) => cases.take_value(&it.value)?,
        Pattern::MatchSingleton(it) => cases.take(|case| match it.value {
            ast::Singleton::None => case.is_none(),
            value => case.as_literal() == Some(&Literal::Bool(value == ast::Singleton::True)),
        }),
        Pattern::MatchClass(it) => {
            let keywords = it.arguments.keywords.iter().map(|it| &it.pattern);
            let is_partial = it
                .arguments
                .patterns
                .iter()
                .chain(keywords)
                .any(|it| is_open_value(module, it));
            for class in ClassCheck::of(module, it.into())?
                .all_classes()?
                .into_iter()
                .filter(|_| !is_partial)
            {
                cases.take_class(class)?;
            }
        }
        Pattern::MatchSequence(_) => cases.take(|it| {
            let is_text = ["builtins.str", "builtins.bytes", "builtins.bytearray"]
                .iter()
                .any(|text| it.is_instance_of(text));
            it.is_instance_of("typing.Sequence") && !is_text
        }),
        Pattern::MatchMapping(_) => cases.take(|it| it.is_instance_of("typing.Mapping")),
        Pattern::MatchOr(it) => it
            .patterns
            .iter()
            .try_for_each(|it| take(module, cases, it))?,
        Pattern::MatchAs(it) => take(module, cases, it.pattern.as_ref()?)?,
        Pattern::MatchStar(_) => {}
    }
    Some(())
}

/// Whether it is one number, of which arms can never list all.
fn is_open_value(module: Module<'_>, pattern: &Pattern) -> bool {
    pattern.as_match_value().is_some_and(|it| {
        module
            .type_of(&*it.value)
            .class()
            .is_some_and(|it| it.is("builtins.int") || it.is("builtins.float"))
    })
}
