//! Where a file binds each name, read from its syntax alone.

mod builder;
mod exports;

use ruff_db::files::File;
use ruff_python_ast::name::Name;
use ruff_text_size::{Ranged, TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::imports::ImportPath;
use crate::{Db, Module};
use exports::Exports;

#[salsa::tracked(returns(ref))]
pub(crate) fn bindings(db: &dyn Db, file: File) -> Bindings {
    let module = Module::new(db, file);
    builder::build(module.parsed().suite(), module.python_version())
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Bindings {
    /// The first is the module's.
    scopes: Vec<Scope>,
    /// Their indices, in the order in which they start.
    by_start: Vec<usize>,
    /// Every imported name, in any scope.
    pub(crate) imports: Vec<Import>,
    pub(crate) exports: Exports,
}

impl Bindings {
    pub(crate) fn globals(&self) -> &Scope {
        &self.scopes[0]
    }

    /// Every binding of every scope with its name, in no order.
    pub(crate) fn all(&self) -> impl Iterator<Item = (&str, &Binding)> {
        let names = self.scopes.iter().flat_map(|scope| &scope.names);
        names.flat_map(|(name, all)| all.iter().map(move |it| (name.as_str(), it)))
    }

    /// The body of the class or function that `binding` defines.
    pub(crate) fn body_of(&self, binding: &Binding) -> Option<&Scope> {
        match binding.kind {
            Kind::Class(index) | Kind::Function(index) => self.scopes.get(index),
            _ => None,
        }
    }

    /// The scopes in which a name at `offset` is looked up, from the innermost, each with whether
    /// its code is still running then.
    pub(crate) fn visible_at(&self, offset: TextSize) -> Vec<(&Scope, bool)> {
        let started = self
            .by_start
            .partition_point(|&it| self.scopes[it].range.start() <= offset);
        let mut next = Some(&self.scopes[self.by_start[started.saturating_sub(1)]]);
        let mut visible = Vec::new();
        let (mut is_running, mut sees_class) = (true, true);
        while let Some(scope) = next {
            next = scope.parent.map(|parent| &self.scopes[parent]);
            if !scope.range.contains_inclusive(offset) {
                continue;
            }
            if sees_class || scope.kind != ScopeKind::Class {
                visible.push((scope, is_running));
            }
            sees_class &= scope.kind == ScopeKind::TypeParameters;
            is_running &= scope.kind != ScopeKind::Function;
        }
        visible
    }

    /// The scope that binds `name` for code at `offset`.
    pub(crate) fn scope_of(&self, name: &str, offset: TextSize) -> Option<&Scope> {
        let mut visible = self.visible_at(offset).into_iter().map(|it| it.0);
        visible.find(|scope| scope.names.contains_key(name))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Scope {
    pub(crate) kind: ScopeKind,
    pub(crate) range: TextRange,
    parent: Option<usize>,
    /// In source order. Star imports are under `*`.
    pub(crate) names: FxHashMap<Name, Vec<Binding>>,
}

impl Scope {
    pub(crate) fn get(&self, name: &str) -> &[Binding] {
        self.names.get(name).map_or(&[], Vec::as_slice)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ScopeKind {
    Module,
    Class,
    Function,
    Comprehension,
    TypeParameters,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Binding {
    pub(crate) kind: Kind,
    /// The name that is bound.
    pub(crate) range: TextRange,
    pub(crate) statement: TextRange,
    /// From where on the name has this value.
    pub(crate) from: TextSize,
    pub(crate) branch: Branch,
}

impl Ranged for Binding {
    fn range(&self) -> TextRange {
        self.range
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `import a.b as x` binds `a.b`, and `import a.b` binds `a`.
    Module(ImportPath),
    /// `from module import name`.
    Member(ImportPath, Name),
    /// With the index of the body's scope.
    Class(usize),
    Function(usize),
    /// An assignment of another dotted name.
    Alias(Box<str>),
    /// An assignment of any other expression, which has this range.
    Value(TextRange),
    /// An annotation without a value.
    Declared,
    Deleted,
    Parameter,
    TypeParameter,
    Other,
}

/// When a statement runs, once its scope does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Branch {
    /// The innermost block around it that may be skipped or left early.
    pub(crate) block: Option<TextRange>,
    /// The `if` statement of that block, whose other arms do not run with it.
    pub(crate) choice: Option<TextRange>,
    /// `true` under `if TYPE_CHECKING`, and `false` in its `else`.
    pub(crate) type_checking: Option<bool>,
    /// Whether an `except` clause would catch a failed import.
    pub(crate) is_tried: bool,
    /// Under `if __name__ == "__main__"`.
    pub(crate) is_main: bool,
}

impl Branch {
    pub(crate) fn runs(self) -> bool {
        self.type_checking != Some(true)
    }
}

/// One name of an import statement.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Import {
    pub(crate) module: ImportPath,
    /// What `from` takes from the module, which may be `*`.
    pub(crate) member: Option<Name>,
    pub(crate) bound: Name,
    /// The name with its `as` clause.
    pub(crate) range: TextRange,
    pub(crate) branch: Branch,
    pub(crate) is_global: bool,
    /// In a function, or `lazy`.
    pub(crate) is_deferred: bool,
}

impl Import {
    /// Whether importing the file runs this import.
    pub(crate) fn runs_on_import(&self) -> bool {
        self.branch.runs() && !self.is_deferred && !self.branch.is_main
    }
}

impl Ranged for Import {
    fn range(&self) -> TextRange {
        self.range
    }
}
