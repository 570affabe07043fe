//! Sorting keeps the order of items that tie, and some values are neither less, equal nor greater.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_part, last_name, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, CmpOp, Expr, ExprCall, ExprCompare};
use ruff_text_size::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::edge_values::number;
use super::origins::{elements, items, origin};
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
    let written = elements(origin(case, items, |it| elements(it).is_some())?)?;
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
        let compare = tested_comparison(case)?;
        let is_inverted = match *compare.ops {
            [CmpOp::Lt | CmpOp::Gt | CmpOp::LtE | CmpOp::GtE]
                if case.is(Rule::ReimplementedBuiltin) =>
            {
                (case.edits().iter()).any(|it| it.content().is_some_and(|it| it.contains(" all(")))
            }
            [CmpOp::LtE | CmpOp::GtE] => true,
            _ => false,
        };
        is_inverted.then_some(())?;
        let mut operands = [&*compare.left].into_iter().chain(&compare.comparators);
        operands.find_map(|operand| {
            unordered(case, operand).or_else(|| {
                (!case.is(Rule::ReimplementedBuiltin)).then_some(())?;
                let predicate = "has neither the `<` nor the `>` that `min` and `max` use";
                case.facts.operand_of(operand, predicate, |class, _| {
                    class.module().is_first_party()
                        && class.syntax().decorator_list.is_empty()
                        && !class.has_unknown_base()
                        && ["__lt__", "__gt__"]
                            .iter()
                            .all(|it| class.member(it).is_none())
                })
            })
        })
    },
};

/// The comparison that the `if` at the finding tests, or the one in its loop.
pub(super) fn tested_comparison<'a>(case: &Case<'a>) -> Option<&'a ExprCompare> {
    // The finding on a loop takes in the `return` after it.
    let start = case.covering(TextRange::at(case.range.start(), 1.into()));
    let test = start.into_iter().find_map(|node| match node {
        AnyNodeRef::StmtIf(it) => Some(Some(&it.test)),
        AnyNodeRef::ExprIf(it) => Some(Some(&it.test)),
        AnyNodeRef::StmtFor(it) => Some(it.body.first()?.as_if_stmt().map(|it| &it.test)),
        _ => None,
    })??;
    test.as_compare_expr()
}

fn unordered<'a>(case: &Case<'a>, operand: &'a Expr) -> Option<Evidence> {
    let of_sets = (case.facts).operand_of(operand, "is only partly ordered", |class, _| {
        class.inherits_from("typing.AbstractSet")
    });
    of_sets.or_else(|| {
        let sentence = "the operand may be NaN, for which every comparison of order is false";
        Some(case.facts.evidence(nan(case, operand)?, sentence))
    })
}

/// What makes `operand` NaN: the constant, or a `float` of its name.
pub(super) fn nan<'a>(case: &Case<'a>, operand: &'a Expr) -> Option<&'a Expr> {
    let spells_nan = |expr: &Expr| {
        (string_value(expr).or(last_name(expr)))
            .is_some_and(|it| it.trim_start_matches('-').eq_ignore_ascii_case("nan"))
    };
    (!operand.is_literal_expr()).then_some(())?;
    ["nan", "NaN", "NAN"]
        .iter()
        .find(|it| case.source().contains(**it))?;
    origin(case, operand, |expr| match expr {
        Expr::Call(call) if matches!(callee_name(expr), Some("float" | "Decimal")) => {
            first(call).is_some_and(|text| origin(case, text, spells_nan).is_some())
        }
        _ => !expr.is_string_literal_expr() && spells_nan(expr),
    })
}

/// Where values have no order, the result depends on which are compared first.
pub(crate) const REGROUPED: Guard = Guard {
    rules: &[Rule::NestedMinMax],
    action: Action::Withhold,
    check: |case| {
        let mut operands: Vec<&Expr> = case.call()?.arguments.args.iter().collect();
        while let Some(operand) = operands.pop() {
            match operand {
                Expr::Call(inner) if matches!(callee_name(operand), Some("min" | "max")) => {
                    match &inner.arguments.args[..] {
                        [only] => operands.extend(items(case, only)),
                        several => operands.extend(several),
                    }
                }
                _ if let Some(evidence) = unordered(case, operand) => return Some(evidence),
                _ => {}
            }
        }
        None
    },
};

/// Without a key, items tie that are equal and yet not alike, such as `1` and `1.0`.
pub(crate) const EQUAL_ITEMS: Guard = Guard {
    rules: &[
        Rule::SortedMinMax,
        Rule::UnnecessaryCallAroundSorted,
        Rule::UnnecessaryDoubleCastOrProcess,
    ],
    action: Action::Withhold,
    check: |case| {
        let (whole, code) = (case.expression()?, case.text(case.range));
        let turns = whole.is_subscript_expr() || code.contains("reversed(");
        (turns && !code.contains("key=")).then_some(())?;
        let call = find_part(whole, Expr::as_call_expr)?;
        let all = items(case, first(call)?);
        let mut spellings = FxHashMap::default();
        let twin = all.iter().find(|item| {
            number(item).is_some_and(|value| {
                let text = case.text(**item);
                *spellings.entry((value + 0.0).to_bits()).or_insert(text) != text
            })
        });
        if let Some(twin) = twin {
            return Some(case.facts.evidence(
                twin,
                "this item equals another, and the two would change places",
            ));
        }
        let takes_last = whole
            .as_subscript_expr()
            .is_none_or(|it| it.slice.is_unary_op_expr());
        all.iter()
            .filter(|it| !it.is_literal_expr())
            .find_map(|item| {
                let predicate =
                    "has an order of its own, in which items that tie would change places";
                unordered(case, item).or_else(|| {
                    case.overrides(item, "__lt__", predicate)
                        .filter(|_| takes_last)
                })
            })
    },
};
