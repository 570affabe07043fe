//! What the tests before a place leave of an inferred type.
//!
//! ty narrows what it does not know too: after `if x:`, `x` is `Unknown & ~AlwaysFalsy`.

use linter_index::syntax::{
    callee_name, each_expression, each_part, each_statement, find_part, string_value,
};
use ruff_python_ast::{self as ast, AnyNodeRef, Expr, ExprRef, Stmt};
use ruff_text_size::Ranged;
use ty_python_semantic::types::Type as Inferred;

use super::state::{Inference, Witness};
use crate::mode::Purpose;
use crate::module::Module;
use crate::types::tree::{Kind, Type};

impl Inference {
    pub(super) fn narrowed<'db>(
        &self,
        module: Module<'db>,
        expr: ExprRef<'_>,
        checked: &Type<'db>,
        found: Type<'db>,
    ) -> Option<Type<'db>> {
        if !module
            .scope_of(expr)?
            .ancestors()
            .any(|it| it.is_narrowed(expr))
        {
            return Some(found);
        }
        let has_choice = found.class().is_none() || !self.witnesses.borrow().is_empty();
        if has_choice && self.mode.purpose != Purpose::Guarding && module.has_opaque_test(expr) {
            return None;
        }
        let unknown = checked.members().iter().filter(|member| member.has_gap());
        let tested = unknown.filter_map(|member| member.inferred);
        let mut found = found;
        for tested in tested.filter(|it| matches!(it, Inferred::Intersection(_))) {
            let text = tested
                .display(module.db(), &module.environment())
                .to_string();
            for part in text.split(" & ").filter(|part| *part != "Unknown") {
                found = found.excluding(part.strip_prefix('~')?)?;
            }
        }
        Some(found)
    }
}

impl Type<'_> {
    /// Without the members that are of the type which ty displays as `excluded`.
    fn excluding(&self, excluded: &str) -> Option<Self> {
        let class = excluded.strip_prefix("Top[").unwrap_or(excluded);
        let class = class.split('[').next().unwrap_or(class);
        let is_name =
            !class.is_empty() && class.chars().all(|it| it.is_alphanumeric() || it == '_');
        is_name.then(|| {
            self.filter(|member| match class {
                "AlwaysFalsy" => !member.is_always_false(),
                "AlwaysTruthy" => member.is_always_false() || member.as_literal().is_none(),
                "None" => !member.is_none(),
                "Literal" => member.to_string() != excluded,
                "type" => !matches!(member.kind(), Kind::ClassObject { .. }),
                _ => !(member.class()).is_some_and(|it| it.mro().any(|it| it.name() == class)),
            })
        })
    }
}

impl Module<'_> {
    /// Whether a test before `expr` may tell its kinds of value apart in a way that ty cannot
    /// follow, as `if is_list(x):` and `if x is MISSING:` do.
    fn has_opaque_test(self, expr: ExprRef<'_>) -> bool {
        let (file, mut is_found) = (self.indexed(), false);
        let code = file.code();
        let is_subject = |it: &Expr| code.text(it) == code.text(expr);
        let around = code.covering(file, expr.range());
        let is_indexed = || {
            let mut items = around.iter().filter_map(|it| it.expr_subscript());
            items.any(|it| it.value.range() == expr.range())
        };
        let is_opaque = |part: &Expr| match part {
            _ if part.range().contains_range(expr.range()) => false,
            Expr::Call(call) => {
                call.arguments.args.iter().any(is_subject)
                    && !matches!(callee_name(part), Some("isinstance" | "len"))
            }
            // `"name" in x` tells a record from a string, before `x["name"]`.
            Expr::Compare(compare)
                if matches!(&*compare.ops, [ast::CmpOp::In | ast::CmpOp::NotIn])
                    && compare.comparators.iter().all(is_subject) =>
            {
                string_value(&compare.left).is_some() && is_indexed()
            }
            Expr::Compare(compare) => {
                let is_order =
                    |op: &ast::CmpOp| op.is_lt() || op.is_gt() || op.is_lt_e() || op.is_gt_e();
                is_subject(&compare.left)
                    && !compare.ops.iter().all(is_order)
                    && !compare.comparators.iter().all(Expr::is_none_literal_expr)
            }
            _ => false,
        };
        let function = around.iter().rev().find_map(|it| it.stmt_function_def());
        let body = function.map_or_else(|| code.outline(file), |it| &it.body);
        each_test(body, |test| {
            is_found |= test.start() < expr.start()
                && find_part(test, |part| is_opaque(part).then_some(())).is_some();
        });
        is_found
    }

    /// Whether it takes another argument to say if `expr` is reached, as in `if many: x.extend(a)`.
    /// The call that passes a `str` for `a` may never get there.
    pub(super) fn hangs_on_other_parameters(self, expr: ExprRef<'_>, known: &[Witness]) -> bool {
        let (file, mut is_found) = (self.indexed(), false);
        let code = file.code();
        let around = code.covering(file, expr.range());
        let Some(function) = around.iter().find_map(|it| it.stmt_function_def()) else {
            return false;
        };
        let is_other = |part: &Expr| {
            part.as_name_expr().is_some_and(|name| {
                function.parameters.includes(&name.id)
                    && known.iter().all(|it| it.parameter != name.id)
            })
        };
        let tests = around.iter().flat_map(|node| match node {
            AnyNodeRef::StmtIf(it) => if_tests(it).collect(),
            AnyNodeRef::ExprIf(it) => vec![&*it.test],
            AnyNodeRef::StmtMatch(it) => vec![&*it.subject],
            AnyNodeRef::ExprBoolOp(it) => it.values.iter().collect(),
            _ => Vec::new(),
        });
        let earlier = |test: &&Expr| {
            !test.range().contains_range(expr.range()) && code.text(*test) != code.text(expr)
        };
        for test in tests.filter(earlier) {
            each_part(test, |part| is_found |= is_other(part));
        }
        // `try: x.read()` finds out what `x` is.
        let is_tried =
            |node: &AnyNodeRef<'_>| node.stmt_try().is_some_and(|it| !it.handlers.is_empty());
        is_found
            || around
                .iter()
                .take_while(|it| !it.is_stmt_function_def())
                .any(is_tried)
    }
}

fn if_tests(statement: &ast::StmtIf) -> impl Iterator<Item = &Expr> {
    let others = statement.elif_else_clauses.iter();
    std::iter::once(&*statement.test).chain(others.filter_map(|clause| clause.test.as_ref()))
}

fn each_test<'a>(body: &'a [Stmt], mut each: impl FnMut(&'a Expr)) {
    each_statement(body, |statement| match statement {
        Stmt::If(it) => if_tests(it).for_each(&mut each),
        Stmt::While(it) => each(&it.test),
        Stmt::Assert(it) => each(&it.test),
        _ => {}
    });
    each_expression(body, |expr| match expr {
        Expr::If(it) => each(&it.test),
        Expr::BoolOp(_) => each(expr),
        _ => {}
    });
}
