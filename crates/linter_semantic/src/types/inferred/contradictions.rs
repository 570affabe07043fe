//! The places that give a name, an attribute or a container something else than its type says.

use linter_index::libraries::Behavior;
use linter_index::syntax::{find_part, last_name, returned_values, root_name, string_value};
use ruff_python_ast::helpers::map_callable;
use ruff_python_ast::{self as ast, Expr};
use ruff_text_size::Ranged;

use super::containers::{Home, insertions};
use super::stores::Store;
use crate::module::Module;
use crate::names::{Binding, BindingKind, Scope};
use crate::types::class::Class;
use crate::types::members::Member;
use crate::types::tree::{Kind, Type};

/// How much of a type is in doubt.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Doubt {
    #[default]
    None,
    /// It is a `dict`, but not only of what its type says.
    Arguments,
    Whole,
}

impl Doubt {
    /// For what is taken out of such a value.
    pub(super) fn of_item(self) -> Self {
        if self == Self::None {
            self
        } else {
            Self::Whole
        }
    }

    /// For a container that holds such a value.
    pub(super) fn of_container(self) -> Self {
        self.min(Self::Arguments)
    }

    pub(super) fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        let mut worst = Self::None;
        // The rest is not searched once nothing is left of the type.
        all.into_iter().any(|doubt| {
            worst = worst.max(doubt);
            worst == Self::Whole
        });
        worst
    }

    /// What it means for `declared` that it is given `value`.
    pub(super) fn given<'db>(value: &Type<'db>, declared: &Type<'db>) -> Self {
        if !declared.is_concrete() || !value.is_concrete() || value.is_assignable_to(declared) {
            Self::None
        } else if value.class().is_some() && value.class() == declared.class() {
            Self::Arguments
        } else {
            Self::Whole
        }
    }
}

pub(super) fn value_type(binding: Binding<'_>) -> Option<Type<'_>> {
    let module = binding.module();
    if module.is_first_party() {
        module.indexed().record_read_at(binding.range());
    }
    Some(module.checked_type_of(&*binding.value()?).widened())
}

/// What it means for `declared` that `binding` gives its name or attribute a value. For a
/// parameter, `of_argument` tells what it means that a call passes an expression.
pub(super) fn given_by<'db>(
    binding: Binding<'db>,
    declared: &Type<'db>,
    of_argument: impl Fn(Module<'db>, &Expr) -> Doubt,
) -> Doubt {
    let function = binding.scope().owner().and_then(Binding::as_function);
    let Some(function) = function.filter(|_| binding.kind() == BindingKind::Parameter) else {
        let value = value_type(binding).and(binding.value());
        // `size: int = ...` in a protocol or a model means that there is no value.
        let value = value.filter(|it| !it.is_ellipsis_literal_expr());
        return value.map_or(Doubt::None, |it| {
            Doubt::given(&binding.module().checked_type_of(&*it), declared)
        });
    };
    let (module, header, name) = (function.module(), function.header(), binding.name());
    let given =
        |module: Module<'db>, value: &Expr| Doubt::given(&module.checked_type_of(value), declared);
    // `user: User = Depends()` is replaced before the body runs.
    let default = header.parameters.find(name).and_then(|it| it.default());
    let default = default.filter(|it| !it.is_call_expr() && !it.is_ellipsis_literal_expr());
    let own = default
        .into_iter()
        .chain(parametrized(&header, name))
        .map(|it| given(module, it));
    let passed = || {
        // A call of the method that it overrides may reach it.
        let bases = function.class().filter(|_| function.can_override());
        let bases = bases.into_iter().flat_map(|class| class.mro().skip(1));
        let overridden = bases
            .filter(|base| base.module().is_first_party())
            .flat_map(|base| base.own_methods(function.name()));
        Doubt::worst(
            std::iter::once(function)
                .chain(overridden)
                .flat_map(|callee| {
                    let (calls, of_argument) = (callee.uses().calls.into_iter(), &of_argument);
                    calls.filter_map(move |site| {
                        Some(of_argument(site.module, site.argument(callee, name)?))
                    })
                }),
        )
    };
    Doubt::worst(own.chain(std::iter::once_with(passed)))
}

/// The values that `@pytest.mark.parametrize("a, name", [(1, value)])` gives the parameter `name`.
fn parametrized<'a>(function: &'a ast::StmtFunctionDef, name: &str) -> Vec<&'a Expr> {
    let items = |expr: &'a Expr| match expr {
        Expr::List(it) => Some(&it.elts[..]),
        Expr::Tuple(it) => Some(&it.elts[..]),
        Expr::Call(it) => Some(&it.arguments.args[..]),
        _ => None,
    };
    let values = function.decorator_list.iter().filter_map(|decorator| {
        let word = last_name(map_callable(&decorator.expression))?;
        let call = (decorator.expression.as_call_expr())
            .filter(|_| Behavior::Parametrizes.is_of_word(word))?;
        let [names, cases, ..] = &*call.arguments.args else {
            return None;
        };
        let names: Vec<_> = match string_value(names) {
            Some(names) => names.split(',').map(str::trim).collect(),
            None => items(names)?.iter().filter_map(string_value).collect(),
        };
        let (position, is_alone) = (names.iter().position(|it| *it == name)?, names.len() == 1);
        let cases = items(cases).filter(|_| !cases.is_call_expr())?.iter();
        Some(cases.filter_map(move |case| match case {
            Expr::Call(it) if last_name(&it.func) == Some("param") => {
                it.arguments.args.get(position)
            }
            _ if is_alone => Some(case),
            _ => items(case)?.get(position),
        }))
    });
    values.flatten().collect()
}

