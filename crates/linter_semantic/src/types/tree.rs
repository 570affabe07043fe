//! The type tree.

use std::rc::Rc;

use itertools::Itertools;

use super::class::Class;
use super::function::Function;
use crate::module::Module;
use crate::names::Binding;

/// A type. It is cheap to clone, and displays as an annotation would spell it.
#[derive(Clone)]
pub struct Type<'db> {
    /// The module from whose point of view names such as `builtins.int` are looked up.
    pub(super) module: Module<'db>,
    kind: Rc<Kind<'db>>,
    /// What ty inferred. It gives that for a whole type and a union's members, not for arguments.
    pub(super) inferred: Option<ty_python_semantic::types::Type<'db>>,
    is_from_code: bool,
}

/// The shape of a [`Type`]. Aliases are already expanded.
#[derive(Clone, PartialEq)]
pub enum Kind<'db> {
    /// `Any`, a type that could not be inferred, or one that has no shape here.
    Unknown,
    /// No value: the result of a call that does not return, or a name in unreachable code.
    Never,
    /// `None`.
    None,
    /// One value.
    Literal(Literal<'db>),
    /// An instance of a class, a protocol or a `TypedDict`. The annotation `float` is the union of
    /// the instances of `int` and `float`.
    Instance {
        /// The class.
        class: Class<'db>,
        /// Its type arguments: `str` and `int` for `dict[str, int]`.
        arguments: Vec<Type<'db>>,
    },
    /// A plain tuple.
    Tuple {
        /// The items in order, or where the length varies, the types that an item can have.
        items: Vec<Type<'db>>,
        /// Whether the length varies, as in `tuple[int, ...]`.
        variable: bool,
    },
    /// A class as a value.
    ClassObject {
        /// The type of its instances.
        instance: Type<'db>,
        /// Whether it is that very class, rather than `type[C]`, which may be a subclass.
        exact: bool,
    },
    /// A known function.
    Function {
        /// Its definition: for overloads, the last one.
        function: Function<'db>,
        /// Whether it is a method that is bound to an object.
        bound: bool,
    },
    /// `Callable[..., returns]`, or a lambda.
    Callable {
        /// What a call gives.
        returns: Type<'db>,
    },
    /// A module as a value, by name.
    Module(String),
    /// Any of at least two members, none of which is a union.
    Union(Vec<Type<'db>>),
    /// All of at least two members, after narrowing. What narrowing excluded is not kept.
    Intersection(Vec<Type<'db>>),
    /// A type variable, or `Self`.
    Variable {
        /// Its name.
        name: String,
        /// Its bound or constraints: unknown if it has none.
        bound: Type<'db>,
    },
    /// A `NewType`.
    NewType {
        /// Where it is defined.
        binding: Binding<'db>,
        /// What its values are at run time.
        base: Type<'db>,
    },
}

/// The value of a literal type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal<'db> {
    /// `True` or `False`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A string.
    Str(String),
    /// A byte string.
    Bytes(Vec<u8>),
    /// A member of an enum, by name.
    Enum(Class<'db>, String),
}

impl PartialEq for Type<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl<'db> Type<'db> {
    /// A type of the given shape. Build unions with [`Type::union`].
    pub fn new(module: Module<'db>, kind: Kind<'db>) -> Self {
        Self {
            module,
            kind: Rc::new(kind),
            inferred: None,
            is_from_code: false,
        }
    }

    /// The type that nothing is known of.
    pub fn unknown(module: Module<'db>) -> Self {
        Self::new(module, Kind::Unknown)
    }

    /// The union of `members`, flat and without repeats. Of none, it is `Never`.
    pub fn union(module: Module<'db>, members: impl IntoIterator<Item = Self>) -> Self {
        let mut flat: Vec<Self> = Vec::new();
        // Only literals come by the thousand.
        let mut literals = rustc_hash::FxHashSet::default();
        for member in members {
            for member in member.members() {
                let is_new = match member.as_literal() {
                    Some(literal) => literals.insert(literal.clone()),
                    None => !member.is_never() && !flat.contains(member),
                };
                if is_new {
                    flat.push(member.clone());
                }
            }
        }
        match flat.as_slice() {
            [] => Self::new(module, Kind::Never),
            [only] => only.clone(),
            _ => Self::new(module, Kind::Union(flat)),
        }
    }

    /// Whether it comes from code without annotations: from what a function returns, what an
    /// attribute or a container is given, or what a parameter is passed.
    pub fn is_inferred(&self) -> bool {
        self.is_from_code
    }

    pub(super) fn marked_inferred(self) -> Self {
        Self {
            is_from_code: true,
            ..self
        }
    }

    /// Whether it holds no type variable.
    pub(super) fn is_concrete(&self) -> bool {
        !matches!(self.kind(), Kind::Variable { .. }) && self.parts().iter().all(Self::is_concrete)
    }

    /// Its shape.
    pub fn kind(&self) -> &Kind<'db> {
        &self.kind
    }

    /// The members of a union. Any other type is its own only member.
    pub fn members(&self) -> &[Self] {
        match self.kind() {
            Kind::Union(members) => members,
            _ => std::slice::from_ref(self),
        }
    }

    /// What a value can be at run time: like [`members`](Self::members), but with type variables
    /// and `NewType`s replaced by what they stand for.
    pub fn alternatives(&self) -> Vec<Self> {
        match self.kind() {
            Kind::Union(members) => members.iter().flat_map(Self::alternatives).collect(),
            Kind::Variable { bound: inner, .. } | Kind::NewType { base: inner, .. } => {
                inner.alternatives()
            }
            _ => vec![self.clone()],
        }
    }

    /// Whether `test` holds for every one of its [`alternatives`](Self::alternatives), all of
    /// which are known.
    pub fn all(&self, mut test: impl FnMut(&Self) -> bool) -> bool {
        !self.any_alternative(&mut |alternative| {
            matches!(alternative.kind(), Kind::Unknown | Kind::Never) || !test(alternative)
        })
    }

    fn any_alternative(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        match self.kind() {
            Kind::Union(members) => members.iter().any(|member| member.any_alternative(test)),
            Kind::Variable { bound: inner, .. } | Kind::NewType { base: inner, .. } => {
                inner.any_alternative(test)
            }
            _ => test(self),
        }
    }

    /// The union of the members that pass `keep`.
    #[must_use]
    pub fn filter(&self, keep: impl FnMut(&&Self) -> bool) -> Self {
        Self::union(self.module, self.members().iter().filter(keep).cloned())
    }

    /// The type without `None`.
    #[must_use]
    pub fn without_none(&self) -> Self {
        if !matches!(self.kind(), Kind::None | Kind::Union(_)) {
            return self.clone();
        }
        self.filter(|member| !member.is_none())
    }

    /// Whether some value of it may be anything at all. Its arguments do not count.
    pub fn is_unknown(&self) -> bool {
        self.any_alternative(&mut |alternative| matches!(alternative.kind(), Kind::Unknown))
    }

    /// Whether nothing in it is unknown, its arguments included.
    pub fn is_fully_known(&self) -> bool {
        !matches!(self.kind(), Kind::Unknown) && self.parts().iter().all(Self::is_fully_known)
    }

    /// The types directly inside it: arguments, items, members, or what it makes or returns.
    pub fn parts(&self) -> &[Self] {
        match self.kind() {
            Kind::Instance {
                arguments: parts, ..
            }
            | Kind::Tuple { items: parts, .. }
            | Kind::Union(parts)
            | Kind::Intersection(parts) => parts,
            Kind::ClassObject { instance: part, .. } | Kind::Callable { returns: part } => {
                std::slice::from_ref(part)
            }
            _ => &[],
        }
    }

    /// Whether an annotation says `Any`, rather than that nothing could be inferred.
    pub fn is_declared_any(&self) -> bool {
        (self.inferred).is_some_and(|it| {
            matches!(it, ty_python_semantic::types::Type::Dynamic(_)) && !it.is_unknown()
        })
    }

    /// Whether it is `Never`.
    pub fn is_never(&self) -> bool {
        matches!(self.kind(), Kind::Never)
    }

    /// Whether it is just `None`.
    pub fn is_none(&self) -> bool {
        matches!(self.kind(), Kind::None)
    }

    /// Whether `None` is among its members.
    pub fn may_be_none(&self) -> bool {
        self.any_alternative(&mut Self::is_none)
    }

    /// The value of a literal type.
    pub fn as_literal(&self) -> Option<&Literal<'db>> {
        match self.kind() {
            Kind::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The function, if the value is a known function or method.
    pub fn as_function(&self) -> Option<Function<'db>> {
        match self.kind() {
            Kind::Function { function, .. } => Some(*function),
            _ => None,
        }
    }

    /// The class, if the value is that very class.
    pub fn as_class_object(&self) -> Option<Class<'db>> {
        match self.kind() {
            Kind::ClassObject {
                instance,
                exact: true,
            } => instance.class(),
            _ => None,
        }
    }

    /// The class that every value is an instance of: `int` for `Literal[1, 2]`.
    ///
    /// Functions, modules and class objects give none, nor does a union of several classes.
    pub fn class(&self) -> Option<Class<'db>> {
        let name = match self.kind() {
            Kind::Instance { class, .. } | Kind::Literal(Literal::Enum(class, _)) => {
                return Some(*class);
            }
            Kind::Variable { bound: inner, .. } | Kind::NewType { base: inner, .. } => {
                return inner.class();
            }
            Kind::Union(members) => {
                return members.iter().map(Self::class).all_equal_value().ok()?;
            }
            Kind::Intersection(members) => return members.iter().find_map(Self::class),
            Kind::Literal(Literal::Bool(_)) => "builtins.bool",
            Kind::Literal(Literal::Int(_)) => "builtins.int",
            Kind::Literal(Literal::Str(_)) => "builtins.str",
            Kind::Literal(Literal::Bytes(_)) => "builtins.bytes",
            Kind::Tuple { .. } => "builtins.tuple",
            _ => return None,
        };
        self.module.class_named(name)
    }

    /// Whether every value is an instance of the named class, or of one that inherits from it.
    pub fn is_instance_of(&self, qualified_name: &str) -> bool {
        self.all(|it| match it.kind() {
            Kind::Intersection(parts) => parts.iter().any(|it| it.is_instance_of(qualified_name)),
            _ => it
                .class()
                .is_some_and(|it| it.inherits_from(qualified_name)),
        })
    }

    /// The type with each literal replaced by its class, in tuples too.
    #[must_use]
    pub fn widened(&self) -> Self {
        match self.kind() {
            Kind::Literal(_) => self.class().map_or_else(|| self.clone(), Class::instance),
            Kind::Union(_) | Kind::Tuple { .. } => self.map_parts(Self::widened),
            _ => self.clone(),
        }
    }

    /// The same shape, with `change` applied to each type directly inside it.
    pub(super) fn map_parts(&self, change: impl Fn(&Self) -> Self) -> Self {
        let all = |parts: &[Self]| parts.iter().map(&change).collect::<Vec<_>>();
        let kind = match self.kind() {
            Kind::Union(members) => return Self::union(self.module, all(members)),
            Kind::Intersection(members) => Kind::Intersection(all(members)),
            Kind::Instance { class, arguments } => Kind::Instance {
                class: *class,
                arguments: all(arguments),
            },
            Kind::Tuple { items, variable } => Kind::Tuple {
                items: all(items),
                variable: *variable,
            },
            Kind::ClassObject { instance, exact } => Kind::ClassObject {
                instance: change(instance),
                exact: *exact,
            },
            Kind::Callable { returns } => Kind::Callable {
                returns: change(returns),
            },
            _ => return self.clone(),
        };
        Self::new(self.module, kind)
    }
}

impl<'db> Class<'db> {
    /// The type of its instances, with no arguments.
    pub fn instance(self) -> Type<'db> {
        let kind = Kind::Instance {
            class: self,
            arguments: Vec::new(),
        };
        Type::new(self.module(), kind)
    }

    /// The metaclass that it or an ancestor names.
    pub fn metaclass(self) -> Option<Type<'db>> {
        self.mro().find_map(|class| {
            let syntax = class.syntax();
            let named = syntax.arguments.as_ref()?.find_keyword("metaclass")?;
            Some(class.module().checked_type_of(&named.value))
        })
    }
}
