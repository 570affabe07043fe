//! Whether two types have a value in common, as `==` sees it.

use linter_source::Db;
use ty_python_core::definition::Definition;

use super::class::Class;
use super::members::Member;
use super::tree::{Kind, Literal, Type};
use crate::names::{Binding, Scope};

/// How deep the items of containers are compared. A `str` is a `Sequence[str]`, without end.
const MAX_DEPTH: usize = 6;

/// Classes whose instances compare by value with each other's, subclasses included.
const FAMILIES: &[&[&str]] = &[
    &[
        "builtins.int",
        "builtins.float",
        "builtins.complex",
        "decimal.Decimal",
        "numbers.Number",
    ],
    &[
        "builtins.bytes",
        "builtins.bytearray",
        "builtins.memoryview",
    ],
    &["builtins.str"],
    &["builtins.tuple"],
    &["builtins.list"],
    &["typing.AbstractSet"],
    &["typing.Mapping"],
    &["collections.deque"],
    &["pathlib.PurePath"],
    &["datetime.date"],
    &["datetime.time"],
    &["datetime.timedelta"],
    &["uuid.UUID"],
];

/// The standard modules whose `__eq__` methods accept only their own class or its family.
const PLAIN_EQUALITY: &[&str] = &[
    "builtins",
    "typing",
    "_collections_abc",
    "collections",
    "datetime",
    "decimal",
    "fractions",
    "numbers",
    "pathlib",
    "re",
    "uuid",
];

/// What [`PLAIN_EQUALITY`] does not hold for: these equal what they wrap.
const WRAPPERS: &[&str] = &["collections.UserString", "collections.UserList"];

impl<'db> Type<'db> {
    /// Whether a value of this type can equal a value of `other`. It is symmetric, and true unless
    /// the types prove otherwise.
    ///
    /// Numbers overlap, as do `bytes` and `bytearray`, all sets and all mappings. Containers
    /// overlap where their items do: that two empty ones are equal does not count. A class with an
    /// `__eq__` of its own overlaps everything, and so does what is unknown. Two classes that
    /// are not related overlap only if a known class inherits from both, or from one and defines
    /// `__eq__`.
    pub fn overlaps(&self, other: &Self) -> bool {
        overlap(self, other, 0)
    }
}

impl Class<'_> {
    /// Whether it may define `==` in a way of its own, or inherit one that does.
    pub fn has_custom_equality(self) -> bool {
        *has_custom_equality(self.module().db(), self.binding().definition)
    }
}

#[salsa::tracked(returns(ref))]
fn has_custom_equality<'db>(db: &'db dyn Db, class: Definition<'db>) -> bool {
    let defines_it = |class: Class<'db>| {
        let module = class.module();
        let is_plain = module.is_standard_library()
            && (module.name()).is_some_and(|name| PLAIN_EQUALITY.contains(&name))
            && !WRAPPERS.iter().any(|name| class.is(name));
        !is_plain
            && ["__eq__", "__ne__"]
                .iter()
                .any(|it| class.own_member(it).is_some())
    };
    let class = Binding::new(db, class).as_class();
    class.is_none_or(|class| class.has_unknown_base() || class.mro().any(defines_it))
}

fn overlap<'db>(left: &Type<'db>, right: &Type<'db>, depth: usize) -> bool {
    if depth > MAX_DEPTH || left == right {
        return true;
    }
    let (left, right) = (left.alternatives(), right.alternatives());
    (left.iter()).any(|left| {
        right
            .iter()
            .any(|right| alternatives_overlap(left, right, depth))
    })
}

fn alternatives_overlap<'db>(left: &Type<'db>, right: &Type<'db>, depth: usize) -> bool {
    if left == right || equals_anything(left) || equals_anything(right) {
        return true;
    }
    match (left.kind(), right.kind()) {
        (Kind::Intersection(_), _) | (_, Kind::Intersection(_)) => (facets(left).iter())
            .any(|left| facets(right).iter().any(|it| overlap(left, it, depth + 1))),
        (Kind::Literal(a), Kind::Literal(b)) if let Some(equal) = literals_equal(a, b) => equal,
        _ => match (left.class(), right.class()) {
            (Some(a), Some(b)) => classes_overlap(a, b) && contents_overlap(left, right, depth + 1),
            (Some(class), None) => may_be_instance(right, class),
            (None, Some(class)) => may_be_instance(left, class),
            // Functions, classes and modules stand in for each other too often to tell them apart.
            (None, None) => !left.is_none() && !right.is_none(),
        },
    }
}

fn facets<'a, 'db>(of: &'a Type<'db>) -> &'a [Type<'db>] {
    match of.kind() {
        Kind::Intersection(parts) => parts,
        _ => std::slice::from_ref(of),
    }
}

fn equals_anything(it: &Type<'_>) -> bool {
    match it.kind() {
        Kind::Unknown | Kind::Never => true,
        Kind::Instance { class, .. } | Kind::Literal(Literal::Enum(class, _)) => {
            class.is("builtins.object") || class.has_custom_equality()
        }
        Kind::ClassObject { instance, .. } => instance.class().is_none_or(|class| {
            class.has_unknown_base()
                || (class.metaclass()).is_some_and(|metaclass| {
                    (metaclass.as_class_object()).is_none_or(Class::has_custom_equality)
                })
        }),
        _ => false,
    }
}

