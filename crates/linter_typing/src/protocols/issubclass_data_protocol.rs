//! TA102: `issubclass` uses a protocol that has data members.

use linter_plugin::prelude::*;
use linter_plugin::types::Member;

use crate::class_checks::{ClassCheck, Form};
use crate::expectations::expects_type_error;

pub(super) struct IssubclassDataProtocol;

static META: Meta = Meta {
    code: "TA102",
    name: "issubclass-data-protocol",
    set: Set::On,
    summary: "`issubclass` uses a protocol that has data members.",
    fix: None,
    same_as: &["ty:isinstance-against-protocol"],
    docs: r#"## What it does
Reports `issubclass` against a protocol that has attributes or properties, of its own or inherited.

## Why
Only an instance can show whether it has an attribute, so Python raises `TypeError`.

## Example
```python
from typing import Protocol, runtime_checkable


@runtime_checkable
class Named(Protocol):
    name: str


def is_named(thing: object) -> bool:
    return issubclass(type(thing), Named)
```

Use instead:
```python
from typing import Protocol, runtime_checkable


@runtime_checkable
class Named(Protocol):
    name: str


def is_named(thing: object) -> bool:
    return isinstance(thing, Named)
```

## When not to use it
If the protocol's metaclass answers the test in a way of its own.
"#,
};

impl Rule for IssubclassDataProtocol {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let test = ClassCheck::of(context.module(), node);
        let Some(test) = test.filter(|test| test.form == Form::Issubclass) else {
            return;
        };
        for (range, protocol) in test.classes() {
            let Some((name, member)) = data_member(protocol) else {
                continue;
            };
            if expects_type_error(context) {
                continue;
            }
            let message = format!(
                "`issubclass` on protocol `{}`, which has the data member `{name}`",
                protocol.name()
            );
            context.report(
                Finding::new(&META, range, message)
                    .with_help(
                        "the test raises `TypeError`; test an instance with `isinstance`, \
                         or use a protocol that has only methods",
                    )
                    .with_label(member.place(), "this is not a method"),
            );
        }
    }
}

fn data_member(class: Class<'_>) -> Option<(&str, Member<'_>)> {
    if !class.is_protocol() || !class.syntax().keywords().is_empty() {
        return None;
    }
    let is_data = |binding: &Binding<'_>| match (binding.as_function(), binding.value()) {
        (Some(function), _) => function.is_property(),
        (None, Some(value)) => binding
            .module()
            .type_of(&*value)
            .all(|it| !it.is_callable()),
        (None, None) => binding.kind() == BindingKind::Declaration,
    };
    let mut members = class.protocol_members().into_iter();
    members.find(|(_, member)| member.bindings.iter().any(is_data))
}
