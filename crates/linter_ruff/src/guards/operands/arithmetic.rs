//! `+` and `+=` are the operands' to define.

use ruff_linter::registry::Rule;
use ruff_python_ast::Expr;

use super::edge_values::edge;
use crate::guards::guard::{Action, Guard};

pub(crate) const CONCATENATION: Guard = Guard {
    rules: &[Rule::CollectionLiteralConcatenation],
    action: Action::Drop,
    check: |case| {
        let sum = case.ancestors().find_map(|it| it.expr_bin_op())?;
        let (mut operands, mut rest) = (vec![&*sum.right], &*sum.left);
        while let Expr::BinOp(inner) = rest
            && inner.op.is_add()
        {
            operands.push(&inner.right);
            rest = &inner.left;
        }
        operands.push(rest);
        let mut others = operands
            .into_iter()
            .filter(|it| !it.is_list_expr() && !it.is_tuple_expr());
        others.find_map(|operand| {
            let own = case
                .facts
                .operand_of(operand, "has a `+` of its own", |class, _| {
                    let mut methods = ["__add__", "__radd__"]
                        .into_iter()
                        .filter_map(|it| class.member(it));
                    methods.any(|it| it.class.module().name() != Some("builtins"))
                });
            own.or_else(|| case.facts.elementwise_by_name(operand))
        })
    },
};

pub(crate) const IN_PLACE: Guard = Guard {
    rules: &[Rule::NonAugmentedAssignment],
    action: Action::Drop,
    check: |case| {
        let operation = case
            .ancestors()
            .find_map(|it| it.stmt_assign())?
            .value
            .as_bin_op_expr()?;
        // In `x = 2 * x` the target is on the right.
        let is_constant = operation.left.is_literal_expr() || operation.left.is_unary_op_expr();
        let target = if is_constant {
            &operation.right
        } else {
            &operation.left
        };
        case.facts
            .changes_in_place(target, operation.op)
            .or_else(|| {
                let reflected = is_constant.then(|| operation.op.reflected_dunder())?;
                case.overrides(
                    target,
                    reflected,
                    "has its own method for the right-hand side",
                )
            })
            .or_else(|| {
                let is_mutable =
                    |it: &Expr| it.is_list_expr() || it.is_set_expr() || it.is_dict_expr();
                let sentence =
                    "the operand may be this collection, which the fix would change in place";
                edge(case, target, is_mutable, sentence)
            })
    },
};
