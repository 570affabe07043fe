//! The expressions that a variable, an attribute or a call gets its value from.

use linter_plugin::facts::syntax::returned_values;
use linter_plugin::prelude::*;

/// How many assignments and calls a value is followed through. They can form a circle.
const MAX_HOPS: usize = 4;

/// An expression of some module, on the way back to where a value is made.
#[derive(Clone, Copy)]
pub(crate) struct Source<'ast, 'db> {
    pub(crate) module: Module<'db>,
    pub(crate) expr: &'ast Expr,
    hops: usize,
}

impl<'ast, 'db> Source<'ast, 'db> {
    pub(crate) fn new(module: Module<'db>, expr: &'ast Expr) -> Self {
        Self {
            module,
            expr,
            hops: 0,
        }
    }

    /// Another expression of the same module, such as an operand of this one.
    pub(crate) fn at<'other>(self, expr: &'other Expr) -> Source<'other, 'db> {
        Source {
            module: self.module,
            expr,
            hops: self.hops,
        }
    }

    /// What `judge` says of every expression that this one is assigned from or returns, if they
    /// agree. A `None` that only holds the place of a later value does not count.
    pub(crate) fn follow<T: PartialEq>(
        self,
        judge: impl Fn(Source<'_, 'db>) -> Option<T>,
    ) -> Option<T> {
        let hops = Some(self.hops + 1).filter(|hops| *hops <= MAX_HOPS)?;
        let mut verdicts = Vec::new();
        let mut ask = |module: Module<'db>, expr: &Expr| {
            if !expr.is_none_literal_expr() {
                verdicts.push(judge(Source { module, expr, hops })?);
            }
            Some(())
        };
        match self.expr {
            Expr::Name(_) | Expr::Attribute(_) => {
                for binding in self.assignments()? {
                    ask(binding.module(), &*binding.value()?)?;
                }
            }
            Expr::Call(call) => {
                let function = self.module.type_of(&*call.func).as_function()?;
                let is_followed = function.module().is_first_party()
                    && function.is_plain()
                    && !function.is_async()
                    && !function.is_generator();
                let syntax = is_followed.then(|| function.syntax())?;
                for value in returned_values(&syntax.body) {
                    ask(function.module(), value)?;
                }
            }
            Expr::If(choice) => {
                ask(self.module, &choice.body)?;
                ask(self.module, &choice.orelse)?;
            }
            Expr::Named(named) => ask(self.module, &named.value)?,
            _ => return None,
        }
        let last = verdicts.pop()?;
        verdicts
            .iter()
            .all(|verdict| *verdict == last)
            .then_some(last)
    }

    /// Whether every expression that [`follow`](Self::follow) finds passes `test`.
    pub(crate) fn comes_from(self, test: impl Fn(Source<'_, 'db>) -> bool) -> bool {
        self.follow(|source| test(source).then_some(())).is_some()
    }

    fn assignments(self) -> Option<Vec<Binding<'db>>> {
        let bindings = self.module.definitions_by_name(self.expr)?;
        // A field's default is not its only value, and the bodies of other modules change unnoticed.
        let is_whole_story = |binding: &Binding<'_>| {
            let scope = binding.scope().kind();
            let is_field = scope.is_class() && binding.annotation().is_some();
            !is_field && (scope.is_module() || binding.module().file() == self.module.file())
        };
        bindings.iter().all(is_whole_story).then_some(bindings)
    }
}

/// Whether `expr` names a global or an attribute of a class, as constants and sentinels are.
pub(crate) fn is_constant(module: Module<'_>, expr: &Expr) -> bool {
    let is_shared = |binding: &Binding<'_>| {
        let scope = binding.scope().kind();
        let is_spelled_so = !binding.name().contains(char::is_lowercase);
        binding.kind() != BindingKind::Other
            && (scope.is_module()
                || (scope.is_class() && (is_spelled_so || binding.annotation().is_none())))
    };
    matches!(expr, Expr::Name(_) | Expr::Attribute(_))
        && module.definitions(expr).iter().any(is_shared)
}
