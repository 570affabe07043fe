//! TA208: a `case` has a value or class that the subject can never match.

use linter_plugin::prelude::*;

use super::enum_compared_to_value::name_member;
use crate::bodies::only_raise;
use crate::expectations::is_ignored;

pub(super) struct ImpossibleCase;

static META: Meta = Meta {
    code: "TA208",
    name: "impossible-case",
    set: Set::On,
    summary: "A `case` has a value or class that the subject can never match.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a value or class pattern that no value of the subject's type matches, also as an alternative or
as an item of a tuple. It is silent on `case None`, under `# type: ignore`, and on a class pattern whose
arm only raises.

## Why
The arm never runs, and its values silently go to a later one or to none.

## Example
```python
from enum import Enum


class State(Enum):
    OPEN = "open"
    SHUT = "shut"


def show(state: State) -> None:
    match state:
        case "open":
            print("come in")
```

Use instead:
```python
from enum import Enum


class State(Enum):
    OPEN = "open"
    SHUT = "shut"


def show(state: State) -> None:
    match state:
        case State.OPEN:
            print("come in")
```

## Fix safety
For a raw value of an enum, the fix names the member. It is unsafe: an arm that never ran now does.

## When not to use it
If your annotations are often narrower than the values that really arrive.
"#,
};

impl Rule for ImpossibleCase {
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
        for case in &statement.cases {
            check_pattern(context, &statement.subject, &case.pattern, case);
        }
    }
}

fn check_pattern(
    context: &Context<'_>,
    subject: &Expr,
    pattern: &ast::Pattern,
    case: &ast::MatchCase,
) {
    let module = context.module();
    let of = module.value_type(subject);
    let fix = match (pattern, subject) {
        (ast::Pattern::MatchAs(named), _) => {
            return named
                .pattern
                .iter()
                .for_each(|inner| check_pattern(context, subject, inner, case));
        }
        (ast::Pattern::MatchOr(any), _) => {
            return any
                .patterns
                .iter()
                .for_each(|inner| check_pattern(context, subject, inner, case));
        }
        (ast::Pattern::MatchSequence(items), Expr::Tuple(tuple)) => {
            let pairs = tuple.iter().zip(&items.patterns);
            return pairs
                .take_while(|(item, inner)| !item.is_starred_expr() && !inner.is_match_star())
                .for_each(|(item, inner)| check_pattern(context, item, inner, case));
        }
        (ast::Pattern::MatchValue(wanted), _)
            if !of.overlaps(&module.value_type(&wanted.value)) =>
        {
            (of.without_none().class()).and_then(|class| name_member(context, class, &wanted.value))
        }
        (ast::Pattern::MatchClass(wanted), _)
            if only_raise(&case.body).is_none()
                && (module.type_of(&*wanted.cls).as_class_object())
                    .is_some_and(|class| of.all(|value| is_never_instance(value, class))) =>
        {
            None
        }
        _ => return,
    };
    if is_ignored(context, pattern) {
        return;
    }
    let message = format!(
        "`case {}` never matches: `{}` is `{of}`",
        context.quote(pattern),
        context.quote(subject)
    );
    context.report(
        Finding::new(&META, pattern, message)
            .with_help(
                "no value of that type gets here; correct the pattern, or the subject's annotation",
            )
            .with_fix(fix),
    );
}

fn is_never_instance<'db>(value: &Type<'db>, class: Class<'db>) -> bool {
    // An installed package may have a class that inherits from both.
    let is_visible = |class: Class<'_>| {
        class.is_final() || class.module().is_first_party() || class.module().is_standard_library()
    };
    // A metaclass decides for itself what its instances are.
    (class.is_enum() || class.metaclass().is_none())
        && !class.is_protocol()
        && is_visible(class)
        && value.class().is_none_or(is_visible)
        && !value.overlaps(&class.instance())
}
