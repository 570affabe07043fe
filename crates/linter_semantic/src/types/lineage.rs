//! A class's bases and method resolution order, worked out once.

use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::name::UnqualifiedName;
use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::Ranged;
use ty_python_core::definition::Definition;
use ty_python_semantic::{HasType, TypeHierarchyClass, type_hierarchy_supertypes};

use super::Class;
use crate::names::{Binding, Scope};
use crate::{Db, Module};

/// What a base that is not a class stands for at run time.
const SPECIAL_BASES: &[(&str, Option<&str>)] = &[
    ("typing.Generic", None),
    ("typing.Protocol", None),
    ("typing.NamedTuple", Some("builtins.tuple")),
    ("typing.TypedDict", Some("builtins.dict")),
    ("typing.List", Some("builtins.list")),
    ("typing.Dict", Some("builtins.dict")),
    ("typing.Set", Some("builtins.set")),
    ("typing.FrozenSet", Some("builtins.frozenset")),
    ("typing.Tuple", Some("builtins.tuple")),
];

#[derive(Clone, PartialEq, Eq, salsa::SalsaValue)]
pub(super) struct Lineage<'db> {
    pub(super) bases: Vec<Definition<'db>>,
    /// The class itself comes first.
    pub(super) order: Vec<Definition<'db>>,
    /// The names of the classes in `order`.
    pub(super) names: Vec<String>,
    /// Whether every ancestor is known.
    pub(super) complete: bool,
}

#[salsa::tracked(returns(ref), cycle_result = |db, _, class| Lineage::broken(db, class))]
pub(super) fn lineage<'db>(db: &'db dyn Db, definition: Definition<'db>) -> Lineage<'db> {
    let Some(class) = Binding::new(db, definition).as_class() else {
        return Lineage::broken(db, definition);
    };
    let (mut bases, mut complete) = written_bases(class);
    if bases.is_empty() && !class.is("builtins.object") {
        bases.extend(class.module().class_named("builtins.object"));
    }
    let bases: Vec<_> = bases.iter().map(|it| it.binding().definition).collect();
    let mut orders: Vec<&[Definition<'db>]> = Vec::new();
    for &base in &bases {
        let inherited = lineage(db, base);
        complete &= inherited.complete;
        orders.push(&inherited.order);
    }
    orders.push(&bases);

    // C3: take the first head that no order has further back.
    let mut order = vec![definition];
    while let Some(&fallback) = orders.iter().find_map(|order| order.first()) {
        let is_free = |head: &&Definition<'db>| {
            (orders.iter()).all(|order| !order.iter().skip(1).any(|it| it == *head))
        };
        let free = orders.iter().filter_map(|it| it.first()).find(is_free);
        let next = free.copied().unwrap_or(fallback);
        if !order.contains(&next) {
            order.push(next);
        }
        for order in &mut orders {
            *order = order.strip_prefix(&[next]).unwrap_or(order);
        }
    }
    Lineage {
        bases,
        names: order
            .iter()
            .map(|&it| Binding::new(db, it).name().to_owned())
            .collect(),
        order,
        complete,
    }
}

impl<'db> Lineage<'db> {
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
        } else if let Some((_, real)) = special_base(module, head) {
            bases.extend(real.and_then(|name| module.class_named(name)));
        } else if let Some(base) = module.type_of(base).as_class_object() {
            bases.push(base);
        } else {
            complete = false;
        }
    }
    complete &= !bases.iter().any(|base| base.is("typing.Any"));
    (bases, complete)
}

fn special_base(module: Module<'_>, base: &Expr) -> Option<(&'static str, Option<&'static str>)> {
    let symbols = module.resolve(base);
    let mut special = SPECIAL_BASES.iter().copied();
    special.find(|(name, _)| symbols.iter().any(|symbol| symbol.is(name)))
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
