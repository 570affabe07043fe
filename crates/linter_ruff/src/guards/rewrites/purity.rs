//! Whether evaluating an expression does anything but give a value.

use linter_index::syntax::{each_expression, each_statement, last_name, root_name};
use linter_semantic::Module;
use linter_semantic::types::{Class, Function};
use ruff_python_ast::helpers::{is_const_true, is_stub_body};
use ruff_python_ast::{Expr, ExprCall, Stmt};

use super::syntax::{mutated, stored_name};

/// How many calls deep the project's functions are read. Helpers of helpers are seldom small.
const MAX_DEPTH: usize = 2;

const PURE_BUILTINS: &[&str] = &[
    "abs",
    "all",
    "any",
    "ascii",
    "bin",
    "bool",
    "bytearray",
    "bytes",
    "callable",
    "chr",
    "classmethod",
    "complex",
    "dict",
    "dir",
    "divmod",
    "enumerate",
    "filter",
    "float",
    "format",
    "frozenset",
    "getattr",
    "globals",
    "hasattr",
    "hash",
    "hex",
    "id",
    "int",
    "isinstance",
    "issubclass",
    "iter",
    "len",
    "list",
    "locals",
    "map",
    "max",
    "min",
    "object",
    "oct",
    "ord",
    "pow",
    "range",
    "repr",
    "reversed",
    "round",
    "set",
    "slice",
    "sorted",
    "staticmethod",
    "str",
    "sum",
    "super",
    "tuple",
    "type",
    "vars",
    "zip",
    // The usual names of `gettext`.
    "_",
    "gettext",
    "ngettext",
];

const IMPURE_BUILTINS: &[&str] = &[
    "anext", "delattr", "exec", "input", "next", "print", "setattr",
];

/// Methods that only read, on the standard types and by convention on others.
const PURE_METHODS: &[&str] = &[
    "capitalize",
    "casefold",
    "center",
    "copy",
    "count",
    "decode",
    "encode",
    "endswith",
    "exists",
    "expandtabs",
    "find",
    "format",
    "format_map",
    "get",
    "getvalue",
    "group",
    "groupdict",
    "groups",
    "hex",
    "hexdigest",
    "index",
    "isalnum",
    "isalpha",
    "isdigit",
    "islower",
    "isoformat",
    "isspace",
    "isupper",
    "items",
    "join",
    "keys",
    "ljust",
    "lower",
    "lstrip",
    "max",
    "mean",
    "min",
    "partition",
    "removeprefix",
    "removesuffix",
    "replace",
    "rfind",
    "rjust",
    "rpartition",
    "rsplit",
    "rstrip",
    "split",
    "splitlines",
    "startswith",
    "strftime",
    "strip",
    "sum",
    "title",
    "tolist",
    "total_seconds",
    "upper",
    "values",
    "zfill",
];

/// How the qualified names of the standard library's pure functions and classes start.
const PURE_PREFIXES: &[&str] = &[
    "base64.",
    "collections.",
    "copy.",
    "datetime.",
    "decimal.",
    "fractions.",
    "genericpath.",
    "itertools.",
    "json.dumps",
    "json.loads",
    "math.",
    "ntpath.",
    "operator.",
    "os.getcwd",
    "os.getenv",
    "os.getpid",
    "os.path.",
    "platform.",
    "posixpath.",
    "pprint.pformat",
    "re.",
    "statistics.",
    "sys.exc_info",
    "textwrap.",
    "time.monotonic",
    "time.perf_counter",
    "time.strftime",
    "time.time",
    "traceback.format_",
    "typing.",
    "typing_extensions.",
];

/// A function that is named so is taken to only read, unless it is seen to do more.
const QUERY_PREFIXES: &[&str] = &["as_", "format_", "get", "has_", "is_", "to_"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::guards) enum Purity {
    Pure,
    Unknown,
    /// It is seen to change something.
    Impure,
}

/// The purity of `expr` itself, whatever that of its operands.
pub(in crate::guards) fn purity(module: Module<'_>, expr: &Expr) -> Purity {
    match expr {
        Expr::Attribute(_) => {
            (getter(module, expr)).map_or(Purity::Pure, |it| match of_function(it, MAX_DEPTH) {
                Purity::Impure => Purity::Impure,
                _ => Purity::Pure,
            })
        }
        _ => of_expression(module, expr, MAX_DEPTH),
    }
}

/// The property that `expr` reads. Only one that this file defines is worth inferring a type for.
pub(super) fn getter<'db>(module: Module<'db>, expr: &Expr) -> Option<Function<'db>> {
    let attribute = expr.as_attribute_expr().filter(|it| it.ctx.is_load())?;
    let header = format!("def {}(self)", attribute.attr);
    module.source().contains(&header).then_some(())?;
    let definitions = module.definitions(expr).into_iter();
    (definitions.filter_map(|it| it.as_function())).find(|it| it.is_property())
}

