//! Walks over a part of a tree.

use ruff_python_ast::visitor::source_order::{SourceOrderVisitor, walk_expr, walk_stmt};
use ruff_python_ast::{Expr, Stmt};

/// Every statement and expression that it has visited, outer ones first.
#[derive(Default)]
pub(super) struct Nodes<'a> {
    pub(super) statements: Vec<&'a Stmt>,
    pub(super) expressions: Vec<&'a Expr>,
}

impl<'a> SourceOrderVisitor<'a> for Nodes<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        self.statements.push(statement);
        walk_stmt(self, statement);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        self.expressions.push(expr);
        walk_expr(self, expr);
    }
}

/// Calls `each` with the outermost expressions of `statement` itself, not those of its blocks.
pub(super) fn each_outer_expression<'a>(statement: &'a Stmt, each: impl FnMut(&'a Expr)) {
    struct Outer<F>(F);

    impl<'a, F: FnMut(&'a Expr)> SourceOrderVisitor<'a> for Outer<F> {
        fn visit_stmt(&mut self, _: &'a Stmt) {}

        fn visit_expr(&mut self, expr: &'a Expr) {
            (self.0)(expr);
        }
    }

    walk_stmt(&mut Outer(each), statement);
}
