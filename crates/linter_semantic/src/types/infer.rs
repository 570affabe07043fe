//! Asking ty.

use std::cell::Cell;

use ruff_python_ast::{self as ast, Expr, ExprRef};
use ruff_text_size::{Ranged, TextRange};
use ty_python_core::definition::{DefinitionKind, ParameterDefinitionNodeKind};
use ty_python_core::place::PlaceExpr;
use ty_python_core::place::ScopedPlaceId;
use ty_python_semantic::types::Type as Inferred;
use ty_python_semantic::types::ide_support::unreachable_ranges;
use ty_python_semantic::{HasType, SemanticModel};

use super::Type;
use super::convert::Converter;
use crate::Module;
use crate::names::{Binding, Scope};

thread_local! {
    static REQUESTS: Cell<u64> = const { Cell::new(0) };
}

/// How often this thread has asked ty for the type of an expression, other than in the bundled
/// stubs, which are inferred once for all. Tests hold rules to a count, which guards speed without
/// a clock.
pub fn inference_requests() -> u64 {
    REQUESTS.get()
}

impl<'db> Module<'db> {
    pub(crate) fn model(self) -> SemanticModel<'db> {
        SemanticModel::new(self.db(), self.program_file())
    }

    /// Whether this is one of the bundled stubs of the standard library.
    pub fn is_standard_library(self) -> bool {
        self.path().is_vendored_path()
    }

    /// The type of an expression of this module, narrowed as it is at that place. For an
    /// annotation, it is the type that the annotation means.
    ///
    /// The first question in a scope infers all of that scope, which costs about ten times what
    /// Ruff's rules do.
    pub fn type_of<'ast>(self, expr: impl Into<ExprRef<'ast>>) -> Type<'db> {
        let expr = expr.into();
        let scope = self.scope_of(expr).filter(|it| !it.is_untyped(expr));
        scope
            .and_then(|scope| Some(Converter::new(scope).convert(self.infer(expr)?)))
            .unwrap_or_else(|| Type::unknown(self))
    }

    pub(super) fn infer(self, expr: ExprRef<'_>) -> Option<Inferred<'db>> {
        REQUESTS.set(REQUESTS.get() + u64::from(!self.is_standard_library()));
        expr.inferred_type(&self.model())
    }

    /// Whether the code at `range` can run, on the target version and platform.
    ///
    /// This looks at every condition and call statement of the module, so ask last.
    pub fn is_reachable(self, range: TextRange) -> bool {
        let dead = unreachable_ranges(self.db(), self.program_file());
        let after = dead.partition_point(|it| it.range.start() <= range.start());
        let candidate = after.checked_sub(1).and_then(|at| dead.get(at));
        !candidate.is_some_and(|it| it.range.contains_range(range))
    }
}

impl<'db> Scope<'db> {
    /// Whether `expr` only digs into a parameter that has no annotation and is never narrowed, so
    /// that inference could tell nothing.
    fn is_untyped(self, mut expr: ExprRef<'_>) -> bool {
        loop {
            if self.is_narrowed(expr) {
                return false;
            }
            let inner: &Expr = match expr {
                ExprRef::Attribute(it) if !self.assigns(expr) => &it.value,
                ExprRef::Subscript(it) if !self.assigns(expr) => &it.value,
                ExprRef::Call(it) => &it.func,
                ExprRef::Await(it) => &it.value,
                ExprRef::Name(name) => return self.is_untyped_parameter(name),
                _ => return false,
            };
            expr = inner.into();
        }
    }

    fn is_untyped_parameter(self, name: &ast::ExprName) -> bool {
        let Some(binding) = self.module.only_binding(name) else {
            return false;
        };
        let DefinitionKind::Parameter(ParameterDefinitionNodeKind::Parameter(_)) =
            binding.details()
        else {
            return false;
        };
        binding.scope() == self && binding.annotation().is_none() && !binding.is_receiver()
    }

    pub(super) fn place(self, expr: ExprRef<'_>) -> Option<ScopedPlaceId> {
        let places = self.module.index().place_table(self.id);
        places.place_id(&PlaceExpr::try_from_expr(expr)?)
    }

    /// Whether this scope assigns to the name, attribute or item that `expr` reads.
    pub(super) fn assigns(self, expr: ExprRef<'_>) -> bool {
        let places = self.module.index().place_table(self.id);
        self.place(expr)
            .is_some_and(|it| places.place(it).is_bound())
    }

    /// Whether any condition in this scope could narrow `expr`.
    pub(super) fn is_narrowed(self, expr: ExprRef<'_>) -> bool {
        let flow = self.module.index().use_def_map(self.id);
        self.place(expr).is_some_and(|place| {
            flow.reachable_bindings(place).next().is_none_or(|it| {
                let targets = it.narrowing_constraint.predicate_narrowing_targets();
                targets.contains_place(place)
            })
        })
    }
}

impl<'db> Binding<'db> {
    /// Whether it is the first parameter of a method: `self` or `cls`.
    pub fn is_receiver(self) -> bool {
        let method = self.scope().owner().and_then(Binding::as_function);
        method.is_some_and(|method| {
            let syntax = method.syntax();
            let first = syntax.parameters.iter().next();
            method.class().is_some()
                && first.is_some_and(|it| !it.is_variadic() && it.name().range() == self.range())
                && !method.has_decorator("builtins.staticmethod")
        })
    }

    /// The type that its [annotation](Self::annotation) declares.
    pub fn declared_type(self) -> Option<Type<'db>> {
        Some(self.module.type_of(&*self.annotation()?))
    }
}
