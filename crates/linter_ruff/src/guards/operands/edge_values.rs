//! Rewrites of a call that hold for most values, where the file shows one of the others.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_expression, find_part, last_name, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, Number, Operator, UnaryOp};
use ruff_text_size::Ranged;

use super::origins::{items, origin, values};
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::usage::{Use, uses};

/// The length of `2024-01-31Z`, which has no time.
const DATE_AND_ZONE: usize = 11;

/// Evidence at a value of `operand` for which `is_edge` holds.
pub(super) fn edge<'a>(
    case: &Case<'a>,
    operand: &'a Expr,
    is_edge: impl Fn(&'a Expr) -> bool,
    sentence: &str,
) -> Option<Evidence> {
    Some(
        case.facts
            .evidence(origin(case, operand, is_edge)?, sentence),
    )
}

/// Like [`edge`], with the values that other files give. `is_edge` may read only their syntax.
pub(super) fn edge_anywhere<'a>(
    case: &Case<'a>,
    operand: &'a Expr,
    is_edge: impl Fn(&Expr) -> bool,
    sentence: &str,
) -> Option<Evidence> {
    let all = values(case, operand);
    if let Some(value) = all.iter().find(|it| is_edge(it)) {
        return Some(case.facts.evidence(*value, sentence));
    }
    (all.into_iter())
        .find_map(|it| (case.facts).value_elsewhere(case.syntax(), it, &is_edge, sentence))
}

/// The value of a number that is written out.
pub(super) fn number(expr: &Expr) -> Option<f64> {
    match expr {
        Expr::BooleanLiteral(it) => Some(f64::from(u8::from(it.value))),
        Expr::NumberLiteral(it) => match &it.value {
            Number::Int(value) => value.to_string().parse().ok(),
            Number::Float(value) => Some(*value),
            Number::Complex { .. } => None,
        },
        Expr::UnaryOp(it) if it.op == UnaryOp::USub => Some(-number(&it.operand)?),
        Expr::BinOp(it) if it.op.is_pow() => Some(number(&it.left)?.powf(number(&it.right)?)),
        _ => None,
    }
}

pub(super) fn is_empty_text(expr: &Expr) -> bool {
    string_value(expr) == Some("")
        || (expr.as_bytes_literal_expr()).is_some_and(|it| it.value.is_empty())
}

fn is_negative(expr: &Expr) -> bool {
    number(expr).is_some_and(|it| it < 0.0)
}

pub(crate) const NEGATIVE_DIGITS: Guard = Guard {
    rules: &[Rule::FStringNumberFormat],
    action: Action::Withhold,
    check: |case| {
        let call = &case.ancestors().find_map(AnyNodeRef::expr_subscript)?.value;
        let operand = call.as_call_expr()?.arguments.args.first()?;
        let sentence = "the number may be negative, and then the slice cuts the sign";
        edge_anywhere(case, operand, is_negative, sentence)
    },
};

/// `a[:-0]` is empty, and `startswith` takes a tuple where `removeprefix` does not.
pub(crate) const AFFIX: Guard = Guard {
    rules: &[Rule::SliceToRemovePrefixOrSuffix],
    action: Action::Withhold,
    check: |case| {
        let test = case.enclosing_test()?;
        let affix = test.as_call_expr()?.arguments.args.first()?;
        let is_suffix = callee_name(test) == Some("endswith");
        let sentence = "the suffix may be empty, and then the slice leaves nothing";
        edge_anywhere(case, affix, |it| is_suffix && is_empty_text(it), sentence).or_else(|| {
            let sentence = "the affix may be a tuple, which the new method does not take";
            edge_anywhere(case, affix, Expr::is_tuple_expr, sentence)
        })
    },
};

pub(crate) const TIME_ZONE: Guard = Guard {
    rules: &[Rule::FromisoformatReplaceZ],
    action: Action::Withhold,
    check: |case| {
        let rewritten = case.ancestors().find_map(|node| match node {
            AnyNodeRef::ExprCall(it) if last_name(&it.func) == Some("fromisoformat") => {
                it.arguments.args.first()
            }
            _ => None,
        })?;
        let subject = find_part(rewritten, |part| match part {
            Expr::Subscript(it) => Some(&*it.value),
            Expr::Call(it) => Some(&*it.func.as_attribute_expr()?.value),
            _ => None,
        })?;
        let adds_zone = callee_name(rewritten) != Some("replace");
        let is_odd = |text: &str| match (text.matches('Z').count(), text.ends_with('Z')) {
            (0, _) => adds_zone,
            (1, true) => text.len() <= DATE_AND_ZONE,
            _ => true,
        };
        let sentence = "the text may not be a time that ends in its only `Z`";
        edge(
            case,
            subject,
            |it| string_value(it).is_some_and(is_odd),
            sentence,
        )
    },
};

