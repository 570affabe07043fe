//! What a value can be, read from declarations alone. It costs a fraction of inferring a scope.

mod declarations;
mod operators;
mod parts;
mod reader;
mod recall;
mod tested;

use ruff_python_ast::Expr;

use self::reader::Reader;
pub use self::recall::sharing_forecasts;
use super::{Class, Function};
use crate::Module;

/// Decorators that leave what a call of the function gives as it is.
const TRANSPARENT_DECORATORS: &[&str] = &[
    "typing.overload",
    "typing.override",
    "typing.final",
    "builtins.staticmethod",
    "builtins.classmethod",
    "abc.abstractmethod",
];

type Shapes<'db> = Option<Vec<Shape<'db>>>;

/// One thing that a value can be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape<'db> {
    /// Nothing declares it, so inference would not know it either.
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
        let scalars = ["builtins.str", "builtins.bytes", "builtins.int"];
        matches!(self, Self::Instance(class) if scalars.iter().any(|it| class.is(it)))
    }
}

impl<'db> Module<'db> {
    /// All that the declarations behind `expr` allow it to be, or `None` if only inference can
    /// tell. A test of `expr` itself that narrows it is not taken into account.
    ///
    /// It is for ruling a finding out before asking for a type, not for making one.
    pub fn forecast(self, expr: &Expr) -> Option<Vec<Shape<'db>>> {
        Reader::default().declared(self, expr)
    }

    /// Like [`forecast`](Self::forecast), but a test of `expr` itself counts too.
    pub fn forecast_here(self, expr: &Expr) -> Option<Vec<Shape<'db>>> {
        Reader::default().value(self, expr)
    }

    /// The [forecast](Self::forecast_here) of what iterating over `expr` gives.
    pub fn forecast_items(self, expr: &Expr) -> Option<Vec<Shape<'db>>> {
        Reader::default().items(self, expr)
    }

    /// Whether the type of `expr` is worth asking for: its [forecast](Self::forecast) has a shape
    /// that passes `test`, or there is none.
    pub fn may_be(self, expr: &Expr, test: impl FnMut(Shape<'db>) -> bool) -> bool {
        self.forecast(expr)
            .is_none_or(|shapes| shapes.into_iter().any(test))
    }

    /// Like [`may_be`](Self::may_be), but a test of `expr` itself counts too.
    pub fn may_be_here(self, expr: &Expr, test: impl FnMut(Shape<'db>) -> bool) -> bool {
        self.forecast_here(expr)
            .is_none_or(|shapes| shapes.into_iter().any(test))
    }

    /// [`may_be_here`](Self::may_be_here), for an instance of the named class.
    pub fn may_be_instance_of(self, expr: &Expr, qualified_name: &str) -> bool {
        self.may_be_here(expr, |it| it.is_instance_of(qualified_name))
    }
}

impl Function<'_> {
    /// Whether it has no decorator that could turn it into something else.
    pub fn is_plain(self) -> bool {
        self.opaque_decorators() == 0
    }

    /// How many of its decorators could turn it into something else.
    pub fn opaque_decorators(self) -> usize {
        let syntax = self.syntax();
        let decorators = syntax.decorator_list.iter();
        (decorators.filter(|it| {
            !self
                .module()
                .refers_to_any(&it.expression, TRANSPARENT_DECORATORS)
        }))
        .count()
    }
}
