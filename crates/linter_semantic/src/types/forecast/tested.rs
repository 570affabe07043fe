//! What tests and assignments in a scope add to a value's declarations.

use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::Ranged;

use super::reader::Reader;
use super::recall::Subject;
use super::{Shape, Shapes};
use crate::Module;
use crate::types::narrowing::Narrowing;
use crate::types::{Class, Function};

impl<'db> Reader<'db> {
    /// All that `expr` may be where it stands.
    pub(super) fn value(&mut self, module: Module<'db>, expr: &Expr) -> Shapes<'db> {
        let added = self.added(module, expr)?;
        let mut shapes = self.declared(module, expr)?;
        for shape in added.into_iter().filter(|it| *it != Shape::Untyped) {
            // Where a test of an untyped value holds, inference knows as much as the test says.
            shapes.retain(|it| ![Shape::Untyped, shape].contains(it));
            shapes.push(shape);
        }
        Some(shapes)
    }

    pub(super) fn added(&mut self, module: Module<'db>, expr: &Expr) -> Shapes<'db> {
        let narrowings = module.narrowings(expr);
        if narrowings.is_empty() {
            return Some(Vec::new());
        }
        let subject = Subject::Narrowings(module.file(), expr.range());
        self.guarded(module, subject, |this| {
            this.each(narrowings, |this, narrowing| match narrowing {
                Narrowing::Stored(binding) => this.binding(binding),
                Narrowing::Tested(test) => match &*test {
                    Expr::Call(call) => this.shown_by(module, call),
                    Expr::Compare(it) => {
                        let operands = std::iter::once(&*it.left).chain(&it.comparators);
                        this.each(operands, |this, it| this.declared(module, it))
                    }
                    _ => None,
                },
                Narrowing::Other => None,
            })
        })
    }

    /// What a call in a condition can show its arguments to be.
    fn shown_by(&mut self, module: Module<'db>, call: &ast::ExprCall) -> Shapes<'db> {
        let callees = self.declared(module, &call.func)?;
        self.each(callees, |this, callee| match callee {
            Shape::Function(it) if it.is("builtins.isinstance") => {
                this.classes(module, call.arguments.args.get(1)?, Shape::Instance)
            }
            Shape::Function(it) if it.is("builtins.issubclass") => {
                this.classes(module, call.arguments.args.get(1)?, Shape::Class)
            }
            Shape::Function(it) if it.is("builtins.callable") => Some(Vec::new()),
            Shape::Function(it) => (!it.signature_passes(is_type_guard)).then(Vec::new),
            Shape::Class(it) => (!it.is("builtins.type")).then(Vec::new),
            Shape::Untyped | Shape::None => Some(Vec::new()),
            Shape::Instance(_) | Shape::Coroutine(_) => None,
        })
    }

    /// The classes that `isinstance` or `except` is given.
    pub(super) fn classes(
        &mut self,
        module: Module<'db>,
        expr: &Expr,
        shape: fn(Class<'db>) -> Shape<'db>,
    ) -> Shapes<'db> {
        match expr {
            Expr::Tuple(all) => self.each(all, |this, it| this.classes(module, it, shape)),
            Expr::BinOp(it) => self.each([&it.left, &it.right], |this, it| {
                this.classes(module, it, shape)
            }),
            _ => {
                let given = self.declared(module, expr)?;
                self.each(given, |_, it| match it {
                    Shape::Class(class) if !class.is("builtins.type") => Some(vec![shape(class)]),
                    Shape::Untyped | Shape::None => Some(vec![it]),
                    _ => None,
                })
            }
        }
    }
}

fn is_type_guard(function: Function<'_>) -> bool {
    let syntax = function.syntax();
    let heads = syntax
        .returns
        .iter()
        .flat_map(|it| function.module().heads(it));
    heads
        .into_iter()
        .any(|it| it.is("typing.TypeIs") || it.is("typing.TypeGuard"))
}
