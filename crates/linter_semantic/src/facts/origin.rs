//! What a name really is: follows imports, re-exports, star imports and aliases to a definition.

mod search;

use ruff_python_ast::{AnyNodeRef, Expr, StmtClassDef, StmtFunctionDef, StmtRef};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::bindings::{Binding, Kind, bindings};
use super::imports::Imported;
use super::syntax::{covering, dotted};
use super::{Evidence, Facts};
use crate::Module;
pub(crate) use search::Search;

/// Whose reading of the code is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// Takes stubs and `if TYPE_CHECKING` blocks. It stops at the standard library.
    Checker,
    /// Like `Checker`, and goes on into the standard library's stubs.
    Declared,
    /// Takes sources, and skips `if TYPE_CHECKING` blocks. It stops at the standard library.
    RunTime,
}

/// One thing that a name may stand for, and the way there.
#[derive(Debug, Clone, Default)]
pub struct Origin<'db> {
    /// The qualified names that it goes by on the way.
    names: Vec<String>,
    /// The bindings that pass it on, and last the one that defines it, if that was found.
    pub(crate) steps: Vec<Step<'db>>,
    pub(crate) end: End<'db>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Step<'db> {
    pub(crate) module: Module<'db>,
    pub(crate) binding: &'db Binding,
}

impl<'db> Step<'db> {
    pub(crate) fn evidence(self, sentence: impl Into<String>) -> Evidence {
        Evidence::new(self.module.file(), self.binding, sentence)
    }

    pub(crate) fn facts(self) -> Facts<'db> {
        Facts::of(self.module)
    }

    /// Reads the statement that makes the binding.
    pub(crate) fn statement<T>(self, read: impl FnOnce(StmtRef<'_>) -> Option<T>) -> Option<T> {
        let parsed = self.module.parsed();
        let nodes = covering(parsed.syntax(), self.binding.range);
        read(nodes.into_iter().find_map(AnyNodeRef::as_stmt_ref)?)
    }

    pub(crate) fn class<T>(self, read: impl FnOnce(&StmtClassDef) -> Option<T>) -> Option<T> {
        matches!(self.binding.kind, Kind::Class(_))
            .then(|| self.statement(|it| read(it.class_def_stmt()?)))?
    }

    pub(crate) fn function<T>(self, read: impl FnOnce(&StmtFunctionDef) -> Option<T>) -> Option<T> {
        matches!(self.binding.kind, Kind::Function(_))
            .then(|| self.statement(|it| read(it.function_def_stmt()?)))?
    }

    /// Reads the assigned expression.
    pub(crate) fn value<T>(self, read: impl FnOnce(&Expr) -> Option<T>) -> Option<T> {
        let Kind::Value(_) = self.binding.kind else {
            return None;
        };
        self.statement(|statement| match statement {
            StmtRef::Assign(it) => read(&it.value),
            StmtRef::AnnAssign(it) => read(it.value.as_deref()?),
            _ => None,
        })
    }

    /// The last binding of `name` in the body of the class.
    pub(crate) fn member(self, name: &str) -> Option<Self> {
        let body = bindings(self.module.db(), self.module.file()).body_of(self.binding)?;
        let binding = body.get(name).last()?;
        Some(Self { binding, ..self })
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) enum End<'db> {
    Module(Imported<'db>),
    Definition(Step<'db>),
    /// In the standard library, or in a module that cannot be read.
    #[default]
    Outside,
}

impl<'db> Origin<'db> {
    /// Whether it goes by this name on the way. `typing.X` stands for `typing_extensions.X` too.
    pub fn is(&self, qualified: &str) -> bool {
        let backported = qualified.strip_prefix("typing.");
        self.names().any(|name| {
            name == qualified
                || (backported.is_some() && name.strip_prefix("typing_extensions.") == backported)
        })
    }

    /// The qualified names that it goes by, from the nearest to the one that defines it.
    pub fn names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// The module that defines it, and the name in the definition.
    pub fn definition(&self) -> Option<(Module<'db>, TextRange)> {
        self.defined().map(|it| (it.module, it.binding.range))
    }

    pub(crate) fn defined(&self) -> Option<Step<'db>> {
        match self.end {
            End::Definition(step) => Some(step),
            _ => None,
        }
    }

    /// Evidence at the last place on the way that is in the team's own code.
    pub fn evidence(&self, sentence: impl Into<String>) -> Option<Evidence> {
        let own = self.steps.iter().rfind(|it| it.module.is_first_party());
        Some(own.or(self.steps.first())?.evidence(sentence))
    }
}

impl<'db> Facts<'db> {
    /// What a name or dotted name may stand for: several things where branches bind it differently.
    pub fn origins(self, expr: &Expr, view: View) -> Vec<Origin<'db>> {
        dotted(expr).map_or_else(Vec::new, |name| self.origins_at(&name, expr.start(), view))
    }

    /// Like [`Self::origins`], for a dotted name as if it stood at `offset`.
    pub fn origins_at(self, dotted: &str, offset: TextSize, view: View) -> Vec<Origin<'db>> {
        Search::new(view).dotted(self.module, dotted, offset, &Origin::default())
    }

    /// The definitions that a name or dotted name may stand for.
    pub(crate) fn definitions(self, expr: &Expr, view: View) -> Vec<Step<'db>> {
        self.origins(expr, view)
            .iter()
            .filter_map(Origin::defined)
            .collect()
    }

    /// The origin by which `expr` is one of these qualified names to a type checker.
    pub fn really(self, expr: &Expr, qualified: &[&str]) -> Option<Origin<'db>> {
        let mut origins = self.origins(expr, View::Checker).into_iter();
        origins.find(|origin| qualified.iter().any(|name| origin.is(name)))
    }
}
