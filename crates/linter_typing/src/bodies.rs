//! What the body of a function does: its results, and whether it does anything at all.

use linter_plugin::ast::helpers::{is_docstring_stmt, map_callable};
use linter_plugin::ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal, walk_body};
use linter_plugin::prelude::*;

/// The nodes that `body` itself runs, in source order: none of nested definitions and lambdas.
pub(crate) fn own_nodes(body: &[Stmt]) -> Vec<AnyNodeRef<'_>> {
    struct Collector<'ast>(Vec<AnyNodeRef<'ast>>);

    impl<'ast> SourceOrderVisitor<'ast> for Collector<'ast> {
        fn enter_node(&mut self, node: AnyNodeRef<'ast>) -> TraversalSignal {
            self.0.push(node);
            if node.is_stmt_function_def() || node.is_stmt_class_def() || node.is_expr_lambda() {
                TraversalSignal::Skip
            } else {
                TraversalSignal::Traverse
            }
        }
    }

    let mut collector = Collector(Vec::new());
    walk_body(&mut collector, body);
    collector.0
}

/// The `return` statements of a function with this body.
pub(crate) fn returns(body: &[Stmt]) -> Vec<&ast::StmtReturn> {
    (own_nodes(body)
        .into_iter()
        .filter_map(AnyNodeRef::stmt_return))
    .collect()
}

/// Whether `body` assigns or deletes `name`.
pub(crate) fn rebinds(body: &[Stmt], name: &str) -> bool {
    let mut names = own_nodes(body)
        .into_iter()
        .filter_map(AnyNodeRef::expr_name);
    names.any(|it| it.id == name && !it.ctx.is_load())
}

/// `body` without its docstring.
pub(crate) fn statements(body: &[Stmt]) -> &[Stmt] {
    match body {
        [first, rest @ ..] if is_docstring_stmt(first) => rest,
        _ => body,
    }
}

/// Whether `body` holds nothing but a docstring, `pass` and `...`.
pub(crate) fn is_empty(body: &[Stmt]) -> bool {
    statements(body).iter().all(|statement| match statement {
        Stmt::Expr(it) => it.value.is_ellipsis_literal_expr(),
        _ => statement.is_pass_stmt(),
    })
}

/// The `raise` that is all that `body` does, apart from preparing a message.
pub(crate) fn only_raise(body: &[Stmt]) -> Option<&ast::StmtRaise> {
    let (last, before) = statements(body).split_last()?;
    let prepares = |statement: &Stmt| {
        (statement.as_assign_stmt()).is_some_and(|it| it.targets.iter().all(Expr::is_name_expr))
    };
    last.as_raise_stmt().filter(|_| before.iter().all(prepares))
}

/// Whether `raise` raises `NotImplementedError`, which leaves the work to a subclass.
pub(crate) fn is_unimplemented(module: Module<'_>, raise: &ast::StmtRaise) -> bool {
    (raise.exc.as_deref())
        .is_some_and(|it| module.refers_to(map_callable(it), "builtins.NotImplementedError"))
}

/// Whether the return annotation is `Never`, however it is spelled.
pub(crate) fn declares_never(function: Function<'_>) -> bool {
    function.signature_passes(|function| {
        let syntax = function.syntax();
        let heads = (syntax.returns.as_deref()).map(|it| function.module().heads(it));
        heads.is_some_and(|all| !all.is_empty() && all.iter().all(|it| it.is_never()))
    })
}
