//! Assignability.

use super::class::Class;
use super::tree::{Kind, Type};

/// How deep arguments are compared. A `str` is a `Sequence[str]`, without end.
const MAX_DEPTH: usize = 8;

impl<'db> Type<'db> {
    /// Whether a value of this type may be given where `target` is declared. What is unknown is
    /// assignable both ways.
    ///
    /// ty decides for whole types and the members of unions. For a type taken from inside another,
    /// the answer errs towards yes: arguments count as covariant, and protocols go by member names.
    pub fn is_assignable_to(&self, target: &Self) -> bool {
        self.fits(target, 0)
    }

    /// Whether every value of this type is certainly one of `other`. That is never so if either has
    /// a part that is unknown or variable, or if the answer would [err towards yes](Self::is_assignable_to).
    pub fn is_subtype_of(&self, other: &Self) -> bool {
        let is_plain_class = matches!(other.kind(), Kind::Instance { class, arguments } if arguments.is_empty() && !class.is_protocol() && !class.is_typed_dict());
        let is_exact = is_plain_class || self.inferred.and(other.inferred).is_some();
        is_exact
            && self.is_static()
            && other.is_static()
            && self.is_assignable_to(other)
            && !(other.generic_classes().into_iter()).any(|it| self.is_gradual_as(it))
    }

    /// The classes in it that have type arguments.
    fn generic_classes(&self) -> Vec<Class<'db>> {
        let is_generic = matches!(self.kind(), Kind::Instance { .. } | Kind::Tuple { .. })
            && !self.parts().is_empty();
        let own = is_generic.then(|| self.class()).flatten();
        let inner = self.parts().iter().flat_map(Self::generic_classes);
        own.into_iter().chain(inner).collect()
    }

    /// Whether a class in it inherits from `generic` with unknown arguments, as `class Names(list)`
    /// does, which passes for a list of anything.
    fn is_gradual_as(&self, generic: Class<'db>) -> bool {
        let is_union = matches!(self.kind(), Kind::Union(_));
        (self.arguments_as(generic).filter(|_| !is_union))
            .is_some_and(|it| it.is_empty() || !it.iter().all(Self::is_fully_known))
            || self.parts().iter().any(|it| it.is_gradual_as(generic))
    }

    fn is_static(&self) -> bool {
        // A callable's parameters are not kept, and may be unknown.
        !matches!(
            self.kind(),
            Kind::Unknown | Kind::Variable { .. } | Kind::Callable { .. }
        ) && !self.class().is_some_and(Class::has_unknown_base)
            && self.parts().iter().all(Self::is_static)
    }

    fn fits(&self, target: &Self, depth: usize) -> bool {
        if let (Some(source), Some(target)) = (self.inferred, target.inferred) {
            return source.is_assignable_to(self.module.db(), &self.module.environment(), target);
        }
        if self == target || depth > MAX_DEPTH {
            return true;
        }
        let fits = |source: &Self, target: &Self| source.fits(target, depth + 1);
        match (self.kind(), target.kind()) {
            (Kind::Unknown | Kind::Never, _) | (_, Kind::Unknown) => true,
            (Kind::Union(members), _) => members.iter().all(|it| it.fits(target, depth)),
            (_, Kind::Union(members)) if members.iter().any(|it| self.fits(it, depth)) => true,
            (Kind::Variable { bound: inner, .. } | Kind::NewType { base: inner, .. }, _) => {
                fits(inner, target)
            }
            (_, Kind::Variable { bound, .. }) => fits(self, bound),
            (_, Kind::Intersection(parts)) => parts.iter().all(|it| fits(self, it)),
            (Kind::Intersection(parts), _) => parts.iter().any(|it| fits(it, target)),
            (_, Kind::Tuple { items, variable }) if *variable => {
                let allowed = Self::union(self.module, items.iter().cloned());
                let item = self.argument_as("builtins.tuple", 0);
                item.is_some_and(|item| fits(&item, &allowed))
            }
            (_, Kind::Tuple { items, .. }) => self.tuple_items().is_some_and(|own| {
                own.len() == items.len() && own.iter().zip(items).all(|(a, b)| fits(a, b))
            }),
            (Kind::ClassObject { instance: a, .. }, Kind::ClassObject { instance: b, .. })
            | (Kind::Callable { returns: a }, Kind::Callable { returns: b }) => fits(a, b),
            (_, Kind::Callable { .. }) => self.is_callable(),
            (_, Kind::Instance { class, arguments }) => match self.arguments_as(*class) {
                Some(own) => own.iter().zip(arguments).all(|(a, b)| fits(a, b)),
                None => self.may_pass_for(*class),
            },
            _ => false,
        }
    }

    fn may_pass_for(&self, target: Class<'db>) -> bool {
        match self.class() {
            _ if target.is("builtins.object") => true,
            Some(class) => class.has_unknown_base() || class.has_members_of(target),
            None if self.is_none() => target.is("typing.Hashable"),
            None => target.is_protocol() || target.inherits_from("builtins.type"),
        }
    }

    /// Whether every value is known to be callable.
    pub fn is_callable(&self) -> bool {
        self.all(|it| match it.kind() {
            Kind::Function { .. } | Kind::Callable { .. } | Kind::ClassObject { .. } => true,
            Kind::Intersection(parts) => parts.iter().any(Self::is_callable),
            _ => it.member("__call__").is_some(),
        })
    }
}

impl<'db> Class<'db> {
    /// Whether `protocol` is one, and instances have a member of each of its names. That is all
    /// that `isinstance` looks at.
    pub fn has_members_of(self, protocol: Class<'db>) -> bool {
        protocol.is_protocol()
            && (protocol.protocol_members().iter())
                .all(|(it, _)| self.instance_member(it).is_some())
    }
}
