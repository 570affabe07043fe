//! Calls of the standard `logging` that format a message with `%`.

use linter_plugin::facts::syntax::last_name;
use linter_plugin::prelude::*;

use crate::formatting::literal_text;

/// The methods by which a subclass can format messages in a way of its own.
const HOOKS: &[&str] = &["_log", "log", "makeRecord", "handle", "process"];

pub(super) struct LogCall<'ast> {
    pub(super) call: &'ast ast::ExprCall,
    pub(super) message: &'ast Expr,
    pub(super) values: &'ast [Expr],
}

impl<'ast> LogCall<'ast> {
    /// The parts of `call`, if it is spelled like one that logs.
    pub(super) fn by_spelling(call: &'ast ast::ExprCall) -> Option<Self> {
        let skipped = match last_name(&call.func)? {
            "debug" | "info" | "warn" | "warning" | "error" | "exception" | "critical"
            | "fatal" => 0,
            "log" => 1,
            _ => return None,
        };
        let (message, values) = call.arguments.args.get(skipped..)?.split_first()?;
        Some(Self {
            call,
            message,
            values,
        })
    }

    /// Whether it reaches the standard library, and nothing in the project changes what that does.
    pub(super) fn is_standard(&self, context: &Context<'_>) -> bool {
        let module = context.module();
        let is_of_logging = |callee: &Type<'_>| {
            callee.as_function().is_some_and(|function| {
                function.module().is_standard_library()
                    && function.module().name() == Some("logging")
            })
        };
        let name = last_name(&self.call.func).unwrap_or_default();
        let overrides = |class: Class<'_>| {
            !class.module().is_standard_library()
                && HOOKS
                    .iter()
                    .chain([&name])
                    .any(|hook| class.own_member(hook).is_some())
        };
        if !module.type_of(&*self.call.func).all(is_of_logging) {
            return false;
        }
        let receivers = (self.call.func.as_attribute_expr())
            .map(|method| module.type_of(&*method.value).alternatives());
        let receivers = receivers.unwrap_or_default();
        let classes = || receivers.iter().filter_map(Type::class);
        // `setLoggerClass` makes `getLogger` give a subclass, and a factory of records can format too.
        let replaceable = ["logging.Logger", "logging.LogRecord"]
            .into_iter()
            .filter_map(|name| module.class_named(name));
        let has_braces = literal_text(module, self.message).is_some_and(|text| text.contains('{'));
        let mut heirs = (classes().chain(replaceable).filter(|_| has_braces))
            .flat_map(|base| context.facts().subclasses(base));
        !classes().flat_map(Class::mro).any(overrides)
            && !heirs.any(|class| overrides(class) || class.own_member("getMessage").is_some())
    }
}
