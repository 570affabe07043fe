//! A module as an import spells it.

use std::fmt;

use ruff_python_ast::name::Name;
use ruff_python_ast::{Expr, StmtImportFrom};
use serde::{Deserialize, Serialize};

use crate::syntax::{last_name, string_value};

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ImportPath {
    /// The number of leading dots.
    pub level: u32,
    pub name: Name,
}

impl ImportPath {
    pub fn absolute(name: &str) -> Self {
        Self {
            level: 0,
            name: Name::new(name),
        }
    }

    pub fn of(import: &StmtImportFrom) -> Self {
        Self {
            level: import.level,
            name: Name::new(import.module.as_deref().unwrap_or_default()),
        }
    }

    pub fn parse(text: &str) -> Self {
        let name = text.trim_start_matches('.');
        Self {
            level: u32::try_from(text.len() - name.len()).unwrap_or(u32::MAX),
            name: Name::new(name),
        }
    }

    /// The module that `import_module("a.b")` or `sys.modules["a.b"]` gives.
    pub fn of_dynamic_import(expr: &Expr) -> Option<Self> {
        let (importer, name) = match expr {
            Expr::Call(call) => (&call.func, call.arguments.args.first()?),
            Expr::Subscript(item) => (&item.value, &*item.slice),
            _ => return None,
        };
        let name = string_value(name)?;
        matches!(
            last_name(importer)?,
            "import_module" | "importorskip" | "modules"
        )
        .then(|| Self::parse(name))
    }
}

impl fmt::Display for ImportPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.level).try_for_each(|_| f.write_str("."))?;
        f.write_str(&self.name)
    }
}
