//! ty's own checks: their list, and what they report of a file.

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

/// Infers every scope of `module`, and returns what ty's checks report and no comment of ty's
/// suppresses. Errors that the parser finds are not among them; those that the compiler would are.
pub fn check(module: Module<'_>) -> Vec<Diagnostic> {
    ty_python_semantic::types::check_types(module.db(), module.program_file())
}
