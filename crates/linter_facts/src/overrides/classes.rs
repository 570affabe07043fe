//! What kind of class a statement or a call makes.

use linter_index::syntax::dotted;
use linter_index::{IndexedFile, View};
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{Expr, StmtClassDef};

use crate::facts::{Evidence, Facts};

impl Facts<'_> {
    /// Whether `class` is a metaclass.
    pub fn metaclass(self, class: &StmtClassDef) -> Option<Evidence> {
        let ancestry = self
            .file
            .definition_at(&class.name)?
            .ancestry_in(View::Declared);
        let header = class
            .arguments
            .as_deref()
            .filter(|_| ancestry.has("builtins.type"))?;
        let sentence = format!(
            "`{}` is a metaclass, since it descends from `type`",
            class.name
        );
        Some(self.evidence(header, sentence))
    }

    /// The class that is called by name to make `value`, or the variable that `value` is.
    pub fn made_by_class(self, value: &Expr) -> Option<String> {
        let class = |value: &Expr| {
            let callee = map_subscript(&value.as_call_expr()?.func);
            is_named_class(self.file, callee).then(|| dotted(callee))?
        };
        class(value).or_else(|| {
            let variables = self.file.definitions(value, View::Checker).into_iter();
            variables
                .filter(|variable| variable.file == self.file)
                .find_map(|variable| variable.read_value(class))
        })
    }
}

/// Whether `callee` is the name of a class.
pub(crate) fn is_named_class(file: IndexedFile<'_>, callee: &Expr) -> bool {
    let definitions = file.definitions(callee, View::Declared);
    !definitions.is_empty() && definitions.iter().all(|definition| definition.is_class())
}