/// Whether the method `name` of `owner`, which is called in `module`, may give something else than
/// it declares.
pub(super) fn of_method<'db>(
    module: Module<'db>,
    owner: &Type<'db>,
    member: &Member<'db>,
    name: &str,
) -> Doubt {
    let Some(class) = owner
        .class()
        .filter(|it| it.module().name() != Some("builtins"))
    else {
        return Doubt::None;
    };
    // `executor.submit = lambda ...`. A mock is put there to stand for the method.
    let is_function = |store: &Store<'db>| {
        let value = store
            .value
            .as_deref()
            .map(|it| store.module.checked_type_of(it));
        value.is_some_and(|it| matches!(it.kind(), Kind::Function { .. } | Kind::Callable { .. }))
    };
    let is_rebound = || {
        let stores = class.stores_near(module, name);
        !member.class.module().is_first_party() && stores.iter().any(is_function)
    };
    // `Session.get` gives what `request` does, which a subclass makes return a future.
    let result = |member: &Member<'db>| member.functions().last()?.declared_return_type();
    let is_diverted = |heir: Class<'db>| {
        heir.body().names().any(|other| {
            let own = heir.own_member(other).and_then(|it| it.function());
            let theirs = member.class.member(other).and_then(|it| result(&it));
            let (Some(own), Some(theirs)) = (own, theirs) else {
                return false;
            };
            let syntax = own.syntax();
            let mut values = returned_values(&syntax.body).into_iter();
            theirs
                .class()
                .is_some_and(|it| !it.module().is_standard_library())
                && result(member).as_ref() == Some(&theirs)
                && values.any(|it| {
                    Doubt::given(&heir.module().checked_type_of(it), &theirs) != Doubt::None
                })
        })
    };
    let mut heirs = class
        .mro()
        .take_while(|it| *it != member.class && it.module().is_first_party());
    if heirs.any(is_diverted) || is_rebound() {
        Doubt::Whole
    } else {
        Doubt::None
    }
}

/// Whether something else is put into the container `name`, or into one inside it.
pub(super) fn of_contents<'db>(home: &Home<'db>, name: &str) -> Doubt {
    home.read(name, |module, body| {
        let is_inside = |container: &Expr| {
            root_name(container).is_some()
                && find_part(container, |it| home.holds(name, it).then_some(())).is_some()
        };
        let all = insertions(body)
            .into_iter()
            .filter(|it| is_inside(it.container));
        Doubt::worst(all.filter_map(|insertion| {
            let container = module.checked_type_of(insertion.container);
            let is_mapping = container.is_instance_of("typing.Mapping");
            let part = |of: &Type<'db>| {
                if is_mapping {
                    of.argument_as("typing.Mapping", 1)
                } else {
                    of.item_type()
                }
            };
            let value = module.checked_type_of(insertion.value?);
            let value = if insertion.is_many {
                part(&value)?
            } else {
                value
            };
            let key = insertion
                .key
                .zip(container.argument_as("typing.Mapping", 0));
            let of_key = key.map_or(Doubt::None, |(key, keys)| {
                Doubt::given(&module.checked_type_of(key), &keys)
            });
            Some(
                of_key
                    .max(Doubt::given(&value, &part(&container)?))
                    .of_container(),
            )
        }))
    })
}

impl<'db> Class<'db> {
    /// What the calls of a dataclass or its like pass for the field `name`.
    pub(super) fn constructor_arguments(self, name: &str) -> Vec<Type<'db>> {
        if self.own_member("__init__").is_some() {
            return Vec::new();
        }
        let syntax = self.syntax();
        let mut fields = syntax.body.iter().filter_map(|it| it.as_ann_assign_stmt());
        let position = fields.position(|it| last_name(&it.target) == Some(name));
        // Inherited fields come first, and a validating base converts what it is given.
        let is_plain = self
            .mro()
            .skip(1)
            .all(|it| it.module().is_standard_library());
        let calls = position
            .filter(|_| is_plain)
            .map(|at| (at, self.binding().uses(true).calls));
        let passed = calls.into_iter().flat_map(|(position, calls)| {
            calls.into_iter().filter_map(move |site| {
                Some(
                    site.module
                        .checked_type_of(site.call.arguments.find_argument_value(name, position)?),
                )
            })
        });
        passed.collect()
    }
}

impl Scope<'_> {
    /// Whether `@no_type_check` covers it.
    pub(super) fn is_unchecked(self) -> bool {
        const MARK: &str = "typing.no_type_check";
        self.ancestors().filter_map(Self::owner).any(|owner| {
            owner.as_function().is_some_and(|it| it.has_decorator(MARK))
                || owner.as_class().is_some_and(|it| it.has_decorator(MARK))
        })
    }
}
