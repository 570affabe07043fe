//! Fixes that overlook what the file itself does with a method, a class or a variable.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_expression, find_statement, last_name};
use linter_semantic::names::BindingKind;
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, ExceptHandler};
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::reads;

/// Ruff knows these methods by their names alone.
pub(crate) const METHOD: Guard = Guard {
    rules: &[Rule::DeprecatedUnittestAlias, Rule::PytestUnittestAssertion],
    action: Action::Drop,
    check: |case| {
        let method = case.ancestors().find_map(AnyNodeRef::expr_attribute)?;
        let class = case.ancestors().find_map(AnyNodeRef::stmt_class_def)?;
        last_name(&method.value).filter(|it| *it == "self")?;
        let member = case.facts.module().class(class)?.member(&method.attr)?;
        let function = member
            .function()
            .filter(|it| it.module().is_first_party())?;
        let sentence = format!(
            "`{}` is the project's own method, and not that of `unittest`",
            method.attr
        );
        Some(Evidence::new(
            function.module().file(),
            function.binding(),
            sentence,
        ))
    },
};

/// `super()` finds the class as it was before a decorator made another of it.
pub(crate) const REBUILT_CLASS: Guard = Guard {
    rules: &[Rule::SuperCallWithParameters],
    action: Action::Drop,
    check: |case| {
        let class = case.ancestors().find_map(AnyNodeRef::stmt_class_def)?;
        let decorator = class.decorator_list.iter().find(|decorator| {
            let call = decorator.expression.as_call_expr();
            let slots = call.and_then(|call| call.arguments.find_keyword("slots"));
            let callee = call.map_or(&decorator.expression, |call| &call.func);
            // Python 3.14 points `super()` at the new dataclass.
            let is_slotted = last_name(callee) == Some("dataclass")
                && slots.is_some_and(|it| case.text(&it.value) == "True")
                && case.facts.module().python_version().minor < 14;
            let definitions = case
                .facts
                .module()
                .definitions_by_name(callee)
                .into_iter()
                .flatten();
            is_slotted
                || definitions
                    .filter_map(|it| it.as_function())
                    .any(|function| {
                        let source = function.module().source();
                        let body = &source[function.syntax().range];
                        function.module().is_first_party()
                            && body.contains(".__bases__,")
                            && body.contains(".__name__,")
                    })
        })?;
        Some(case.facts.evidence(
            decorator,
            "the decorator makes a new class, which `super()` without arguments would not know",
        ))
    },
};

/// Between `def f` and `f = classmethod(f)`, `f` is still the plain function.
pub(crate) const WRAPPED_LATER: Guard = Guard {
    rules: &[Rule::NoClassmethodDecorator, Rule::NoStaticmethodDecorator],
    action: Action::Withhold,
    check: |case| {
        let class = case.ancestors().find_map(AnyNodeRef::stmt_class_def)?;
        let start = class
            .body
            .iter()
            .position(|it| it.start() >= case.range.start())?;
        let name = &class.body[start].as_function_def_stmt()?.name;
        let removed = case.edits().last()?.start();
        let between = class.body[start + 1..]
            .iter()
            .take_while(|it| it.end() <= removed);
        let read = (between.filter(|it| !it.is_function_def_stmt()))
            .find_map(|it| reads(std::slice::from_ref(it), name).first().copied())?;
        Some(case.facts.evidence(
            read,
            format!("`{name}` is used as a plain function before it is wrapped"),
        ))
    },
};

/// `list(self)` asks `self` for its length.
pub(crate) const OWN_LENGTH: Guard = Guard {
    rules: &[Rule::UnnecessaryComprehension],
    action: Action::Drop,
    check: |case| {
        let function = case.ancestors().find_map(AnyNodeRef::stmt_function_def)?;
        let source = &case
            .ancestors()
            .find_map(AnyNodeRef::expr_list_comp)?
            .generators
            .first()?
            .iter;
        (&function.name == "__len__" && case.text(source) == "self").then(|| {
            case.facts
                .evidence(source, "`list(self)` would call this `__len__` again")
        })
    },
};

/// A bare `raise` gives what was caught, whatever its variable holds by then.
pub(crate) const REBOUND_EXCEPTION: Guard = Guard {
    rules: &[Rule::VerboseRaise],
    action: Action::Drop,
    check: |case| {
        let handler = case
            .ancestors()
            .find_map(AnyNodeRef::except_handler_except_handler)?;
        let name = handler.name.as_ref()?.as_str();
        let rebound = find_expression(&handler.body, |expr| {
            (expr.as_name_expr())
                .filter(|it| it.ctx.is_store() && it.id == name && it.end() < case.range.start())
        })?;
        Some(case.facts.evidence(
            rebound,
            format!("`{name}` may no longer be the exception that was caught"),
        ))
    },
};

/// A function that a handler calls sees the handler's exception.
pub(crate) const CALLED_BY_HANDLER: Guard = Guard {
    rules: &[
        Rule::ExcInfoOutsideExceptHandler,
        Rule::LogExceptionOutsideExceptHandler,
    ],
    action: Action::Drop,
    check: |case| {
        let name = case
            .ancestors()
            .find_map(AnyNodeRef::stmt_function_def)?
            .name
            .as_str();
        let call = find_statement(&case.syntax().body, |statement| {
            let mut handlers = statement.as_try_stmt()?.handlers.iter();
            handlers.find_map(|ExceptHandler::ExceptHandler(handler)| {
                find_expression(&handler.body, |expr| {
                    (callee_name(expr) == Some(name) && !expr.range().contains_range(case.range))
                        .then_some(expr)
                })
            })
        })?;
        let sentence = format!("a handler calls `{name}`, so there is an exception to log");
        Some(case.facts.evidence(call, sentence))
    },
};

/// An import that moves to the top no longer replaces what the code before it bound.
pub(crate) const BOUND_BEFORE: Guard = Guard {
    rules: &[Rule::ModuleImportNotAtTopOfFile],
    action: Action::Withhold,
    check: |case| {
        let aliases = match case.ancestors().find(|it| it.is_statement())? {
            AnyNodeRef::StmtImport(it) => &it.names,
            AnyNodeRef::StmtImportFrom(it) => &it.names,
            _ => return None,
        };
        let globals = case.facts.module().global_scope();
        aliases.iter().find_map(|alias| {
            let name = alias.asname.as_ref().unwrap_or(&alias.name);
            let earlier = globals.bindings(name).into_iter().find(|it| {
                it.place().range().end() < case.range.start()
                    && !matches!(it.kind(), BindingKind::Import | BindingKind::FromImport)
            })?;
            let sentence =
                format!("`{name}` is bound here, which would then come after the import");
            Some(case.facts.evidence(earlier.place().range(), sentence))
        })
    },
};

pub(crate) const OWN_WARN: Guard = Guard {
    rules: &[Rule::LoggingWarn],
    action: Action::Withhold,
    check: |case| {
        let logger = &case.call()?.func.as_attribute_expr()?.value;
        case.overrides(logger, "warn", "has a `warn` of its own")
    },
};
