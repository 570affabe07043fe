//! Sorting keeps the order of items that tie, and some values are neither less, equal nor greater.

use linter_index::syntax::{callee_name, find_part, last_name, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, CmpOp, Expr, ExprCall};
use ruff_text_size::TextRange;
use rustc_hash::FxHashSet;

use super::origins::origin;
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const TIES: Guard = Guard {
    rules: &[
        Rule::UnnecessaryCallAroundSorted,
        Rule::UnnecessaryDoubleCastOrProcess,
        Rule::SortedMinMax,
    ],
    action: Action::Withhold,
    check: |case| {
        let (sort, items) = match case.ancestors().next()? {
            AnyNodeRef::ExprSubscript(it) if it.slice.is_unary_op_expr() => {
                let sort = it.value.as_call_expr()?;
                (sort, first(sort)?)
            }
            AnyNodeRef::ExprCall(outer) => {
                let inner = first(outer)?.as_call_expr()?;
                match (last_name(&outer.func)?, last_name(&inner.func)?) {
                    ("reversed", "sorted") => (inner, first(inner)?),
                    ("sorted", "reversed") => (outer, first(inner)?),
                    _ => return None,
                }
            }
            _ => return None,
        };
        let key = &sort.arguments.find_keyword("key")?.value;
        (!key.is_none_literal_expr() && has_distinct_keys(case, items, key) != Some(true)).then(
            || {
                case.facts.evidence(
                    key,
                    "items may have equal keys, and the fix would rank those in another order",
                )
            },
        )
    },
};

fn first(call: &ExprCall) -> Option<&Expr> {
    call.arguments.args.first()
}

fn elements(expr: &Expr) -> Option<&[Expr]> {
    match expr {
        Expr::List(it) => Some(&it.elts),
        Expr::Tuple(it) => Some(&it.elts),
        _ => None,
    }
}

/// Whether the keys differ, where the items are written out and their keys can be read off.
fn has_distinct_keys<'a>(case: &Case<'a>, items: &'a Expr, key: &Expr) -> Option<bool> {
    let selector = match key {
        Expr::Lambda(it) => it.body.as_subscript_expr().map(|it| &*it.slice),
        Expr::Call(it) if callee_name(key) == Some("itemgetter") => first(it),
        _ => None,
    };
    let key_of = |item: &Expr| {
        if last_name(key) == Some("len") {
            let letters = string_value(item).map(|it| it.chars().count());
            return Some(letters.or(elements(item).map(<[_]>::len))?.to_string());
        }
        let selector = case.text(selector?);
        let part = match item {
            Expr::Dict(it) => {
                let is_selected = |key: &Expr| case.text(key) == selector;
                let mut entries = it.items.iter();
                &entries
                    .find(|it| it.key.as_ref().is_some_and(is_selected))?
                    .value
            }
            _ => elements(item)?.get(selector.parse::<usize>().ok()?)?,
        };
        (part.is_literal_expr()).then(|| string_value(part).unwrap_or(case.text(part)).to_owned())
    };
    let written = elements(origin(case, items, &|it| elements(it).is_some())?)?;
    let keys: FxHashSet<_> = written.iter().map(key_of).collect::<Option<_>>()?;
    Some(keys.len() == written.len() && !keys.is_empty())
}

/// These fixes take `not a < b` for `a >= b`.
pub(crate) const PARTIAL: Guard = Guard {
    rules: &[
        Rule::IfStmtMinMax,
        Rule::IfExprMinMax,
        Rule::ReimplementedBuiltin,
    ],
    action: Action::Withhold,
    check: |case| {
        // The finding on a loop takes in the `return` after it.
        let start = case.covering(TextRange::at(case.range.start(), 1.into()));
        let test = start.into_iter().find_map(|node| match node {
            AnyNodeRef::StmtIf(it) => Some(Some(&it.test)),
            AnyNodeRef::ExprIf(it) => Some(Some(&it.test)),
            AnyNodeRef::StmtFor(it) => Some(it.body.first()?.as_if_stmt().map(|it| &it.test)),
            _ => None,
        })??;
        let compare = test.as_compare_expr()?;
        let is_inverted = match *compare.ops {
            [CmpOp::Lt | CmpOp::Gt | CmpOp::LtE | CmpOp::GtE]
                if case.rule == Rule::ReimplementedBuiltin =>
            {
                (case.edits().iter()).any(|it| it.content().is_some_and(|it| it.contains(" all(")))
            }
            [CmpOp::LtE | CmpOp::GtE] => true,
            _ => false,
        };
        is_inverted.then_some(())?;
        let mut operands = [&*compare.left].into_iter().chain(&compare.comparators);
        operands.find_map(|operand| {
            let of_sets = case
                .facts
                .operand_of(operand, "is only partly ordered", |class, _| {
                    class.inherits_from("typing.AbstractSet")
                });
            of_sets.or_else(|| {
                let source = origin(case, operand, &|it| may_give_nan(case, it))?;
                let sentence =
                    "the operand may be NaN, for which every comparison of order is false";
                Some(case.facts.evidence(source, sentence))
            })
        })
    },
};

/// Whether `expr` spells NaN, or makes a `float` of a value that does.
fn may_give_nan(case: &Case<'_>, expr: &Expr) -> bool {
    let spells_nan = |expr: &Expr| {
        let word = find_part(expr, |part| {
            (string_value(part).or(last_name(part))).filter(|it| it.eq_ignore_ascii_case("nan"))
        });
        word.is_some()
    };
    match expr {
        Expr::Call(call) if callee_name(expr) == Some("float") => {
            first(call).is_some_and(|text| origin(&case.reborrow(), text, &spells_nan).is_some())
        }
        Expr::Call(_) => false,
        _ => spells_nan(expr),
    }
}
