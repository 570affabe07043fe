//! What classes define: methods, attributes, the members of protocols and of enums.

use itertools::Itertools;
use linter_source::Db;
use ruff_db::files::FileRange;
use ruff_python_ast::Expr;
use ty_python_core::attribute_scopes;
use ty_python_core::definition::Definition;

use super::class::Class;
use super::function::Function;
use super::tree::{Kind, Type};
use crate::names::{Binding, BindingKind};

/// What a class body holds for `typing`'s own use, and so is no part of a protocol.
const NOT_PROTOCOL_MEMBERS: &[&str] = &[
    "__slots__",
    "__init__",
    "__new__",
    "__doc__",
    "__module__",
    "__match_args__",
    "__class_getitem__",
    "__init_subclass__",
    "__subclasshook__",
];

/// A name that a class defines.
#[derive(Clone, Debug)]
pub struct Member<'db> {
    /// The class that defines it.
    pub class: Class<'db>,
    /// Its bindings, in source order: several for overloads and for a property with a setter.
    pub bindings: Vec<Binding<'db>>,
}

/// A member of an enum. A second name for the same value is not one.
#[derive(Clone, Debug)]
pub struct EnumMember<'db> {
    /// Its name and place.
    pub binding: Binding<'db>,
    /// The type of what is assigned to it.
    pub value: Type<'db>,
}

impl<'db> Member<'db> {
    /// Where it is first defined, for a label.
    pub fn place(&self) -> Option<FileRange> {
        self.bindings.first().map(|binding| binding.place())
    }

    /// The `def`s among its bindings.
    pub fn functions(&self) -> impl Iterator<Item = Function<'db>> {
        self.bindings.iter().filter_map(|it| it.as_function())
    }

    /// Its one `def`, if it has no other binding.
    pub fn function(&self) -> Option<Function<'db>> {
        self.bindings.iter().exactly_one().ok()?.as_function()
    }

    /// Whether it is made by `def`, and is no property.
    pub fn is_method(&self) -> bool {
        self.functions().next().is_some_and(|it| !it.is_property())
    }

    /// The type that an attribute's annotation, or a property's getter, declares.
    pub fn declared_type(&self) -> Option<Type<'db>> {
        match self.functions().next() {
            Some(getter) if getter.is_property() => getter.declared_return_type(),
            _ => self.bindings.iter().find_map(|it| it.declared_type()),
        }
    }
}

impl<'db> Class<'db> {
    /// The member that this class's own body binds or declares.
    pub fn own_member(self, name: &str) -> Option<Member<'db>> {
        self.member_of(self.body().bindings(name))
    }

    /// The member that looking `name` up on the class finds.
    pub fn member(self, name: &str) -> Option<Member<'db>> {
        self.look_up(name, Reach::Class)
    }

    /// The member that `super().name` finds, and that a member of this class overrides.
    pub fn inherited_member(self, name: &str) -> Option<Member<'db>> {
        self.mro().skip(1).find_map(|class| class.own_member(name))
    }

    /// Like [`member`](Self::member), but what methods assign to `self.name` counts too.
    pub fn instance_member(self, name: &str) -> Option<Member<'db>> {
        self.look_up(name, Reach::Instance)
    }

    fn look_up(self, name: &str, reach: Reach) -> Option<Member<'db>> {
        let db = self.module().db();
        let found = member(
            db,
            MemberKey::new(db, self.binding().definition, name, reach),
        );
        let (class, definitions) = found.as_ref()?;
        let class = Binding::new(db, *class).as_class()?;
        class.member_of(definitions.iter().map(|&it| Binding::new(db, it)).collect())
    }

    pub(super) fn assigned_member(self, name: &str) -> Option<Member<'db>> {
        let (module, body) = (self.module(), self.body());
        let (db, index) = (module.db(), module.index());
        let methods = attribute_scopes(db, body.id.to_scope_id(db, module.program_file()));
        let bindings = methods.flat_map(|method| {
            let place = (index.place_table(method)).member_id_by_instance_attribute_name(name);
            let flow = index.use_def_map(method);
            place
                .into_iter()
                .flat_map(|it| flow.reachable_member_bindings(it))
        });
        let definitions = bindings.filter_map(|it| it.binding.definition());
        let written = definitions.filter(|it| it.kind(db).is_user_visible());
        self.member_of(written.map(|it| body.binding(it)).collect())
    }

    fn member_of(self, bindings: Vec<Binding<'db>>) -> Option<Member<'db>> {
        (!bindings.is_empty()).then_some(Member {
            class: self,
            bindings,
        })
    }

    /// What a protocol asks for, by name: its own members and those of the protocols it extends.
    pub fn protocol_members(self) -> Vec<(&'db str, Member<'db>)> {
        let protocols = self.mro().filter(|class| class.is_protocol());
        protocols
            .flat_map(|class| class.body().names())
            .filter(|name| !NOT_PROTOCOL_MEMBERS.contains(name))
            .unique()
            .filter_map(|name| Some((name, self.member(name)?)))
            .collect()
    }

    /// The members of an enum, in source order.
    pub fn enum_members(self) -> Vec<EnumMember<'db>> {
        let (module, body) = (self.module(), self.body());
        let mut members: Vec<EnumMember<'db>> = Vec::new();
        let mut values = rustc_hash::FxHashSet::default();
        let is_reserved =
            |name: &str| name.starts_with("__") || (name.starts_with('_') && name.ends_with('_'));
        let names = body.names().filter(|name| !is_reserved(name));
        let bindings = names.filter_map(|name| body.bindings(name).pop());
        for binding in bindings.filter(|it| it.kind() == BindingKind::Assignment) {
            let Some(assigned) = binding.value() else {
                continue;
            };
            let value = module.checked_type_of(&*assigned);
            let is_alias = match &*assigned {
                Expr::Name(name) => members.iter().any(|it| name.id == it.binding.name()),
                _ => false,
            } || value
                .as_literal()
                .is_some_and(|it| !values.insert(it.clone()));
            let is_descriptor =
                matches!(value.kind(), Kind::Function { .. } | Kind::Callable { .. })
                    || (value.class()).is_some_and(|it| it.member("__get__").is_some())
                    || value.is_instance_of("enum.nonmember");
            if !is_alias && !is_descriptor {
                members.push(EnumMember { binding, value });
            }
        }
        members
    }
}

/// Whether what methods assign to `self` counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Reach {
    Class,
    Instance,
}

/// Interned by hand, so that a look-up borrows the name.
#[salsa::interned]
struct MemberKey<'db> {
    #[returns(copy)]
    class: Definition<'db>,
    #[returns(deref)]
    name: String,
    #[returns(copy)]
    reach: Reach,
}

/// The first ancestor of the class that defines the name, and its definitions there.
#[salsa::tracked(returns(ref), cycle_result = |_, _, _| None)]
fn member<'db>(
    db: &'db dyn Db,
    key: MemberKey<'db>,
) -> Option<(Definition<'db>, Vec<Definition<'db>>)> {
    let (class, name) = (Binding::new(db, key.class(db)).as_class()?, key.name(db));
    let found = class.mro().find_map(|ancestor| {
        let assigned =
            || (key.reach(db) == Reach::Instance).then(|| ancestor.assigned_member(name))?;
        ancestor.own_member(name).or_else(assigned)
    })?;
    let definitions = found.bindings.iter().map(|it| it.definition);
    Some((found.class.binding().definition, definitions.collect()))
}
