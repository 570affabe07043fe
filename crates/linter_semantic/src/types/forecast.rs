//! A flat view of a value's type, which released plugins use. [`Module::type_of`] says more.

#![allow(deprecated)]

use ruff_python_ast::Expr;

use super::class::Class;
use super::function::Function;
use super::tree::{Kind, Type};
use crate::module::Module;

/// One thing that a value can be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
#[deprecated = "use `Type`, which `Module::type_of` gives"]
pub enum Shape<'db> {
    /// Its type is unknown.
    Untyped,
    /// `None`.
    None,
    /// An instance of the class or of a subclass.
    Instance(Class<'db>),
    /// The class itself, or where `type[C]` is declared, a subclass.
    Class(Class<'db>),
    /// A function or method with no decorator that changes its type.
    Function(Function<'db>),
    /// What a call of the `async def` gives.
    Coroutine(Function<'db>),
}

impl Shape<'_> {
    /// Whether it is an instance of the named class, or of one that inherits from it.
    pub fn is_instance_of(self, qualified_name: &str) -> bool {
        matches!(self, Self::Instance(class) if class.inherits_from(qualified_name))
    }

    /// Whether it is a plain `str`, `bytes` or `int`.
    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Instance(class) if class.is_scalar())
    }
}

impl<'db> Module<'db> {
    /// The shapes of the type of `expr`, or `None` if a part of it has none, as a module has not.
    #[doc(hidden)]
    #[deprecated = "use `Module::type_of`"]
    pub fn forecast(self, expr: &Expr) -> Option<Vec<Shape<'db>>> {
        let of = self.type_of(expr);
        if let Expr::Call(call) = expr
            && of.is_instance_of("typing.Coroutine")
            && let Some(callee) = self.type_of(&*call.func).as_function()
            && callee.is_async()
        {
            return Some(vec![Shape::Coroutine(callee)]);
        }
        shapes(&of)
    }

    /// The same as [`forecast`](Self::forecast).
    #[doc(hidden)]
    #[deprecated = "use `Module::type_of`"]
    pub fn forecast_here(self, expr: &Expr) -> Option<Vec<Shape<'db>>> {
        self.forecast(expr)
    }

    /// The shapes of what iterating over `expr` gives.
    #[doc(hidden)]
    #[deprecated = "use `Module::type_of`"]
    pub fn forecast_items(self, expr: &Expr) -> Option<Vec<Shape<'db>>> {
        match self.type_of(expr) {
            of if of.is_unknown() => Some(vec![Shape::Untyped]),
            of => shapes(&of.without_none().item_type()?),
        }
    }

    /// Whether the [forecast](Self::forecast) has a shape that passes `test`, or there is none.
    #[doc(hidden)]
    #[deprecated = "use `Module::type_of`"]
    pub fn may_be(self, expr: &Expr, test: impl FnMut(Shape<'db>) -> bool) -> bool {
        self.forecast(expr)
            .is_none_or(|shapes| shapes.into_iter().any(test))
    }

    /// The same as [`may_be`](Self::may_be).
    #[doc(hidden)]
    #[deprecated = "use `Module::type_of`"]
    pub fn may_be_here(self, expr: &Expr, test: impl FnMut(Shape<'db>) -> bool) -> bool {
        self.may_be(expr, test)
    }

    /// [`may_be`](Self::may_be), for an instance of the named class.
    #[doc(hidden)]
    #[deprecated = "use `Module::type_of`"]
    pub fn may_be_instance_of(self, expr: &Expr, qualified_name: &str) -> bool {
        self.may_be(expr, |shape| shape.is_instance_of(qualified_name))
    }

    /// Whether a condition in its scope tests the name, attribute or item, or an assignment there
    /// sets the attribute or item.
    pub fn may_be_narrowed(self, expr: &Expr) -> bool {
        self.scope_of(expr).is_some_and(|scope| {
            scope.is_narrowed(expr.into()) || (!expr.is_name_expr() && scope.assigns(expr.into()))
        })
    }
}

/// Runs `work`. The database shares types by itself.
#[doc(hidden)]
#[deprecated = "this does nothing but call `work`"]
pub fn sharing_forecasts<R>(work: impl FnOnce() -> R) -> R {
    work()
}

fn shapes<'db>(of: &Type<'db>) -> Option<Vec<Shape<'db>>> {
    let mut found = Vec::new();
    for alternative in of.alternatives() {
        let own = match alternative.kind() {
            Kind::Never => Vec::new(),
            Kind::Unknown => vec![Shape::Untyped],
            Kind::None => vec![Shape::None],
            Kind::Function { function, .. } => vec![Shape::Function(*function)],
            Kind::ClassObject { instance, .. } => vec![Shape::Class(instance.class()?)],
            Kind::Intersection(parts) => {
                let each: Option<Vec<_>> = parts.iter().map(shapes).collect();
                each?.concat()
            }
            _ => vec![Shape::Instance(alternative.class()?)],
        };
        for shape in own {
            if !found.contains(&shape) {
                found.push(shape);
            }
        }
    }
    Some(found)
}
