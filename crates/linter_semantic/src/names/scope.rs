//! Scopes, and the bindings that a name can have in them.

use itertools::Itertools;
use linter_source::Db;
use ruff_python_ast::{self as ast, ExprRef};
use ruff_text_size::{Ranged, TextRange};
use ty_python_core::ast_ids::HasScopedUseId;
use ty_python_core::definition::{Definition, DefinitionKind};
pub use ty_python_core::scope::ScopeKind;
use ty_python_core::scope::{NodeWithScopeRef, ScopeId};
use ty_python_core::symbol::ScopedSymbolId;
use ty_python_core::{FileScopeId, SemanticIndex, semantic_index};

use super::binding::Binding;
use crate::module::Module;
use linter_index::syntax::covering;

/// The module, or a class, function, lambda or comprehension in it.
#[derive(Clone, Copy)]
pub struct Scope<'db> {
    pub(crate) module: Module<'db>,
    pub(crate) id: FileScopeId,
}

impl PartialEq for Scope<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.module.file() == other.module.file()
    }
}

impl<'db> Scope<'db> {
    pub(crate) fn of(db: &'db dyn Db, scope: ScopeId<'db>) -> Self {
        Self {
            module: Module::of(db, scope.program_file(db)),
            id: scope.file_scope_id(db),
        }
    }

    /// What kind of construct it is.
    pub fn kind(self) -> ScopeKind {
        self.module.index().scope(self.id).kind()
    }

    /// This scope, then each one around it, out to the module.
    pub fn ancestors(self) -> impl Iterator<Item = Scope<'db>> {
        let ancestors = self.module.index().ancestor_scopes(self.id);
        ancestors.map(move |(id, _)| Scope { id, ..self })
    }

    /// The `def` or `class` whose body this is.
    pub fn owner(self) -> Option<Binding<'db>> {
        let index = self.module.index();
        let node = index.scope(self.id).node();
        let definition = match node.as_class() {
            Some(class) => index.try_definition(class),
            None => index.try_definition(node.as_function()?),
        };
        Some(self.binding(definition?))
    }

    /// The names that are bound or declared here.
    pub fn names(self) -> impl Iterator<Item = &'db str> {
        let symbols = self.module.index().place_table(self.id).symbols();
        symbols
            .filter(|symbol| symbol.is_local())
            .map(|symbol| symbol.name().as_str())
    }

    /// Whether `name` is read or bound here.
    pub fn mentions(self, name: &str) -> bool {
        let places = self.module.index().place_table(self.id);
        places.symbol_id(name).is_some()
    }

    /// Every binding and declaration of `name` in this very scope, in source order.
    ///
    /// In a stub, those for other Python versions and platforms are left out.
    pub fn bindings(self, name: &str) -> Vec<Binding<'db>> {
        let index = self.module.index();
        let symbol = index.place_table(self.id).symbol_id(name);
        symbol.map_or_else(Vec::new, |symbol| self.bindings_in(index, symbol))
    }

    fn bindings_in(self, index: &SemanticIndex<'db>, symbol: ScopedSymbolId) -> Vec<Binding<'db>> {
        if index.scope(self.id).kind().is_function_like() {
            return self.bindings_of(symbol);
        }
        let db = self.module.db();
        let all = shared_bindings(db, self.id.to_scope_id(db, self.module.program_file()));
        let definitions = all.get(symbol.as_usize()).into_iter().flatten();
        definitions.map(|&it| self.binding(it)).collect()
    }

    fn bindings_of(self, symbol: ScopedSymbolId) -> Vec<Binding<'db>> {
        let flow = self.module.index().use_def_map(self.id);
        let bound = flow.reachable_symbol_bindings(symbol).map(|it| it.binding);
        let declared = flow.reachable_symbol_declarations(symbol);
        let is_stub = self.module.is_stub();
        let mut bindings: Vec<_> = bound
            .chain(declared.map(|it| it.declaration))
            .filter_map(|state| state.definition())
            .filter(|definition| !definition.kind(self.module.db()).is_loop_header())
            .map(|definition| self.binding(definition))
            .filter(|binding| !is_stub || self.module.is_reachable(binding.range()))
            .collect();
        if bindings.len() > 1 {
            bindings = bindings.into_iter().unique().collect();
            bindings.sort_by_cached_key(|binding| binding.range().start());
        }
        bindings
    }

    /// The bindings of `name` in the nearest scope that has any and is visible from here. Builtins
    /// are not among them.
    pub fn lookup(self, name: &str) -> Vec<Binding<'db>> {
        self.lookup_past(self.module.index(), 0, name)
    }

    fn lookup_past(
        self,
        index: &SemanticIndex<'db>,
        skipped: usize,
        name: &str,
    ) -> Vec<Binding<'db>> {
        for (id, _) in index.visible_ancestor_scopes(self.id).skip(skipped) {
            let places = index.place_table(id);
            match places.symbol_id(name).map(|at| (at, places.symbol(at))) {
                Some((_, symbol)) if symbol.is_global() => {
                    return self.module.global_scope().bindings(name);
                }
                Some((at, symbol)) if symbol.is_local() => {
                    return Scope { id, ..self }.bindings_in(index, at);
                }
                _ => {}
            }
        }
        Vec::new()
    }

    /// Whether `range`, which lies in this scope, is under `if TYPE_CHECKING:`.
    pub fn is_type_checking_only(self, range: TextRange) -> bool {
        let index = self.module.index();
        index.is_in_type_checking_block(self.id, range)
    }

    pub(crate) fn binding(self, definition: Definition<'db>) -> Binding<'db> {
        Binding {
            module: self.module,
            definition,
        }
    }

    /// The bindings in this scope that reach `name`, those from a loop's earlier rounds included.
    fn reaching(self, name: &ast::ExprName) -> Vec<Binding<'db>> {
        let db = self.module.db();
        let flow = self.module.index().use_def_map(self.id);
        let at_use = flow.bindings_at_use(name.scoped_use_id(db, self.module.program_file()));
        let mut found: Vec<_> = at_use.filter_map(|it| it.binding.definition()).collect();
        let mut next = 0;
        while let Some(definition) = found.get(next) {
            next += 1;
            if let DefinitionKind::LoopHeader(header) = definition.kind(db) {
                let carried = flow.loop_header(header.loop_header_id());
                for live in carried.bindings_for_place(header.place()) {
                    let definition = flow.definition(live.binding()).definition();
                    found.extend(definition.filter(|it| !found.contains(it)));
                }
            }
        }
        found.retain(|definition| !definition.kind(db).is_loop_header());
        if found.len() > 1 {
            found = found.into_iter().unique().collect();
        }
        found.into_iter().map(|it| self.binding(it)).collect()
    }
}

