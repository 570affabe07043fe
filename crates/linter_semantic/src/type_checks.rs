//! ty's own checks: their list, and what they report of a file.

use linter_index::syntax::{each_nested_statement, find_expression};
use ruff_db::diagnostic::Diagnostic;
use ty_python_semantic::default_lint_registry;
use ty_python_semantic::lint::Level;

use crate::Module;

/// One of ty's checks.
pub struct TypeCheck {
    pub name: &'static str,
    pub summary: String,
    pub docs: String,
    /// Whether ty runs it unless told otherwise.
    pub is_default: bool,
}

/// Every check of the ty that we are built with.
pub fn all() -> impl Iterator<Item = TypeCheck> {
    default_lint_registry()
        .lints()
        .iter()
        .map(|lint| TypeCheck {
            name: lint.name().as_str(),
            summary: lint.summary().to_owned(),
            docs: lint.documentation(),
            is_default: lint.default_level() != Level::Ignore,
        })
}

/// Infers every scope of `module` in one pass, after which each question about it is a look-up.
///
/// Two cases are left to be inferred scope by scope, as rules ask: a module with a long chain of
/// tests, and a database in which ty words its diagnostics. There files change, and a keystroke
/// should cost no more than it must, or else [`check`] makes the pass.
pub fn infer_every_scope(module: Module<'_>) {
    let is_quiet = module.is_first_party() && !module.db().should_check_file(module.file());
    if is_quiet && !module.has_long_chain() {
        check(module);
    }
}

/// Infers the functions of `module` from the last to the first, until it should `stop`. A thread
/// that does so meets one that checks the module in the middle.
pub fn infer_from_the_end(module: Module<'_>, stop: impl Fn() -> bool) {
    let (tree, mut functions) = (module.tree(), Vec::new());
    each_nested_statement(tree.suite(), &mut |statement| {
        functions.extend(statement.as_function_def_stmt())
    });
    for function in functions.into_iter().rev().take_while(|_| !stop()) {
        // ty has no call for a scope, but infers all of it for any expression there.
        let first = find_expression(&function.body, Some);
        if let Some(expr) = first.filter(|expr| {
            module
                .scope_of(*expr)
                .is_some_and(|scope| !scope.has_long_chain())
        }) {
            module.infer(expr.into());
        }
    }
}

/// Infers every scope of `module`, and returns what ty's checks report and no comment of ty's
/// suppresses. Errors that the parser finds are not among them; those that the compiler would are.
pub fn check(module: Module<'_>) -> Vec<Diagnostic> {
    ty_python_semantic::types::check_types(module.db(), module.program_file())
}
