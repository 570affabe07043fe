//! A value that is operated on: its type, and how it was made.

use linter_plugin::facts::syntax::{last_name, returned_values};
use linter_plugin::prelude::*;

use super::classes::{is_installed, is_sealed};

/// How many assignments are followed back to what made a value.
const MAX_HOPS: usize = 4;

pub(super) struct Operand<'ast, 'db> {
    pub(super) expr: &'ast Expr,
    pub(super) of: Type<'db>,
}

impl<'ast, 'db> Operand<'ast, 'db> {
    /// Gives nothing where the type is unknown, or is just `None`, which is mostly a placeholder.
    pub(super) fn new(context: &Context<'db>, expr: &'ast Expr) -> Option<Self> {
        let of = context.type_of(expr);
        if of.is_unknown() || of.is_never() || of.is_none() {
            return None;
        }
        Some(Self { expr, of })
    }

    /// Like [`Self::new`], where it matters that a `float` is no `int`. The stubs declare the result
    /// of `a / b` as `float`, which stands for both.
    pub(super) fn exact(context: &Context<'db>, expr: &'ast Expr) -> Option<Self> {
        let mut operand = Self::new(context, expr)?;
        let is_float = |member: &&Type<'_>| member.is_instance_of("builtins.float");
        if operand.of.members().len() == 2
            && operand.of.members().iter().any(|member| is_float(&member))
            && is_fraction(context.module(), expr, 0)
        {
            operand.of = operand.of.filter(is_float);
        }
        Some(operand)
    }

    /// `size / 2`, which is no integer whatever `size` is. It counts as a `float`.
    pub(super) fn quotient(context: &Context<'db>, expr: &'ast Expr) -> Option<Self> {
        let module = context.module();
        let float =
            is_fraction(module, expr, 0).then(|| module.class_named("builtins.float"))??;
        Some(Self {
            expr,
            of: float.instance(),
        })
    }

    /// Whether it comes from a literal, a constructor or a standard function, so that its class is
    /// no subclass from the project.
    pub(super) fn is_made_exactly(&self, module: Module<'db>) -> bool {
        all_origins(module, self.expr, 0, &|module, origin| match origin {
            Expr::Call(call) => {
                let callee = module.type_of(&*call.func);
                let is_standard = (callee.as_function())
                    .is_some_and(|function| function.module().is_standard_library());
                let is_builtin = (self.of.class()).is_some_and(is_sealed);
                let made = callee.as_class_object();
                made.is_some_and(|made| !self.hides(made)) || (is_standard && is_builtin)
            }
            Expr::Name(_) | Expr::Attribute(_) | Expr::Subscript(_) | Expr::Await(_) => false,
            Expr::If(_) | Expr::BoolOp(_) => false,
            _ => true,
        })
    }

    /// Whether its type shows only a base of `class`: ty shortens `Child | Base` to `Base`.
    fn hides(&self, class: Class<'db>) -> bool {
        let shown = || self.of.members().iter().filter_map(Type::class);
        shown().all(|it| it != class) && shown().any(|it| class.is_subclass_of(it))
    }

    /// Whether a call gave it, rather than a caller or an attribute.
    pub(super) fn is_call_result(&self, module: Module<'db>) -> bool {
        all_origins(module, self.expr, 0, &|_, origin| match origin {
            Expr::Await(awaited) => awaited.value.is_call_expr(),
            _ => origin.is_call_expr(),
        })
    }

    /// Whether a function of an installed package may have returned it.
    pub(super) fn is_from_library(&self, module: Module<'db>) -> bool {
        !all_origins(module, self.expr, 0, &|module, origin| {
            let callee =
                (origin.as_call_expr()).and_then(|call| module.type_of(&*call.func).as_function());
            !callee.is_some_and(|callee| is_installed(callee.module()))
        })
    }

    /// Whether its type is only what a `cast` claims, here or in the function that returned it.
    pub(super) fn is_cast(&self, module: Module<'db>) -> bool {
        let is_cast = |expr: &Expr| {
            (expr.as_call_expr()).is_some_and(|call| last_name(&call.func) == Some("cast"))
        };
        !all_origins(module, self.expr, 0, &|module, origin| {
            let callee = (origin.as_call_expr())
                .and_then(|call| module.type_of(&*call.func).as_function())
                .filter(|callee| callee.module().is_first_party());
            !is_cast(origin)
                && !callee
                    .is_some_and(|it| returned_values(&it.syntax().body).into_iter().any(is_cast))
        })
    }

    /// "`path` is `Path`"
    pub(super) fn describe(&self, context: &Context<'_>) -> String {
        let quoted = context.quote(self.expr);
        match self.of.kind() {
            Kind::Function { .. } => format!("`{quoted}` is a function"),
            Kind::Module(_) => format!("`{quoted}` is a module"),
            Kind::Variable { bound, .. } => format!("`{quoted}` is `{bound}`"),
            Kind::ClassObject { .. } => format!("`{quoted}` is a class"),
            _ => format!("`{quoted}` is `{}`", self.of.widened()),
        }
    }
}

/// Whether `test` holds for each expression that can have given `expr` its value.
fn all_origins<'db>(
    module: Module<'db>,
    expr: &Expr,
    hops: usize,
    test: &dyn Fn(Module<'db>, &Expr) -> bool,
) -> bool {
    let bindings = match expr {
        Expr::Name(name) if hops < MAX_HOPS => module.bindings(name),
        _ => Vec::new(),
    };
    if bindings.is_empty() {
        return test(module, expr);
    }
    bindings.iter().all(|binding| match binding.value() {
        Some(value) => all_origins(module, &value, hops + 1, test),
        None => test(module, expr),
    })
}

/// Whether `expr` comes from a true division, a `float` literal or a standard function's `float`.
fn is_fraction(module: Module<'_>, expr: &Expr, hops: usize) -> bool {
    let is_part = |part: &Expr| is_fraction(module, part, hops + 1);
    let is_number = |part: &Expr| {
        (module.type_of(part))
            .all(|it| it.is_instance_of("builtins.int") || it.is_instance_of("builtins.float"))
    };
    match expr {
        _ if hops > MAX_HOPS => false,
        Expr::NumberLiteral(number) => number.value.is_float(),
        Expr::Name(name) => {
            let bindings = module.bindings(name);
            !bindings.is_empty()
                && (bindings.iter()).all(|it| it.value().is_some_and(|value| is_part(&value)))
        }
        Expr::BinOp(operation) => match operation.op {
            ast::Operator::Div => is_number(&operation.left) || is_number(&operation.right),
            ast::Operator::Add | ast::Operator::Sub | ast::Operator::Mult => {
                (is_part(&operation.left) && is_number(&operation.right))
                    || (is_part(&operation.right) && is_number(&operation.left))
            }
            _ => false,
        },
        Expr::Call(call) => match last_name(&call.func) {
            Some("min" | "max") => {
                module.refers_to_any(&call.func, &["builtins.min", "builtins.max"])
                    && (call.arguments.args.iter()).any(|it| it.is_bin_op_expr() && is_part(it))
            }
            Some("float" | "sqrt" | "log" | "log2" | "log10" | "time" | "total_seconds") => {
                let definitions = module.definitions(&call.func);
                (definitions.first()).is_some_and(|it| it.module().is_standard_library())
                    && is_number(expr)
            }
            _ => false,
        },
        _ => false,
    }
}
