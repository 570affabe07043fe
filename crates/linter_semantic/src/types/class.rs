//! A class, and what kind of class it is.

use linter_index::Definition;
use ruff_db::files::FileRange;
use ruff_python_ast::helpers::{map_callable, map_subscript};
use ruff_python_ast::{self as ast, Decorator};
use ruff_text_size::Ranged;
use ty_python_core::ast_node_ref::AstNodeRef;

use ty_python_core::scope::NodeWithScopeRef;

use crate::module::Module;
use crate::names::{Binding, Scope, Syntax};

/// A class that a `class` statement makes, in any module or stub.
#[derive(Clone, Copy)]
pub struct Class<'db> {
    binding: Binding<'db>,
    node: &'db AstNodeRef<ast::StmtClassDef>,
}

impl PartialEq for Class<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.binding == other.binding
    }
}

impl Eq for Class<'_> {}

impl std::hash::Hash for Class<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.binding.hash(state);
    }
}

impl std::fmt::Debug for Class<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.binding.fmt(f)
    }
}

impl<'db> Binding<'db> {
    /// The class, if this is a `class` statement.
    pub fn as_class(self) -> Option<Class<'db>> {
        let node = self.details().as_class()?;
        Some(Class {
            binding: self,
            node,
        })
    }
}

impl<'db> Module<'db> {
    /// The class that a statement of this module makes.
    pub fn class(self, statement: &ast::StmtClassDef) -> Option<Class<'db>> {
        let definition = self.index().try_definition(statement)?;
        self.global_scope().binding(definition).as_class()
    }

    /// The class with an absolute dotted name, such as `collections.abc.Iterator`.
    pub fn class_named(self, qualified_name: &str) -> Option<Class<'db>> {
        self.bindings_named(qualified_name)
            .find_map(Binding::as_class)
    }

    /// The first of `decorators` that stands for `qualified_name`, called or not.
    pub fn find_decorator<'ast>(
        self,
        decorators: &'ast [Decorator],
        qualified_name: &str,
    ) -> Option<&'ast Decorator> {
        (decorators.iter()).find(|it| self.refers_to(map_callable(&it.expression), qualified_name))
    }
}

impl<'db> Class<'db> {
    /// The class that the index knows as `definition`.
    #[doc(hidden)]
    pub fn of(definition: Definition<'db>) -> Option<Self> {
        let module = Module::new(definition.db(), definition.file.id());
        definition.read_class(|statement| module.class(statement))
    }

    /// The same class in the index.
    #[doc(hidden)]
    pub fn indexed(self) -> Option<Definition<'db>> {
        let found = self.module().indexed().definition_at(self.binding.range());
        found.filter(|definition| definition.is_class())
    }

    /// The project's classes that inherit from it, the nearest first.
    #[doc(hidden)]
    pub fn subclasses(self) -> Vec<Self> {
        let heirs = self.indexed().into_iter().flat_map(Definition::subclasses);
        heirs.filter_map(Self::of).collect()
    }

    /// The binding of its name.
    pub fn binding(self) -> Binding<'db> {
        self.binding
    }

    /// Its name.
    pub fn name(self) -> &'db str {
        self.binding.name()
    }

    /// The module that defines it.
    pub fn module(self) -> Module<'db> {
        self.binding.module
    }

    /// Where its name stands, for a label.
    pub fn place(self) -> FileRange {
        self.binding.place()
    }

    /// Its statement. The expressions in it belong to [`module`](Self::module).
    pub fn syntax(self) -> Syntax<ast::StmtClassDef> {
        Syntax::at(self.module().tree(), self.node.index())
    }

    /// The scope of its body.
    pub fn body(self) -> Scope<'db> {
        let module = self.module();
        let id = module
            .index()
            .node_scope(NodeWithScopeRef::Class(&self.syntax()));
        Scope { module, id }
    }

    /// Whether it is the named class. See [`Binding::is`].
    pub fn is(self, qualified_name: &str) -> bool {
        self.binding.is(qualified_name)
    }

    /// Whether it has the named decorator, called or not.
    pub fn has_decorator(self, qualified_name: &str) -> bool {
        let decorators = &self.syntax().decorator_list;
        (self.module().find_decorator(decorators, qualified_name)).is_some()
    }

    /// Whether it is marked `@final`.
    pub fn is_final(self) -> bool {
        self.has_decorator("typing.final")
    }

    /// Whether it lists `Protocol` as a base. A class that merely implements a protocol is not one.
    pub fn is_protocol(self) -> bool {
        self.lists_base("typing.Protocol")
    }

    /// Whether it is a protocol that `isinstance` accepts. At run time the mark is inherited.
    pub fn is_runtime_checkable(self) -> bool {
        // The stubs give it to `Iterable` and its like, which are no protocols at run time.
        let passes_it_on =
            |it: &Self| !it.module().is_standard_library() || it.name().starts_with("Supports");
        let mut marked = self.mro().filter(|it| *it == self || passes_it_on(it));
        marked.any(|class| class.has_decorator("typing.runtime_checkable"))
    }

    /// Whether it is a `TypedDict`. Such a class has `dict` among its ancestors here.
    pub fn is_typed_dict(self) -> bool {
        self.mro().any(|it| it.lists_base("typing.TypedDict"))
    }

    /// Whether it lists `NamedTuple` as a base.
    pub fn is_named_tuple(self) -> bool {
        self.lists_base("typing.NamedTuple")
    }

    /// Whether it is an enum.
    pub fn is_enum(self) -> bool {
        self.inherits_from("enum.Enum")
    }

    /// Whether it is `str`, `bytes` or `int` itself.
    pub(super) fn is_scalar(self) -> bool {
        matches!(self.name(), "str" | "bytes" | "int") && self.module().name() == Some("builtins")
    }

    fn lists_base(self, qualified_name: &str) -> bool {
        let syntax = self.syntax();
        let mut bases = syntax.bases().iter().map(map_subscript);
        bases.any(|base| self.module().refers_to(base, qualified_name))
    }
}
