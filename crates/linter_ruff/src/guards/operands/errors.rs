//! Fixes after which a bad operand raises another exception or none, where a handler expects the old one.

use linter_index::syntax::{callee_name, find_expression, find_part, last_name};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, ExceptHandler, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::mapping::repeated_rows;
use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::handlers::{any_handler, failures, handler_for};

/// A rule, what the old code raises and the new code does not, and for what.
const LOST: &[(Rule, &str, &str)] = &[
    (Rule::BitCount, "TypeError", "a value that is no integer"),
    (
        Rule::CollectionLiteralConcatenation,
        "TypeError",
        "a sequence of another type",
    ),
    (Rule::ClassWithMixedTypeVars, "TypeError", "these bases"),
    (Rule::DefaultFactoryKwarg, "KeyError", "a missing key"),
    (Rule::DuplicateBases, "TypeError", "these bases"),
    (
        Rule::IntOnSlicedStr,
        "ValueError",
        "text without the prefix",
    ),
    (Rule::InvalidPathlibWithSuffix, "ValueError", "this suffix"),
    (
        Rule::ModifiedIteratingSet,
        "RuntimeError",
        "a set that changes",
    ),
    (
        Rule::OSErrorAlias,
        "NameError",
        "a name that the system lacks",
    ),
    (
        Rule::PrintEmptyString,
        "TypeError",
        "a separator that is no string",
    ),
    (
        Rule::PrintfStringFormatting,
        "TypeError",
        "values of the wrong type or number",
    ),
    (
        Rule::QuadraticListSummation,
        "TypeError",
        "an item that is no list",
    ),
    (
        Rule::ReimplementedStarmap,
        "ValueError",
        "an item of the wrong length",
    ),
    (
        Rule::SingleItemMembershipTest,
        "TypeError",
        "a value that cannot be looked up",
    ),
    (Rule::SplitStaticString, "ValueError", "an empty separator"),
    (
        Rule::StaticJoinToFString,
        "TypeError",
        "an item that is no string",
    ),
    (
        Rule::UnnecessaryDoubleCastOrProcess,
        "TypeError",
        "items that cannot be ordered",
    ),
    (
        Rule::UnnecessaryFromFloat,
        "TypeError",
        "a value of another type",
    ),
    (
        Rule::UnnecessaryRegularExpression,
        "TypeError",
        "a subject that is no string",
    ),
];

const RULES: [Rule; LOST.len()] = {
    let (mut rules, mut index) = ([LOST[0].0; LOST.len()], 0);
    while index < LOST.len() {
        rules[index] = LOST[index].0;
        index += 1;
    }
    rules
};

pub(crate) const HANDLED: Guard = Guard {
    rules: &RULES,
    action: Action::Withhold,
    check: |case| {
        let (_, class, cause) = LOST.iter().find(|it| case.is(it.0))?;
        let handler = handler_for(case, case.range, class)?;
        let sentence =
            format!("the new code would not raise the `{class}` that is handled, for {cause}");
        Some(case.facts.evidence(handler, sentence))
    },
};

/// `[(a, b) for a, b in rows]` fails on a row of three, and `list(rows)` does not.
pub(crate) const UNPACKING: Guard = Guard {
    rules: &[
        Rule::UnnecessaryComprehension,
        Rule::UnnecessaryGeneratorList,
        Rule::UnnecessaryGeneratorSet,
        Rule::YieldInForLoop,
    ],
    action: Action::Withhold,
    check: |case| {
        repeated_rows(case)?;
        let handler = handler_for(case, case.range, "ValueError")?;
        let sentence =
            "a row of the wrong length would no longer raise the `ValueError` that is handled";
        Some(case.facts.evidence(handler, sentence))
    },
};

/// The items after the one that settles the answer are no longer computed.
pub(crate) const SKIPPED_ITEMS: Guard = Guard {
    rules: &[
        Rule::UnnecessaryComprehensionInCall,
        Rule::UnnecessaryIterableAllocationForFirstElement,
    ],
    action: Action::Withhold,
    check: |case| {
        case.source().contains("Error").then_some(())?;
        let whole = case.expression()?;
        let list = find_part(whole, Expr::as_list_comp_expr)?;
        let consumer = case.call().and_then(|it| last_name(&it.func));
        (whole.is_subscript_expr() || matches!(consumer, Some("any" | "all"))).then_some(())?;
        find_part(&list.elt, |part| {
            let class =
                (failures(part).iter()).find(|it| handler_for(case, case.range, it).is_some())?;
            let sentence =
                format!("later items would no longer raise the `{class}` that is handled");
            Some(case.facts.evidence(part, sentence))
        })
    },
};

