//! Advice that guesses what a literal stands for.

use linter_index::syntax::{find_expression, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, Number};
use ruff_text_size::Ranged;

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
