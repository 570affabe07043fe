//! A class's bases and method resolution order, worked out once.

use linter_index::linearize;
use linter_source::Db;
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::name::UnqualifiedName;
use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::Ranged;
use ty_python_core::definition::Definition;
use ty_python_semantic::{HasType, TypeHierarchyClass, type_hierarchy_supertypes};

use super::class::Class;
use crate::module::Module;
use crate::names::{Binding, Scope};

impl<'db> Class<'db> {
    /// Its known direct bases. `Generic` and `Protocol` are not classes here.
    pub fn bases(self) -> impl Iterator<Item = Class<'db>> {
        self.classes(&self.ancestry().bases)
    }

    /// Itself and its known ancestors, in method resolution order.
    pub fn mro(self) -> impl Iterator<Item = Class<'db>> {
        self.classes(&self.ancestry().order)
    }

    /// Whether some ancestor is `Any` or cannot be found, so that it may have any member.
    pub fn has_unknown_base(self) -> bool {
        !self.ancestry().complete
    }

    /// Whether it is `other`, or inherits from it.
    pub fn is_subclass_of(self, other: Self) -> bool {
        self.ancestry().order.contains(&other.binding().definition)
    }

    /// Whether it is the named class, or inherits from it.
    pub fn inherits_from(self, qualified_name: &str) -> bool {
        let names = &self.ancestry().names;
        names.iter().any(|it| qualified_name.ends_with(it.as_str()))
            && self.mro().any(|class| class.is(qualified_name))
    }

    fn ancestry(self) -> &'db Ancestry<'db> {
        ancestry(self.module().db(), self.binding().definition)
    }

    fn classes(self, definitions: &'db [Definition<'db>]) -> impl Iterator<Item = Class<'db>> {
        let db = self.module().db();
        (definitions.iter()).filter_map(move |&it| Binding::new(db, it).as_class())
    }
}

#[derive(Clone, PartialEq, Eq, salsa::SalsaValue)]
struct Ancestry<'db> {
    bases: Vec<Definition<'db>>,
    /// The class itself comes first.
    order: Vec<Definition<'db>>,
    /// The names of the classes in `order`.
    names: Vec<String>,
    /// Whether every ancestor is known.
    complete: bool,
}

#[salsa::tracked(returns(ref), cycle_result = |db, _, class| Ancestry::broken(db, class))]
fn ancestry<'db>(db: &'db dyn Db, definition: Definition<'db>) -> Ancestry<'db> {
    let Some(class) = Binding::new(db, definition).as_class() else {
        return Ancestry::broken(db, definition);
    };
    let (mut bases, mut complete) = written_bases(class);
    if bases.is_empty() && !class.is("builtins.object") {
        bases.extend(class.module().class_named("builtins.object"));
    }
    let bases: Vec<_> = bases.iter().map(|it| it.binding().definition).collect();
    let mut orders: Vec<&[Definition<'db>]> = Vec::new();
    for &base in &bases {
        let inherited = ancestry(db, base);
        complete &= inherited.complete;
        orders.push(&inherited.order);
    }
    let order = linearize(definition, &bases, orders);
    Ancestry {
        bases,
        names: order
            .iter()
            .map(|&it| Binding::new(db, it).name().to_owned())
            .collect(),
        order,
        complete,
    }
}

impl<'db> Ancestry<'db> {
    fn broken(db: &'db dyn Db, class: Definition<'db>) -> Self {
        Self {
            bases: Vec::new(),
            order: vec![class],
            names: vec![Binding::new(db, class).name().to_owned()],
            complete: false,
        }
    }
}

/// The bases in the class's header, and whether all of them are known.
fn written_bases(class: Class<'_>) -> (Vec<Class<'_>>, bool) {
    let (module, syntax) = (class.module(), class.syntax());
    let known = supertypes(module, &syntax);
    let (mut bases, mut complete) = (Vec::new(), true);
    for base in syntax.bases() {
        let head = map_subscript(base);
        let name = UnqualifiedName::from_expr(head);
        let name = name.as_ref().and_then(|it| it.segments().last());
        // ty lists the bases without inferring the whole module, but drops those that it does not
        // know, and takes an instance for its class. So its answer counts where the names agree.
        let mut named = known.iter().filter(|it| Some(&it.name.as_str()) == name);
        if let (Some(only), None) = (named.next(), named.next())
            && let Some(base) = class_at(module, only)
        {
            bases.push(base);
        } else if let Some(real) = special_base(module, head) {
            bases.extend(real);
        } else if let Some(base) = module.checked_type_of(base).as_class_object() {
            bases.push(base);
        } else {
            complete = false;
        }
    }
    complete &= !bases.iter().any(|base| base.is("typing.Any"));
    (bases, complete)
}

/// If `base` is a form of `typing` and no class, the class that it stands for at run time, if any.
fn special_base<'db>(module: Module<'db>, base: &Expr) -> Option<Option<Class<'db>>> {
    module.resolve(base).iter().find_map(|symbol| {
        if symbol.is("typing.Generic") || symbol.is("typing.Protocol") {
            Some(None)
        } else if symbol.is("typing.NamedTuple") {
            Some(module.class_named("builtins.tuple"))
        } else if symbol.is("typing.TypedDict") {
            Some(module.class_named("builtins.dict"))
        } else {
            symbol.aliased_class().map(Some)
        }
    })
}

fn supertypes<'db>(module: Module<'db>, class: &ast::StmtClassDef) -> Vec<TypeHierarchyClass<'db>> {
    if class.bases().is_empty() {
        return Vec::new();
    }
    class
        .inferred_type(&module.model())
        .filter(|it| it.is_class_literal())
        .map(|it| type_hierarchy_supertypes(module.db(), &module.environment(), it))
        .unwrap_or_default()
}

fn class_at<'db>(from: Module<'db>, found: &TypeHierarchyClass<'db>) -> Option<Class<'db>> {
    let module = Module::new(from.db(), found.file.file(from.db()));
    let is_it = |binding: &Binding<'_>| binding.range() == found.selection_range;
    let global = module.global_scope().bindings(&found.name);
    (global.into_iter().find(is_it))
        .or_else(|| module.scopes().filter_map(Scope::owner).find(is_it))?
        .as_class()
}
