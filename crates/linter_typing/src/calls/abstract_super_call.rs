//! TA401: `super().m()` reaches an abstract method that cannot serve it.

use linter_plugin::prelude::*;

use crate::bodies::{is_empty, only_raise};
use crate::expectations::expects_one_of;

pub(super) struct AbstractSuperCall;

static META: Meta = Meta {
    code: "TA401",
    name: "abstract-super-call",
    set: Set::On,
    summary: "`super()` reaches an abstract method that only raises, or is empty though a value is needed.",
    fix: None,
    same_as: &["ty:call-abstract-method"],
    docs: r#"## What it does
Reports `super().m()`, or the read of a property through `super()`, that reaches an
`@abstractmethod` or a protocol's method whose body only raises, or is empty while the result is
used as a value.

It is silent on stubs, whose bodies tell nothing, and on a mixin that some class in the project
combines with an implementation.

## Why
The call raises, or gives `None` where a value is needed. An abstract method with a real body may be
called, so type checkers let most such calls pass.

## Example
```python
from abc import ABC, abstractmethod


class Shape(ABC):
    @abstractmethod
    def corners(self) -> int: ...


class Square(Shape):
    def corners(self) -> int:
        return super().corners() + 4
```

Use instead:
```python
from abc import ABC, abstractmethod


class Shape(ABC):
    @abstractmethod
    def corners(self) -> int: ...


class Square(Shape):
    def corners(self) -> int:
        return 4
```

## When not to use it
If you publish mixins that only other projects combine with an implementation.
"#,
};

impl Rule for AbstractSuperCall {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprAttribute]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprAttribute(attribute) = node else {
            return;
        };
        let Some(class) = searched_past(context, &attribute.value) else {
            return;
        };
        let Some(method) =
            next_in_line(class, class, &attribute.attr).filter(|it| is_abstract(*it))
        else {
            return;
        };
        let Some(usage) = Usage::of(context, attribute, method) else {
            return;
        };
        let body = &method.syntax().body;
        let (fault, effect) = if only_raise(body).is_some()
            && !expects_one_of(context, None, &["builtins.NotImplementedError"])
        {
            ("only raises", "the call always fails")
        } else if is_empty(body) && usage.needs_value(method) {
            ("is empty", "the call gives `None`")
        } else {
            return;
        };
        if is_mixin(context, class, method) {
            return;
        }
        let (owner, name) = (method.class().map_or("", Class::name), method.name());
        let message = format!("`super()` reaches the abstract `{owner}.{name}`, which {fault}");
        context.report(
            Finding::new(&META, usage.range, message)
                .with_help(format!(
                    "{effect}; drop it, or give `{owner}.{name}` a body"
                ))
                .with_label(method.place(), "the abstract method"),
        );
    }
}

/// The class after which `receiver` searches, if it is a call of `super`.
fn searched_past<'a>(context: &Context<'a>, receiver: &Expr) -> Option<Class<'a>> {
    let (module, call) = (context.module(), receiver.as_call_expr()?);
    (call.func.is_name_expr() && module.refers_to(&call.func, "builtins.super")).then_some(())?;
    match call.arguments.args.first() {
        Some(named) => module.resolve(named).first()?.binding()?.as_class(),
        None => module.class(context.ancestors().find_map(AnyNodeRef::stmt_class_def)?),
    }
}

/// What `super().name`, written in `class`, finds on an instance of `actual`.
fn next_in_line<'db>(actual: Class<'db>, class: Class<'db>, name: &str) -> Option<Function<'db>> {
    let mut later = actual.mro().skip_while(|it| *it != class).skip(1);
    let member = later.find_map(|it| it.own_member(name))?;
    let function = member.functions().find(|it| !it.is_overload());
    function.filter(|_| !actual.has_unknown_base())
}

fn is_abstract(method: Function<'_>) -> bool {
    !method.module().is_stub()
        && !method.binding().is_type_checking_only()
        && (method.is_abstract() || method.class().is_some_and(Class::is_protocol))
}

/// Whether the call is meant to reach a class that a subclass puts before the abstract one.
fn is_mixin<'a>(context: &Context<'a>, class: Class<'a>, method: Function<'a>) -> bool {
    let mut subclasses = context.facts().subclasses(class).into_iter();
    class.name().ends_with("Mixin")
        || subclasses.any(|it| next_in_line(it, class, method.name()) != Some(method))
}

/// An expression that runs the method.
struct Usage<'a> {
    range: TextRange,
    /// What gets the result.
    parent: AnyNodeRef<'a>,
}

impl<'a> Usage<'a> {
    fn of(
        context: &Context<'a>,
        attribute: &ast::ExprAttribute,
        method: Function<'_>,
    ) -> Option<Self> {
        let mut outer = context.ancestors().filter(|it| !it.is_expr_await());
        let range = if method.is_property() {
            attribute.range()
        } else {
            let call = outer.next()?.expr_call()?;
            call.range()
        };
        let parent = outer.next()?;
        Some(Self { range, parent })
    }

    fn needs_value(&self, method: Function<'_>) -> bool {
        match self.parent {
            AnyNodeRef::StmtExpr(_) | AnyNodeRef::ExprBoolOp(_) => false,
            AnyNodeRef::ExprBinOp(_)
            | AnyNodeRef::ExprAttribute(_)
            | AnyNodeRef::ExprStarred(_)
            | AnyNodeRef::StmtFor(_)
            | AnyNodeRef::ExprYieldFrom(_) => true,
            AnyNodeRef::ExprSubscript(it) if it.value.range().contains_range(self.range) => true,
            _ => method.declared_return_type().is_some_and(|declared| {
                !declared.is_unknown()
                    && !Type::new(method.module(), Kind::None).is_assignable_to(&declared)
            }),
        }
    }
}
