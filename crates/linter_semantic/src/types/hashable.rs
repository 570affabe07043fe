//! Whether values can be hashed.

use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{Decorator, Expr};

use super::class::Class;
use super::tree::{Kind, Type};
use crate::names::Binding;

/// How deep tuples and frozen dataclasses are searched. A class may have a field of its own type.
const MAX_DEPTH: usize = 4;

/// The decorators that add `__eq__` unless told otherwise, and whether they freeze the class.
const DATACLASS_DECORATORS: &[(&str, bool)] = &[
    ("dataclasses.dataclass", false),
    ("pydantic.dataclasses.dataclass", false),
    ("attr.define", false),
    ("attr.frozen", true),
    ("attrs.define", false),
    ("attrs.frozen", true),
];

/// Whether the values of a type can be hashed.
#[derive(Clone, Debug)]
pub enum Hashability<'db> {
    /// They can, or too little is known to doubt it.
    Hashable,
    /// The type is, or holds, an interface that unhashable values satisfy, such as `Iterable[str]`.
    Doubtful(Type<'db>),
    /// Hashing raises `TypeError`.
    Unhashable {
        /// The type that is to blame: the whole, or a part of it.
        culprit: Type<'db>,
        /// The `__hash__ = None`, `__eq__` or dataclass that makes it so.
        cause: Binding<'db>,
    },
}

impl<'db> Hashability<'db> {
    fn rank(&self) -> u8 {
        match self {
            Self::Hashable => 0,
            Self::Doubtful(_) => 1,
            Self::Unhashable { .. } => 2,
        }
    }

    fn worst(parts: impl IntoIterator<Item = Self>) -> Self {
        let first_worst = parts
            .into_iter()
            .min_by_key(|it| std::cmp::Reverse(it.rank()));
        first_worst.unwrap_or(Self::Hashable)
    }
}

impl<'db> Type<'db> {
    /// Whether its values can be hashed. A union is unhashable if all members are, and doubtful if
    /// some are.
    pub fn hashability(&self) -> Hashability<'db> {
        self.hashability_at(0)
    }

    fn hashability_at(&self, depth: usize) -> Hashability<'db> {
        if depth > MAX_DEPTH || self.is_unknown() {
            return Hashability::Hashable;
        }
        let alternatives = self.alternatives();
        let verdicts: Vec<_> = alternatives
            .iter()
            .map(|it| it.own_hashability(depth))
            .collect();
        let all_fail = (verdicts.iter()).all(|it| matches!(it, Hashability::Unhashable { .. }));
        match Hashability::worst(verdicts) {
            Hashability::Unhashable { culprit, .. } if !all_fail => Hashability::Doubtful(culprit),
            verdict => verdict,
        }
    }

    fn own_hashability(&self, depth: usize) -> Hashability<'db> {
        let of_parts = |parts: &[Self]| {
            Hashability::worst(parts.iter().map(|it| it.hashability_at(depth + 1)))
        };
        let class = match self.kind() {
            Kind::Tuple { items, .. } => return of_parts(items),
            Kind::Instance { class, .. } if !class.is_scalar() && !class.has_unknown_base() => {
                *class
            }
            _ => return Hashability::Hashable,
        };
        let unhashable = |cause| Hashability::Unhashable {
            culprit: self.clone(),
            cause,
        };
        for ancestor in class.mro() {
            if ancestor.is("builtins.tuple") {
                return of_parts(&self.tuple_items().unwrap_or_default());
            }
            if ancestor.module().name() == Some("typing") && !ancestor.is("typing.Hashable") {
                // The stubs of the abstract collections say what only some of them do.
                match abstract_collection(class, ancestor) {
                    Some(true) => return unhashable(ancestor.binding()),
                    Some(false) => return Hashability::Doubtful(self.clone()),
                    None => continue,
                }
            }
            if let Some(last) = ancestor
                .own_member("__hash__")
                .and_then(|mut it| it.bindings.pop())
            {
                let is_none = last.value().is_some_and(|it| it.is_none_literal_expr())
                    || last.declared_type().is_some_and(|it| it.is_none());
                return if is_none {
                    unhashable(last)
                } else {
                    Hashability::Hashable
                };
            }
            // A slot of that name is filled for each instance.
            if ancestor.assigned_member("__hash__").is_some() {
                return Hashability::Hashable;
            }
            match generated_hash(ancestor) {
                Generated::Removed => return unhashable(ancestor.binding()),
                Generated::OfFields => return of_parts(&self.hashed_fields(ancestor)),
                Generated::Unclear => return Hashability::Hashable,
                Generated::Nothing => {}
            }
            // Python takes `__hash__` from a class that defines `__eq__` alone. Stubs leave it out.
            if let Some(equality) = ancestor.own_member("__eq__").and_then(|it| it.function())
                && !ancestor.module().is_stub()
                && !ancestor.is_protocol()
            {
                let may_be_restored = class.metaclass().is_some_and(|metaclass| {
                    !metaclass
                        .as_class_object()
                        .is_some_and(|it| it.is("abc.ABCMeta"))
                });
                if may_be_restored || equality.binding().is_type_checking_only() {
                    return Hashability::Hashable;
                }
                return unhashable(equality.binding());
            }
        }
        Hashability::Hashable
    }

    /// The fields of a dataclass that go into its hash for certain: those with no `field(...)`.
    fn hashed_fields(&self, class: Class<'db>) -> Vec<Self> {
        let (module, syntax) = (class.module(), class.syntax());
        let fields = syntax.body.iter().filter_map(|it| it.as_ann_assign_stmt());
        let is_plain = |field: &&ruff_python_ast::StmtAnnAssign| {
            let head = ruff_python_ast::helpers::map_subscript(&field.annotation);
            !field.value.as_deref().is_some_and(Expr::is_call_expr)
                && !field.annotation.is_string_literal_expr()
                && !module.refers_to_any(head, &["typing.ClassVar", "dataclasses.InitVar"])
        };
        // `__post_init__` may replace a field by a hashable copy.
        if class.member("__post_init__").is_some() {
            return Vec::new();
        }
        let declared = fields
            .filter(is_plain)
            .map(|it| module.checked_type_of(&*it.annotation));
        declared.map(|it| self.specialize(class, &it)).collect()
    }
}

