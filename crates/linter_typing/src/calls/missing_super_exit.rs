//! TA402: an `__exit__` or `__aexit__` never calls the one that it overrides.

use itertools::Itertools;
use linter_plugin::prelude::*;

use crate::bodies::{is_empty, only_raise, own_nodes, rebinds, returns, statements};

pub(super) struct MissingSuperExit;

static META: Meta = Meta {
    code: "TA402",
    name: "missing-super-exit",
    set: Set::Strict,
    summary: "An `__exit__` or `__aexit__` never calls a base's real one.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports an `__exit__` or `__aexit__` that overrides one which does something, and calls it neither
itself nor through another method of its class. A base's method that is empty, only raises, or is
abstract in a stub does not count.

## Why
The base's `__exit__` releases what its `__enter__` took. Without the call, the file or lock leaks.

## Example
```python
import tempfile


class Workspace(tempfile.TemporaryDirectory):
    def __exit__(self, *failure):
        print("leaving", self.name)
```

Use instead:
```python
import tempfile


class Workspace(tempfile.TemporaryDirectory):
    def __exit__(self, *failure):
        print("leaving", self.name)
        super().__exit__(*failure)
```

## Fix safety
The fix adds the call as the method's last step, or as its first if the method can return early. It
is unsafe: clean-up that never ran now does. The base's result is not passed on.

## When not to use it
If your overrides replace the base's clean-up on purpose.
"#,
};

impl Rule for MissingSuperExit {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtFunctionDef(statement) = node else {
            return;
        };
        let name = statement.name.as_str();
        if !matches!(name, "__exit__" | "__aexit__") || context.module().is_stub() {
            return;
        }
        let Some(base) = context.module().function(statement).and_then(skipped) else {
            return;
        };
        let owner = base.class().map_or("", Class::name);
        let message = format!("`{name}` never calls `{owner}.{name}`");
        context.report(
            Finding::new(&META, &statement.name, message)
                .with_help(format!(
                    "what `{owner}` holds is never released; call `super().{name}(...)`"
                ))
                .with_label(base.place(), "the skipped method")
                .with_fix(add_call(context, statement)),
        );
    }
}

/// The real method that `method` overrides and does not call.
fn skipped(method: Function<'_>) -> Option<Function<'_>> {
    let class = method.class()?;
    if method.is_overload() || method.binding().is_type_checking_only() {
        return None;
    }
    let base = class.inherited_member(method.name())?.functions().last()?;
    (is_real(base) && !calls_base(class, method, method.name(), &mut Vec::new())).then_some(base)
}

fn is_real(base: Function<'_>) -> bool {
    if base.module().is_stub() {
        return !base.is_abstract() && !base.class().is_some_and(Class::is_protocol);
    }
    let body = &base.syntax().body;
    let only_answers = matches!(
        statements(body),
        [Stmt::Return(it)] if it.value.as_deref().is_none_or(Expr::is_literal_expr)
    );
    !is_empty(body) && only_raise(body).is_none() && !only_answers
}

/// Whether `method`, or one that it calls on `self`, reads `name` of `super()` or of a class.
fn calls_base<'db>(
    class: Class<'db>,
    method: Function<'db>,
    name: &str,
    seen: &mut Vec<Function<'db>>,
) -> bool {
    if seen.contains(&method) {
        return false;
    }
    seen.push(method);
    let (module, syntax) = (method.module(), method.syntax());
    let nodes = own_nodes(&syntax.body).into_iter();
    nodes.filter_map(AnyNodeRef::expr_attribute).any(|read| {
        if read.attr.as_str() == name {
            let owner = module.resolve(&read.value);
            return read.value.is_call_expr()
                || (owner.iter()).any(|it| it.binding().and_then(Binding::as_class).is_some());
        }
        let receiver = read
            .value
            .as_name_expr()
            .and_then(|it| module.only_binding(it));
        let helper = class.own_member(&read.attr).and_then(|it| it.function());
        receiver.is_some_and(Binding::is_receiver)
            && helper.is_some_and(|it| calls_base(class, it, name, seen))
    })
}

fn add_call(context: &Context<'_>, method: &ast::StmtFunctionDef) -> Option<Fix> {
    let is_async = method.name.as_str() == "__aexit__";
    let parameters = &method.parameters;
    let named = parameters
        .posonlyargs
        .iter()
        .chain(&parameters.args)
        .skip(1);
    let mut arguments = named.take(3).map(|it| it.name().to_string()).collect_vec();
    if arguments.len() < 3 {
        arguments.push(format!("*{}", parameters.vararg.as_ref()?.name));
    }
    if is_async != method.is_async {
        return None;
    }
    let call = format!(
        "{}super().{}({})",
        if is_async { "await " } else { "" },
        method.name,
        arguments.join(", ")
    );

    let (first, last) = (statements(&method.body).first(), method.body.last()?);
    let must_lead = returns(&method.body)
        .iter()
        .any(|it| it.range() != last.range())
        || (arguments.iter()).any(|it| rebinds(&method.body, it.trim_start_matches('*')));
    let mut editor = context.editor();
    match last {
        _ if must_lead => editor.insert_before(first?, &[&call])?,
        Stmt::Return(_) | Stmt::Raise(_) => editor.insert_before(last, &[&call])?,
        _ if first.is_some() && is_empty(&method.body) => editor.replace(last, call),
        _ => editor.insert_after(last, &[&call])?,
    }
    Some(editor.unsafe_fix(format!("Call `super().{}`", method.name)))
}
