//! `in` asks for identity before equality, gives a `bool`, and searches a string for any part.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, each_part, find_part};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, CmpOp, Expr};
use ruff_text_size::Ranged;

use super::edge_values::{edge_anywhere, is_empty_text};
use super::ordering::{nan, tested_comparison};
use super::origins::{elements, holder};
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::has_name;

/// Calls that often give an empty string.
const TRIMMERS: &[&str] = &["input", "lstrip", "read", "readline", "rstrip", "strip"];

pub(crate) const SINGLE_ITEM: Guard = Guard {
    rules: &[Rule::SingleItemMembershipTest],
    action: Action::Drop,
    check: |case| {
        let test = case.ancestors().find_map(AnyNodeRef::expr_compare)?;
        let container = test.comparators.first()?;
        if container.is_string_literal_expr() {
            let may_be_empty = |expr: &Expr| match expr {
                Expr::Subscript(it) => it.slice.is_slice_expr(),
                _ => {
                    is_empty_text(expr)
                        || callee_name(expr).is_some_and(|it| TRIMMERS.contains(&it))
                }
            };
            let sentence = "the text may be empty, and the empty string is in every string";
            return edge_anywhere(case, &test.left, may_be_empty, sentence).or_else(|| {
                let cuts = |it: &Expr| {
                    matches!(callee_name(it), Some("partition" | "split" | "splitlines"))
                };
                Some(
                    case.facts
                        .evidence(holder(case, &test.left, cuts)?, sentence),
                )
            });
        }
        let item = find_part(container, elements)?.first()?;
        unlike_equality(case, &test.left, item)
    },
};

pub(crate) const CHAIN: Guard = Guard {
    rules: &[Rule::RepeatedEqualityComparison, Rule::CompareWithTuple],
    action: Action::Drop,
    check: |case| {
        let chain = case.ancestors().find_map(AnyNodeRef::expr_bool_op)?;
        let mut tests = chain.values.iter().filter_map(Expr::as_compare_expr);
        tests.find_map(|test| match (&test.ops[..], &test.comparators[..]) {
            ([CmpOp::Eq], [other]) => unlike_equality(case, &test.left, other),
            ([CmpOp::NotEq], [other]) => unlike_equality(case, &test.left, other)
                .or_else(|| case.facts.inequality_of_its_own(&test.left)),
            _ => None,
        })
    },
};

fn unlike_equality<'a>(case: &Case<'a>, subject: &'a Expr, item: &'a Expr) -> Option<Evidence> {
    let mut operands = [subject, item]
        .into_iter()
        .filter(|it| !it.is_literal_expr());
    let built = operands.find_map(|it| case.facts.builds_comparison(it));
    built.or_else(|| {
        let sentence = "the item may be NaN, which `in` finds though it does not equal itself";
        Some(case.facts.evidence(nan(case, item)?, sentence))
    })
}

/// The merged test goes first, ahead of one that may be there to protect it.
pub(crate) const OVERTAKEN: Guard = Guard {
    rules: &[Rule::CompareWithTuple],
    action: Action::Withhold,
    check: |case| {
        let chain = case.ancestors().find_map(AnyNodeRef::expr_bool_op)?;
        let written = case.edits().first()?.content()?;
        let subject = written.split(' ').next()?;
        let is_merged = |test: &Expr| {
            (test.as_compare_expr())
                .is_some_and(|it| *it.ops == [CmpOp::Eq] && case.text(&*it.left) == subject)
        };
        let last = chain.values.iter().rposition(is_merged)?;
        let passed =
            (chain.values[..last].iter()).find(|it| !is_merged(it) && has_name(it, subject))?;
        let sentence = format!("`{subject}` would be compared before this test of it");
        Some(case.facts.evidence(passed, sentence))
    },
};

/// A tuple evaluates all its items, where `or` stops at the first that is true.
pub(crate) const NOT_YET_BOUND: Guard = Guard {
    rules: &[
        Rule::CompareWithTuple,
        Rule::DuplicateIsinstanceCall,
        Rule::MultipleStartsEndsWith,
        Rule::RepeatedEqualityComparison,
    ],
    action: Action::Withhold,
    check: |case| {
        let chain = case.ancestors().find_map(AnyNodeRef::expr_bool_op)?;
        let (first, later) = chain.values.split_first()?;
        let mut names = Vec::new();
        for test in later {
            each_part(test, |it| {
                names.extend(it.as_name_expr().filter(|it| !has_name(first, &it.id)))
            });
        }
        let module = case.facts.module();
        let read = names.into_iter().find(|name| {
            let bindings = module.bindings(name);
            let is_conditional = |place| {
                let around = case.covering(place).into_iter();
                let mut own = around.take_while(|it| !it.range().contains_range(name.range));
                own.any(|it| it.is_stmt_if())
            };
            matches!(bindings[..], [only] if only.module() == module && is_conditional(only.place().range()))
        })?;
        let sentence = format!(
            "`{}` is bound on some paths only, and would be read on all",
            read.id
        );
        Some(case.facts.evidence(read.range(), sentence))
    },
};

/// `return not a == b` becomes `return a != b`.
pub(crate) const INVERTED: Guard = Guard {
    rules: &[Rule::NeedlessBool, Rule::ReimplementedBuiltin],
    action: Action::Withhold,
    check: |case| {
        let test = tested_comparison(case)?;
        let opposite = match *test.ops {
            [CmpOp::Eq] => " != ",
            [CmpOp::NotEq] => " == ",
            _ => return None,
        };
        case.edits()
            .first()?
            .content()?
            .contains(opposite)
            .then_some(())?;
        let operands = [&*test.left].into_iter().chain(&test.comparators);
        (operands.filter(|it| !it.is_literal_expr()))
            .find_map(|it| case.facts.inequality_of_its_own(it))
    },
};