/// `log(1000, 10)` is 2.9999999999999996, and `log10(1000)` is 3.
pub(crate) const LOGARITHM: Guard = Guard {
    rules: &[Rule::RedundantLogBase],
    action: Action::Withhold,
    check: |case| {
        let call = case.call()?;
        let [operand, base] = &call.arguments.args[..] else {
            return None;
        };
        let base = number(base)?;
        let exact = if base == 2.0 { f64::log2 } else { f64::log10 };
        let differs = |it: f64| it > 0.0 && it.ln() / base.ln() != exact(it);
        let sentence = "the logarithm of this number would be rounded differently";
        edge_anywhere(case, operand, |it| number(it).is_some_and(differs), sentence).or_else(|| {
            let (place, how) = uses(case, call.range()).into_iter().find(|(_, how)| {
                matches!(how, Use::Passed(it) if matches!(last_name(&it.func), Some("int" | "floor" | "ceil" | "trunc")))
            })?;
            let how = how.describe();
            let sentence = format!("the result is {how}, and may round to the other side");
            Some(case.facts.evidence(place, sentence))
        })
    },
};

/// The call is there to make an `int` of what Ruff takes for one.
pub(crate) const NOT_INTEGER: Guard = Guard {
    rules: &[Rule::UnnecessaryCastToInt, Rule::UnnecessaryRound],
    action: Action::Drop,
    check: |case| {
        let operand = case.call()?.arguments.args.first()?;
        let has_negative_power = |value| {
            let power = find_part(value, |part| {
                let power = part.as_bin_op_expr().filter(|it| it.op == Operator::Pow)?;
                origin(case, &power.right, is_negative)
            });
            power.is_some() && !Expr::is_call_expr(value)
        };
        let is_other = |value: &Expr| {
            value.is_boolean_literal_expr()
                || (value.as_number_literal_expr()).is_some_and(|it| it.value.is_float())
        };
        let sentence = "the value may be a `bool` or a `float`, which the call makes an `int` of";
        let shown = edge(
            case,
            operand,
            |it| is_other(it) || has_negative_power(it),
            sentence,
        );
        shown.or_else(|| {
            let method = format!("__{}__", callee_name(operand)?);
            let rounded = operand.as_call_expr()?.arguments.args.first()?;
            let predicate = format!("has a `{method}` that need not give an `int`");
            case.overrides(rounded, &method, &predicate)
        })
    },
};

pub(crate) const EXIT_CODE: Guard = Guard {
    rules: &[Rule::SysExitAlias],
    action: Action::Withhold,
    check: |case| {
        let code = case.call()?.arguments.args.first()?;
        let sentence = "the code may be a tuple, which `sys.exit` takes apart";
        edge_anywhere(case, code, Expr::is_tuple_expr, sentence)
    },
};

pub(crate) const COMMON_PREFIX: Guard = Guard {
    rules: &[Rule::OsPathCommonprefix],
    action: Action::Withhold,
    check: |case| {
        let list = case.call()?.arguments.args.first()?;
        let is_empty = |it: &Expr| it.as_list_expr().is_some_and(|it| it.is_empty());
        let sentence = "the list may be empty, for which `commonpath` raises";
        edge_anywhere(case, list, is_empty, sentence).or_else(|| {
            let is_word = |text: &str| !text.contains(['/', '\\']) || text.contains("://");
            let mut all = items(case, list).into_iter();
            let word = all.find(|it| string_value(it).is_some_and(is_word))?;
            let sentence = "an item is no path, and `commonpath` compares only whole folders";
            Some(case.facts.evidence(word, sentence))
        })
    },
};

pub(crate) const FROM_FLOAT: Guard = Guard {
    rules: &[Rule::UnnecessaryFromFloat],
    action: Action::Withhold,
    check: |case| {
        case.source().contains("FloatOperation").then_some(())?;
        let signal = case.mention(&["FloatOperation"])?;
        let sentence = "the constructor signals `FloatOperation`, and `from_float` does not";
        Some(case.facts.evidence(signal, sentence))
    },
};

