//! Type arguments, carried through inheritance: `Counter[str]` is an `Iterable[str]`.

use itertools::Itertools;
use linter_source::Db;
use ruff_python_ast::Expr;
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::name::UnqualifiedName;
use ty_python_core::definition::Definition;

use super::class::Class;
use super::members::Member;
use super::stored::StoredType;
use super::tree::{Kind, Type};
use crate::module::Module;
use crate::names::{Binding, BindingKind, subscript_arguments};

/// The bases that only list a class's type parameters.
const GENERIC_MARKERS: &[&str] = &["typing.Generic", "typing.Protocol"];

/// The names that in an annotation mean something other than an instance with those arguments.
const SPECIAL_CLASSES: &[&str] = &["Any", "complex", "float", "tuple", "type"];

impl<'db> Type<'db> {
    /// Argument number `index` of this type seen as the named ancestor, or `None` unless every
    /// value is an instance of it. For `dict[str, int]`, argument 1 of `typing.Mapping` is `int`.
    pub fn argument_as(&self, qualified_name: &str, index: usize) -> Option<Self> {
        let ancestor = self.module.class_named(qualified_name)?;
        self.try_map(|it| {
            let argument = it.arguments_as(ancestor)?.into_iter().nth(index);
            Some(argument.unwrap_or_else(|| Self::unknown(self.module)))
        })
    }

    /// What a `for` loop over it gives, or `None` unless every value is known to be iterable.
    pub fn item_type(&self) -> Option<Self> {
        self.try_map(|it| {
            if let Kind::Tuple { items, .. } = it.kind() {
                return Some(Self::union(self.module, items.iter().cloned()));
            }
            if it.class()?.is_typed_dict() {
                return Some(self.module.class_named("builtins.str")?.instance());
            }
            (it.argument_as("typing.Iterable", 0))
                .or_else(|| it.method_result("__iter__")?.method_result("__next__"))
        })
    }

    /// The items of a tuple of fixed length, named or not.
    pub fn tuple_items(&self) -> Option<Vec<Self>> {
        match self.kind() {
            Kind::Tuple { items, variable } => (!variable).then(|| items.clone()),
            Kind::Instance { class, .. } => {
                let named = class.mro().find(|it| it.is_named_tuple())?;
                let syntax = named.syntax();
                let fields = syntax.body.iter().filter_map(|it| it.as_ann_assign_stmt());
                let declared =
                    fields.map(|field| named.module().checked_type_of(&*field.annotation));
                Some(declared.map(|it| self.specialize(named, &it)).collect())
            }
            _ => None,
        }
    }

    /// What the method `name` is declared to return on this type: for overloads, any of their
    /// results, and for an `async def`, the awaited result.
    pub fn method_result(&self, name: &str) -> Option<Self> {
        self.try_map(|it| {
            let member = it.class()?.member(name).filter(Member::is_method)?;
            let is_overloaded = member.functions().any(|it| it.is_overload());
            let signatures = (member.functions()).filter(|it| !is_overloaded || it.is_overload());
            let results: Option<Vec<_>> = signatures.map(|it| it.declared_return_type()).collect();
            Some(it.specialize(member.class, &Self::union(self.module, results?)))
        })
    }

    /// What the attribute or property `name` is declared to be on this type.
    pub fn attribute_type(&self, name: &str) -> Option<Self> {
        self.try_map(|it| {
            let member = it.member(name)?;
            let declared = member.declared_type()?;
            // What an annotated descriptor gives is for its `__get__` to say.
            let is_descriptor = declared.member("__get__").is_some()
                && (member.bindings.iter()).all(|it| it.kind() != BindingKind::Function);
            (!is_descriptor).then(|| it.specialize(member.class, &declared))
        })
    }

    /// `declared`, which is written in `owner`, with this type put in for `Self` and its arguments
    /// for the type parameters. Other type variables become unknown.
    #[must_use]
    pub fn specialize(&self, owner: Class<'db>, declared: &Self) -> Self {
        let arguments = self.arguments_as(owner).unwrap_or_default();
        let mut values = owner.name_arguments(arguments);
        values.push(("Self".to_owned(), self.clone()));
        declared.substitute(&values)
    }

    /// The union of what `map` gives for each alternative, if it gives something for all.
    fn try_map(&self, map: impl Fn(&Self) -> Option<Self>) -> Option<Self> {
        let alternatives = self.alternatives();
        let mapped = alternatives.iter().map(|it| match it.kind() {
            Kind::Intersection(parts) => parts.iter().find_map(&map),
            _ => map(it),
        });
        Some(Self::union(
            self.module,
            mapped.collect::<Option<Vec<_>>>()?,
        ))
    }

    /// The arguments of one alternative, seen as `ancestor`. Those that are not known may be missing.
    pub(super) fn arguments_as(&self, ancestor: Class<'db>) -> Option<Vec<Self>> {
        let mut class = self.class().filter(|it| it.is_subclass_of(ancestor))?;
        let mut arguments = self.own_arguments();
        // Each step goes to a base, so there are no more of them than ancestors.
        for _ in class.mro() {
            if class == ancestor {
                break;
            }
            let towards = |base: &Self| base.class().is_some_and(|it| it.is_subclass_of(ancestor));
            let Some(base) = class.base_types().into_iter().find(towards) else {
                return Some(Vec::new());
            };
            let base = base.substitute(&class.name_arguments(arguments));
            (class, arguments) = (base.class()?, base.own_arguments());
        }
        Some(arguments)
    }

