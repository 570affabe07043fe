//! Advice that guesses what a literal stands for.

use linter_index::syntax::{find_expression, last_name, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, CmpOp, Expr, Number};
use ruff_text_size::Ranged;

use super::edge_values::edge_anywhere;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::scope;

/// `3.14` in a table of other numbers is a price or a reading.
pub(crate) const DATA: Guard = Guard {
    rules: &[Rule::MathConstant],
    action: Action::Withhold,
    check: |case| {
        let items: Vec<&Expr> = match case.ancestors().nth(1)? {
            AnyNodeRef::ExprList(it) => it.iter().collect(),
            AnyNodeRef::ExprTuple(it) => it.iter().collect(),
            AnyNodeRef::ExprSet(it) => it.iter().collect(),
            AnyNodeRef::ExprDict(it) => it.iter_values().collect(),
            _ => return None,
        };
        let other = items.into_iter().find(|item| {
            let number = item.as_number_literal_expr().map(|it| &it.value);
            matches!(number, Some(Number::Float(value)) if value.fract() != 0.0)
                && !(case.neighbours.iter()).any(|it| it.range() == Some(item.range()))
        })?;
        Some(case.facts.evidence(
            other,
            "the number is listed with others that are no constants, and may be data like them",
        ))
    },
};

/// Words in the name of a variable that may well hold the constant.
const CONSTANT_WORDS: &[&str] = &[
    "angle", "base", "circle", "e", "euler", "pi", "rad", "tau", "theta", "turn",
];

/// `price = 3.14` and `a == 3.14` mean that very number.
pub(crate) const EXACT: Guard = Guard {
    rules: &[Rule::MathConstant],
    action: Action::Withhold,
    check: |case| {
        let parent = case.ancestors().nth(1)?;
        let name = match parent {
            AnyNodeRef::ExprCompare(it) if matches!(*it.ops, [CmpOp::Eq | CmpOp::NotEq]) => {
                return Some(case.facts.evidence(it, "the number is compared exactly"));
            }
            AnyNodeRef::StmtAssign(it) => last_name(it.targets.first()?),
            AnyNodeRef::StmtAnnAssign(it) => last_name(&it.target),
            AnyNodeRef::Keyword(it) => it.arg.as_deref(),
            AnyNodeRef::ParameterWithDefault(it) => Some(it.name().as_str()),
            _ => None,
        }?;
        let lower = name.to_lowercase();
        (name.len() > 1 && !lower.split('_').any(|it| CONSTANT_WORDS.contains(&it))).then(|| {
            case.facts.evidence(
                parent,
                format!("`{name}` is not named like the constant, and may be data"),
            )
        })
    },
};

/// `int(a, 0)` reads the base from the two characters that `int(a[2:], 16)` skips.
pub(crate) const PREFIX: Guard = Guard {
    rules: &[Rule::IntOnSlicedStr],
    action: Action::Withhold,
    check: |case| {
        let call = case.ancestors().find_map(AnyNodeRef::expr_call)?;
        let subject = &*call.arguments.args.first()?.as_subscript_expr()?.value;
        let (prefix, maker) = match case.text(call.arguments.find_argument_value("base", 1)?) {
            "2" => ("0b", "bin("),
            "8" => ("0o", "oct("),
            _ => ("0x", "hex("),
        };
        let lacks_prefix =
            |it: &Expr| string_value(it).is_some_and(|it| !it.to_lowercase().starts_with(prefix));
        let shown = edge_anywhere(
            case,
            subject,
            lacks_prefix,
            &format!("this text does not start with `{prefix}`"),
        );
        if shown.is_some() {
            return shown;
        }
        let other = find_expression(scope(case, case.range).1, |expr| {
            let test = expr.as_call_expr()?;
            let method = test.func.as_attribute_expr()?;
            let start = string_value(test.arguments.args.first()?)?;
            (&method.attr == "startswith"
                && case.text(&*method.value) == case.text(subject)
                && start.len() == prefix.len())
            .then_some(start)
            .filter(|_| !case.text(scope(case, case.range).0).contains(prefix))
            .filter(|start| !start.eq_ignore_ascii_case(prefix))
        });
        let source = case.run.input.source.source_code();
        let is_shown = [prefix, &prefix.to_uppercase(), maker]
            .iter()
            .any(|it| source.contains(it));
        (other.is_some() || !is_shown).then(|| {
            let sentence = format!("the text is not known to start with `{prefix}`");
            case.facts.evidence(subject, sentence)
        })
    },
};

/// The fix renames the variable in one place.
pub(crate) const ENVIRONMENT: Guard = Guard {
    rules: &[Rule::UncapitalizedEnvironmentVariables],
    action: Action::Withhold,
    check: |case| {
        let name = case.text(case.range).trim_matches(['"', '\'']);
        let other = find_expression(&case.syntax().body, |expr| {
            let call = expr.as_call_expr()?;
            let callee = case.text(&*call.func);
            let key = call.arguments.args.first()?;
            ((callee.contains("environ.") || callee.ends_with("env"))
                && string_value(key) == Some(name)
                && !(case.neighbours.iter())
                    .any(|it| it.fix().is_some() && it.range() == Some(key.range())))
            .then_some(key)
        })?;
        let sentence = format!("another use of the variable would still spell it `{name}`");
        Some(case.facts.evidence(other, sentence))
    },
};
