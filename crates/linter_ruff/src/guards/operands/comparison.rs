//! `==` and `!=` are the operands' to define, and `is`, `not` and `in` do not ask them the same.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;
use ruff_python_ast::{CmpOp, Expr, ExprCompare};

use super::origins::{decoder, origin};
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const IDENTITY: Guard = Guard {
    rules: &[
        Rule::NoneComparison,
        Rule::TrueFalseComparison,
        Rule::TypeComparison,
    ],
    action: Action::Drop,
    check: |case| {
        let compare = case.ancestors().find_map(|it| it.expr_compare())?;
        equalities(compare).find_map(|(operand, other)| {
            let built = case.facts.builds_comparison(operand);
            built.or_else(|| case.facts.equals_without_identity(operand, other))
        })
    },
};

/// The fix of `x == True` is `x`, and that of `x == False` is `not x`.
pub(crate) const TRUTH: Guard = Guard {
    rules: &[Rule::TrueFalseComparison],
    action: Action::Withhold,
    check: |case| {
        let compare = case.ancestors().find_map(|it| it.expr_compare())?;
        equalities(compare).find_map(|(operand, other)| {
            let is_true = other.as_boolean_literal_expr()?.value;
            let kinds = case.facts.module().type_of(operand).alternatives();
            let is_optional = kinds.len() > 1 && kinds.iter().any(|it| it.is_none());
            if !is_true
                && (is_optional
                    || origin(case, operand, Expr::is_none_literal_expr).is_some()
                        && kinds.iter().any(|it| it.is_unknown()))
            {
                return Some(case.facts.evidence(
                    operand,
                    "the operand may be `None`, which is false without equalling `False`",
                ));
            }
            case.facts.operand_of(
                operand,
                &format!("can be {is_true} without equalling `{}`", case.text(other)),
                |class, kind| {
                    let is_number = kind.is_instance_of("builtins.int")
                        || kind.is_instance_of("builtins.float");
                    !class.is("builtins.bool") && (is_true || !is_number)
                },
            )
        })
    },
};

pub(crate) const NEGATION: Guard = Guard {
    rules: &[Rule::NegateEqualOp, Rule::NegateNotEqualOp],
    action: Action::Drop,
    check: |case| {
        let compare = case
            .ancestors()
            .find_map(|it| it.expr_unary_op())?
            .operand
            .as_compare_expr()?;
        equalities(compare).find_map(|(operand, _)| {
            (case.facts.builds_comparison(operand))
                .or_else(|| case.facts.inequality_of_its_own(operand))
        })
    },
};

/// The left operand is asked first, and a matcher such as `mock.ANY` relies on that.
pub(crate) const SWAPPED: Guard = Guard {
    rules: &[Rule::YodaConditions],
    action: Action::Drop,
    check: |case| {
        let compare = case.ancestors().find_map(|it| it.expr_compare())?;
        let (other, left) = equalities(compare).nth(1)?;
        let module = case.facts.module();
        let is_matcher = || {
            let owner = |it: &Expr| Some(module.type_of(it).class()?.member("__eq__")?.class);
            owner(left).is_some_and(|it| it.module().is_first_party() && owner(other) != Some(it))
        };
        (case.text(left).ends_with("ANY") || is_matcher()).then_some(())?;
        case.facts.operand_of(
            other,
            "has an `==` of its own that would be asked first",
            |class, _| {
                (class.member("__eq__")).is_some_and(|it| it.class.module().is_first_party())
            },
        )
    },
};

pub(crate) const MERGED: Guard = Guard {
    rules: &[Rule::RepeatedEqualityComparison],
    action: Action::Withhold,
    check: |case| {
        let chain = case.ancestors().find_map(|it| it.expr_bool_op())?;
        let merged = case.edits().first()?.content()?;
        let compares = chain.values.iter().filter_map(Expr::as_compare_expr);
        compares.flat_map(equalities).find_map(|(subject, _)| {
            let is_tested =
                |test: &str| merged.contains(&format!("{} {test} {{", case.text(subject)));
            (is_tested("in") || is_tested("not in")).then(|| missed_in_set(case, subject))?
        })
    },
};

pub(crate) const SET_LOOKUP: Guard = Guard {
    rules: &[Rule::LiteralMembership],
    action: Action::Drop,
    check: |case| {
        let compare = case.ancestors().skip(1).find_map(|it| it.expr_compare())?;
        let members = match compare.comparators.first()? {
            Expr::List(it) => &it.elts[..],
            Expr::Tuple(it) => &it.elts[..],
            _ => &[],
        };
        let variables = members.iter().filter(|it| !it.is_literal_expr());
        let mut operands = [&*compare.left].into_iter().chain(variables);
        operands.find_map(|operand| missed_in_set(case, operand))
    },
};

fn missed_in_set(case: &Case<'_>, subject: &Expr) -> Option<Evidence> {
    case.facts
        .unhashable(subject)
        .or_else(|| case.facts.equal_with_other_hash(subject))
}

/// Each operand of `==` or `!=` that is no constant, with what it is compared to.
fn equalities(compare: &ExprCompare) -> impl Iterator<Item = (&Expr, &Expr)> {
    let lefts = [&*compare.left].into_iter().chain(&compare.comparators);
    let pairs = lefts.zip(&compare.comparators).zip(&compare.ops);
    let pairs = pairs.filter(|it| matches!(it.1, CmpOp::Eq | CmpOp::NotEq));
    pairs
        .flat_map(|((left, right), _)| [(left, right), (right, left)])
        .filter(|it| !it.0.is_literal_expr())
}

/// `False == 0`, though `False is not 0`.
pub(crate) const LITERAL_IDENTITY: Guard = Guard {
    rules: &[Rule::IsLiteral],
    action: Action::Withhold,
    check: |case| {
        let compare = case.ancestors().find_map(|it| it.expr_compare())?;
        let number = case.text(compare.comparators.first()?);
        let twin = match number {
            "0" => "False",
            "1" => "True",
            _ => return None,
        };
        let predicate = format!("has a value, `{twin}`, that equals `{number}` without being it");
        (case.facts).operand_of(&compare.left, &predicate, |class, _| {
            class.is("builtins.bool")
        })
    },
};

pub(crate) const DECODED_LOOKUP: Guard = Guard {
    rules: &[Rule::LiteralMembership],
    action: Action::Withhold,
    check: |case| {
        let compare = case.ancestors().skip(1).find_map(|it| it.expr_compare())?;
        Some(case.facts.evidence(
            decoder(case, &compare.left)?,
            "the value comes from JSON, so it may be a list or a dictionary, which cannot be hashed",
        ))
    },
};
