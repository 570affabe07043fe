//! How much of a function's body shows outside it. ty infers no return types.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Stmt, StmtFunctionDef};

use crate::syntax::{is_filler, outermost_functions};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visibility {
    Private,
    /// Only that it yields.
    Generator,
    /// It sets attributes or globals, imports, or is a stub.
    Public,
}

#[derive(Default)]
pub(crate) struct Exposure<'a> {
    /// Whether any edit in it may show.
    pub(crate) is_whole: bool,
    pub(crate) yields: bool,
    /// What it imports is in the outline.
    imports: bool,
    /// Each `self.name = value`, with the value. The rest of the body shows only by the value's type.
    pub(crate) assignments: Vec<(&'a Stmt, Option<&'a Expr>)>,
}

impl<'a> Exposure<'a> {
    /// For each outermost function of `module`, in order.
    pub(crate) fn all(module: &'a [Stmt]) -> Vec<Self> {
        let functions = outermost_functions(module).into_iter();
        functions.map(Self::of).collect()
    }

    fn of(function: &'a StmtFunctionDef) -> Self {
        let mut finder = Finder {
            receivers: first_parameter(function)
                .into_iter()
                .chain(["self"])
                .collect(),
            ..Finder::default()
        };
        finder.visit_body(&function.body);
        let mut found = finder.found;
        // An attribute may hold an instance of a class that the body defines.
        found.is_whole |= (finder.defines_class && !found.assignments.is_empty())
            || function.body.iter().all(is_filler);
        found
    }

    pub(crate) fn visibility(&self) -> Visibility {
        if self.is_whole || self.imports || !self.assignments.is_empty() {
            Visibility::Public
        } else if self.yields {
            Visibility::Generator
        } else {
            Visibility::Private
        }
    }
}

#[derive(Default)]
struct Finder<'a> {
    /// The first parameters of the functions so far, whatever they are called.
    receivers: Vec<&'a str>,
    statement: Option<&'a Stmt>,
    /// How many inner functions are around the walk.
    depth: usize,
    defines_class: bool,
    found: Exposure<'a>,
}

impl<'a> Visitor<'a> for Finder<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Global(_) => self.found.is_whole = true,
            Stmt::Import(_) | Stmt::ImportFrom(_) => self.found.imports = true,
            Stmt::ClassDef(_) => self.defines_class = true,
            Stmt::FunctionDef(inner) => self.receivers.extend(first_parameter(inner)),
            _ => {}
        }
        let is_inner = usize::from(statement.is_function_def_stmt());
        (self.statement, self.depth) = (Some(statement), self.depth + is_inner);
        visitor::walk_stmt(self, statement);
        self.depth -= is_inner;
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        let is_receiver = |owner: &Expr| {
            owner
                .as_name_expr()
                .is_some_and(|name| self.receivers.contains(&name.id.as_str()))
        };
        match expr {
            Expr::Attribute(target) if !target.ctx.is_load() && is_receiver(&target.value) => {
                match self.statement {
                    Some(statement @ Stmt::Assign(assign)) => self
                        .found
                        .assignments
                        .push((statement, Some(&assign.value))),
                    Some(statement @ Stmt::AugAssign(assign)) => self
                        .found
                        .assignments
                        .push((statement, Some(&assign.value))),
                    Some(statement @ Stmt::AnnAssign(assign)) => self
                        .found
                        .assignments
                        .push((statement, assign.value.as_deref())),
                    _ => self.found.is_whole = true,
                }
            }
            Expr::Yield(_) | Expr::YieldFrom(_) => self.found.yields |= self.depth == 0,
            _ => {}
        }
        let is_inner = usize::from(expr.is_lambda_expr());
        self.depth += is_inner;
        visitor::walk_expr(self, expr);
        self.depth -= is_inner;
    }
}

fn first_parameter(function: &StmtFunctionDef) -> Option<&str> {
    Some(function.parameters.iter().next()?.name().as_str())
}
