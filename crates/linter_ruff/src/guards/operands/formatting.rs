//! `%`, `format` and f-strings do not treat every value alike.

use linter_index::syntax::{argument_values, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, InterpolatedStringElement};

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::purity::{Purity, purity};

pub(crate) const TUPLE: Guard = Guard {
    rules: &[Rule::PrintfStringFormatting],
    action: Action::Withhold,
    check: |case| {
        let values = &case.ancestors().find_map(AnyNodeRef::expr_bin_op)?.right;
        let is_spread = case
            .edits()
            .iter()
            .filter_map(|it| it.content())
            .any(|it| it.contains(".format(*"));
        (!values.is_tuple_expr()
            && !values.is_dict_expr()
            && !values.is_literal_expr()
            && !is_spread)
            .then_some(())?;
        case.facts
            .operand_of(values, "`%` unpacks and `format` does not", |class, _| {
                class.inherits_from("builtins.tuple")
            })
    },
};

pub(crate) const OWN_FORMAT: Guard = Guard {
    rules: &[Rule::LoggingFString],
    action: Action::Withhold,
    check: |case| {
        let message = case.ancestors().find_map(AnyNodeRef::expr_f_string)?;
        let mut fields = message
            .value
            .elements()
            .filter_map(InterpolatedStringElement::as_interpolation);
        fields.find_map(|field| {
            case.facts.operand_of(
                &field.expression,
                "has a `__format__` that `%s` would not call",
                |class, _| {
                    class
                        .member("__format__")
                        .is_some_and(|it| it.class.module().is_first_party())
                },
            )
        })
    },
};

/// The general check cannot tell two calls apart that are written alike.
pub(crate) const FIELD_ORDER: Guard = Guard {
    rules: &[Rule::FString, Rule::FormatLiterals],
    action: Action::Withhold,
    check: |case| {
        let call = case.ancestors().find_map(AnyNodeRef::expr_call)?;
        let template = string_value(&call.func.as_attribute_expr()?.value)?;
        let fields = template
            .split('{')
            .skip(1)
            .filter_map(|it| it.split(['}', '!', ':', '.', '[']).next());
        let keyword = |name: &str| {
            let mut keywords = call.arguments.keywords.iter();
            Some(
                keywords.position(|it| it.arg.as_ref().is_some_and(|it| it == name))?
                    + call.arguments.args.len(),
            )
        };
        let mut positions = fields.filter_map(|it| it.parse().ok().or_else(|| keyword(it)));
        (!positions.by_ref().is_sorted()).then_some(())?;
        let values: Vec<_> = argument_values(call, 0).collect();
        let twice = values.iter().enumerate().find(|(index, value)| {
            values[..*index]
                .iter()
                .any(|it| case.text(it) == case.text(value))
                && purity(case.facts.module(), value) == Purity::Impure
        })?;
        Some(case.facts.evidence(
            twice.1,
            "the arguments have effects, and would be evaluated in another order",
        ))
    },
};
