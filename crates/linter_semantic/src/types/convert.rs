//! From ty's types to ours.

use linter_source::Db;
use ruff_python_ast::Expr;
use ty_python_core::definition::DefinitionKind;
use ty_python_semantic::ProgramEnvironment;
use ty_python_semantic::types::{KnownInstanceType, Type as Inferred, TypeDefinition};

use super::class::Class;
use super::stored::StoredType;
use super::tree::{Kind, Type};
use crate::module::Module;
use crate::names::{Binding, Scope, builtins};

/// How deep aliases are expanded. A generic alias can grow for ever.
const MAX_ALIAS_DEPTH: usize = 6;

impl<'db> Scope<'db> {
    /// Our tree for a type that ty inferred in this scope.
    pub(super) fn convert(self, inferred: Inferred<'db>) -> Type<'db> {
        // These need no parsing, so they are made faster than they would be found.
        let is_direct = matches!(
            inferred,
            Inferred::Dynamic(_)
                | Inferred::Never
                | Inferred::FunctionLiteral(_)
                | Inferred::BoundMethod(_)
                | Inferred::ModuleLiteral(_)
        );
        let stored = || {
            converted(self.module.db(), inferred, ())
                .as_ref()?
                .load(self.module)
        };
        let shared = if is_direct { None } else { stored() };
        shared.unwrap_or_else(|| Converter::new(self).convert(inferred))
    }
}

/// Each type is displayed and parsed once, for all files.
#[salsa::tracked(returns(ref), cycle_result = |_, _, _, _| None)]
fn converted<'db>(
    db: &'db dyn Db,
    inferred: Inferred<'db>,
    _key_is_no_salsa_struct: (),
) -> Option<StoredType<'db>> {
    let anywhere = Module::new(db, builtins(db)?).global_scope();
    StoredType::new(&Converter::new(anywhere).convert(inferred))
}

pub(super) struct Converter<'db> {
    /// Where the type was found, which tells what `Self` is.
    scope: Scope<'db>,
    /// The aliases that are being expanded.
    expanding: Vec<Inferred<'db>>,
}

impl<'db> Converter<'db> {
    pub(super) fn new(scope: Scope<'db>) -> Self {
        Self {
            scope,
            expanding: Vec::new(),
        }
    }

