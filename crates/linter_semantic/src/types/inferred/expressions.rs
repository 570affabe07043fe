//! The type of an expression, from those of its parts.

use linter_index::syntax::annotated;
use ruff_python_ast::{self as ast, Expr, ExprRef, Operator};
use ruff_text_size::Ranged;
use rustc_hash::FxHashSet;
use ty_python_semantic::types::Type as Inferred;

use super::state::{Inference, note};
use crate::mode::{Basis, Purpose};
use crate::module::Module;
use crate::types::tree::{Kind, Literal, Type};

impl Inference {
    /// What a rule or guard is told of `expr`, whose type is `checked` to ty.
    pub(in crate::types) fn conclude<'db>(
        &self,
        module: Module<'db>,
        expr: ExprRef<'_>,
        checked: Type<'db>,
        wanted: Basis,
    ) -> Type<'db> {
        let found = self.refine(module, expr, checked.clone());
        if !found.is_inferred() {
            return found;
        }
        let is_annotation =
            || annotated(&module.paths().ancestors(expr.range()), expr.range()).is_some();
        if matches!(found.kind(), Kind::ClassObject { .. }) && is_annotation() {
            return checked;
        }
        let witnesses = self.witnesses.take();
        if let Some(first) = witnesses.first() {
            let is_for_report = self.mode.purpose != Purpose::Guarding;
            if wanted != Basis::Callers
                || (is_for_report && module.hangs_on_other_parameters(expr, &witnesses))
            {
                return checked;
            }
            note(first.clone());
        }
        // A program does not mean to rely on the very value that it passes today.
        found.widened().marked_inferred()
    }

    pub(super) fn of<'ast, 'db>(
        &self,
        module: Module<'db>,
        expr: impl Into<ExprRef<'ast>>,
    ) -> Type<'db> {
        let expr = expr.into();
        self.refine(module, expr, module.checked_type_of(expr))
    }

    /// The type of `expr`, if it is known.
    pub(super) fn known<'db>(&self, module: Module<'db>, expr: &Expr) -> Option<Type<'db>> {
        self.of(module, expr).known()
    }

    fn refine<'db>(&self, module: Module<'db>, expr: ExprRef<'_>, checked: Type<'db>) -> Type<'db> {
        let checked = match self.mode.purpose {
            Purpose::Reporting => match self.without_doubt(module, expr, &checked) {
                Some(rest) => return rest,
                None => checked,
            },
            Purpose::Screening | Purpose::Guarding => checked,
        };
        if !checked.may_be_improved() {
            return checked;
        }
        let witnesses = self.witnesses.borrow().len();
        // Where ty knows the class, only its arguments are wanted.
        let classes = |of: &Type<'db>| {
            of.members()
                .iter()
                .map(Type::class)
                .collect::<FxHashSet<_>>()
        };
        let adds = |it: &Type<'db>| {
            checked.has_gap() || (*it != checked && classes(it) == classes(&checked))
        };
        let derive = || self.derive(module, expr, &checked)?.known().filter(adds);
        self.unless_dead_end(module, expr.range(), derive)
            .map_or_else(
                || {
                    self.witnesses.borrow_mut().truncate(witnesses);
                    checked
                },
                Type::marked_inferred,
            )
    }

    fn derive<'db>(
        &self,
        module: Module<'db>,
        expr: ExprRef<'_>,
        checked: &Type<'db>,
    ) -> Option<Type<'db>> {
        if !self.may_step(module) || module.scope_of(expr)?.has_long_chain() {
            return None;
        }
        let narrowed = |found| self.narrowed(module, expr, checked, found);
        match expr {
            ExprRef::Name(name) if name.ctx.is_load() => {
                narrowed(self.variable(module, name, checked)?)
            }
            ExprRef::Attribute(attribute) if attribute.ctx.is_load() => {
                narrowed(self.attribute(module, attribute, checked)?)
            }
            ExprRef::Subscript(subscript) if subscript.ctx.is_load() => {
                narrowed(self.item(module, subscript)?)
            }
            ExprRef::Call(call) => self.call(module, call),
            ExprRef::Await(awaited) => {
                (self.inferred(module, &awaited.value)?).argument_as("typing.Awaitable", 0)
            }
            ExprRef::Named(named) => self.known(module, &named.value),
            ExprRef::If(choice) => {
                let arms = [&choice.body, &choice.orelse].into_iter();
                Type::join(module, arms.map(|arm| self.known(module, arm)))
            }
            ExprRef::BoolOp(operation) => self.either(module, operation),
            ExprRef::BinOp(operation) => self.arithmetic(module, operation),
            ExprRef::ListComp(list) => {
                let item = self.known(module, &list.elt)?.widened();
                Type::generic(module, "builtins.list", vec![item])
            }
            ExprRef::Tuple(tuple) if !tuple.iter().any(Expr::is_starred_expr) => {
                let items = tuple.iter().map(|item| self.of(module, item)).collect();
                let variable = false;
                Some(Type::new(module, Kind::Tuple { items, variable }))
            }
            _ => None,
        }
    }

    /// The type of `expr`, if we know more of it than ty. Of anything else, ty has drawn the
    /// consequences already.
    pub(super) fn inferred<'db>(&self, module: Module<'db>, expr: &Expr) -> Option<Type<'db>> {
        self.known(module, expr).filter(Type::is_inferred)
    }

    fn item<'db>(&self, module: Module<'db>, subscript: &ast::ExprSubscript) -> Option<Type<'db>> {
        let owner = self.inferred(module, &subscript.value)?.without_none();
        // `row["a"] = 1` narrows `row["a"]`.
        if module.scope_of(subscript)?.assigns(subscript.into()) {
            return None;
        }
        let index = module.checked_type_of(&*subscript.slice);
        let each = owner.members().iter().map(|owner| {
            if !owner.has_standard_member("__getitem__") {
                return None;
            }
            match (subscript.slice.is_slice_expr(), owner.tuple_items()) {
                (true, Some(_)) => None,
                (true, None) => (owner.is_instance_of("typing.Sequence")).then(|| owner.widened()),
                (false, Some(items)) => match *index.as_literal()? {
                    Literal::Int(at) => {
                        let at = if at < 0 {
                            at + i64::try_from(items.len()).ok()?
                        } else {
                            at
                        };
                        items.get(usize::try_from(at).ok()?).cloned()
                    }
                    _ => None,
                },
                // An index of unknown type may be a slice.
                (false, None) => owner.argument_as("typing.Mapping", 1).or_else(|| {
                    let is_number = index.is_instance_of("builtins.int");
                    owner
                        .argument_as("typing.Sequence", 0)
                        .filter(|_| is_number)
                }),
            }
        });
        Type::join(module, each)
    }

    fn either<'db>(&self, module: Module<'db>, operation: &ast::ExprBoolOp) -> Option<Type<'db>> {
        let (last, earlier) = operation.values.split_last()?;
        let earlier = earlier.iter().map(|value| {
            let found = self.known(module, value)?;
            // `a or b` gives `a` only where that is true.
            Some(found.filter(|it| !(operation.op.is_or() && it.is_always_false())))
        });
        Type::join(module, earlier.chain([self.known(module, last)]))
    }

    fn arithmetic<'db>(
        &self,
        module: Module<'db>,
        operation: &ast::ExprBinOp,
    ) -> Option<Type<'db>> {
        let left = self
            .known(module, &operation.left)?
            .without_none()
            .widened();
        let is_text = left.is_instance_of("builtins.str") || left.is_instance_of("builtins.bytes");
        if is_text && operation.op == Operator::Mod {
            return Some(left);
        }
        let right = self
            .known(module, &operation.right)?
            .without_none()
            .widened();
        let is_number = |of: &Type<'db>| {
            of.all(|it| it.is_instance_of("builtins.int") || it.is_instance_of("builtins.float"))
        };
        let method = operation.op.dunder();
        if is_number(&left) && is_number(&right) && operation.op != Operator::Pow {
            // `1 + 0.5` is the `float`'s to answer.
            let wider = if left.is_instance_of("builtins.int") {
                right
            } else {
                left
            };
            return wider.method_result(method).map(|found| found.as_made());
        }
        let fits = |member: &Type<'db>| {
            let operands = [Some(right.clone())];
            (member.has_standard_member(method))
                .then(|| member.declared_call(method, &operands, &[]))?
        };
        Type::join(module, left.members().iter().map(fits))
    }
}