/// Whether `ancestor`, a class of `typing`, makes `class` unhashable for certain or only perhaps.
fn abstract_collection<'db>(class: Class<'db>, ancestor: Class<'db>) -> Option<bool> {
    let is_concrete = class != ancestor && !class.module().is_stub();
    match ancestor.name() {
        "MutableSet" | "MutableMapping" | "KeysView" | "ItemsView" => Some(true),
        "AbstractSet" | "Mapping" if is_concrete => Some(true),
        "MutableSequence" if class == ancestor => Some(true),
        "AbstractSet" | "Mapping" | "Sequence" | "Collection" | "Iterable" | "Container"
        | "Reversible" | "Sized"
            if class == ancestor =>
        {
            Some(false)
        }
        _ => None,
    }
}

/// What a class's decorators do to its `__hash__`.
enum Generated {
    Nothing,
    Removed,
    OfFields,
    Unclear,
}

fn generated_hash(class: Class<'_>) -> Generated {
    let (module, syntax) = (class.module(), class.syntax());
    let mut generated = Generated::Nothing;
    for decorator in &syntax.decorator_list {
        let symbols = module.resolve(map_callable(&decorator.expression));
        let is = |name: &str| symbols.iter().any(|it| it.is(name));
        if let Some(&(_, frozen)) = DATACLASS_DECORATORS.iter().find(|(name, _)| is(name)) {
            generated = dataclass_hash(decorator, frozen).unwrap_or(Generated::Unclear);
        } else if !["typing.final", "functools.total_ordering"]
            .into_iter()
            .any(is)
        {
            return Generated::Unclear;
        }
    }
    generated
}

fn dataclass_hash(decorator: &Decorator, frozen: bool) -> Option<Generated> {
    let keywords = decorator
        .expression
        .as_call_expr()
        .map(|it| &it.arguments.keywords[..]);
    let (mut equality, mut hashed) = (true, frozen);
    for keyword in keywords.unwrap_or_default() {
        let flag = || Some(keyword.value.as_boolean_literal_expr()?.value);
        match keyword.arg.as_ref()?.as_str() {
            "eq" => equality = flag()?,
            "frozen" | "unsafe_hash" | "hash" => hashed |= flag()?,
            _ => {}
        }
    }
    Some(match (equality, hashed) {
        (true, true) => Generated::OfFields,
        (true, false) => Generated::Removed,
        (false, true) => Generated::Unclear,
        (false, false) => Generated::Nothing,
    })
}
