//! A type as the database keeps it. A [`Type`] holds one thread's handle on the database, and so
//! cannot be kept there itself.

use ty_python_core::definition::Definition;
use ty_python_semantic::types::Type as Inferred;

use super::tree::{Kind, Literal, Type};
use crate::module::Module;
use crate::names::Binding;

#[derive(PartialEq, Eq, salsa::SalsaValue)]
pub(super) struct StoredType<'db> {
    kind: StoredKind<'db>,
    /// The types inside it, or the bound of a variable, or the base of a `NewType`.
    parts: Box<[StoredType<'db>]>,
    inferred: Option<Inferred<'db>>,
}

#[derive(PartialEq, Eq, salsa::SalsaValue)]
enum StoredKind<'db> {
    Unknown,
    Never,
    None,
    Bool(bool),
    Int(i64),
    Str(String),
    Bytes(Vec<u8>),
    Enum(Definition<'db>, String),
    Instance(Definition<'db>),
    Tuple { variable: bool },
    ClassObject { exact: bool },
    Function(Definition<'db>, bool),
    Callable,
    Module(String),
    Union,
    Intersection,
    Variable(String),
    NewType(Definition<'db>),
}

impl<'db> StoredType<'db> {
    /// Gives nothing for a type that holds `Self`, whose bound depends on where it is found.
    pub(super) fn new(of: &Type<'db>) -> Option<Self> {
        let kind = match of.kind() {
            Kind::Unknown => StoredKind::Unknown,
            Kind::Never => StoredKind::Never,
            Kind::None => StoredKind::None,
            Kind::Literal(Literal::Bool(value)) => StoredKind::Bool(*value),
            Kind::Literal(Literal::Int(value)) => StoredKind::Int(*value),
            Kind::Literal(Literal::Str(value)) => StoredKind::Str(value.clone()),
            Kind::Literal(Literal::Bytes(value)) => StoredKind::Bytes(value.clone()),
            Kind::Literal(Literal::Enum(class, name)) => {
                StoredKind::Enum(class.binding().definition, name.clone())
            }
            Kind::Instance { class, .. } => StoredKind::Instance(class.binding().definition),
            &Kind::Tuple { variable, .. } => StoredKind::Tuple { variable },
            &Kind::ClassObject { exact, .. } => StoredKind::ClassObject { exact },
            Kind::Function { function, bound } => {
                StoredKind::Function(function.binding().definition, *bound)
            }
            Kind::Callable { .. } => StoredKind::Callable,
            Kind::Module(name) => StoredKind::Module(name.clone()),
            Kind::Union(_) => StoredKind::Union,
            Kind::Intersection(_) => StoredKind::Intersection,
            Kind::Variable { name, .. } if name == "Self" => return None,
            Kind::Variable { name, .. } => StoredKind::Variable(name.clone()),
            Kind::NewType { binding, .. } => StoredKind::NewType(binding.definition),
        };
        let parts = match of.kind() {
            Kind::Variable { bound: inner, .. } | Kind::NewType { base: inner, .. } => {
                std::slice::from_ref(inner)
            }
            _ => of.parts(),
        };
        Some(Self {
            kind,
            parts: parts.iter().map(Self::new).collect::<Option<_>>()?,
            inferred: of.inferred,
        })
    }

    /// The type, as `module` sees it.
    pub(super) fn load(&self, module: Module<'db>) -> Option<Type<'db>> {
        let binding = |definition: &Definition<'db>| Binding::new(module.db(), *definition);
        let parts =
            || -> Option<Vec<_>> { self.parts.iter().map(|part| part.load(module)).collect() };
        let only_part = || self.parts.first()?.load(module);
        let kind = match &self.kind {
            StoredKind::Unknown => Kind::Unknown,
            StoredKind::Never => Kind::Never,
            StoredKind::None => Kind::None,
            StoredKind::Bool(value) => Kind::Literal(Literal::Bool(*value)),
            StoredKind::Int(value) => Kind::Literal(Literal::Int(*value)),
            StoredKind::Str(value) => Kind::Literal(Literal::Str(value.clone())),
            StoredKind::Bytes(value) => Kind::Literal(Literal::Bytes(value.clone())),
            StoredKind::Enum(class, name) => {
                Kind::Literal(Literal::Enum(binding(class).as_class()?, name.clone()))
            }
            StoredKind::Instance(class) => Kind::Instance {
                class: binding(class).as_class()?,
                arguments: parts()?,
            },
            &StoredKind::Tuple { variable } => Kind::Tuple {
                items: parts()?,
                variable,
            },
            &StoredKind::ClassObject { exact } => Kind::ClassObject {
                instance: only_part()?,
                exact,
            },
            StoredKind::Function(function, bound) => Kind::Function {
                function: binding(function).as_function()?,
                bound: *bound,
            },
            StoredKind::Callable => Kind::Callable {
                returns: only_part()?,
            },
            StoredKind::Module(name) => Kind::Module(name.clone()),
            StoredKind::Union => Kind::Union(parts()?),
            StoredKind::Intersection => Kind::Intersection(parts()?),
            StoredKind::Variable(name) => Kind::Variable {
                name: name.clone(),
                bound: only_part()?,
            },
            StoredKind::NewType(definition) => Kind::NewType {
                binding: binding(definition),
                base: only_part()?,
            },
        };
        let mut loaded = Type::new(module, kind);
        loaded.inferred = self.inferred;
        Some(loaded)
    }
}
