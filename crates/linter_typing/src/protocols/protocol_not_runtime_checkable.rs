//! TA101: `isinstance`, `issubclass` or a class pattern uses a protocol that is not `@runtime_checkable`.

use linter_plugin::prelude::*;

use crate::class_checks::ClassCheck;
use crate::expectations::expects_type_error;

pub(super) struct ProtocolNotRuntimeCheckable;

static META: Meta = Meta {
    code: "TA101",
    name: "protocol-not-runtime-checkable",
    set: Set::On,
    summary: "`isinstance`, `issubclass` or a class pattern uses a protocol that is not `@runtime_checkable`.",
    fix: Some(Applicability::Unsafe),
    same_as: &["ty:isinstance-against-protocol"],
    docs: r#"## What it does
Reports `isinstance`, `issubclass` and class patterns that test against a protocol which is not
marked `@runtime_checkable`.

## Why
Python raises `TypeError` when the test runs.

## Example
```python
from typing import Protocol


class Closer(Protocol):
    def close(self) -> None: ...


def finish(thing: object) -> None:
    if isinstance(thing, Closer):
        thing.close()
```

Use instead:
```python
from typing import Protocol, runtime_checkable


@runtime_checkable
class Closer(Protocol):
    def close(self) -> None: ...


def finish(thing: object) -> None:
    if isinstance(thing, Closer):
        thing.close()
```

## Fix safety
The fix marks the protocol, in whichever of the project's files defines it. It is unsafe: the test
then looks only at the names of members, not at their types.

## When not to use it
If the protocol is made checkable in a way that cannot be seen without running the code.
"#,
};

impl Rule for ProtocolNotRuntimeCheckable {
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
        for (range, protocol) in test.classes() {
            if !refuses_tests(protocol) || expects_type_error(context) {
                continue;
            }
            let name = protocol.name();
            let message = format!(
                "{} on protocol `{name}`, which is not `@runtime_checkable`",
                test.form
            );
            context.report(
                Finding::new(&META, range, message)
                    .with_help(format!(
                        "the test raises `TypeError`; mark `{name}` with `@runtime_checkable`, \
                         or test for a concrete class"
                    ))
                    .with_label(protocol.place(), "the protocol is defined here")
                    .with_fix(mark(protocol)),
            );
        }
    }
}

fn refuses_tests(class: Class<'_>) -> bool {
    let (module, syntax) = (class.module(), class.syntax());
    // A stub may call an ordinary class a protocol. A decorator, a metaclass or a second binding
    // may make the test work.
    class.is_protocol()
        && !class.is_runtime_checkable()
        && (module.is_first_party() || !module.is_stub())
        && (syntax.decorator_list.iter()).all(|it| module.refers_to(&it.expression, "typing.final"))
        && !class.has_unknown_base()
        && syntax.keywords().is_empty()
        && class.binding().scope().bindings(class.name()).len() == 1
}

fn mark(protocol: Class<'_>) -> Option<Fix> {
    let (module, syntax) = (protocol.module(), protocol.syntax());
    if !module.is_first_party() || module.is_stub() {
        return None;
    }
    let mut editor = Editor::new(module);
    let mark = editor.import_from_typing("runtime_checkable", PythonVersion::PY38, &*syntax)?;
    editor.add_decorator(&*syntax, &syntax.decorator_list, &mark)?;
    Some(editor.unsafe_fix(format!("Add `@runtime_checkable` to `{}`", protocol.name())))
}