/// `Decimal(0.1)` equals `0.1`, and `Decimal("0.1")` does not.
pub(crate) const EXACT_FLOAT: Guard = Guard {
    rules: &[Rule::DecimalFromFloatLiteral],
    action: Action::Withhold,
    check: |case| {
        let (call, literal) = (case.call()?, case.text(case.range));
        let twin = uses(case, call.range())
            .into_iter()
            .find_map(|(place, _)| {
                let test = case.covering(place).get(1)?.expr_compare()?;
                let mut operands = [&*test.left].into_iter().chain(&test.comparators);
                operands.find_map(|it| origin(case, it, |it| case.text(it) == literal))
            })?;
        Some(
            case.facts
                .evidence(twin, "the number is compared with the float itself"),
        )
    },
};

/// Two letters unpack into two variables.
pub(crate) const SHORT_KEYS: Guard = Guard {
    rules: &[Rule::DictIterMissingItems],
    action: Action::Drop,
    check: |case| {
        let iterable = case.loop_source()?;
        let keys = items(case, iterable);
        let is_pair = |key: &&Expr| string_value(key).is_some_and(|it| it.chars().count() == 2);
        let first = keys.first().filter(|_| keys.iter().all(is_pair))?;
        Some(
            case.facts
                .evidence(first, "each key has two characters, which the loop unpacks"),
        )
    },
};

pub(crate) const READ_MODE: Guard = Guard {
    rules: &[Rule::RedundantOpenModes],
    action: Action::Withhold,
    check: |case| {
        case.source().contains(".mode").then_some(())?;
        let call = case.call()?;
        // A text file keeps the mode as it was written, and `r` is the default.
        let mode = case.text(case.range);
        (mode.contains(['t', 'U']) && !mode.contains('b')).then_some(())?;
        let read = find_expression(&case.syntax().body, |expr| {
            let read = expr.as_attribute_expr().filter(|it| &it.attr == "mode")?;
            let mut files = values(case, &read.value).into_iter();
            files.any(|it| it.range() == call.range()).then_some(read)
        })?;
        Some(case.facts.evidence(
            read,
            "the file's `mode` is read, and would be spelled otherwise",
        ))
    },
};

/// Python turns an escape into a character, which `re` may then read as syntax, or skip.
pub(crate) const PATTERN_ESCAPE: Guard = Guard {
    rules: &[Rule::UnrawRePattern],
    action: Action::Withhold,
    check: |case| {
        let (written, call) = (case.text(case.range), case.call()?);
        written.contains('\\').then_some(())?;
        let mut escapes = written.split('\\').skip(1);
        let spells_syntax = escapes.any(|escape| {
            let digits = match escape.as_bytes().first() {
                Some(b'x') => escape.get(1..3),
                Some(b'u') => escape.get(1..5),
                Some(b'U') => escape.get(1..9),
                // A name, an octal number that `re` takes for a group, or a backspace.
                Some(b'N' | b'1'..=b'7' | b'b') => return true,
                _ => None,
            };
            (digits.and_then(|it| u8::from_str_radix(it, 16).ok()))
                .is_some_and(|it| br".^$*+?{}[]\|()-".contains(&it))
        });
        let has_flag = (call.arguments.iter_source_order()).any(|argument| {
            find_part(argument.value(), |it| {
                last_name(it).filter(|it| matches!(*it, "X" | "VERBOSE"))
            })
            .is_some()
        });
        let sentence = if spells_syntax {
            "an escape stands for a character that `re` would read otherwise in a raw string"
        } else if has_flag || written.contains("(?x") {
            "a verbose pattern skips a real newline or tab, and would match its escape"
        } else {
            let read = case.source().contains(".pattern").then(|| {
                find_expression(&case.syntax().body, |expr| {
                    let read = expr
                        .as_attribute_expr()
                        .filter(|it| &it.attr == "pattern")?;
                    origin(case, &read.value, |it| it.range() == call.range()).map(|_| read)
                })
            })??;
            return Some(
                case.facts
                    .evidence(read, "the pattern's text is read, and would change"),
            );
        };
        Some(case.facts.evidence(case.range, sentence))
    },
};

/// With an encoding, `codecs.open` opens the file in binary mode.
pub(crate) const CODECS_NEWLINES: Guard = Guard {
    rules: &[Rule::UnspecifiedEncoding],
    action: Action::Withhold,
    check: |case| {
        let callee = &*case.call()?.func;
        (case.source().contains("codecs") && case.facts.module().refers_to(callee, "codecs.open"))
            .then(|| {
                case.facts.evidence(
                    callee,
                    "with an encoding, `codecs.open` no longer translates newlines",
                )
            })
    },
};
