//! TA103: a run-time protocol test passes by the names of members whose types do not match.

use linter_plugin::prelude::*;
use linter_plugin::types::{Member, Parameter, ParameterKind};

use crate::class_checks::{ClassCheck, Form};

pub(super) struct UnsafeProtocolIsinstance;

static META: Meta = Meta {
    code: "TA103",
    name: "unsafe-protocol-isinstance",
    set: Set::On,
    summary: "A run-time protocol test passes by the names of members whose types do not match.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports a test against a `@runtime_checkable` protocol where the tested class has a member of each
of the protocol's names, but one of them has the wrong type.

## Why
Python compares only names. The test passes, and the code behind it gets what it does not expect.

## Example
```python
from typing import Protocol, runtime_checkable


@runtime_checkable
class Measured(Protocol):
    def size(self) -> int: ...


class Box:
    size: int = 3


def measure(thing: Box | Measured) -> int:
    return thing.size() if isinstance(thing, Measured) else thing.size
```

Use instead:
```python
from typing import Protocol


class Measured(Protocol):
    def size(self) -> int: ...


class Box:
    size: int = 3


def measure(thing: Box | Measured) -> int:
    return thing.size if isinstance(thing, Box) else thing.size()
```

## When not to use it
If the test is meant to look at names alone, as `hasattr` would.
"#,
};

impl Rule for UnsafeProtocolIsinstance {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall, NodeKind::PatternMatchClass]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(test) = ClassCheck::of(context.module(), node) else {
            return;
        };
        let matched = context.ancestors().find_map(|it| it.stmt_match());
        let is_whole_pattern = matches!(context.parent(), Some(AnyNodeRef::MatchCase(_)));
        let matched = matched.filter(|_| is_whole_pattern).map(|it| &*it.subject);
        let Some(subject) = test.subject.or(matched) else {
            return;
        };
        for (range, protocol) in test.classes() {
            if !protocol.is_protocol() || !protocol.is_runtime_checkable() {
                continue;
            }
            let values = context.type_of(subject).alternatives();
            let instances = values.iter().filter_map(|value| match value.kind() {
                Kind::ClassObject { instance, .. } if test.form == Form::Issubclass => {
                    Some(instance)
                }
                Kind::Instance { .. } if test.form != Form::Issubclass => Some(value),
                _ => None,
            });
            let mut mismatches = instances.filter_map(|it| Some((it, mismatch(it, protocol)?)));
            let Some((instance, (fault, member))) = mismatches.next() else {
                continue;
            };
            let message = format!(
                "`{instance}` passes for protocol `{}`, but {fault}",
                protocol.name()
            );
            context.report(
                Finding::new(&META, range, message)
                    .with_help(format!(
                        "the test compares only the names of members; rule `{instance}` out \
                         first, or make the types agree"
                    ))
                    .with_label(member.place(), "this does not match the protocol"),
            );
        }
    }
}

/// What is wrong with which member, if `instance` passes the test by names alone.
fn mismatch<'a>(instance: &Type<'a>, protocol: Class<'a>) -> Option<(String, Member<'a>)> {
    let class = instance.class()?;
    if class.is_subclass_of(protocol) || !class.has_members_of(protocol) {
        return None;
    }
    let mut first = None;
    for (name, wanted) in protocol.protocol_members() {
        let member = class.instance_member(name)?;
        let value = || {
            instance
                .attribute_type(name)
                .or_else(|| assigned_type(&member))
        };
        let fault = match (
            wanted.function().filter(|_| wanted.is_method()),
            member.is_method(),
        ) {
            (Some(wanted), true) => {
                (member.function()).and_then(|it| method_fault(instance, it, wanted))
            }
            // A method that is set to `None` counts as missing, so the test fails.
            (Some(_), false) if value().is_some_and(|it| it.may_be_none()) => return None,
            (Some(_), false) => value()
                .filter(|it| it.all(|it| !it.is_callable() && it.member("__get__").is_none()))
                .map(|it| format!("is `{it}`, not a method")),
            (None, true) => (wanted.declared_type())
                .filter(|it| it.all(|it| it.class().is_some_and(is_plain_value)))
                .map(|it| format!("is a method, not `{it}`")),
            (None, false) => (value().zip(wanted.declared_type()))
                .filter(|(found, wanted)| differs(found, wanted))
                .map(|(found, wanted)| format!("is `{found}`, not `{wanted}`")),
        };
        first = first.or(fault.map(|fault| (format!("its `{name}` {fault}"), member.clone())));
    }
    first
}

fn assigned_type<'a>(member: &Member<'a>) -> Option<Type<'a>> {
    let [binding] = member.bindings.as_slice() else {
        return None;
    };
    Some(binding.module().type_of(&*binding.value()?).widened())
}

fn is_plain_value(class: Class<'_>) -> bool {
    !class.is("builtins.object") && !class.is_protocol() && class.member("__call__").is_none()
}

fn method_fault<'a>(
    instance: &Type<'a>,
    found: Function<'a>,
    wanted: Function<'a>,
) -> Option<String> {
    let is_plain =
        |it: Function<'_>| it.syntax().decorator_list.len() == usize::from(it.is_abstract());
    if !is_plain(found) || !is_plain(wanted) {
        return None;
    }
    let (result, wanted_result) = (found.declared_return_type(), wanted.declared_return_type());
    if found.is_async() != wanted.is_async() {
        let sync_result = if found.is_async() {
            wanted_result
        } else {
            result
        };
        let cannot_be_awaited = sync_result?.all(|it| {
            it.is_none()
                || (it.class())
                    .is_some_and(|it| is_plain_value(it) && it.member("__await__").is_none())
        });
        let fault = if found.is_async() {
            "is `async`"
        } else {
            "is not `async`"
        };
        return cannot_be_awaited.then(|| fault.to_owned());
    }
    let result = instance
        .method_result(found.name())
        .filter(|_| result.is_some());
    if let Some((result, wanted)) = result.zip(wanted_result).filter(|(a, b)| differs(a, b)) {
        return Some(format!("returns `{result}`, not `{wanted}`"));
    }
    parameter_fault(&found.parameters(), &wanted.parameters())
}

fn parameter_fault<'a>(found: &[Parameter<'a>], wanted: &[Parameter<'a>]) -> Option<String> {
    use ParameterKind::{KeywordVariadic, Ordinary, PositionalOnly, Variadic};
    if found
        .iter()
        .chain(wanted)
        .any(|it| matches!(it.kind, Variadic | KeywordVariadic))
    {
        return None;
    }
    let required = found.iter().filter(|it| !it.has_default).count();
    if required > wanted.len() || found.len() < wanted.len() {
        return Some("takes other arguments".to_owned());
    }
    let is_positional = |it: &&Parameter<'_>| matches!(it.kind, PositionalOnly | Ordinary);
    let pairs = (found.iter().filter(is_positional)).zip(wanted.iter().filter(is_positional));
    pairs.skip(1).find_map(|(found, wanted)| {
        let (taken, given) = (
            found.declared_type.as_ref()?,
            wanted.declared_type.as_ref()?,
        );
        differs(given, taken).then(|| format!("takes `{taken}`, not `{given}`"))
    })
}

/// Whether `source` cannot stand for `target`, whatever their type variables are.
fn differs<'a>(source: &Type<'a>, target: &Type<'a>) -> bool {
    fn is_concrete(it: &Type<'_>) -> bool {
        !matches!(it.kind(), Kind::Variable { .. }) && it.parts().iter().all(is_concrete)
    }
    is_concrete(source) && is_concrete(target) && !source.is_assignable_to(target)
}
