//! TA205: a member of a plain `Enum` is compared with a raw value.

use linter_plugin::prelude::*;

use super::operands::{Equality, Operand, disjoint_equalities};

pub(super) struct EnumComparedToValue;

static META: Meta = Meta {
    code: "TA205",
    name: "enum-compared-to-value",
    set: Set::On,
    summary: "A member of a plain `Enum` is compared with a raw value.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `==` and `!=` between a member of an `Enum` and a string, a number or the like. `IntEnum`,
`StrEnum` and other enums that inherit from the type of their values are fine.

## Why
A member of a plain enum equals only itself, not its value, so the result is always the same.

## Example
```python
from enum import Enum


class State(Enum):
    OPEN = "open"
    SHUT = "shut"


def is_open(state: State) -> bool:
    return state == "open"
```

Use instead:
```python
from enum import Enum


class State(Enum):
    OPEN = "open"
    SHUT = "shut"


def is_open(state: State) -> bool:
    return state == State.OPEN
```

## Fix safety
The fix names the member that has the value, or else compares `.value`. It is unsafe: a branch that
never ran now does.

## When not to use it
If raw values really arrive where your annotations name the enum.
"#,
};

impl Rule for EnumComparedToValue {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCompare]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        for equality in disjoint_equalities(context, node) {
            let Some((class, member, value)) = enum_and_value(&equality) else {
                continue;
            };
            let message = format!(
                "`{}` is always {}: a member of `{}` never equals `{}`",
                context.quote(equality.range),
                equality.result,
                class.name(),
                value.of.widened()
            );
            context.report(
                Finding::new(&META, equality.range, message)
                    .with_help("a member equals only itself; compare two members, or use `.value`")
                    .with_label(
                        class.place(),
                        "this enum does not inherit from the type of its values",
                    )
                    .with_fix(repair(context, class, member, value)),
            );
        }
    }
}

const RAW_CLASSES: &[&str] = &[
    "builtins.str",
    "builtins.bytes",
    "builtins.int",
    "builtins.float",
    "builtins.tuple",
];

/// The enum, its operand and the other operand, if that is a raw value.
pub(super) fn enum_and_value<'a, 'ast, 'db>(
    equality: &'a Equality<'ast, 'db>,
) -> Option<(Class<'db>, &'a Operand<'ast, 'db>, &'a Operand<'ast, 'db>)> {
    let is_raw = |it: &Type<'_>| {
        (it.class())
            .is_some_and(|it| !it.is_enum() && RAW_CLASSES.iter().any(|raw| it.inherits_from(raw)))
    };
    let (left, right) = (&equality.left, &equality.right);
    [(left, right), (right, left)]
        .into_iter()
        .find_map(|(member, value)| {
            let class = member.of.without_none().class()?;
            let is_plain =
                class.is_enum() && !RAW_CLASSES.iter().any(|raw| class.inherits_from(raw));
            (is_plain && value.of.without_none().all(is_raw)).then_some((class, member, value))
        })
}

fn repair<'db>(
    context: &Context<'db>,
    class: Class<'db>,
    member: &Operand<'_, 'db>,
    value: &Operand<'_, 'db>,
) -> Option<Fix> {
    let mut editor = context.editor();
    if let Expr::Attribute(it) = value.expr
        && &it.attr == "value"
        && context.type_of(&*it.value).class() == Some(class)
    {
        let dot =
            it.start() + linter_plugin::TextSize::try_from(context.text(it).rfind('.')?).ok()?;
        editor.replace(TextRange::new(dot, it.end()), "");
        return Some(editor.unsafe_fix("Compare the members"));
    }
    if let Some(fix) = name_member(context, class, value.expr) {
        return Some(fix);
    }
    let members = class.enum_members();
    // `auto()` has no telling type, but gives integers.
    let may_match = members.iter().any(|it| {
        let is_automatic = it.value.is_instance_of("enum.auto");
        it.value.overlaps(&value.of) && !is_automatic
            || is_automatic && value.of.is_instance_of("builtins.int")
    });
    if !may_match || member.of.may_be_none() {
        return None;
    }
    match member.expr {
        Expr::Name(_) | Expr::Attribute(_) | Expr::Call(_) | Expr::Subscript(_) => {
            editor.wrap(member.expr, "", ".value")
        }
        _ => editor.wrap(member.expr, "(", ").value"),
    }
    Some(editor.unsafe_fix("Compare its `.value`"))
}

/// Puts the member of the enum `class` that has the literal `value` in its place.
pub(super) fn name_member<'db>(
    context: &Context<'db>,
    class: Class<'db>,
    value: &Expr,
) -> Option<Fix> {
    if !class.is_enum() || !value.is_literal_expr() || !is_in_scope(context.module(), class, value)
    {
        return None;
    }
    let (members, of) = (class.enum_members(), context.type_of(value));
    let named = members.iter().find(|member| member.value == of)?;
    let spelled = format!("{}.{}", class.name(), named.binding.name());
    let mut editor = context.editor();
    editor.replace(value, &spelled);
    Some(editor.unsafe_fix(format!("Compare with `{spelled}`")))
}

/// Whether the class's own name means the class at `expr`, at run time.
fn is_in_scope<'db>(module: Module<'db>, class: Class<'db>, expr: &Expr) -> bool {
    let bindings = module.scope_of(expr).map(|it| it.lookup(class.name()));
    matches!(bindings.as_deref(), Some([only]) if !only.is_type_checking_only()
        && only.resolve().iter().all(|it| it.binding() == Some(class.binding())))
}