    pub(super) fn module(&self) -> Module<'db> {
        self.scope.module
    }

    pub(super) fn convert(&mut self, inferred: Inferred<'db>) -> Type<'db> {
        let shaped = self.shape(inferred);
        let mut converted = shaped.unwrap_or_else(|| Type::unknown(self.module()));
        converted.inferred = Some(inferred);
        converted
    }

    fn shape(&mut self, inferred: Inferred<'db>) -> Option<Type<'db>> {
        let (db, env) = (self.module().db(), self.module().environment());
        let kind = match inferred {
            Inferred::Never => Kind::Never,
            _ if inferred.is_none(db) => Kind::None,
            Inferred::Union(union) => return Some(self.union(union.elements(db))),
            Inferred::EnumComplement(rest) => {
                return Some(self.union(&rest.remaining_literal_types(db, &env)));
            }
            Inferred::Intersection(intersection) => {
                return match intersection.finite_alternatives(db, &env) {
                    Some(members) => Some(self.union(&members)),
                    None => {
                        let members = intersection.iter_positive(db).map(|it| self.convert(it));
                        let members = members.collect();
                        Some(self.intersection(members))
                    }
                };
            }
            Inferred::TypeAlias(alias) => {
                return self.expand(inferred, |this| this.convert(alias.value_type(db)));
            }
            Inferred::NewTypeInstance(new_type) => Kind::NewType {
                binding: Binding::new(db, new_type.definition(db)),
                base: self.convert(new_type.concrete_base_type(db)),
            },
            Inferred::FunctionLiteral(_) | Inferred::BoundMethod(_) => Kind::Function {
                function: self.binding(inferred)?.as_function()?,
                bound: matches!(inferred, Inferred::BoundMethod(_)),
            },
            Inferred::ModuleLiteral(it) => Kind::Module(it.module(db).name(db).to_string()),
            Inferred::TypeVar(_) => {
                let text = inferred.display(db, &env).to_string();
                match self.binding(inferred) {
                    Some(binding) => Kind::Variable {
                        name: binding.name().to_owned(),
                        bound: variable_bound(binding),
                    },
                    None => return Some(self.variable(&text)),
                }
            }
            Inferred::TypeIs(_) | Inferred::TypeGuard(_) => return self.instance("builtins.bool"),
            Inferred::PropertyInstance(_) => return self.instance("builtins.property"),
            Inferred::KnownInstance(KnownInstanceType::Range { .. }) => {
                return self.instance("builtins.range");
            }
            Inferred::KnownInstance(KnownInstanceType::FunctoolsPartial(partial)) => {
                return Some(self.convert(Inferred::Callable(partial.partial(db))));
            }
            Inferred::NominalInstance(_)
            | Inferred::ProtocolInstance(_)
            | Inferred::TypedDict(_)
            | Inferred::LiteralValue(_)
            | Inferred::ClassLiteral(_)
            | Inferred::GenericAlias(_)
            | Inferred::SubclassOf(_)
            | Inferred::Callable(_) => return self.parse_display(inferred),
            _ => return None,
        };
        Some(Type::new(self.module(), kind))
    }

    fn expand(
        &mut self,
        alias: Inferred<'db>,
        value: impl FnOnce(&mut Self) -> Type<'db>,
    ) -> Option<Type<'db>> {
        if self.expanding.len() >= MAX_ALIAS_DEPTH || self.expanding.contains(&alias) {
            return None;
        }
        self.expanding.push(alias);
        let expanded = value(self);
        self.expanding.pop();
        Some(expanded)
    }

    fn union(&mut self, members: &[Inferred<'db>]) -> Type<'db> {
        Type::union(self.module(), members.iter().map(|it| self.convert(*it)))
    }

    /// A value that is unknown and also an `int` is known to be an `int`.
    pub(super) fn intersection(&self, mut members: Vec<Type<'db>>) -> Type<'db> {
        members.retain(|member| !matches!(member.kind(), Kind::Unknown));
        match members.as_slice() {
            [] => Type::unknown(self.module()),
            [only] => only.clone(),
            _ => Type::new(self.module(), Kind::Intersection(members)),
        }
    }

    /// The variable that ty displays as `T@owner`. Only for `Self` does that tell the bound.
    pub(super) fn variable(&self, text: &str) -> Type<'db> {
        let (name, method) = text.split_once('@').unwrap_or((text, ""));
        let owners = || self.scope.ancestors().filter_map(Scope::owner);
        let class = (name == "Self").then(|| {
            let method = owners().find(|owner| owner.name() == method);
            let class = method.and_then(|it| it.as_function()?.class());
            class.or_else(|| owners().find_map(Binding::as_class))
        });
        let bound = class.flatten().map(Class::instance);
        let kind = Kind::Variable {
            name: name.to_owned(),
            bound: bound.unwrap_or_else(|| Type::unknown(self.module())),
        };
        Type::new(self.module(), kind)
    }

    pub(super) fn instance(&self, qualified_name: &str) -> Option<Type<'db>> {
        Some(self.module().class_named(qualified_name)?.instance())
    }

    /// Where a class, function or type variable is defined.
    pub(super) fn binding(&self, inferred: Inferred<'db>) -> Option<Binding<'db>> {
        let db = self.module().db();
        match inferred.definition(db, &self.module().environment())? {
            TypeDefinition::StaticClass(definition)
            | TypeDefinition::Function(definition)
            | TypeDefinition::TypeVar(definition) => Some(Binding::new(db, definition)),
            _ => None,
        }
    }
}

/// The bound of a type variable, or the union of its constraints.
fn variable_bound(variable: Binding<'_>) -> Type<'_> {
    let module = variable.module();
    let tree = module.tree();
    let limits: Vec<&Expr> = match variable.details() {
        DefinitionKind::TypeVar(it) => match it.node(&tree).bound.as_deref() {
            Some(Expr::Tuple(constraints)) => constraints.iter().collect(),
            bound => Vec::from_iter(bound),
        },
        details => match details.value(&tree) {
            Some(Expr::Call(call)) => {
                let bound = call.arguments.find_keyword("bound").map(|it| &it.value);
                call.arguments.args.iter().skip(1).chain(bound).collect()
            }
            _ => Vec::new(),
        },
    };
    // A bound may not be a type variable, and one that is could be this one.
    let limits: Option<Vec<_>> = limits
        .into_iter()
        .map(|limit| {
            let inferred = module.infer(limit.into())?;
            let members = inferred.as_union().map(|it| it.elements(module.db()));
            let members = members.unwrap_or(std::slice::from_ref(&inferred));
            let is_concrete =
                |it: &Inferred<'_>| !matches!(it, Inferred::TypeVar(_) | Inferred::Intersection(_));
            members
                .iter()
                .all(is_concrete)
                .then(|| module.checked_type_of(limit))
        })
        .collect();
    match limits {
        Some(limits) if !limits.is_empty() => Type::union(module, limits),
        _ => Type::unknown(module),
    }
}

impl<'db> Module<'db> {
    pub(crate) fn environment(self) -> ProgramEnvironment<'db> {
        ProgramEnvironment::from_file(self.program_file())
    }
}
