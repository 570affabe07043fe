//! TA410: an `__init__` never calls that of a base which sets attributes.

use linter_plugin::facts::syntax::{each_expression, find_expression};
use linter_plugin::prelude::*;

use crate::bodies::{only_raise, statements};

pub(super) struct MissingSuperInit;

static META: Meta = Meta {
    code: "TA410",
    name: "missing-super-init",
    set: Set::Strict,
    summary: "An `__init__` never calls that of a base which sets attributes.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports an `__init__` that does not mention `__init__`, in a class with an ancestor whose `__init__`
sets attributes that this one does not. Of the standard library, it knows threads, processes, queues,
log handlers, test cases and parsers.

## Why
The base's methods raise `AttributeError` when they read what was never set.

## Example
```python
class Account:
    def __init__(self) -> None:
        self.balance = 0


class Savings(Account):
    def __init__(self, rate: float) -> None:
        self.rate = rate
```

Use instead:
```python
class Account:
    def __init__(self) -> None:
        self.balance = 0


class Savings(Account):
    def __init__(self, rate: float) -> None:
        super().__init__()
        self.rate = rate
```

## Fix safety
Where the base needs no arguments, the fix adds the call. It is unsafe: the base's `__init__` now runs.

## When not to use it
For proxies and test doubles, which skip the set-up of their base on purpose.
"#,
};

impl Rule for MissingSuperInit {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(statement) = node
            .stmt_function_def()
            .filter(|statement| &statement.name == "__init__")
        else {
            return;
        };
        let module = context.module();
        let calls_one = |expr: &Expr| {
            (expr.as_attribute_expr())
                .filter(|method| method.attr.contains("__init"))
                .map(|_| ())
        };
        if module.is_stub()
            || find_expression(&statement.body, calls_one).is_some()
            || only_raise(&statement.body).is_some()
        {
            return;
        }
        let Some(class) = module
            .function(statement)
            .filter(|own| !own.is_overload())
            .and_then(Function::class)
        else {
            return;
        };
        let Some((base, unset)) = class
            .mro()
            .skip(1)
            .find_map(|base| Some((base, left_unset(class, base)?)))
        else {
            return;
        };
        let message = format!(
            "`{}.__init__` never calls that of `{}`, which sets {unset}",
            class.name(),
            base.name()
        );
        context.report(Finding::new(&META, &statement.name, message)
    .with_help("reading what was never set raises `AttributeError`; call `super().__init__(...)`")
    .with_fix(add_call(context, class, statement)));
    }
}

/// The standard classes that cannot work without their `__init__`. Stubs do not show that.
const STATEFUL: &[&str] = &[
    "argparse.Action",
    "argparse.ArgumentParser",
    "cmd.Cmd",
    "collections.UserDict",
    "collections.UserList",
    "html.parser.HTMLParser",
    "logging.Formatter",
    "logging.Handler",
    "logging.Logger",
    "multiprocessing.process.BaseProcess",
    "queue.Queue",
    "threading.Thread",
    "unittest.TestCase",
];

/// In words, what the `__init__` of `base` sets and `class` does not.
fn left_unset<'db>(class: Class<'db>, base: Class<'db>) -> Option<String> {
    let init = base.own_member("__init__")?.functions().last()?;
    if base.module().is_stub() {
        return STATEFUL
            .iter()
            .any(|name| base.is(name))
            .then(|| "its state".to_owned());
    }
    let syntax = init.syntax();
    let receiver = syntax.parameters.iter().next()?.name();
    let mut names = Vec::new();
    each_expression(&syntax.body, |expr| {
        let target = expr.as_attribute_expr().filter(|target| {
            target.ctx.is_store()
                && target
                    .value
                    .as_name_expr()
                    .is_some_and(|owner| owner.id == receiver.id)
        });
        names.extend(target.map(|target| target.attr.as_str()));
    });
    let is_set_elsewhere = |name: &str| {
        class.member(name).is_some_and(|member| {
            member
                .bindings
                .iter()
                .any(|binding| binding.kind() != BindingKind::Declaration)
        }) || class
            .instance_member(name)
            .is_some_and(|member| member.class == class)
    };
    names
        .into_iter()
        .find(|name| !is_set_elsewhere(name))
        .map(|name| format!("`{name}`"))
}

fn add_call(
    context: &Context<'_>,
    class: Class<'_>,
    statement: &ast::StmtFunctionDef,
) -> Option<Fix> {
    let next = class.inherited_member("__init__")?.function()?.syntax();
    let needs_arguments = next
        .parameters
        .iter()
        .skip(1)
        .any(|parameter| !parameter.is_variadic() && parameter.default().is_none());
    let first = statements(&statement.body)
        .first()
        .filter(|_| !needs_arguments && class.bases().count() == 1)?;
    let mut editor = context.editor();
    editor.insert_before(first, &["super().__init__()"])?;
    Some(editor.unsafe_fix("Call `super().__init__()`"))
}
