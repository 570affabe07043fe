//! Asking ty.

use std::cell::Cell;

use itertools::Itertools;
use ruff_python_ast::{self as ast, Expr, ExprRef};
use ruff_text_size::Ranged;
use ty_python_core::definition::{DefinitionKind, ParameterDefinitionNodeKind};
use ty_python_core::place::PlaceExpr;
use ty_python_core::place::ScopedPlaceId;
use ty_python_semantic::types::Type as Inferred;

use ty_python_semantic::{HasType, SemanticModel};

use super::inferred::Inference;
use super::tree::Type;
use crate::mode::{Basis, Mode};
use crate::module::Module;
use crate::names::long_chains::TESTS_IN_A_ROW;
use crate::names::{Binding, Scope};

thread_local! {
    static REQUESTS: Cell<u64> = const { Cell::new(0) };
}

/// How often this thread has asked ty for the type of an expression, other than in the bundled
/// stubs, which are inferred once for all. Tests hold rules to a count, which guards speed without
/// a clock.
#[doc(hidden)]
pub fn inference_requests() -> u64 {
    REQUESTS.get()
}

/// Does `work`, which no rule asked for, outside [`inference_requests`].
#[doc(hidden)]
pub fn uncounted<R>(work: impl FnOnce() -> R) -> R {
    let before = REQUESTS.get();
    let result = work();
    REQUESTS.set(before);
    result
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
    /// In the module that a rule checks, a value without an annotation has the type that the project
    /// shows it to have, which [is marked](Type::is_inferred). A finding is kept only if it still
    /// stands when the types that the project contradicts count as unknown.
    ///
    /// In another module, the first question in a scope infers all of that scope.
    pub fn type_of<'ast>(self, expr: impl Into<ExprRef<'ast>>) -> Type<'db> {
        let (expr, mode) = (expr.into(), self.mode());
        let checked = self.checked_type_of(expr);
        if mode.basis == Basis::Checker || (!mode.searches() && !checked.may_be_improved()) {
            return checked;
        }
        let module = self.in_mode(Mode::default());
        // All rules share one inference, whether they heed callers or not.
        let inference = Inference::new(mode.with_basis(Basis::Callers), 0);
        uncounted(|| inference.conclude(module, expr, checked, mode.basis))
    }

    /// What ty alone says of `expr`.
    pub(crate) fn checked_type_of<'ast>(self, expr: impl Into<ExprRef<'ast>>) -> Type<'db> {
        let expr = expr.into();
        let found = match self.scope_of(expr) {
            Some(scope) if scope.has_long_chain() => scope.declared_type(expr).or_else(|| {
                TESTS_IN_A_ROW.give_up(self.path());
                None
            }),
            Some(scope) if !scope.is_untyped(expr) => {
                self.infer(expr).map(|inferred| scope.convert(inferred))
            }
            _ => None,
        };
        found.unwrap_or_else(|| Type::unknown(self))
    }

    pub(crate) fn infer(self, expr: ExprRef<'_>) -> Option<Inferred<'db>> {
        REQUESTS.set(REQUESTS.get() + u64::from(!self.is_standard_library()));
        expr.inferred_type(&self.model())
    }
}

impl<'db> Scope<'db> {
    /// Whether `expr` only digs into a parameter that has no annotation and is never narrowed, so
    /// that inference could tell nothing.
    fn is_untyped(self, expr: ExprRef<'_>) -> bool {
        let inner: &Expr = match expr {
            ExprRef::Name(name) => {
                return self.is_untyped_parameter(name) && !self.is_narrowed(expr);
            }
            ExprRef::Attribute(attribute) => &attribute.value,
            ExprRef::Subscript(subscript) => &subscript.value,
            ExprRef::Call(call) => &call.func,
            ExprRef::Await(awaited) => &awaited.value,
            _ => return false,
        };
        self.is_untyped(inner.into()) && !self.assigns(expr) && !self.is_narrowed(expr)
    }

    fn is_untyped_parameter(self, name: &ast::ExprName) -> bool {
        let index = self.module.index();
        let places = index.place_table(self.id);
        let id = places.symbol_id(&name.id).filter(|&id| {
            let symbol = places.symbol(id);
            symbol.is_bound() && !symbol.is_declared() && !symbol.is_reassigned()
        });
        let Some(id) = id.filter(|_| name.id != "self") else {
            return false;
        };
        let bindings = index.use_def_map(self.id).reachable_symbol_bindings(id);
        let definitions = bindings.filter_map(|live| live.binding.definition());
        let Ok(binding) = definitions.exactly_one().map(|only| self.binding(only)) else {
            return false;
        };
        let is_first = id.as_usize() == 0;
        matches!(
            binding.details(),
            DefinitionKind::Parameter(ParameterDefinitionNodeKind::Parameter(_))
        ) && !(is_first && binding.is_receiver())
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
        let annotation = self.annotation()?;
        Some((self.own_type()).unwrap_or_else(|| self.module.checked_type_of(&*annotation)))
    }

    /// The type of a parameter, `def` or `class`, which ty infers without the scope around it.
    pub(super) fn own_type(self) -> Option<Type<'db>> {
        let (model, tree) = (self.module.model(), self.module.tree());
        let inferred = match self.details() {
            DefinitionKind::Parameter(ParameterDefinitionNodeKind::Parameter(parameter)) => {
                parameter.node(&tree).inferred_type(&model)
            }
            DefinitionKind::Function(function) => function.node(&tree).inferred_type(&model),
            DefinitionKind::Class(class) => class.node(&tree).inferred_type(&model),
            _ => None,
        };
        Some(self.scope().convert(inferred?))
    }
}
