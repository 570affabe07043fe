//! The scopes and bindings of one part of a file. Nothing here holds an offset.
//!
//! Part 0 is the *outline*: all the code outside functions, with their signatures. Each outermost
//! function's body is a further part, so an edit in one body moves no id in any other part.

use ruff_python_ast::name::Name;
use serde::{Deserialize, Serialize};

use super::exports::Exports;
use super::import_path::ImportPath;
use super::term::Term;

/// The number of the outline among the parts.
pub(crate) const OUTLINE: u32 = 0;

/// A scope, binding or block: its part, and its index in that part's [`Table`].
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Id {
    pub(crate) part: u32,
    pub(crate) index: u32,
}

/// What other files can see of a file without looking into its functions.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Outline {
    pub(crate) table: Table,
    /// Every imported name, those in functions too.
    pub(crate) imports: Vec<ImportData>,
    pub(crate) exports: Exports,
}

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Table {
    /// In the outline, the first is the module's.
    pub(crate) scopes: Vec<ScopeData>,
    /// In the order in which they take effect.
    pub(crate) bindings: Vec<Binding>,
    pub(crate) blocks: Vec<Block>,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ScopeData {
    pub(crate) kind: ScopeKind,
    pub(crate) parent: Option<Id>,
    /// The binding of the `def` or `class` whose body it is.
    pub(crate) owner: Option<Id>,
    /// Its bindings, sorted by name and then in order. Star imports are under `*`.
    pub(crate) by_name: Vec<u32>,
    /// What a function's `return` statements give.
    pub(crate) returned: Vec<(Term, Point)>,
    /// Each `self.name = value` that first sets an attribute of the class, in this method.
    pub(crate) attributes: Vec<(Name, Term, Point)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum ScopeKind {
    Module,
    Class,
    Function,
    Comprehension,
    TypeParameters,
}

/// Statements that may be skipped or left early.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Block {
    pub(crate) parent: Option<u32>,
    /// The arms of one `if` or `match` share this number. At most one of them runs.
    pub(crate) choice: Option<u32>,
}

/// A place in the code, as far as looking a name up needs it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Point {
    pub(crate) scope: Id,
    /// How many bindings of its part have taken effect.
    pub(crate) bindings_before: u32,
    /// The innermost block around it in its part.
    pub(crate) block: Option<u32>,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub name: Name,
    pub kind: Kind,
    pub branch: Branch,
    /// What is assigned to a variable, or declared of it or of a parameter.
    pub(crate) value: Term,
    pub(crate) scope: u32,
    /// Where its statement starts, and so where its terms are evaluated.
    pub(crate) point: Point,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// `import a.b as x` binds `a.b`, and `import a.b` binds `a`.
    Module(ImportPath),
    /// `from module import name`.
    Member(ImportPath, Name),
    Class(Box<ClassData>),
    Function(Box<FunctionData>),
    /// An assignment of another dotted name.
    Alias(Name),
    /// An assignment of any other expression.
    Value,
    /// An annotation without a value.
    Declared,
    Deleted,
    Parameter,
    TypeParameter,
    Other,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClassData {
    pub(crate) body: Id,
    pub(crate) bases: Vec<Term>,
    pub(crate) metaclass: Option<Term>,
    /// The attributes that its methods set on `self`, each with the body of the first that does.
    pub(crate) attributes: Vec<(Name, Id)>,
    pub(crate) is_decorated: bool,
    /// Whether it has type parameters, or a subscripted base.
    pub(crate) has_parameters: bool,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionData {
    pub(crate) body: Id,
    pub(crate) decorators: Vec<Term>,
    /// What its annotation says that it returns.
    pub(crate) result: Term,
    /// What its first parameter gets, if it is a method.
    pub receiver: Option<Receiver>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Receiver {
    Instance,
    Class,
}

/// When a statement runs, once its scope does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Branch {
    /// The innermost block around it in its scope. With none, it always runs.
    pub block: Option<Id>,
    /// `true` under `if TYPE_CHECKING`, and `false` in its `else`.
    pub type_checking: Option<bool>,
    /// Whether an `except` clause would catch a failed import.
    pub is_tried: bool,
    /// Under `if __name__ == "__main__"`.
    pub is_main: bool,
}

impl Branch {
    pub fn runs(self) -> bool {
        self.type_checking != Some(true)
    }
}

/// One name of an import statement.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ImportData {
    pub module: ImportPath,
    /// What `from` takes from the module, which may be `*`.
    pub member: Option<Name>,
    pub bound: Name,
    pub branch: Branch,
    pub is_global: bool,
    /// In a function, or `lazy`.
    pub is_deferred: bool,
    /// `import a as a`, by which a stub passes a name on.
    pub is_reexport: bool,
}

impl ImportData {
    /// Whether importing the file runs this import.
    pub fn runs_on_import(&self) -> bool {
        self.branch.runs() && !self.is_deferred && !self.branch.is_main
    }

    /// `a.b.c` for `from a.b import c`.
    pub fn qualified_name(&self) -> String {
        match &self.member {
            Some(member) => format!("{}.{member}", self.module),
            None => self.module.to_string(),
        }
    }

    pub fn is_star(&self) -> bool {
        self.bound == "*"
    }
}

impl Table {
    /// The blocks around `point`, from the innermost.
    fn blocks_around(&self, point: Point) -> impl Iterator<Item = u32> {
        std::iter::successors(point.block, |&block| {
            self.blocks.get(block as usize)?.parent
        })
    }

    pub(crate) fn is_inside(&self, point: Point, block: Id) -> bool {
        self.blocks_around(point)
            .any(|around| around == block.index)
    }

    /// Whether `point` is in another arm of the `if` or `match` that `block` is an arm of.
    pub(crate) fn is_in_other_arm(&self, point: Point, block: Id) -> bool {
        let choice = |block: u32| self.blocks.get(block as usize)?.choice;
        choice(block.index).is_some_and(|own| {
            (self.blocks_around(point))
                .any(|other| other != block.index && choice(other) == Some(own))
        })
    }
}