/// Two calls of `append` have added one item when the second fails, and `extend` none.
pub(crate) const PARTLY_ADDED: Guard = Guard {
    rules: &[Rule::RepeatedAppend],
    action: Action::Withhold,
    check: |case| {
        let start = case.covering(TextRange::empty(case.range.start()));
        let first = start.iter().find_map(|it| it.stmt_expr())?;
        let attempt = (start.iter().take_while(|it| !it.is_stmt_function_def()))
            .find(|it| it.is_stmt_try() || it.is_stmt_with())?;
        any_handler(case, first.range, |it| {
            attempt.range().contains_range(it.range())
        })?;
        let risk = find_expression(&case.syntax().body, |expr| {
            let is_later = expr.start() > first.end() && case.range.contains_range(expr.range());
            (is_later && may_fail(expr) && callee_name(expr) != Some("append")).then_some(expr)
        })?;
        let sentence =
            "if this fails under the handler, the earlier items would not have been added";
        Some(case.facts.evidence(risk, sentence))
    },
};

fn may_fail(expr: &Expr) -> bool {
    expr.is_call_expr() || !expr.is_attribute_expr() && !failures(expr).is_empty()
}

/// `open(a, "w")` empties the file before the content is computed, and `write_text` after.
pub(crate) const EMPTIED_FIRST: Guard = Guard {
    rules: &[Rule::WriteWholeFile],
    action: Action::Withhold,
    check: |case| {
        let block = case.ancestors().find_map(AnyNodeRef::stmt_with)?;
        let opening = case.call()?;
        let path = match &*opening.func {
            Expr::Attribute(method) if case.text(&*method.value) != "io" => &*method.value,
            _ => opening.arguments.args.first()?,
        };
        let write = find_expression(&block.body, |expr| {
            expr.as_call_expr()
                .filter(|_| callee_name(expr) == Some("write"))
        })?;
        if !(block.body.iter()).any(|it| it.range() == write.range()) {
            let sentence = "the fix would keep only this call of its statement";
            return Some(case.facts.evidence(write, sentence));
        }
        let content = write
            .arguments
            .args
            .first()
            .filter(|it| !it.is_literal_expr())?;
        let is_path = |expr: &Expr| case.text(expr) == case.text(path);
        let reader = find_part(content, |part| {
            let call = part.as_call_expr()?;
            let is_near = find_part(part, |it| is_path(it).then_some(())).is_some();
            let is_read = match case.own_function(&call.func) {
                Some(function) => {
                    is_near
                        || find_expression(&function.body, |it| is_path(it).then_some(())).is_some()
                }
                None => is_near && FILE_READERS.contains(&last_name(&call.func)?),
            };
            is_read.then_some(part)
        });
        if let Some(reader) = reader {
            let sentence = "the content may depend on the file, which would not be emptied first";
            return Some(case.facts.evidence(reader, sentence));
        }
        let handler = any_handler(case, block.range, |it| {
            !last_name(it).is_some_and(|it| FILE_ERRORS.contains(&it))
        })?;
        let is_computed = find_part(content, |it| may_fail(it).then_some(())).is_some();
        (is_computed || handler_for(case, block.range, "TypeError").is_some()).then(|| {
            let sentence =
                "where the content fails under this handler, the file would not be emptied";
            case.facts.evidence(handler, sentence)
        })
    },
};

const FILE_READERS: &[&str] = &[
    "exists",
    "getsize",
    "is_file",
    "isfile",
    "open",
    "read_bytes",
    "read_text",
    "stat",
];

/// A handler for these is about the file, and not about its content.
const FILE_ERRORS: &[&str] = &[
    "FileExistsError",
    "FileNotFoundError",
    "IOError",
    "IsADirectoryError",
    "OSError",
    "PermissionError",
];

/// `suppress` looks into an exception group, and evaluates its arguments before the body.
pub(crate) const SUPPRESSED: Guard = Guard {
    rules: &[Rule::SuppressibleException],
    action: Action::Withhold,
    check: |case| {
        let attempt = case.ancestors().find_map(AnyNodeRef::stmt_try)?;
        let ExceptHandler::ExceptHandler(handler) = attempt.handlers.first()?;
        let classes = handler.type_.as_deref()?;
        if let Some(name) = find_part(classes, |it| {
            last_name(it).filter(|it| *it == "WindowsError")
        }) {
            let sentence =
                format!("`{name}` would be looked up on every system, even without an error");
            return Some(case.facts.evidence(classes, sentence));
        }
        let is_general = matches!(last_name(classes), Some("Exception" | "BaseException"));
        (!is_general && case.source().contains("Group")).then_some(())?;
        let is_group = |expr: &Expr| {
            matches!(
                callee_name(expr),
                Some("ExceptionGroup" | "BaseExceptionGroup" | "TaskGroup")
            )
        };
        let group = case.find_through_calls(&attempt.body, &is_group)?;
        let sentence = "the body can raise an exception group, which `suppress` would open";
        Some(case.facts.evidence(group, sentence))
    },
};
