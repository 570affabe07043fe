//! A string whose fields are filled in later must not be filled in now.

use linter_facts::Evidence;
use linter_index::syntax::{find_expression, last_name, mentions};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::Ranged;

use super::origins::origin;
use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

/// What takes the braces of its receiver or argument as they are.
const READERS: &[&str] = &[
    "Formatter",
    "Template",
    "compile",
    "findall",
    "format",
    "format_map",
    "fullmatch",
    "match",
    "replace",
    "search",
    "sub",
    "vformat",
];

pub(crate) const FILLED_LATER: Guard = Guard {
    rules: &[Rule::MissingFStringSyntax],
    action: Action::Drop,
    check: |case| {
        let is_this =
            |expr: &Expr| expr.range().contains_range(case.range) && expr.is_string_literal_expr();
        let sentence = "the string is a template or a pattern, whose braces are read later";
        let here = find_expression(&case.syntax().body, |expr| {
            let call = expr.as_call_expr()?;
            let name = last_name(&call.func).filter(|it| READERS.contains(it))?;
            let receiver = call.func.as_attribute_expr().map(|it| &*it.value);
            let first = call
                .arguments
                .args
                .first()
                .filter(|_| !name.starts_with("format"));
            let mut operands = receiver.into_iter().chain(first);
            operands
                .find_map(|it| origin(case, it, is_this))
                .map(|_| call)
        });
        if let Some(call) = here {
            return Some(case.facts.evidence(call, sentence));
        }
        if let Some(evidence) = filled_by_callee(case, sentence) {
            return Some(evidence);
        }
        let holder = case.ancestors().find_map(|node| match node {
            AnyNodeRef::StmtAssign(it) => last_name(it.targets.first()?),
            AnyNodeRef::StmtAnnAssign(it) => last_name(&it.target),
            AnyNodeRef::Keyword(it) => it.arg.as_deref(),
            _ => None,
        })?;
        case.find_near(holder, &["format", "format_map"], sentence, &|expr| {
            let method = expr
                .as_attribute_expr()
                .filter(|it| it.attr.starts_with("format"))?;
            let owner = ruff_python_ast::helpers::map_subscript(&method.value);
            (last_name(owner) == Some(holder)).then_some(method.range)
        })
    },
};

/// The string is passed to a module of the project that fills in a field of that name.
fn filled_by_callee(case: &Case<'_>, sentence: &str) -> Option<Evidence> {
    let call = case.ancestors().find_map(AnyNodeRef::expr_call)?;
    let callees = case.facts.module().definitions(&call.func);
    let home = callees.first()?.module();
    let (parsed, template) = (
        home.is_first_party().then(|| home.parsed())?,
        case.text(case.range),
    );
    let filling = find_expression(parsed.suite(), |expr| {
        let call = expr.as_call_expr()?;
        let method = call
            .func
            .as_attribute_expr()
            .filter(|it| &it.attr == "format")?;
        let mut fields = (call.arguments.keywords.iter()).filter_map(|it| it.arg.as_deref());
        (!method.value.is_literal_expr() && fields.any(|field| mentions(template, field)))
            .then_some(call)
    })?;
    Some(Evidence::new(home.file(), filling, sentence))
}

/// With `%s`, the record keeps the template and the values apart until a handler joins them.
pub(crate) const LOG_RECORD: Guard = Guard {
    rules: &[Rule::LoggingFString],
    action: Action::Withhold,
    check: |case| {
        if let Some(buffer) = case.mention(&["BufferingHandler", "MemoryHandler"]) {
            let sentence =
                "a handler keeps records, and would format their values as they are later";
            return Some(case.facts.evidence(buffer, sentence));
        }
        case.source().contains(".msg").then_some(())?;
        let read = find_expression(&case.syntax().body, |expr| {
            let read = expr.as_attribute_expr().filter(|it| &it.attr == "msg")?;
            let function = case
                .covering(read.range)
                .into_iter()
                .find_map(AnyNodeRef::stmt_function_def);
            (function.is_some_and(|it| matches!(it.name.as_str(), "emit" | "filter" | "format"))
                || case.text(&*read.value).contains("record"))
            .then_some(read)
        })?;
        Some(case.facts.evidence(
            read,
            "a record's `msg` is read, and would hold `%s` for the values",
        ))
    },
};