impl<'db> Binding<'db> {
    /// The scope that it is in.
    pub fn scope(self) -> Scope<'db> {
        Scope {
            module: self.module,
            id: self.definition.file_scope(self.module.db()),
        }
    }

    /// The module, the enclosing classes and functions, and the name: `queue.Queue.get`.
    pub fn qualified_name(self) -> String {
        let owners = self.scope().ancestors().filter_map(Scope::owner);
        let mut parts = vec![self.name()];
        parts.extend(owners.map(Binding::name));
        parts.extend(self.module.name());
        parts.reverse();
        parts.join(".")
    }
}

/// The bindings of each symbol of a module or class, which code everywhere asks for.
#[salsa::tracked(returns(ref))]
fn shared_bindings<'db>(db: &'db dyn Db, scope: ScopeId<'db>) -> Vec<Box<[Definition<'db>]>> {
    let scope = Scope::of(db, scope);
    let count = scope.module.index().place_table(scope.id).symbols().count();
    let all = (0..count).map(|index| scope.bindings_of(ScopedSymbolId::from_usize(index)));
    all.map(|bindings| bindings.iter().map(|it| it.definition).collect())
        .collect()
}

impl<'db> Module<'db> {
    pub(crate) fn index(self) -> &'db SemanticIndex<'db> {
        semantic_index(self.db(), self.program_file())
    }

    /// The module's top level.
    pub fn global_scope(self) -> Scope<'db> {
        Scope {
            module: self,
            id: FileScopeId::global(),
        }
    }

    /// Every scope in the module.
    pub fn scopes(self) -> impl Iterator<Item = Scope<'db>> {
        self.index().scope_ids().map(move |scope| Scope {
            module: self,
            id: scope.file_scope_id(self.db()),
        })
    }

    /// The scope that an expression of this module is evaluated in.
    pub fn scope_of<'ast>(self, expr: impl Into<ExprRef<'ast>>) -> Option<Scope<'db>> {
        let id = self.index().try_expression_scope_id(&expr.into())?;
        Some(Scope { module: self, id })
    }

    /// The innermost `def` or `class` body that holds `range`, or else the top level.
    pub fn scope_at(self, range: TextRange) -> Scope<'db> {
        let parsed = self.tree();

        let holds = |body: &[ast::Stmt]| body.first().is_some_and(|it| it.start() <= range.start());
        let id = covering(parsed.syntax(), range)
            .into_iter()
            .find_map(|node| {
                self.index().try_node_scope(match node {
                    ast::AnyNodeRef::StmtFunctionDef(function) if holds(&function.body) => {
                        NodeWithScopeRef::Function(function)
                    }
                    ast::AnyNodeRef::StmtClassDef(class) if holds(&class.body) => {
                        NodeWithScopeRef::Class(class)
                    }
                    _ => return None,
                })
            });
        id.map_or(self.global_scope(), |id| Scope { module: self, id })
    }

    /// The bindings that can give `name` its value where it stands. None means a builtin or an
    /// undefined name.
    ///
    /// Branches count within the name's own scope. Of an outer scope, every binding is given.
    pub fn bindings(self, name: &ast::ExprName) -> Vec<Binding<'db>> {
        let index = self.index();
        let Some(id) = index.try_expression_scope_id(&ExprRef::from(name)) else {
            return Vec::new();
        };
        let (scope, kind) = (Scope { module: self, id }, index.scope(id).kind());
        let symbol = index.place_table(id).symbol_by_name(&name.id);
        let is_free =
            kind == ScopeKind::Function && !symbol.is_some_and(|symbol| symbol.is_bound());
        if is_free || !name.ctx.is_load() || self.is_stub() {
            return scope.lookup_past(index, 0, &name.id);
        }
        let reaching = scope.reaching(name);
        if !reaching.is_empty() {
            return reaching;
        }
        // A class body reads a name that it has not bound yet from outside.
        scope.lookup_past(index, usize::from(kind.is_class()), &name.id)
    }

    /// The one binding that can give `name` its value, if there is just one.
    pub fn only_binding(self, name: &ast::ExprName) -> Option<Binding<'db>> {
        self.bindings(name).into_iter().exactly_one().ok()
    }
}
