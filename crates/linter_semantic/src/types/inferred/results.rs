//! What a function without a return annotation gives.

use linter_index::Limit;
use linter_index::syntax::{each_statement, is_filler};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Stmt};

use super::state::Inference;
use crate::types::function::Function;
use crate::types::tree::{Kind, Type};

/// A method with more is an interface, whose implementations will differ.
static OVERRIDES: Limit = Limit {
    most: 12,
    of: "overrides of a method whose results are inferred",
};

impl Inference {
    /// What a call of `function`, or of a method that overrides it, gives.
    pub(super) fn result_of<'db>(&self, function: Function<'db>) -> Option<Type<'db>> {
        let own = self.own_result(function)?;
        let Some(class) = function.class().filter(|_| self.mode.searches()) else {
            return Some(own);
        };
        let overrides = function.overriders();
        let module = function.module();
        // `job.run = other` puts another function in its place.
        if !OVERRIDES.allows(overrides.len(), module.path())
            || !class.stores(function.name()).is_empty()
        {
            return None;
        }
        let others = overrides
            .into_iter()
            .map(|method| match method.declared_return_type() {
                Some(declared) => method.called(declared),
                None => self.own_result(method),
            });
        Type::join(module, others.chain([Some(own)]))
    }

    fn own_result<'db>(&self, function: Function<'db>) -> Option<Type<'db>> {
        let (module, syntax) = (function.module(), function.syntax());
        // A body that does nothing is there to be replaced.
        let is_placeholder = syntax.body.iter().all(|statement| {
            let value = statement
                .as_return_stmt()
                .and_then(|it| it.value.as_deref());
            is_filler(statement) && value.is_none_or(Expr::is_none_literal_expr)
        });
        if is_placeholder || function.opaque_decorators() > usize::from(function.is_property()) {
            return None;
        }
        if function.is_generator() {
            return self.generator(function, &syntax.body);
        }
        let mut returns = Vec::new();
        each_statement(&syntax.body, |it| returns.extend(it.as_return_stmt()));
        let none = Type::new(module, Kind::None);
        let is_recursive = |value: &Expr| {
            let callee = value
                .as_call_expr()
                .map(|it| module.checked_type_of(&*it.func));
            callee.is_some_and(|it| it.as_function() == Some(function))
        };
        let mut results = Vec::new();
        for statement in returns {
            self.restart();
            match statement.value.as_deref() {
                None => results.push(none.clone()),
                Some(value) if is_recursive(value) => {}
                Some(value) => results.push(self.known(module, value)?),
            }
        }
        if module.paths().exits(&syntax.body).falls_through {
            results.push(none);
        }
        function.called(Type::join(module, results.into_iter().map(Some))?)
    }

    fn generator<'db>(&self, function: Function<'db>, body: &[Stmt]) -> Option<Type<'db>> {
        let (module, mut yields) = (function.module(), Yields::default());
        yields.visit_body(body);
        let items = yields.0.into_iter().map(|expr| match expr {
            Expr::Yield(it) => match &it.value {
                Some(value) => self.known(module, value),
                None => Some(Type::new(module, Kind::None)),
            },
            _ => self
                .known(module, &expr.as_yield_from_expr()?.value)?
                .item_type(),
        });
        let unknown = Type::unknown(module);
        let item = Type::join(module, items).unwrap_or_else(|| unknown.clone());
        if function.is_async() {
            Type::generic(module, "types.AsyncGeneratorType", vec![item, unknown])
        } else {
            Type::generic(
                module,
                "types.GeneratorType",
                vec![item, unknown.clone(), unknown],
            )
        }
    }
}

/// The `yield`s of a body, without those of the functions in it.
#[derive(Default)]
struct Yields<'a>(Vec<&'a Expr>);

impl<'a> Visitor<'a> for Yields<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        if !statement.is_function_def_stmt() {
            visitor::walk_stmt(self, statement);
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        if expr.is_yield_expr() || expr.is_yield_from_expr() {
            self.0.push(expr);
        }
        if !expr.is_lambda_expr() {
            visitor::walk_expr(self, expr);
        }
    }
}
