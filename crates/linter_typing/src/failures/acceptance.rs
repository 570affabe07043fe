//! Whether standard code refuses a value at run time.
//!
//! This is far coarser than assignability. The stubs ask for a `list` where any iterable will do, and
//! for a `float` where a `Decimal` works.

use linter_plugin::prelude::*;

use super::classes::{class_of, has_attribute_hook, is_interface, is_visible};

/// The special methods by which a value passes for what a parameter declares.
pub(super) const CONVERSIONS: &[&str] = &[
    "__buffer__",
    "__call__",
    "__float__",
    "__fspath__",
    "__getitem__",
    "__index__",
    "__int__",
    "__iter__",
    "__len__",
    "__lt__",
    "__next__",
];

/// How closely a function holds to the classes that its stub declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strictness {
    /// Operators and the methods of builtins test the class.
    Exact,
    /// Other functions use the value, and take whatever behaves alike.
    Loose,
}

pub(super) struct Acceptance<'db> {
    pub(super) module: Module<'db>,
    pub(super) strictness: Strictness,
}

impl<'db> Acceptance<'db> {
    /// Whether no value of the type `given` is accepted where `expected` is declared.
    pub(super) fn refuses(&self, expected: &Type<'db>, given: &Type<'db>) -> bool {
        given.all(|given| expected.all(|expected| self.refuses_member(expected, given)))
    }

    fn refuses_member(&self, expected: &Type<'db>, given: &Type<'db>) -> bool {
        let Some(class) = class_of(self.module, given) else {
            return false;
        };
        let wanted = match expected.kind() {
            Kind::None => return !given.is_none(),
            Kind::Callable { .. } => return lacks(class, "__call__"),
            Kind::ClassObject { .. } => {
                return !matches!(
                    given.kind(),
                    Kind::ClassObject { .. } | Kind::Function { .. }
                ) && class.module().name() == Some("builtins")
                    && !is_interface(class);
            }
            Kind::Instance { .. } | Kind::Literal(_) | Kind::Tuple { .. } => expected.class(),
            _ => None,
        };
        let Some(wanted) = wanted else {
            return false;
        };
        if wanted.is("typing.Iterable") {
            return !is_iterable(class) || self.refuses_items(expected, given);
        }
        !class.is_subclass_of(wanted) && self.refuses_class(wanted, class)
    }

    /// `", ".join([1, 2])`
    fn refuses_items(&self, expected: &Type<'db>, given: &Type<'db>) -> bool {
        let (Some(expected), Some(items)) = (expected.parts().first(), given.item_type()) else {
            return false;
        };
        // Any sequence of two will do for a pair.
        let loosely = Self {
            module: self.module,
            strictness: Strictness::Loose,
        };
        let is_closed = |item: &Type<'db>| match (item.kind(), item.class()) {
            (Kind::ClassObject { .. }, _) => true,
            (_, Some(class)) => !is_interface(class) && is_visible(class),
            _ => false,
        };
        loosely.refuses(expected, &items) && items.all(is_closed)
    }

    fn refuses_class(&self, wanted: Class<'db>, class: Class<'db>) -> bool {
        if wanted.is_protocol() {
            return lacks_protocol(class, wanted);
        }
        // A `date` may be a `datetime`, and anything has a truth value.
        if wanted.is_subclass_of(class) || wanted.is("builtins.bool") {
            return false;
        }
        if wanted.is("builtins.str") {
            return true;
        }
        if is_binary(wanted) {
            return lacks(class, "__buffer__");
        }
        let is_loose = self.strictness == Strictness::Loose;
        if wanted.is("builtins.int") || wanted.is("builtins.float") {
            return !is_loose || (lacks(class, "__index__") && lacks(class, "__float__"));
        }
        if is_iterable(wanted) && (is_loose || is_interface(wanted)) {
            let is_unlike = wanted.is("typing.AbstractSet")
                || (wanted.is("typing.Sequence") && lacks(class, "__getitem__"));
            return !is_iterable(class) || (!is_loose && is_unlike);
        }
        // The project's own class may imitate the one that is wanted.
        !is_loose || class.module().is_standard_library()
    }
}

fn lacks(class: Class<'_>, method: &str) -> bool {
    class.member(method).is_none()
}

fn is_iterable(class: Class<'_>) -> bool {
    !lacks(class, "__iter__") || !lacks(class, "__getitem__")
}

fn is_binary(class: Class<'_>) -> bool {
    [
        "builtins.bytes",
        "builtins.bytearray",
        "builtins.memoryview",
    ]
    .iter()
    .any(|name| class.is(name))
}

/// A function may use only some of a protocol's ordinary methods.
fn lacks_protocol<'db>(class: Class<'db>, protocol: Class<'db>) -> bool {
    let members = protocol.protocol_members();
    let (special, ordinary): (Vec<_>, Vec<_>) =
        (members.iter().map(|(name, _)| *name)).partition(|name| name.starts_with("__"));
    let is_missing = |name: &&str| match *name {
        "__iter__" | "__contains__" => !is_iterable(class),
        // Dataclasses and `total_ordering` add these.
        "__lt__" | "__gt__" | "__dataclass_fields__" if !class.module().is_standard_library() => {
            lacks(class, name)
                && class.mro().all(|it| {
                    it.module().is_standard_library() || it.syntax().decorator_list.is_empty()
                })
        }
        _ => class.instance_member(name).is_none(),
    };
    special.iter().any(is_missing)
        || (!ordinary.is_empty() && ordinary.iter().all(is_missing) && !has_attribute_hook(class))
}
