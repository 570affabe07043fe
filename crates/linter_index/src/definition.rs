//! The scopes of a file, and the definitions in them.

use std::ops::Deref;

use linter_source::{Db, File};
use ruff_python_ast::{AnyNodeRef, Expr, StmtClassDef, StmtFunctionDef, StmtRef};
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::file::IndexedFile;
use crate::reads::Read;
use crate::summary::mentions::{Occurrence, Uses};
use crate::summary::source_map::BindingPlace;
use crate::summary::table::{Binding, Id, Kind, OUTLINE, Point, ScopeData, ScopeKind, Table};
use crate::summary::term::Term;

/// A definition as a key of queries. It holds no offset, so an edit in another part leaves it valid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DefinitionId {
    pub file: File,
    id: Id,
}

impl DefinitionId {
    /// `None` only for an id from before an edit.
    pub fn get(self, db: &dyn Db) -> Option<Definition<'_>> {
        IndexedFile::new(db, self.file).definition(self.id)
    }
}

/// One place where a name is bound: a class, a function, a variable, a parameter or an import.
#[derive(Debug, Clone, Copy)]
pub struct Definition<'db> {
    pub file: IndexedFile<'db>,
    pub binding: &'db Binding,
    pub(crate) id: Id,
}

/// The module, or a class, function, lambda or comprehension in it.
#[derive(Debug, Clone, Copy)]
pub struct Scope<'db> {
    pub file: IndexedFile<'db>,
    pub(crate) id: Id,
    pub(crate) table: &'db Table,
    pub(crate) data: &'db ScopeData,
}

impl<'db> IndexedFile<'db> {
    pub(crate) fn scope(self, id: Id) -> Option<Scope<'db>> {
        let table = self.table(id.part)?;
        let data = table.scopes.get(id.index as usize)?;
        Some(Scope {
            file: self,
            id,
            table,
            data,
        })
    }

    fn definition(self, id: Id) -> Option<Definition<'db>> {
        let binding = self.table(id.part)?.bindings.get(id.index as usize)?;
        Some(Definition {
            file: self,
            binding,
            id,
        })
    }

    /// The module's own scope.
    pub fn globals(self) -> Option<Scope<'db>> {
        self.scope(Id::default())
    }

    /// The bindings of the global `name`, in order.
    pub fn global(self, name: &str) -> Vec<Definition<'db>> {
        self.globals()
            .map(|scope| scope.get(name))
            .unwrap_or_default()
    }

    /// The definition whose name, or whose clause of an import, holds `range`.
    pub fn definition_at(self, range: impl Ranged) -> Option<Definition<'db>> {
        let range = range.range();
        // A parameter belongs to its function's body, and a `global` in a body to the outline.
        [self.part_of_statement_at(range.start()), OUTLINE]
            .into_iter()
            .find_map(|part| {
                let index = self.places(part)?.binding_at(range)?;
                self.definition(Id { part, index })
            })
    }

    /// Every definition in every scope. Any edit then bears on the reader.
    pub fn all_definitions(self) -> impl Iterator<Item = Definition<'db>> {
        Read::Text(self.id()).record();
        let parts = (0..).take_while(move |&part| self.table(part).is_some());
        parts.flat_map(move |part| self.definitions_in(part))
    }

    /// The definitions outside functions.
    pub fn outline_definitions(self) -> impl Iterator<Item = Definition<'db>> {
        self.definitions_in(OUTLINE)
    }

    pub(crate) fn definitions_in(self, part: u32) -> impl Iterator<Item = Definition<'db>> {
        let bindings = self
            .table(part)
            .into_iter()
            .flat_map(|table| &table.bindings);
        (0..).zip(bindings).map(move |(index, binding)| Definition {
            file: self,
            binding,
            id: Id { part, index },
        })
    }

    /// The outermost functions whose bodies use `word` in one of the `wanted` ways.
    pub fn functions_using(self, word: &str, wanted: Uses) -> Vec<Definition<'db>> {
        let parts = self.parts_using(word, wanted);
        let is_user = |definition: &Definition| matches!(&definition.kind, Kind::Function(function) if parts.contains(&function.body.part));
        self.outline_definitions()
            .take_while(|_| !parts.is_empty())
            .filter(is_user)
            .collect()
    }

    /// The scopes in which a name at `point` is looked up, from the innermost, each with whether its
    /// code is still running then.
    pub fn visible_from(self, point: Point) -> impl Iterator<Item = (Scope<'db>, bool)> {
        let (mut is_running, mut sees_class) = (true, true);
        std::iter::successors(self.scope(point.scope), |scope| scope.parent()).filter_map(
            move |scope| {
                let visible =
                    (sees_class || scope.kind() != ScopeKind::Class).then_some((scope, is_running));
                sees_class &= scope.kind() == ScopeKind::TypeParameters;
                is_running &= scope.kind() != ScopeKind::Function;
                visible
            },
        )
    }

    /// The innermost scope around `offset`.
    pub fn scope_at(self, offset: TextSize) -> Option<Scope<'db>> {
        self.scope(self.point(offset).scope)
    }

    /// The scope that binds `name` for code at `offset`.
    pub fn scope_of(self, name: &str, offset: TextSize) -> Option<Scope<'db>> {
        let mut visible = self
            .visible_from(self.point(offset))
            .map(|(scope, _)| scope);
        visible.find(|scope| scope.binds(name))
    }
}

