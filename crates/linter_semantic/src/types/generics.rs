//! Type arguments, carried through inheritance: `Counter[str]` is an `Iterable[str]`.

use itertools::Itertools;
use ruff_python_ast::Expr;
use ruff_python_ast::name::UnqualifiedName;

use super::{Class, Kind, Member, Type};
use crate::names::BindingKind;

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
                let declared = fields.map(|field| named.module().type_of(&*field.annotation));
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
        let syntax = self.syntax();
        let bases = syntax.bases().iter();
        let instances = bases.filter_map(|base| match self.module().type_of(base).kind() {
            Kind::ClassObject { instance, .. } => Some(instance.clone()),
            _ => None,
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
        let markers = ["typing.Generic", "typing.Protocol"];
        if let Some(marker) = subscripts.find(|it| self.module().refers_to_any(&it.value, &markers))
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
