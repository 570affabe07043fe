//! A union that is read at run time means its very members, in their order.

use linter_facts::Probe;
use ruff_linter::registry::Rule;
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{Expr, ExprRef};
use ruff_text_size::Ranged;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const NUMBERS: Guard = Guard {
    rules: &[Rule::RedundantNumericUnion],
    action: Action::Drop,
    check: |case| {
        let probes = [Probe::Origin, Probe::Arguments, Probe::Value];
        let read = case.facts.enforced_annotation(case.range);
        read.or_else(|| case.facts.annotation_taken_apart(case.range, &probes))
    },
};

/// The fix puts the merged `Literal` first.
pub(crate) const LITERALS: Guard = Guard {
    rules: &[Rule::UnnecessaryLiteralUnion],
    action: Action::Withhold,
    check: |case| {
        let union = case.ancestors().find_map(|it| it.as_expr_ref())?;
        let mut members = Vec::new();
        match union {
            ExprRef::BinOp(it) => [&it.left, &it.right]
                .into_iter()
                .for_each(|it| flatten(it, &mut members)),
            ExprRef::Subscript(it) => flatten(&it.slice, &mut members),
            _ => return None,
        }
        let mut after_others = members
            .iter()
            .skip_while(|it| it.is_none_literal_expr() || is_literal(case, it));
        let Some(moved) = after_others.find(|it| is_literal(case, it)) else {
            // One `Literal` takes the place of several members.
            return case
                .facts
                .annotation_taken_apart(case.range, &[Probe::Position, Probe::OldUnion]);
        };
        let read = case.facts.ordered_annotation(case.range);
        let read = read.or_else(|| {
            case.facts
                .annotation_taken_apart(case.range, &[Probe::Arguments, Probe::Text])
        })?;
        Some(read.so(format!(
            "`{}` must keep its place in the union",
            case.text(moved.range())
        )))
    },
};

fn flatten<'a>(union: &'a Expr, members: &mut Vec<&'a Expr>) {
    match union {
        Expr::BinOp(it) => [&it.left, &it.right]
            .into_iter()
            .for_each(|it| flatten(it, members)),
        Expr::Tuple(it) => it.iter().for_each(|it| flatten(it, members)),
        _ => members.push(union),
    }
}

fn is_literal(case: &Case<'_>, member: &Expr) -> bool {
    case.facts
        .really(map_subscript(member), &["typing.Literal"])
        .is_some()
}