impl PartialEq for Scope<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.file, self.id) == (other.file, other.id)
    }
}

impl<'db> Scope<'db> {
    pub fn kind(self) -> ScopeKind {
        self.data.kind
    }

    pub fn is_global(self) -> bool {
        self.kind() == ScopeKind::Module
    }

    pub fn parent(self) -> Option<Self> {
        self.file.scope(self.data.parent?)
    }

    /// The `def` or `class` whose body this is, or else that of the nearest scope around it.
    pub fn owner(self) -> Option<Definition<'db>> {
        let mut scopes = std::iter::successors(Some(self), |scope| scope.parent());
        self.file
            .definition(scopes.find_map(|scope| scope.data.owner)?)
    }

    pub fn range(self) -> TextRange {
        let places = self.file.places(self.id.part);
        places
            .and_then(|it| it.scopes.get(self.id.index as usize).copied())
            .unwrap_or_default()
    }

    pub fn binds(self, name: &str) -> bool {
        self.named(name).next().is_some()
    }

    /// The bindings of `name`, in order. Star imports are under `*`.
    pub fn get(self, name: &str) -> Vec<Definition<'db>> {
        self.named(name).collect()
    }

    /// Where its `name` is used in one of the `wanted` ways, in this scope or in one inside it.
    pub fn occurrences(self, name: &str, wanted: Uses) -> Vec<Occurrence> {
        let mut found = self.file.occurrences_in(self.range(), name, wanted);
        found.retain(|occurrence| {
            let binder = self.file.scope_of(name, occurrence.range.start());
            binder.map_or(self.is_global(), |binder| binder == self)
        });
        found
    }

    /// All its bindings, in order.
    pub fn definitions(self) -> Vec<Definition<'db>> {
        let mut indices = self.data.by_name.clone();
        indices.sort_unstable();
        indices
            .into_iter()
            .filter_map(|index| self.definition(index))
            .collect()
    }

    pub(crate) fn named(self, name: &str) -> impl Iterator<Item = Definition<'db>> {
        let name_of = move |index: &u32| {
            self.table
                .bindings
                .get(*index as usize)
                .map(|it| it.name.as_str())
        };
        let sorted = &self.data.by_name;
        let rest = sorted[sorted.partition_point(|index| name_of(index) < Some(name))..].iter();
        (rest.take_while(move |index| name_of(index) == Some(name)))
            .filter_map(move |&index| self.definition(index))
    }

    fn definition(self, index: u32) -> Option<Definition<'db>> {
        Some(Definition {
            file: self.file,
            binding: self.table.bindings.get(index as usize)?,
            id: Id { index, ..self.id },
        })
    }
}

impl PartialEq for Definition<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Deref for Definition<'_> {
    type Target = Binding;

    fn deref(&self) -> &Binding {
        self.binding
    }
}

/// The name that is bound.
impl Ranged for Definition<'_> {
    fn range(&self) -> TextRange {
        self.place().name
    }
}

impl<'db> Definition<'db> {
    pub fn id(self) -> DefinitionId {
        DefinitionId {
            file: self.file.id(),
            id: self.id,
        }
    }

