//! `%`, `format` and f-strings do not treat every value alike.

use linter_index::syntax::{argument_values, find_part, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, InterpolatedStringElement};
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::purity::{Purity, purity};
use crate::guards::rewrites::syntax::mutated;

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

/// `format` evaluates all arguments and then formats them, and an f-string takes turns.
pub(crate) const INTERLEAVED: Guard = Guard {
    rules: &[Rule::FString],
    action: Action::Withhold,
    check: |case| {
        let call = case.ancestors().find_map(AnyNodeRef::expr_call)?;
        let template = string_value(&call.func.as_attribute_expr()?.value)?;
        let values: Vec<_> = argument_values(call, 0).collect();
        let mut objects = (values.iter()).filter(|it| it.is_name_expr() || it.is_attribute_expr());
        objects.find_map(|&object| {
            let code = case.text(object);
            let mut others = (values.iter())
                .filter(|it| case.text(**it) != code && case.text(**it).contains(code))
                .peekable();
            others.peek()?;
            let change = others.find_map(|other| {
                find_part(other, |part| {
                    (case.text(mutated(part)?) == code && part.start() > object.start())
                        .then_some(part)
                })
            });
            if let Some(change) = change {
                let sentence = format!("`{code}` would be formatted before this call changes it");
                return Some(case.facts.evidence(change, sentence));
            }
            template.contains('[').then_some(())?;
            let predicate = "a field's lookup can change before another argument reads it";
            (case.facts).operand_of(object, predicate, |class, _| {
                class.member("__missing__").is_some() && !class.is("collections.Counter")
            })
        })
    },
};

/// `%.8s` cuts the value's text, and `{:.8}` leaves the precision to the value.
pub(crate) const PRECISION: Guard = Guard {
    rules: &[Rule::PrintfStringFormatting],
    action: Action::Withhold,
    check: |case| {
        let operation = case.ancestors().find_map(AnyNodeRef::expr_bin_op)?;
        let template = string_value(&operation.left).filter(|it| it.contains("%."))?;
        let template = template.replace("%%", "");
        let values = match &*operation.right {
            Expr::Tuple(it) => &it.elts[..],
            value => std::slice::from_ref(value),
        };
        let mut fields = template.split('%').skip(1).zip(values);
        fields.find_map(|(field, value)| {
            let rest =
                (field.strip_prefix('.')?).trim_start_matches(|it: char| it.is_ascii_digit());
            rest.starts_with('s').then_some(())?;
            let predicate = "`format` does not cut as `%s` cuts its text";
            (case.facts).operand_of(value, predicate, |class, _| {
                !class.has_unknown_base() && !class.inherits_from("builtins.str")
            })
        })
    },
};

/// `join` takes the characters of a string, and an f-string asks the string to format itself.
pub(crate) const JOINED: Guard = Guard {
    rules: &[Rule::StaticJoinToFString],
    action: Action::Drop,
    check: |case| {
        let call = case.ancestors().find_map(AnyNodeRef::expr_call)?;
        let items = match call.arguments.args.first()? {
            Expr::List(it) => &it.elts,
            Expr::Tuple(it) => &it.elts,
            _ => return None,
        };
        let mut variables = items.iter().filter(|it| !it.is_literal_expr());
        variables.find_map(|item| {
            (case.facts).operand_of(item, "has a way of its own to be formatted", |class, _| {
                let is_own = |method: &&str| {
                    (class.member(method)).is_some_and(|it| it.class.module().is_first_party())
                };
                class.is_enum() && !class.inherits_from("enum.StrEnum")
                    || ["__format__", "__str__"].iter().any(is_own)
            })
        })
    },
};
