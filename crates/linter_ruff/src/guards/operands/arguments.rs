//! Fixes that take a call's arguments for what they look like.

use linter_index::syntax::{callee_name, find_part, string_value};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::purity::{Purity, purity};
use crate::guards::rewrites::syntax::{mutated, reads, scope};

pub(crate) const UNPACKED: Guard = Guard {
    rules: &[
        Rule::StringDotFormatExtraPositionalArguments,
        Rule::UnnecessaryRangeStart,
        Rule::SplitStaticString,
    ],
    action: Action::Withhold,
    check: |case| {
        let arguments = &case.call()?.arguments;
        let starred = arguments.args.iter().find(|it| it.is_starred_expr());
        let keywords = (arguments.keywords.iter())
            .find(|it| it.arg.is_none() && case.is(Rule::SplitStaticString));
        let place = starred.map(Ranged::range).or(keywords.map(Ranged::range))?;
        Some(case.facts.evidence(
            place,
            "the fix does not know which arguments are unpacked here",
        ))
    },
};

pub(crate) const NORMALIZED: Guard = Guard {
    rules: &[Rule::UnnecessaryDictKwargs],
    action: Action::Withhold,
    check: |case| {
        let keyword = case.ancestors().find_map(AnyNodeRef::keyword)?;
        let mut keys = keyword.value.as_dict_expr()?.iter_keys().flatten();
        let key = keys
            .find(|key| string_value(key).is_some_and(|it| !it.is_ascii() || it == "__debug__"))?;
        if string_value(key)?.is_ascii() {
            return Some(
                case.facts
                    .evidence(key, "`__debug__` cannot be written as a keyword"),
            );
        }
        Some(case.facts.evidence(
            key,
            "Python may normalize a keyword that is not ASCII to another string",
        ))
    },
};

/// The general check cannot tell two calls apart that are written alike.
pub(crate) const SWAPPED: Guard = Guard {
    rules: &[Rule::SetAttrWithConstant],
    action: Action::Withhold,
    check: |case| {
        let [object, _, value] = &case.call()?.arguments.args[..] else {
            return None;
        };
        let twice = find_part(object, |part| {
            let is_repeated = part.is_call_expr() && case.text(value).contains(case.text(part));
            (is_repeated && purity(case.facts.module(), part) == Purity::Impure).then_some(part)
        })?;
        Some(case.facts.evidence(
            twice,
            "the value would be evaluated before the object, and both have an effect",
        ))
    },
};

pub(crate) const BATCHED: Guard = Guard {
    rules: &[Rule::RepeatedAppend],
    action: Action::Drop,
    check: |case| {
        let first = case.covering(TextRange::empty(case.range.start()));
        let statement = first.iter().find_map(|it| it.stmt_expr())?;
        let name = &mutated(&statement.value)?.as_name_expr()?.id;
        let body = scope(case, case.range).1;
        let read = reads(body, name).into_iter().find(|read| {
            let mut calls = case
                .covering(read.range())
                .into_iter()
                .filter_map(AnyNodeRef::expr_call);
            read.start() > statement.end()
                && case.range.contains_range(read.range())
                && calls.any(|call| call.arguments.range.contains_range(read.range()))
        })?;
        Some(case.facts.evidence(
            read,
            format!("a later item reads `{name}`, and needs the earlier ones in it"),
        ))
    },
};

pub(crate) const SEPARATOR: Guard = Guard {
    rules: &[Rule::MissingMaxsplitArg],
    action: Action::Withhold,
    check: |case| {
        let split = &case.ancestors().find_map(AnyNodeRef::expr_subscript)?.value;
        let turns = (case.edits().iter())
            .any(|it| it.content().is_some_and(|it| it.contains("rsplit")))
            != (callee_name(split) == Some("rsplit"));
        let separator = split
            .as_call_expr()?
            .arguments
            .find_argument_value("sep", 0)?;
        let text = string_value(separator)?.as_bytes();
        let overlaps = (1..text.len()).any(|length| text.ends_with(&text[..length]));
        (turns && overlaps).then(|| {
            case.facts.evidence(
                separator,
                "this separator can overlap itself, and then splits differently from the other end",
            )
        })
    },
};

pub(crate) const REPLACEMENT: Guard = Guard {
    rules: &[Rule::UnnecessaryRegularExpression],
    action: Action::Withhold,
    check: |case| {
        let substitution = case.ancestors().find_map(|it| it.expr_call())?;
        case.text(&*substitution.func)
            .ends_with("sub")
            .then_some(())?;
        let replacement: &Expr = substitution.arguments.find_argument_value("repl", 1)?;
        string_value(replacement)?.contains(r"\\").then(|| {
            case.facts.evidence(
                replacement,
                "`re.sub` reads two backslashes as one, and `replace` would not",
            )
        })
    },
};

pub(crate) const PAIRS: Guard = Guard {
    rules: &[Rule::ZipInsteadOfPairwise],
    action: Action::Withhold,
    check: |case| {
        let arguments = &case.call()?.arguments;
        let strict = arguments
            .find_keyword("strict")
            .filter(|it| case.text(&it.value) != "False");
        let slice = |position: usize| {
            arguments
                .args
                .get(position)?
                .as_subscript_expr()?
                .slice
                .as_slice_expr()
        };
        let (first, second) = (slice(0), slice(1)?);
        if let Some(start) = first
            .and_then(|it| it.lower.as_deref())
            .filter(|it| case.text(*it) != "0")
        {
            return Some(case.facts.evidence(
                start,
                "the pairs start here, and the fix would pair all items",
            ));
        }
        let first_end = first.and_then(|it| it.upper.as_deref());
        if let Some(end) = first_end
            .filter(|it| case.text(*it) != "-1")
            .or(second.upper.as_deref())
        {
            return Some(
                case.facts
                    .evidence(end, "the pairs end here, and the fix would pair all items"),
            );
        }
        let strict = strict.filter(|_| first_end.is_none())?;
        Some(
            case.facts
                .evidence(strict, "the fix would drop `strict`, which raises here"),
        )
    },
};

/// `startswith` takes a tuple, but not one inside another.
pub(crate) const NESTED_TUPLE: Guard = Guard {
    rules: &[Rule::MultipleStartsEndsWith],
    action: Action::Withhold,
    check: |case| {
        let chain = case.ancestors().find_map(AnyNodeRef::expr_bool_op)?;
        chain.values.iter().find_map(|test| {
            let call = test.as_call_expr()?;
            let method = call.func.as_attribute_expr()?.attr.as_str();
            matches!(method, "startswith" | "endswith").then_some(())?;
            let affix = (call.arguments.args.first())
                .filter(|it| !it.is_literal_expr() && !it.is_tuple_expr())?;
            (case.facts).operand_of(affix, "cannot stand in a tuple of affixes", |class, _| {
                class.inherits_from("builtins.tuple")
            })
        })
    },
};
