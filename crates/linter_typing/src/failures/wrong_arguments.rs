//! TA804: a call has a missing, surplus or unknown argument.

use itertools::Itertools;
use linter_plugin::facts::syntax::{last_name, string_value};
use linter_plugin::prelude::*;

use super::arguments::{Mismatch, bind};
use super::callee::{Callee, Signature, signatures};
use super::excuses::{find_nearby, is_expected};
use crate::expectations::is_in_test;

pub(super) struct WrongArguments;

static META: Meta = Meta {
    code: "TA804",
    name: "wrong-arguments",
    set: Set::On,
    summary: "A call has a missing, surplus or unknown argument.",
    fix: None,
    same_as: &[
        "ty:missing-argument",
        "ty:too-many-positional-arguments",
        "ty:unknown-argument",
        "ty:parameter-already-assigned",
        "ty:positional-only-parameter-as-kwarg",
        "ty:no-matching-overload",
    ],
    docs: r#"## What it does
Reports a call whose arguments do not fit the parameters of the one function, method or class that it
reaches. It is silent where:

- a decorator or metaclass could change the signature, or another version of Python has another;
- the project replaces the function, or overrides the method with one that takes the call;
- `super()` may lead elsewhere, since the class is mixed with others;
- `*` or `**` may supply what is missing;
- the code handles the error, expects it in a test, or has `# type: ignore`.

## Why
It raises `TypeError` whenever the line runs. It is what a changed signature leaves behind in a caller
that no test reaches.

## Example
```python
def notify(user, text):
    print(user, text)


def on_failure(user):
    notify("the job failed")
```

Use instead:
```python
def notify(user, text):
    print(user, text)


def on_failure(user):
    notify(user, "the job failed")
```

## When not to use it
If code outside the project replaces your functions with ones that take other arguments.
"#,
};

/// Standard functions that take more calls than their stubs say.
const MISDECLARED: &[&str] = &["sqlite3.adapt"];

impl Rule for WrongArguments {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let Some(callee) = Callee::of(context, call) else {
            return;
        };
        let signatures_of_callee = callee.signatures();
        let takes_nothing = signatures_of_callee
            .iter()
            .all(|it| it.parameters.is_empty());
        let mismatch = (takes_nothing && callee.lacks_receiver()).then_some(Mismatch::NoReceiver);
        let Some(mismatch) = mismatch.or_else(|| mismatch_of(call, &signatures_of_callee)) else {
            return;
        };
        let takes_it = |method: Function<'_>| {
            let is_bound = !method.has_decorator("builtins.staticmethod");
            mismatch_of(call, &signatures(method, is_bound)).is_none()
        };
        if is_expected(context, node, "builtins.TypeError")
            || (callee.signatures_anywhere().iter())
                .any(|it| bind(&call.arguments, &it.parameters).is_ok())
            || context.module().refers_to_any(&call.func, MISDECLARED)
            || is_mocked(context, call)
            || !callee.is_reached(context, call, takes_it)
        {
            return;
        }
        let (range, message, remedy) = explain(context, call, &callee.name(), &mismatch);
        let definition = (callee.function.map(Function::binding))
            .or(callee.class.map(Class::binding))
            .filter(|it| !it.module().is_standard_library());
        context.report(
            Finding::new(&META, range, message)
                .with_help(format!("this raises `TypeError`; {remedy}"))
                .with_label(definition.map(Binding::place), "defined here"),
        );
    }
}

/// Whether a test passes on the callee's name, as it does to put a mock there: `stub(jobs, "run")`.
fn is_mocked(context: &Context<'_>, call: &ast::ExprCall) -> bool {
    let Some(name) = last_name(&call.func).filter(|_| is_in_test(context)) else {
        return false;
    };
    let found = find_nearby(context, |expr| {
        let earlier = expr.as_call_expr().filter(|it| it.end() <= call.start())?;
        (earlier.arguments.args.iter()).find(|it| string_value(it) == Some(name))
    });
    found.is_some()
}

/// Why `call` fits none of `signatures`, as the last of them has it.
fn mismatch_of<'ast>(
    call: &'ast ast::ExprCall,
    signatures: &[Signature<'_>],
) -> Option<Mismatch<'ast>> {
    let mut last = None;
    for signature in signatures {
        last = Some(bind(&call.arguments, &signature.parameters).err()?);
    }
    last
}

/// The place, the message and the remedy.
fn explain(
    context: &Context<'_>,
    call: &ast::ExprCall,
    callee: &str,
    mismatch: &Mismatch<'_>,
) -> (TextRange, String, &'static str) {
    let name = |keyword: &ast::Keyword| keyword.arg.as_deref().unwrap_or_default().to_owned();
    match mismatch {
        Mismatch::NoReceiver => {
            let message =
                format!("`{callee}` has no parameter for the object that it is called on");
            (call.range(), message, "add `self`, or `@staticmethod`")
        }
        Mismatch::Missing(names) => {
            let names = names.iter().map(|name| format!("`{name}`")).join(", ");
            let message = format!("`{callee}` is called without {names}");
            (call.range(), message, "pass what is missing")
        }
        Mismatch::Surplus { first, taken } => {
            let taken = match taken {
                0 => "no positional argument".to_owned(),
                1 => "one positional argument".to_owned(),
                _ => format!("{taken} positional arguments"),
            };
            let surplus = context.quote(first);
            let message = format!("`{callee}` takes {taken}, so `{surplus}` is one too many");
            (first.range(), message, "remove it, or give it a parameter")
        }
        Mismatch::Unknown(keyword) => {
            let message = format!("`{callee}` has no parameter `{}`", name(keyword));
            (
                keyword.range,
                message,
                "correct the name, or remove the argument",
            )
        }
        Mismatch::PositionalOnly(keyword) => {
            let message = format!("`{callee}` takes `{}` only by position", name(keyword));
            (keyword.range, message, "pass it without its name")
        }
        Mismatch::Repeated(keyword) => {
            let message = format!(
                "`{callee}` gets `{}` by position and by name",
                name(keyword)
            );
            (keyword.range, message, "pass it once")
        }
    }
}
