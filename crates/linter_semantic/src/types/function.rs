//! A function, its decorators and its overloads.

use linter_index::Reads;
use linter_source::Db;
use ruff_db::files::FileRange;
use ruff_python_ast as ast;

use ty_python_core::ast_node_ref::AstNodeRef;
use ty_python_core::definition::{Definition, DefinitionKind};
use ty_python_core::scope::NodeWithScopeRef;

use super::class::Class;
use crate::module::Module;
use crate::names::{Binding, Scope, Syntax};

const PROPERTY_DECORATORS: &[&str] = &[
    "builtins.property",
    "functools.cached_property",
    "abc.abstractproperty",
    "enum.property",
    "types.DynamicClassAttribute",
];

/// Decorators that leave what a call of the function gives as it is.
const TRANSPARENT_DECORATORS: &[&str] = &[
    "typing.overload",
    "typing.override",
    "typing.final",
    "builtins.staticmethod",
    "builtins.classmethod",
    "abc.abstractmethod",
];

/// One `def`, in any module or stub.
#[derive(Clone, Copy)]
pub struct Function<'db> {
    binding: Binding<'db>,
    node: &'db AstNodeRef<ast::StmtFunctionDef>,
}

impl PartialEq for Function<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.binding == other.binding
    }
}

impl std::fmt::Debug for Function<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.binding.fmt(f)
    }
}

impl<'db> Binding<'db> {
    /// The function, if this is a `def`.
    pub fn as_function(self) -> Option<Function<'db>> {
        match self.details() {
            DefinitionKind::Function(node) => Some(Function {
                binding: self,
                node,
            }),
            _ => None,
        }
    }
}

impl<'db> Module<'db> {
    /// The function that a statement of this module makes.
    pub fn function(self, statement: &ast::StmtFunctionDef) -> Option<Function<'db>> {
        let definition = self.index().try_definition(statement)?;
        self.global_scope().binding(definition).as_function()
    }
}

impl<'db> Function<'db> {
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
    pub fn syntax(self) -> Syntax<ast::StmtFunctionDef> {
        let (module, syntax) = (self.module(), self.header());
        if module.is_first_party() {
            module.indexed().record_read_at(syntax.name.range);
        }
        syntax
    }

    /// Like [`Self::syntax`], for a reader that stays out of the body, so that an edit there does
    /// not bear on it.
    pub(crate) fn header(self) -> Syntax<ast::StmtFunctionDef> {
        Syntax::at(self.module().tree(), self.node.index())
    }

    /// The scope of its body.
    pub fn body(self) -> Scope<'db> {
        let module = self.module();
        let id = module
            .index()
            .node_scope(NodeWithScopeRef::Function(&self.syntax()));
        Scope { module, id }
    }

    /// Whether it is the named function or method. See [`Binding::is`].
    pub fn is(self, qualified_name: &str) -> bool {
        self.binding.is(qualified_name)
    }

    /// The class that it is a method of.
    pub fn class(self) -> Option<Class<'db>> {
        self.binding.scope().owner()?.as_class()
    }

    /// Whether it is an `async def`.
    pub fn is_async(self) -> bool {
        self.header().is_async
    }

    /// Whether its body yields.
    pub fn is_generator(self) -> bool {
        let index = self.module().index();
        (index.node_scope(NodeWithScopeRef::Function(&self.header()))).is_generator_function(index)
    }

    /// Whether it has the named decorator, called or not.
    pub fn has_decorator(self, qualified_name: &str) -> bool {
        let decorators = &self.header().decorator_list;
        (self.module().find_decorator(decorators, qualified_name)).is_some()
    }

    /// Whether it has no decorator that could turn it into something else.
    pub fn is_plain(self) -> bool {
        self.opaque_decorators() == 0
    }

    /// How many of its decorators could turn it into something else.
    pub fn opaque_decorators(self) -> usize {
        let (module, syntax) = (self.module(), self.header());
        let decorators = syntax.decorator_list.iter();
        decorators
            .filter(|decorator| {
                !module.refers_to_any(&decorator.expression, TRANSPARENT_DECORATORS)
            })
            .count()
    }

    /// The answer of `test`, worked out once for all files. It must not look into the body.
    pub fn signature_passes(self, test: fn(Function<'_>) -> bool) -> bool {
        passes(self.module().db(), self.binding.definition, test)
    }

    /// Whether it is marked `@abstractmethod`.
    pub fn is_abstract(self) -> bool {
        self.has_decorator("abc.abstractmethod")
    }

    /// Whether it is marked `@overload`.
    pub fn is_overload(self) -> bool {
        self.signature_passes(|it| it.has_decorator("typing.overload"))
    }

    /// Whether it is the getter of a property, cached or not.
    pub fn is_property(self) -> bool {
        self.signature_passes(|function| {
            let (module, syntax) = (function.module(), function.header());
            let mut decorators = syntax.decorator_list.iter();
            decorators.any(|it| module.refers_to_any(&it.expression, PROPERTY_DECORATORS))
        })
    }

    /// The `@overload`s of its name in its scope, in source order.
    pub fn overloads(self) -> Vec<Self> {
        let namesakes = self.binding.scope().bindings(self.name());
        let functions = namesakes.into_iter().filter_map(Binding::as_function);
        functions.filter(|it| it.is_overload()).collect()
    }
}

#[salsa::tracked(returns(copy), cycle_result = |_, _, _, _| false)]
fn passes<'db>(db: &'db dyn Db, function: Definition<'db>, test: fn(Function<'_>) -> bool) -> bool {
    // The signature is part of the interface, which the caller depends on already.
    Reads::of(|| Binding::new(db, function).as_function().is_some_and(test)).0
}