impl<'db> Type<'db> {
    pub(super) fn is_always_false(&self) -> bool {
        match self.kind() {
            Kind::None | Kind::Literal(Literal::Bool(false) | Literal::Int(0)) => true,
            Kind::Literal(Literal::Str(text)) => text.is_empty(),
            Kind::Literal(Literal::Bytes(bytes)) => bytes.is_empty(),
            Kind::Tuple { items, variable } => items.is_empty() && !variable,
            _ => false,
        }
    }

    /// The annotation `float` admits an `int`, but arithmetic that is so annotated gives none.
    fn as_made(&self) -> Self {
        let is_float = |it: &Self| it.is_instance_of("builtins.float");
        match self.members().iter().find(|it| is_float(it)) {
            Some(float) => float.clone(),
            None => self.clone(),
        }
    }

    /// Whether it is unknown, or a standard container or coroutine of what is unknown.
    pub(in crate::types) fn may_be_improved(&self) -> bool {
        let is_open = |of: &Self| matches!(of.kind(), Kind::Unknown);
        match self.kind() {
            // An annotation that says `Any` is its author's last word.
            Kind::Unknown => {
                !matches!(self.inferred, Some(it @ Inferred::Dynamic(_)) if !it.is_unknown())
            }
            Kind::Union(members) => members.iter().any(Self::may_be_improved),
            Kind::Tuple { items, variable } => !variable && items.iter().any(is_open),
            Kind::Instance { class, arguments } => {
                arguments.last().is_some_and(is_open) && class.module().is_standard_library()
            }
            _ => false,
        }
    }
}
