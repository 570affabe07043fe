//! TA803: a builtin or standard function is given a value that it always refuses.

use linter_plugin::prelude::*;

use super::acceptance::{Acceptance, CONVERSIONS, Strictness};
use super::arguments::bind;
use super::callee::{Callee, Signature};
use super::excuses::is_expected;
use super::operand::Operand;
use crate::expectations::expects_one_of;

pub(super) struct ImpossibleArgument;

static META: Meta = Meta {
    code: "TA803",
    name: "impossible-argument",
    set: Set::On,
    summary: "A builtin or standard function is given a value that it always refuses.",
    fix: None,
    same_as: &["ty:invalid-argument-type", "ty:no-matching-overload"],
    docs: r#"## What it does
Reports an argument of which no possible value is accepted by a builtin, or by a function of a standard
module that uses its arguments at once, such as `os`, `re`, `time`, `json` or `hashlib`.

It goes by what fails at run time, and so allows more than a type checker does: a tuple for a list, a
`Decimal` for a `float`, anything for a `bool`. It is silent on `None`, under a handler for the error
or `pytest.raises`, and under `# type: ignore`.

## Why
The call raises an error, as a rule `TypeError`, whenever it runs.

## Example
```python
def first_half(items):
    return [items[index] for index in range(len(items) / 2)]
```

Use instead:
```python
def first_half(items):
    return [items[index] for index in range(len(items) // 2)]
```

## When not to use it
If the program replaces standard functions with ones that accept more.
"#,
};

/// The standard modules whose functions fail on a wrong type. Many others only store an argument or
/// format it, whatever their stubs declare.
#[rustfmt::skip]
const CHECKING_MODULES: &[&str] = &[
    "_hashlib", "_io", "_pickle", "_socket", "_struct", "asyncio.tasks", "base64", "binascii",
    "builtins", "datetime", "decimal", "genericpath", "hashlib", "hmac", "itertools", "json", "math",
    "ntpath", "os", "pathlib", "posixpath", "random", "re", "shlex", "shutil", "socket",
    "subprocess", "textwrap", "time", "uuid", "zlib",
];

impl Rule for ImpossibleArgument {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        if call.arguments.is_empty() {
            return;
        }
        let Some(callee) = Callee::of(context, call) else {
            return;
        };
        let Some(strictness) = callee.function.and_then(strictness) else {
            return;
        };
        let acceptance = Acceptance {
            module: context.module(),
            strictness,
        };
        let mut refusals = Vec::new();
        for signature in callee.signatures() {
            if let Ok(bound) = bind(&call.arguments, &signature.parameters) {
                match refusal(context, &acceptance, &signature, &bound) {
                    Some(refusal) => refusals.push(refusal),
                    None => return,
                }
            }
        }
        // Of overloads, the one that gets furthest is most likely the one that was meant.
        let furthest = (refusals.iter().rev()).max_by_key(|(argument, _)| argument.expr.start());
        let Some((argument, expected)) = furthest else {
            return;
        };
        // A function that is written in Python fails on a method that the value lacks.
        let is_builtin = (callee.function).is_some_and(|it| it.module().name() == Some("builtins"));
        if is_expected(context, node, "builtins.TypeError")
            || (!is_builtin && expects_one_of(context, None, &["builtins.AttributeError"]))
            || !(refusals.iter()).all(|(argument, _)| argument.is_certain(context, CONVERSIONS))
            || !callee.is_reached(context, call, |_| true)
        {
            return;
        }
        let (given, name) = (argument.describe(context), context.quote(&*call.func));
        let remedy = remedy(&argument.of, expected);
        context.report(
            Finding::new(
                &META,
                argument.expr,
                format!("{given}, which `{name}` does not accept"),
            )
            .with_help(format!("the call raises an error; {remedy}")),
        );
    }
}

/// How `function` treats its arguments, if it is sure to fail on a wrong one.
fn strictness(function: Function<'_>) -> Option<Strictness> {
    let module = function.module();
    let name = module.is_standard_library().then(|| module.name())??;
    let only_stores = |class: Class<'_>| {
        class.inherits_from("builtins.BaseException")
            || class.is("subprocess.CompletedProcess")
            || class.is("builtins.property")
            || class.is("builtins.super")
            || class.is("builtins.type")
    };
    if !CHECKING_MODULES.contains(&name) || function.class().is_some_and(only_stores) {
        return None;
    }
    Some(match name {
        "builtins" | "random" => Strictness::Exact,
        _ => Strictness::Loose,
    })
}

/// The first of the `bound` arguments that `signature` refuses, and what it wants there.
fn refusal<'ast, 'db>(
    context: &Context<'db>,
    acceptance: &Acceptance<'db>,
    signature: &Signature<'db>,
    bound: &[(&'ast Expr, usize)],
) -> Option<(Operand<'ast, 'db>, Type<'db>)> {
    let function = signature.function?;
    bound.iter().find_map(|&(value, position)| {
        let exact = Operand::exact(context, value);
        let needs_index = exact.is_none();
        let argument = exact.or_else(|| Operand::quotient(context, value))?;
        let expected = function.parameter_type(&signature.parameters.get(position)?.name)?;
        let is = |name| expected.class().is_some_and(|class| class.is(name));
        if expected.is_unknown()
            || is("builtins.object")
            || (needs_index && !is("typing.SupportsIndex"))
        {
            return None;
        }
        (acceptance.refuses(&expected, &argument.of)).then_some((argument, expected))
    })
}

fn remedy(given: &Type<'_>, expected: &Type<'_>) -> String {
    let wants = |name: &str| (expected.alternatives().iter()).any(|it| it.is_instance_of(name));
    let remedy = match given.kind() {
        Kind::Function { .. } => "call the function first",
        _ if given.is_instance_of("typing.Coroutine") => "await it first",
        _ if given.is_instance_of("datetime.timedelta") => "pass its `total_seconds()`",
        _ if given.is_instance_of("builtins.float") && wants("typing.SupportsIndex") => {
            "divide with `//`, or convert it with `int`"
        }
        _ if given.is_instance_of("builtins.bytes") && wants("builtins.str") => "decode it first",
        _ if given.is_instance_of("builtins.str") && expected.to_string().contains("Buffer") => {
            "encode it first"
        }
        _ => return format!("pass `{}`", expected.widened()),
    };
    remedy.to_owned()
}