/// `None` where the values do not tell, as for a member of an `IntEnum` and an integer.
fn literals_equal<'db>(left: &Literal<'db>, right: &Literal<'db>) -> Option<bool> {
    match (left, right) {
        (Literal::Bool(flag), Literal::Int(number))
        | (Literal::Int(number), Literal::Bool(flag)) => Some(i64::from(*flag) == *number),
        (Literal::Enum(a, _), Literal::Enum(b, _)) if a == b => Some(left == right),
        (Literal::Enum(..), _) | (_, Literal::Enum(..)) => None,
        _ => Some(left == right),
    }
}

/// Whether `None`, a function, a class object or a module can be an instance of `class`.
fn may_be_instance<'db>(value: &Type<'db>, class: Class<'db>) -> bool {
    match value.kind() {
        Kind::None => {
            class.name() == "NoneType"
                || (class.is_protocol() && class.protocol_members().iter().all(is_of_object))
        }
        // Anything with `__call__` will do, and a subclass of most classes could have it.
        Kind::Callable { .. } => family(class).is_none() || class.member("__call__").is_some(),
        _ => {
            class.is_protocol()
                || class.member("__call__").is_some()
                || class.inherits_from("types.ModuleType")
        }
    }
}

fn is_of_object((name, member): &(&str, Member<'_>)) -> bool {
    let object = member.class.module().class_named("builtins.object");
    *name == "__bool__" || object.is_some_and(|it| it.own_member(name).is_some())
}

fn classes_overlap<'db>(left: Class<'db>, right: Class<'db>) -> bool {
    let covers = |wide: Class<'db>, narrow: Class<'db>| {
        narrow.is_subclass_of(wide) || may_implement(narrow, wide) || has_common_heir(wide, narrow)
    };
    covers(left, right)
        || covers(right, left)
        || family(left).is_some_and(|it| family(right) == Some(it))
}

/// The index in [`FAMILIES`].
fn family(class: Class<'_>) -> Option<usize> {
    *family_of(class.module().db(), class.binding().definition)
}

#[salsa::tracked(returns(ref))]
fn family_of<'db>(db: &'db dyn Db, class: Definition<'db>) -> Option<usize> {
    let class = Binding::new(db, class).as_class()?;
    (FAMILIES.iter()).position(|family| family.iter().any(|name| class.inherits_from(name)))
}

/// Whether `class` or a subclass can be what a protocol or an abstract collection describes.
fn may_implement<'db>(class: Class<'db>, interface: Class<'db>) -> bool {
    let is_closed = family(class).is_some() || class.is_final() || class.is_enum();
    if interface.is_protocol() {
        return !is_closed || class.has_members_of(interface);
    }
    // A sequence may be a `list`, which a `list` subclass and a `MutableSequence` can both equal.
    let is_abstract_collection = interface.module().name() == Some("typing");
    is_abstract_collection && family(interface).is_none() && !is_closed
}

/// Whether a class of the project that inherits from `class` is an `other` too, as with a mixin, or
/// has an `__eq__` of its own.
fn has_common_heir<'db>(class: Class<'db>, other: Class<'db>) -> bool {
    let module = class.module();
    let joins = |heir: Class<'db>| {
        heir.is_subclass_of(class) && (heir.is_subclass_of(other) || heir.has_custom_equality())
    };
    if module.is_first_party() {
        return class.subclasses().into_iter().any(joins);
    }
    // Of an installed package, only the class's own module is searched.
    !module.is_stub()
        && (module
            .scopes()
            .filter_map(Scope::owner)
            .filter_map(Binding::as_class))
        .any(joins)
}

fn contents_overlap<'db>(left: &Type<'db>, right: &Type<'db>, depth: usize) -> bool {
    if let (Some(left), Some(right)) = (left.tuple_items(), right.tuple_items()) {
        return left.len() == right.len()
            && left.iter().zip(&right).all(|(a, b)| overlap(a, b, depth));
    }
    let is_generic = |it: &Type<'_>| !it.parts().is_empty();
    if !is_generic(left) && !is_generic(right) {
        return true;
    }
    let items_fit = |tuple: &Type<'db>, other: &Type<'db>| {
        let (items, allowed) = (tuple.tuple_items()?, container_item(other)?);
        Some(items.iter().all(|item| overlap(item, &allowed, depth)))
    };
    let both = |part: fn(&Type<'db>) -> Option<Type<'db>>| match (part(left), part(right)) {
        (Some(left), Some(right)) => overlap(&left, &right, depth),
        _ => true,
    };
    (items_fit(left, right).or_else(|| items_fit(right, left)))
        .unwrap_or_else(|| both(container_item) && both(mapping_value))
}

fn container_item<'db>(container: &Type<'db>) -> Option<Type<'db>> {
    let item = container.argument_as("typing.Iterable", 0);
    item.filter(|_| !container.class().is_some_and(Class::is_typed_dict))
}

fn mapping_value<'db>(mapping: &Type<'db>) -> Option<Type<'db>> {
    let value = mapping.argument_as("typing.Mapping", 1);
    value.filter(|_| !mapping.class().is_some_and(Class::is_typed_dict))
}
