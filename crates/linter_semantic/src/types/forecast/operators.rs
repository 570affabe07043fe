//! What operators, and the other syntax that calls a special method, give.

use ruff_python_ast::{self as ast, CmpOp, Expr, Operator};

use super::declarations::{instance, result, returns_self, untyped};
use super::reader::Reader;
use super::{Shape, Shapes};
use crate::Module;

impl<'db> Reader<'db> {
    pub(super) fn comparison(
        &mut self,
        module: Module<'db>,
        chain: &ast::ExprCompare,
    ) -> Shapes<'db> {
        let is_plain =
            |it: &CmpOp| matches!(it, CmpOp::Is | CmpOp::IsNot | CmpOp::In | CmpOp::NotIn);
        let truth = instance(module, "builtins.bool");
        if chain.ops.iter().all(is_plain) {
            return truth;
        }
        let methods: &[&str] = match *chain.ops {
            [CmpOp::Eq | CmpOp::NotEq] => &["__eq__", "__ne__"],
            _ => &["__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__"],
        };
        let operands = std::iter::once(&*chain.left).chain(&chain.comparators);
        let shapes = self.each(operands, |this, it| this.value(module, it))?;
        self.each(shapes, |this, shape| match shape {
            Shape::Instance(class) if !class.module().is_standard_library() => {
                let defined = methods.iter().filter(|it| class.member(it).is_some());
                this.each(defined, |this, method| this.special(shape, method))
            }
            _ => truth.clone(),
        })
    }

    pub(super) fn operation(
        &mut self,
        module: Module<'db>,
        left: &Expr,
        operator: Operator,
        right: &Expr,
    ) -> Shapes<'db> {
        let lefts = self.value(module, left)?;
        self.each(lefts, |this, left| match left {
            Shape::Untyped => untyped(),
            Shape::None => Some(Vec::new()),
            Shape::Instance(it) if it.is("builtins.str") && operator.is_mod() => Some(vec![left]),
            Shape::Instance(class) => {
                let rights = this.value(module, right)?;
                this.each(rights, |this, right| match right {
                    Shape::Untyped if left.is_scalar() => untyped(),
                    Shape::None => Some(Vec::new()),
                    Shape::Instance(other) if other != class => {
                        let reflected = (other.member(operator.reflected_dunder()))
                            .map_or(Some(Vec::new()), |_| {
                                this.special(right, operator.reflected_dunder())
                            })?;
                        Some([this.special(left, operator.dunder())?, reflected].concat())
                    }
                    _ => this.special(left, operator.dunder()),
                })
            }
            _ => None,
        })
    }

    /// The target of `+=` or its like, afterwards.
    pub(super) fn updated(
        &mut self,
        module: Module<'db>,
        update: &ast::StmtAugAssign,
    ) -> Shapes<'db> {
        let before = self.value(module, &update.target)?;
        let method = update.op.in_place_dunder();
        let is_in_place =
            |it: &Shape<'_>| matches!(it, Shape::Instance(it) if it.member(method).is_some());
        if !before.is_empty() && before.iter().all(is_in_place) {
            return self.each(before, |this, it| this.special(it, method));
        }
        self.operation(module, &update.target, update.op, &update.value)
    }

    /// What the special `method` of `owner` gives.
    pub(super) fn special(&mut self, owner: Shape<'db>, method: &str) -> Shapes<'db> {
        let class = match owner {
            Shape::Untyped => return untyped(),
            Shape::None => return Some(Vec::new()),
            Shape::Instance(class) => class,
            _ => return None,
        };
        let callees = self.member(class.member(method)?)?;
        self.each(callees, |_, callee| {
            result(callee).or_else(|| returns_self(callee).then(|| vec![owner]))
        })
    }

    /// What the special `method` gives, of all that `owner` may be.
    pub(super) fn special_of(
        &mut self,
        module: Module<'db>,
        owner: &Expr,
        method: &str,
    ) -> Shapes<'db> {
        let owners = self.value(module, owner)?;
        self.each(owners, |this, it| this.special(it, method))
    }
}
