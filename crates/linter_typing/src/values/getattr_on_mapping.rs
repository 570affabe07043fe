//! TA614: `getattr` or `hasattr` looks for a key of a `dict`.

use linter_plugin::prelude::*;

use crate::callees::is_one_of;
use crate::expectations::{expects_one_of, is_asserted, is_ignored};
use crate::rewrites::{operand, test_membership};
use crate::usage::{any_nearby, is_same, reads_attribute};

pub(super) struct GetattrOnMapping;

static META: Meta = Meta {
    code: "TA614",
    name: "getattr-on-mapping",
    set: Set::On,
    summary: "`getattr` or `hasattr` looks for a key of a `dict`.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `getattr` and `hasattr` on a plain `dict` or a `TypedDict`, with a name that no `dict` has. It
is silent where the code seems to expect a subclass: the name starts with `_` or is that of a well-known
method, the attribute is called or read, or a `dict` class of the project has it.

## Why
Keys are not attributes. `hasattr` is always false, and `getattr` always gives its default or raises.

## Example
```python
def port(settings: dict[str, int]) -> int:
    return getattr(settings, "port", 80)
```

Use instead:
```python
def port(settings: dict[str, int]) -> int:
    return settings.get("port", 80)
```

## Fix safety
The fix uses `.get`, `[...]` or `in`. It is unsafe: values that were never found now are.

## When not to use it
If values that are annotated as `dict` are really objects, or dicts whose keys are attributes too.
"#,
};

impl Rule for GetattrOnMapping {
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
        let (Expr::Name(callee), [mapping, key, ..]) = (&*call.func, &*call.arguments.args) else {
            return;
        };
        let module = context.module();
        if !matches!(callee.id.as_str(), "getattr" | "hasattr")
            || !is_one_of(
                module,
                &call.func,
                &["builtins.getattr", "builtins.hasattr"],
            )
        {
            return;
        }
        let key_type = module.type_of(key);
        let Some(Literal::Str(name)) = key_type.as_literal() else {
            return;
        };
        if !module
            .value_type(mapping)
            .without_none()
            .all(|of| lacks(context, of, name))
            || expects_subclass(context, call, mapping, name)
        {
            return;
        }
        let message = format!(
            "`{}` is a `dict`, and has no attribute `{name}`",
            context.quote(mapping)
        );
        let is_optional = module.type_of(mapping).may_be_none();
        context.report(
            Finding::new(&META, call, message)
                .with_help("keys are not attributes; use `.get` or `in`")
                .with_fix(
                    (!is_optional)
                        .then(|| look_up_key(context, call, &callee.id))
                        .flatten(),
                ),
        );
    }
}

/// What other mappings have, and code asks for to tell them from a `dict`.
const OF_OTHER_MAPPINGS: &[&str] = &[
    "as_dict",
    "default_factory",
    "dict",
    "getall",
    "getlist",
    "has_key",
    "iteritems",
    "lists",
    "model_dump",
    "move_to_end",
    "multi_items",
    "read",
    "to_dict",
];

fn lacks<'db>(context: &Context<'db>, of: &Type<'db>, name: &str) -> bool {
    let Kind::Instance { class, .. } = *of.kind() else {
        return false;
    };
    let Some(dict) = context
        .module()
        .class_named("builtins.dict")
        .filter(|dict| dict.member(name).is_none())
    else {
        return false;
    };
    let is_plain =
        class == dict || class.is("collections.defaultdict") || class.is("collections.OrderedDict");
    let offers = |heir: Class<'_>| !heir.is_typed_dict() && heir.instance_member(name).is_some();
    class.is_typed_dict()
        || (is_plain && !context.facts().subclasses(class).into_iter().any(offers))
}

fn expects_subclass(
    context: &Context<'_>,
    call: &ast::ExprCall,
    mapping: &Expr,
    name: &str,
) -> bool {
    let is_called = context
        .parent()
        .and_then(AnyNodeRef::expr_call)
        .is_some_and(|outer| outer.func.range() == call.range());
    // A function that asks what the value is takes more than a plain `dict`.
    let is_probed = |expr: &Expr| {
        expr.as_call_expr().is_some_and(|test| {
            test.arguments
                .args
                .first()
                .is_some_and(|subject| is_same(subject, mapping))
                && is_one_of(
                    context.module(),
                    &test.func,
                    &["builtins.isinstance", "builtins.setattr"],
                )
        })
    };
    name.starts_with('_')
        || OF_OTHER_MAPPINGS.contains(&name)
        || is_called
        || is_asserted(context)
        || is_ignored(context, call)
        || expects_one_of(context, None, &["builtins.AttributeError"])
        || reads_attribute(context, mapping, &[name])
        || any_nearby(context, is_probed)
}

fn look_up_key(context: &Context<'_>, call: &ast::ExprCall, callee: &str) -> Option<Fix> {
    let mut editor = context.editor();
    let (text, title) = match (callee, &*call.arguments.args) {
        _ if editor.has_comments(call) => return None,
        ("hasattr", [mapping, key]) => return test_membership(context, call, key, mapping),
        (_, [mapping, key]) => (
            format!("{}[{}]", operand(context, mapping), context.text(key)),
            "Look the key up",
        ),
        (_, [mapping, key, default]) => (
            format!(
                "{}.get({}, {})",
                operand(context, mapping),
                context.text(key),
                context.text(default)
            ),
            "Use `.get`",
        ),
        _ => return None,
    };
    editor.replace(call, text);
    Some(editor.unsafe_fix(title))
}
