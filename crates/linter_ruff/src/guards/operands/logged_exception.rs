//! A blind `except` that logs the traceback hides nothing, wherever its logger comes from.

use linter_index::syntax::find_statement;
use ruff_linter::registry::Rule;
use ruff_python_ast::helpers::Truthiness;
use ruff_python_ast::{AnyNodeRef, Stmt};
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};

const LEVELS: &[&str] = &[
    "debug", "info", "warn", "warning", "error", "critical", "fatal", "log",
];

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::BlindExcept],
    action: Action::Drop,
    check: |case| {
        let handler = case
            .ancestors()
            .find_map(AnyNodeRef::except_handler_except_handler)?;
        // What an inner `try` logs is another exception.
        let mut own = handler
            .body
            .iter()
            .filter(|statement| !statement.is_try_stmt());
        let logs = |statement: &Stmt| {
            let call = statement.as_expr_stmt()?.value.as_call_expr()?;
            let method = call.func.as_attribute_expr()?;
            let asks_for_it = call
                .arguments
                .find_keyword("exc_info")
                .is_some_and(|keyword| {
                    Truthiness::from_expr(&keyword.value, |_| false).into_bool() != Some(false)
                });
            (&method.attr == "exception"
                || (asks_for_it && LEVELS.contains(&method.attr.as_str())))
            .then_some(())?;
            let logger = case
                .facts
                .module()
                .type_of(&*method.value)
                .without_none()
                .class()?;
            // Other logging libraries name their classes after the standard one.
            let is_logger = logger
                .mro()
                .any(|class| class.name().ends_with("Logger") || class.is("logging.LoggerAdapter"));
            is_logger.then(|| {
                let sentence = format!(
                    "`{}` is a logger, and records the traceback",
                    case.text(&*method.value)
                );
                case.facts.evidence(call.range(), sentence)
            })
        };
        own.find_map(|statement| find_statement(std::slice::from_ref(statement), logs))
    },
};
