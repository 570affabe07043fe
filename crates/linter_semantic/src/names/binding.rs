//! One place where a name gets a value or a declared type.

use linter_source::Db;
use ruff_db::files::FileRange;
use ruff_db::parsed::ParsedModuleRef;
use ruff_python_ast::Expr;
use ruff_text_size::{Ranged, TextRange};
use ty_python_core::definition::{Definition, DefinitionKind, ParameterDefinitionNodeKind};
use ty_python_core::place::PlaceExprRef;
use ty_python_core::place_table;

use super::syntax::Syntax;
use crate::module::Module;

/// An assignment, import, parameter, `def`, `class` or the like, in any module.
#[derive(Clone, Copy)]
pub struct Binding<'db> {
    pub(crate) module: Module<'db>,
    pub(crate) definition: Definition<'db>,
}

/// The construct that makes a [`Binding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    /// `import m`.
    Import,
    /// `from m import x`, or `from m import *`.
    FromImport,
    /// `def`.
    Function,
    /// `class`.
    Class,
    /// A parameter of a function or lambda.
    Parameter,
    /// `x = v`, `x: T = v` or `(x := v)`.
    Assignment,
    /// `x: T`, with no value.
    Declaration,
    /// Unpacking, a loop, `with`, `except`, a pattern, `+=`, a write from a nested scope, and so on.
    Other,
}

impl PartialEq for Binding<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.definition == other.definition
    }
}

impl Eq for Binding<'_> {}

impl std::hash::Hash for Binding<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.definition.hash(state);
    }
}

impl std::fmt::Debug for Binding<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.qualified_name())
    }
}

impl Ranged for Binding<'_> {
    fn range(&self) -> TextRange {
        self.details().target_range(&self.module.tree())
    }
}

impl<'db> Binding<'db> {
    pub(crate) fn new(db: &'db dyn Db, definition: Definition<'db>) -> Self {
        Self {
            module: Module::of(db, definition.program_file(db)),
            definition,
        }
    }

    pub(crate) fn details(self) -> &'db DefinitionKind<'db> {
        self.definition.kind(self.module.db())
    }

    /// The module that it is in.
    pub fn module(self) -> Module<'db> {
        self.module
    }

    /// Where the name stands, for a label.
    pub fn place(self) -> FileRange {
        FileRange::new(self.module.file(), self.range())
    }

    /// The name that is bound. It is empty for an attribute, as in `self.x = 1`.
    pub fn name(self) -> &'db str {
        let db = self.module.db();
        match place_table(db, self.definition.scope(db)).place(self.definition.place(db)) {
            PlaceExprRef::Symbol(symbol) => symbol.name(),
            PlaceExprRef::Member(_) => "",
        }
    }

    /// The construct that makes it.
    pub fn kind(self) -> BindingKind {
        match self.details() {
            DefinitionKind::Import(_) => BindingKind::Import,
            DefinitionKind::ImportFrom(_) | DefinitionKind::StarImport(_) => {
                BindingKind::FromImport
            }
            DefinitionKind::Function(_) => BindingKind::Function,
            DefinitionKind::Class(_) => BindingKind::Class,
            DefinitionKind::Parameter(_) | DefinitionKind::LambdaParameter(_) => {
                BindingKind::Parameter
            }
            DefinitionKind::AnnotatedAssignment(it) if !it.has_value() => BindingKind::Declaration,
            DefinitionKind::Assignment(it) if it.unpack().is_some() => BindingKind::Other,
            DefinitionKind::Assignment(_)
            | DefinitionKind::AnnotatedAssignment(_)
            | DefinitionKind::NamedExpression(_) => BindingKind::Assignment,
            _ => BindingKind::Other,
        }
    }

    /// What an [assignment](BindingKind::Assignment) assigns.
    pub fn value(self) -> Option<Syntax<Expr>> {
        self.expression(|tree| match self.details() {
            DefinitionKind::Assignment(it) if it.unpack().is_none() => Some(it.value(tree)),
            DefinitionKind::AnnotatedAssignment(it) => it.value(tree),
            DefinitionKind::NamedExpression(it) => Some(&it.node(tree).value),
            _ => None,
        })
    }

    /// The annotation of a variable, or of a parameter other than `*args` and `**kwargs`.
    pub fn annotation(self) -> Option<Syntax<Expr>> {
        self.expression(|tree| match self.details() {
            DefinitionKind::AnnotatedAssignment(it) => Some(it.annotation(tree)),
            DefinitionKind::Parameter(ParameterDefinitionNodeKind::Parameter(it)) => {
                it.node(tree).annotation()
            }
            _ => None,
        })
    }

    /// Whether it is made by `+=` or its like.
    pub fn is_augmented_assignment(self) -> bool {
        matches!(self.details(), DefinitionKind::AugmentedAssignment(_))
    }

    /// Whether it stands for what nested scopes assign, through `global`, `nonlocal` or `:=`.
    pub fn is_from_nested_scope(self) -> bool {
        matches!(self.details(), DefinitionKind::NestedBindings(_))
    }

    /// Whether it is under `if TYPE_CHECKING:`, and so never made at run time.
    pub fn is_type_checking_only(self) -> bool {
        self.scope().is_type_checking_only(self.range())
    }

    pub(crate) fn expression(
        self,
        find: impl FnOnce(&ParsedModuleRef) -> Option<&Expr>,
    ) -> Option<Syntax<Expr>> {
        Syntax::find(self.module.tree(), find)
    }
}