fn of_expression(module: Module<'_>, expr: &Expr, depth: usize) -> Purity {
    match expr {
        Expr::Await(_) | Expr::Yield(_) | Expr::YieldFrom(_) | Expr::Named(_) => Purity::Impure,
        Expr::Call(_) if mutated(expr).is_some() => Purity::Impure,
        Expr::Call(call) => of_call(module, call, depth),
        _ => Purity::Pure,
    }
}

fn of_call(module: Module<'_>, call: &ExprCall, depth: usize) -> Purity {
    let name = last_name(&call.func).unwrap_or_default();
    match &*call.func {
        Expr::Name(_) if PURE_BUILTINS.contains(&name) => return Purity::Pure,
        Expr::Name(_) if IMPURE_BUILTINS.contains(&name) => return Purity::Impure,
        // That of a queue, and not of a mapping.
        Expr::Attribute(_) if name == "get" && call.arguments.args.is_empty() => {
            return Purity::Unknown;
        }
        Expr::Attribute(_) if PURE_METHODS.contains(&name) => return Purity::Pure,
        _ => {}
    }
    let definitions = module.definitions(&call.func);
    let purities = definitions.into_iter().map(|definition| {
        if !definition.module().is_first_party() {
            let name = definition.qualified_name();
            let is_pure = PURE_PREFIXES.iter().any(|it| name.starts_with(it))
                || definition.as_class().is_some_and(|class| {
                    class.inherits_from("builtins.BaseException")
                        || class.inherits_from("pathlib.PurePath")
                });
            return if is_pure {
                Purity::Pure
            } else {
                Purity::Unknown
            };
        }
        match (definition.as_function(), definition.as_class()) {
            (Some(function), _) => of_function(function, depth),
            (_, Some(class)) if !class.has_unknown_base() => (class.member("__init__"))
                .and_then(|it| it.function())
                .filter(|it| it.module().is_first_party())
                .map_or(Purity::Pure, |it| of_function(it, depth)),
            _ => Purity::Unknown,
        }
    });
    let word = name.trim_start_matches('_');
    let is_query =
        QUERY_PREFIXES.iter().any(|it| word.starts_with(it)) && !word.starts_with("get_or_");
    match purities.max().unwrap_or(Purity::Unknown) {
        Purity::Unknown if is_query => Purity::Pure,
        purity => purity,
    }
}

fn of_function(function: Function<'_>, depth: usize) -> Purity {
    let syntax = function.syntax();
    if depth == 0 || is_stub_body(&syntax.body) {
        return Purity::Unknown;
    }
    // What it does to its own variables, or to the object that it builds, nobody else sees.
    let mut own: Vec<&str> = Vec::from_iter((function.name() == "__init__").then_some("self"));
    let mut worst = Purity::Pure;
    each_statement(&syntax.body, |statement| {
        if matches!(statement, Stmt::Global(_) | Stmt::Nonlocal(_)) {
            worst = Purity::Impure;
        }
    });
    each_expression(&syntax.body, |expr| {
        own.extend(stored_name(expr).map(|name| name.id.as_str()));
        let changed = mutated(expr).or(match expr {
            Expr::Attribute(it) if !it.ctx.is_load() => Some(&it.value),
            _ => None,
        });
        let found = match changed {
            _ if worst == Purity::Impure => return,
            Some(it) if root_name(it).is_some_and(|it| own.contains(&it.id.as_str())) => return,
            Some(_) => Purity::Impure,
            None if expr.is_call_expr() => of_expression(function.module(), expr, depth - 1),
            None if expr.is_await_expr() => Purity::Unknown,
            None => return,
        };
        worst = worst.max(found);
    });
    worst
}

/// Whether `function` is the project's, and is seen to change something.
pub(in crate::guards) fn has_effect(function: Function<'_>) -> bool {
    function.module().is_first_party() && of_function(function, MAX_DEPTH) == Purity::Impure
}

/// Whether `class` is a frozen dataclass or a named tuple.
pub(in crate::guards) fn is_frozen(class: Class<'_>) -> bool {
    let syntax = class.syntax();
    let decorator = class
        .module()
        .find_decorator(&syntax.decorator_list, "dataclasses.dataclass");
    let frozen = decorator.and_then(|decorator| {
        decorator
            .expression
            .as_call_expr()?
            .arguments
            .find_keyword("frozen")
    });
    class.is_named_tuple() || frozen.is_some_and(|keyword| is_const_true(&keyword.value))
}