    pub fn db(self) -> &'db dyn Db {
        self.file.db()
    }

    pub fn name(self) -> &'db str {
        &self.binding.name
    }

    pub fn is_class(self) -> bool {
        matches!(self.kind, Kind::Class(_))
    }

    pub fn is_function(self) -> bool {
        matches!(self.kind, Kind::Function(_))
    }

    pub fn is_decorated(self) -> bool {
        match &self.kind {
            Kind::Class(class) => class.is_decorated,
            Kind::Function(function) => !function.decorators.is_empty(),
            _ => false,
        }
    }

    /// Whether it is a class with type parameters, or with a subscripted base.
    pub fn has_type_parameters(self) -> bool {
        matches!(&self.kind, Kind::Class(class) if class.has_parameters)
    }

    /// Whether it is a variable that is assigned the result of a call.
    pub fn is_made_by_call(self) -> bool {
        self.kind == Kind::Value && matches!(self.binding.value, Term::Call(_))
    }

    /// Whether it lies in a function.
    pub fn is_local(self) -> bool {
        self.id.part != OUTLINE
    }

    pub fn is_import(self) -> bool {
        matches!(self.kind, Kind::Module(_) | Kind::Member(..))
    }

    /// The scope that it is bound in.
    pub fn scope(self) -> Option<Scope<'db>> {
        self.file.scope(Id {
            index: self.binding.scope,
            ..self.id
        })
    }

    /// The class or function in whose body it is bound.
    pub fn parent(self) -> Option<Self> {
        self.scope()?.owner()
    }

    /// The class in whose body it is bound.
    pub fn class(self) -> Option<Self> {
        self.parent().filter(|parent| parent.is_class())
    }

    /// The scope of a class's or function's body.
    pub fn body(self) -> Option<Scope<'db>> {
        self.file.scope(match &self.kind {
            Kind::Class(class) => class.body,
            Kind::Function(function) => function.body,
            _ => return None,
        })
    }

    /// The last binding of `name` in the body of a class.
    pub fn own_member(self, name: &str) -> Option<Self> {
        self.body()?.named(name).last()
    }

    /// Whether it is bound in another arm of an `if` or `match` than the one that `point` is in.
    pub fn is_in_other_arm_than(self, point: Point) -> bool {
        let block = self
            .branch
            .block
            .filter(|block| block.part == point.scope.part);
        let table = self.file.table(self.id.part);
        table
            .zip(block)
            .is_some_and(|(table, block)| table.is_in_other_arm(point, block))
    }

    fn place(self) -> BindingPlace {
        let places = self.file.places(self.id.part);
        places
            .and_then(|it| it.bindings.get(self.id.index as usize).copied())
            .unwrap_or_default()
    }

    pub fn statement_range(self) -> TextRange {
        self.place().statement
    }

    /// From where on the name has this value.
    pub fn effective_from(self) -> TextSize {
        self.place().effective_from
    }

    /// Reads the statement that makes the binding. This parses its file.
    pub fn read_statement<T>(self, read: impl FnOnce(StmtRef<'_>) -> Option<T>) -> Option<T> {
        let code = self.file.code();
        read(
            code.covering(self.file, self.range())
                .into_iter()
                .find_map(AnyNodeRef::as_stmt_ref)?,
        )
    }

    /// Reads a `class` statement, but not the bodies of its methods.
    pub fn read_class<T>(self, read: impl FnOnce(&StmtClassDef) -> Option<T>) -> Option<T> {
        (self.is_class()).then(|| self.read_statement(|class| read(class.class_def_stmt()?)))?
    }

    pub fn read_function<T>(self, read: impl FnOnce(&StmtFunctionDef) -> Option<T>) -> Option<T> {
        (self.is_function()).then(|| self.read_statement(|def| read(def.function_def_stmt()?)))?
    }

    /// Reads the assigned expression.
    pub fn read_value<T>(self, read: impl FnOnce(&Expr) -> Option<T>) -> Option<T> {
        let value = |statement: StmtRef<'_>| match statement {
            StmtRef::Assign(assign) => read(&assign.value),
            StmtRef::AnnAssign(assign) => read(assign.value.as_deref()?),
            _ => None,
        };
        (self.kind == Kind::Value).then(|| self.read_statement(value))?
    }
}
