//! `%`, `format` and f-strings do not treat every value alike.

use linter_facts::Evidence;
use linter_index::syntax::{argument_values, find_part, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, InterpolatedStringElement};
use ruff_text_size::Ranged;

use super::origins::{self, fetched_row, origin};
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::purity::{Purity, purity};
use crate::guards::rewrites::syntax::{mutated, replacement};
use crate::guards::rewrites::view::with_rewrite;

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
        let typed = |value: &Expr| {
            case.facts
                .operand_of(value, "`%` unpacks and `format` does not", |class, _| {
                    class.inherits_from("builtins.tuple")
                })
        };
        typed(values).or_else(|| {
            (!case.facts.module().type_of(&**values).is_fully_known()).then_some(())?;
            if let Some(row) = fetched_row(case, values) {
                let sentence = "the value may be a row of a database, a tuple that `%` unpacks";
                return Some(case.facts.evidence(row, sentence));
            }
            let all = origins::values(case, values);
            let decoded = || {
                let call = all.iter().find(|value| {
                    value
                        .as_call_expr()
                        .is_some_and(|it| DECODERS.contains(&case.text(&*it.func)))
                })?;
                Some(case.facts.evidence(
                    *call,
                    "the value is decoded, and may be a tuple that `%` unpacks",
                ))
            };
            all.iter().skip(1).find_map(|it| typed(it)).or_else(decoded)
        })
    },
};

/// Functions of the standard library that can rebuild a tuple from text or bytes.
const DECODERS: &[&str] = &[
    "ast.literal_eval",
    "eval",
    "literal_eval",
    "marshal.loads",
    "pickle.load",
    "pickle.loads",
];

/// `%(a.b)s` looks up `"a.b"`, and `{a.b}` an attribute of `a`.
pub(crate) const ODD_KEY: Guard = Guard {
    rules: &[Rule::PrintfStringFormatting],
    action: Action::Withhold,
    check: |case| {
        let operation = case.ancestors().find_map(AnyNodeRef::expr_bin_op)?;
        let template = string_value(&operation.left)?.replace("%%", "");
        let mut keys = (template.split("%(").skip(1)).filter_map(|it| Some(it.split_once(')')?.0));
        let key = keys.find(|key| {
            key.contains(['.', '[', ':', '!', '{', '}'])
                || key.bytes().all(|it| it.is_ascii_digit())
        })?;
        let sentence = format!("`format` would not take `{key}` for one key");
        Some(case.facts.evidence(case.range, sentence))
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

/// A field of `%` and the one that it becomes read flags, and some values, differently.
pub(crate) const FIELDS: Guard = Guard {
    rules: &[Rule::PrintfStringFormatting],
    action: Action::Withhold,
    check: |case| {
        let operation = case.ancestors().find_map(AnyNodeRef::expr_bin_op)?;
        let template = string_value(&operation.left)?.replace("%%", "");
        let values = match &*operation.right {
            Expr::Tuple(it) => &it.elts[..],
            value => std::slice::from_ref(value),
        };
        if template.contains("%(") && !operation.right.is_dict_expr() {
            let predicate = "gives keys on demand, which `**` does not ask for";
            return case
                .facts
                .operand_of(&operation.right, predicate, |class, _| {
                    class.member("__missing__").is_some()
                        || class
                            .member("__getitem__")
                            .is_some_and(|it| it.class.module().is_first_party())
                });
        }
        let mut fields = template.split('%').skip(1).zip(values);
        fields.find_map(|(field, value)| {
            let (options, rest) = field.split_at(field.find(|it: char| it.is_ascii_alphabetic())?);
            unlike_field(case, options, rest.chars().next()?, value)
        })
    },
};

/// `options` are what stands between `%` and the letter.
fn unlike_field<'a>(
    case: &Case<'a>,
    options: &str,
    letter: char,
    value: &'a Expr,
) -> Option<Evidence> {
    let has_precision = options.contains('.');
    let is_misread = match letter {
        's' | 'r' | 'a' => options.contains([' ', '+', '#']),
        'x' | 'X' | 'o' => {
            has_precision
                && (!options.starts_with('.')
                    || origin(case, value, |it| it.is_unary_op_expr()).is_some())
        }
        _ => false,
    };
    if is_misread && !options.starts_with('(') {
        let sentence = format!("`format` reads the flags of `%{options}{letter}` differently");
        return Some(case.facts.evidence(case.range, sentence));
    }
    let is_old = case.facts.module().python_version().minor < 11;
    let predicate = format!("`format` does not treat as `%{options}{letter}` does");
    case.facts.operand_of(value, &predicate, |class, _| {
        let has_own_format = class
            .member("__format__")
            .is_some_and(|it| it.class.module().is_first_party());
        match letter {
            'r' | 'a' => false,
            // `%.8s` cuts the value's text, and `{:.8}` leaves the precision to the value.
            's' if has_precision => {
                !class.has_unknown_base() && !class.inherits_from("builtins.str")
            }
            's' => {
                has_own_format
                    || is_old
                        && class.is_enum()
                        && (class.inherits_from("builtins.str")
                            || class.inherits_from("builtins.int"))
            }
            _ => {
                has_own_format
                    || class.is("decimal.Decimal")
                    || class.is("fractions.Fraction")
                    || class
                        .member("__float__")
                        .is_some_and(|it| it.class.module().is_first_party())
            }
        }
    })
}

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

/// Python refuses a template in which only some fields are numbered.
pub(crate) const HALF_NUMBERED: Guard = Guard {
    rules: &[
        Rule::FormatLiterals,
        Rule::StringDotFormatExtraPositionalArguments,
    ],
    action: Action::Withhold,
    check: |case| {
        with_rewrite(case, |rewrite| {
            let (_, new) = replacement(rewrite)?;
            let template = string_value(&new.as_call_expr()?.func.as_attribute_expr()?.value)?
                .replace("{{", "");
            let starts = || {
                template
                    .split('{')
                    .skip(1)
                    .filter_map(|it| it.chars().next())
            };
            (starts().any(|it| it.is_ascii_digit()) && starts().any(|it| "}:!.[".contains(it)))
                .then(|| {
                    rewrite.evidence(
                        case.range,
                        "the fix would leave only some of the fields numbered",
                    )
                })
        })
    },
};