    fn own_arguments(&self) -> Vec<Self> {
        match self.kind() {
            Kind::Instance { arguments, .. } => arguments.clone(),
            Kind::Tuple { items, .. } => vec![Self::union(self.module, items.iter().cloned())],
            _ => Vec::new(),
        }
    }

    fn substitute(&self, values: &[(String, Self)]) -> Self {
        match self.kind() {
            Kind::Variable { name, .. } => (values.iter().find(|(it, _)| it == name))
                .map_or_else(|| Self::unknown(self.module), |(_, value)| value.clone()),
            _ => self.map_parts(|part| part.substitute(values)),
        }
    }

    fn collect_variables(&self, names: &mut Vec<String>) {
        match self.kind() {
            Kind::Variable { name, .. } => names.push(name.clone()),
            _ => self
                .parts()
                .iter()
                .for_each(|it| it.collect_variables(names)),
        }
    }
}

impl<'db> Class<'db> {
    /// Its bases as written, with their arguments: `Generator[int, None, str]`.
    pub fn base_types(self) -> Vec<Type<'db>> {
        let stored = stored_base_types(self.module().db(), self.binding().definition);
        let loaded = stored
            .as_ref()
            .and_then(|bases| bases.iter().map(|base| base.load(self.module())).collect());
        loaded.unwrap_or_else(|| self.read_base_types())
    }

    fn read_base_types(self) -> Vec<Type<'db>> {
        let (module, syntax) = (self.module(), self.syntax());
        let is_marker = |base| module.refers_to_any(map_subscript(base), GENERIC_MARKERS);
        let instances = syntax.bases().iter().filter_map(|base| {
            if module.is_standard_library() {
                // Inference would take the whole of a stub as large as `builtins.pyi`.
                match module.spelled_instance(base) {
                    Some(instance) => return Some(instance),
                    None if is_marker(base) => return None,
                    None => {}
                }
            }
            match module.checked_type_of(base).kind() {
                Kind::ClassObject { instance, .. } => Some(instance.clone()),
                _ => None,
            }
        });
        instances.collect()
    }

    /// Pairs the class's type parameters with `arguments`, unless their numbers differ, as they can
    /// with a `TypeVarTuple`.
    fn name_arguments(self, arguments: Vec<Type<'db>>) -> Vec<(String, Type<'db>)> {
        if arguments.is_empty() {
            return Vec::new();
        }
        let parameters = self.type_parameters();
        if parameters.len() != arguments.len() {
            return Vec::new();
        }
        parameters.into_iter().zip(arguments).collect()
    }

    /// The names of its type parameters, in order.
    pub fn type_parameters(self) -> Vec<String> {
        let syntax = self.syntax();
        if let Some(parameters) = &syntax.type_params {
            return parameters.iter().map(|it| it.name().to_string()).collect();
        }
        let mut subscripts = syntax.bases().iter().filter_map(Expr::as_subscript_expr);

        if let Some(marker) =
            subscripts.find(|it| self.module().refers_to_any(&it.value, GENERIC_MARKERS))
        {
            let listed = match &*marker.slice {
                Expr::Tuple(tuple) => &tuple.elts[..],
                only => std::slice::from_ref(only),
            };
            let last_name = |it| {
                Some(
                    UnqualifiedName::from_expr(it)?
                        .segments()
                        .last()?
                        .to_string(),
                )
            };
            return listed
                .iter()
                .map(|it| last_name(it).unwrap_or_default())
                .collect();
        }
        let mut names = Vec::new();
        for base in self.base_types() {
            base.collect_variables(&mut names);
        }
        names.into_iter().unique().collect()
    }
}

impl<'db> Module<'db> {
    /// The type that `written` means, if it is made of plain classes and unbounded type variables
    /// alone, as `Mapping[str, _VT]` is.
    fn spelled_instance(self, written: &Expr) -> Option<Type<'db>> {
        let symbol = self
            .resolve(map_subscript(written))
            .into_iter()
            .exactly_one()
            .ok()?;
        let (binding, arguments) = (symbol.binding()?, subscript_arguments(written));
        let kind = if let Some(class) = binding.as_class() {
            // Arguments that are left out have defaults.
            let is_whole = class
                .syntax()
                .bases()
                .iter()
                .all(|base| !base.is_subscript_expr())
                || class.is_scalar()
                || (!arguments.is_empty() && arguments.len() == class.type_parameters().len());
            if !is_whole || SPECIAL_CLASSES.contains(&class.name()) {
                return None;
            }
            let arguments = arguments.iter().map(|argument| {
                argument
                    .is_name_expr()
                    .then(|| self.spelled_instance(argument))?
            });
            Kind::Instance {
                class,
                arguments: arguments.collect::<Option<_>>()?,
            }
        } else {
            let value = binding.value()?;
            let call = value.as_call_expr()?;
            let is_unbounded = binding.module().refers_to(&call.func, "typing.TypeVar")
                && call.arguments.args.len() == 1
                && call.arguments.find_keyword("bound").is_none();
            Kind::Variable {
                name: is_unbounded.then(|| binding.name().to_owned())?,
                bound: Type::unknown(self),
            }
        };
        Some(Type::new(self, kind))
    }
}

#[salsa::tracked(returns(ref), cycle_result = |_, _, _| None)]
fn stored_base_types<'db>(db: &'db dyn Db, class: Definition<'db>) -> Option<Vec<StoredType<'db>>> {
    let bases = Binding::new(db, class).as_class()?.read_base_types();
    bases.iter().map(StoredType::new).collect()
}
