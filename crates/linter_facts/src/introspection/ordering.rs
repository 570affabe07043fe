//! Whether code that reads a sequence sees the order of its items.

use linter_index::syntax::{callee_name, find_expression, find_part, find_statement, last_name};
use ruff_python_ast::{AnyNodeRef, Expr, Stmt, StmtFor};
use ruff_text_size::Ranged;

/// Their results are the same in any order.
const UNORDERED: &[&str] = &[
    "all",
    "any",
    "bool",
    "frozenset",
    "isinstance",
    "len",
    "set",
    "sorted",
    "sum",
];

/// `nodes` go from the sequence outwards.
pub(super) fn sees_order(nodes: &[AnyNodeRef<'_>]) -> bool {
    let Some((sequence, around)) = nodes.split_first() else {
        return false;
    };
    let is_list_of_names =
        |target: &Expr| matches!(last_name(target), Some("__all__" | "__slots__"));
    let mut is_opened = false;
    for node in around {
        match node {
            AnyNodeRef::ExprCall(call)
                if last_name(&call.func).is_some_and(|name| UNORDERED.contains(&name)) =>
            {
                return false;
            }
            // `__all__.append(name)`
            AnyNodeRef::ExprAttribute(method) if method.value.range() == sequence.range() => {
                return &method.attr == "index";
            }
            AnyNodeRef::ExprCompare(test) if !is_opened => {
                return test.ops.iter().any(|op| op.is_eq() || op.is_not_eq());
            }
            AnyNodeRef::ExprSetComp(_) | AnyNodeRef::ExprSet(_) => return false,
            AnyNodeRef::ExprCall(call)
                if !matches!(last_name(&call.func), Some("list" | "tuple")) =>
            {
                is_opened = true
            }
            AnyNodeRef::ExprSubscript(_) | AnyNodeRef::Comprehension(_) => is_opened = true,
            AnyNodeRef::StmtFor(each) => return is_opened || accumulates(each),
            AnyNodeRef::StmtAssign(assign) => {
                return !assign.targets.iter().any(is_list_of_names)
                    && (is_opened || assign.targets.iter().any(Expr::is_tuple_expr));
            }
            AnyNodeRef::StmtAugAssign(assign) => {
                return is_opened && !is_list_of_names(&assign.target);
            }
            AnyNodeRef::StmtExpr(statement) => {
                let method = statement
                    .value
                    .as_call_expr()
                    .and_then(|call| call.func.as_attribute_expr());
                return is_opened && !method.is_some_and(|method| is_list_of_names(&method.value));
            }
            _ if node.is_statement() => break,
            _ => {}
        }
    }
    is_opened
}

/// Whether one round of the loop leaves something behind that the next one adds to.
fn accumulates(each: &StmtFor) -> bool {
    let reads = |value: &Expr, target: &Expr| {
        let name = &target.as_name_expr()?.id;
        find_part(value, |part| {
            part.as_name_expr()
                .filter(|read| read.id == *name)
                .map(drop)
        })
    };
    let carries = |statement: &Stmt| match statement {
        Stmt::AugAssign(_) | Stmt::Break(_) => Some(()),
        Stmt::Return(it) => it
            .value
            .as_ref()
            .filter(|value| !value.is_literal_expr())
            .map(drop),
        Stmt::Assign(assign) => assign
            .targets
            .iter()
            .find_map(|target| reads(&assign.value, target)),
        _ => None,
    };
    let emits = |expr: &Expr| {
        (expr.is_yield_expr()
            || matches!(
                callee_name(expr),
                Some("append" | "extend" | "next" | "pop" | "print" | "write")
            ))
        .then_some(())
    };
    find_statement(&each.body, carries)
        .or_else(|| find_expression(&each.body, emits))
        .is_some()
}
