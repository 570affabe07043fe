//! The type of a parameter without an annotation, from the strongest evidence that there is.

use itertools::Itertools;
use linter_plugin::prelude::*;

use super::arguments::{Arguments, Slot, counterpart, family};
use super::declarable::{declarable, is_nameable, public, with_common_base, without_variables};
use super::needs::Needs;
use super::proposal::Proposal;
use super::results::result;

/// With more unrelated kinds of argument, the function takes anything.
const MAX_KINDS: usize = 2;

pub(super) fn propose<'db>(
    context: &Context<'db>,
    function: Function<'db>,
    name: &str,
) -> Option<Proposal<'db>> {
    let module = context.module();
    let default = default_of(module, function, name).map(|(of, _)| of);
    let dictated = fixed_by_python(module, function, name)
        .or_else(|| inherited(context, function, name))
        .or_else(|| from_getter(function))
        .or_else(|| from_slot(function, name))
        .or_else(|| from_fixture(context, function, name));
    let Some(dictated) = dictated else {
        return from_use(context, function, name);
    };
    let is_optional = dictated.of.may_be_none() || default.as_ref().is_some_and(Type::is_none);
    let dictated = dictated.optional(module, is_optional);
    default
        .is_none_or(|it| it.is_assignable_to(&dictated.of))
        .then_some(dictated)
}

/// For `*name` or `**name`: what the base declares, or else the one type of several arguments.
pub(super) fn propose_variadic<'db>(
    context: &Context<'db>,
    function: Function<'db>,
    name: &str,
) -> Option<Proposal<'db>> {
    let (module, syntax) = (context.module(), function.syntax());
    let is_positional = (syntax.parameters.vararg.as_ref()).is_some_and(|it| &it.name == name);
    if let Some(base) = context.facts().overridden(function).next() {
        let (home, theirs) = (base.module(), base.syntax());
        let same = if is_positional {
            &theirs.parameters.vararg
        } else {
            &theirs.parameters.kwarg
        };
        let annotation = same.as_ref()?.annotation()?;
        let (of, reason) = (
            home.type_of(annotation),
            "the overridden method declares it",
        );
        let of = Some(without_variables(module, &of)).filter(|it| !it.is_unknown())?;
        return Proposal::declared(of, base.binding().scope(), home, annotation, reason);
    }
    // `other(*args)` takes whatever `other` does.
    let is_forwarded = Needs::of(module, function, name).is_unpacked;
    if is_forwarded || !context.facts().overriders(function).is_empty() {
        return None;
    }
    let passed = Arguments::gathered(context, function, name);
    let all = Type::union(module, passed.known.iter().map(|(of, _)| of.clone()));
    let of = with_common_base(module, &public(function, &declarable(module, &all))?, 2);
    let is_plain =
        passed.unknown == 0 && of.members().len() == 1 && !of.is_none() && is_nameable(&of);
    let (_, place) = passed.known.get(1).filter(|_| is_plain)?;
    Some(Proposal::new(
        of,
        *place,
        "the calls pass that type, as here",
    ))
}

fn default_of<'db>(
    from: Module<'db>,
    function: Function<'db>,
    name: &str,
) -> Option<(Type<'db>, FileRange)> {
    let (module, syntax) = (function.module().with_types_like(from), function.syntax());
    let value = syntax.parameters.find(name)?.default()?;
    Some((
        module.type_of(value),
        FileRange::new(module.file(), value.range()),
    ))
}

fn fixed_by_python<'db>(
    module: Module<'db>,
    function: Function<'db>,
    name: &str,
) -> Option<Proposal<'db>> {
    function.class()?;
    let instance = |name| Some(module.class_named(name)?.instance());
    let optional = |of| Type::union(module, [of, Type::new(module, Kind::None)]);
    let of = match (function.name(), function.syntax().parameters.index(name)?) {
        ("__eq__" | "__ne__", 1) => instance("builtins.object")?,
        ("__getattr__" | "__getattribute__" | "__setattr__" | "__delattr__" | "__format__", 1)
        | ("__set_name__", 2) => instance("builtins.str")?,
        ("__set_name__", 1) => instance("builtins.type")?,
        ("__exit__" | "__aexit__", 1) => {
            let instance = instance("builtins.BaseException")?;
            optional(Type::new(
                module,
                Kind::ClassObject {
                    instance,
                    exact: false,
                },
            ))
        }
        ("__exit__" | "__aexit__", 2) => optional(instance("builtins.BaseException")?),
        ("__exit__" | "__aexit__", 3) => optional(instance("types.TracebackType")?),
        _ => return None,
    };
    Some(Proposal::new(
        of,
        function.place(),
        "Python calls this method with that type",
    ))
}

fn inherited<'db>(
    context: &Context<'db>,
    function: Function<'db>,
    name: &str,
) -> Option<Proposal<'db>> {
    let mut bases = context
        .facts()
        .overridden(function)
        .filter(|it| !it.is_overload());
    bases.find_map(|base| {
        let reason = "the overridden method declares it";
        declared_by(
            function.class()?,
            base,
            &counterpart(function, name, base)?,
            reason,
        )
    })
}

/// What `method` declares for its parameter `name`, as `class` sees it.
fn declared_by<'db>(
    class: Class<'db>,
    method: Function<'db>,
    name: &str,
    reason: &str,
) -> Option<Proposal<'db>> {
    let (module, syntax) = (method.module(), method.syntax());
    let annotation = syntax.parameters.find(name)?.annotation()?;
    let of = class
        .instance()
        .specialize(method.class()?, &module.type_of(annotation));
    (!of.is_unknown())
        .then(|| Proposal::declared(of, method.binding().scope(), module, annotation, reason))?
}

/// A property's setter takes what its getter gives.
fn from_getter(function: Function<'_>) -> Option<Proposal<'_>> {
    let syntax = function.syntax();
    let mut decorators = syntax
        .decorator_list
        .iter()
        .filter_map(|it| it.expression.as_attribute_expr());
    decorators.find(|it| &it.attr == "setter")?;
    let getter = function
        .class()?
        .own_member(function.name())?
        .functions()
        .next()?;
    let (of, syntax) = (getter.declared_return_type()?, getter.syntax());
    let (scope, reason) = (
        getter.binding().scope(),
        "the property's getter declares it",
    );
    (!of.is_unknown()).then(|| {
        Proposal::declared(
            of,
            scope,
            getter.module(),
            syntax.returns.as_deref()?,
            reason,
        )
    })?
}

fn from_slot<'db>(function: Function<'db>, name: &str) -> Option<Proposal<'db>> {
    let uses = function.uses();
    let (site, range) = uses.handovers.first()?;
    let of = declarable(
        function.module(),
        &function.slot_parameter_type(&uses, name)?,
    );
    let place = FileRange::new(site.module.file(), *range);
    is_nameable(&of).then(|| {
        Proposal::new(
            of,
            place,
            "the function is passed as a callback that gets that type",
        )
    })
}

fn from_fixture<'db>(
    context: &Context<'db>,
    function: Function<'db>,
    name: &str,
) -> Option<Proposal<'db>> {
    let (module, fixture) = (
        context.module(),
        context.facts().requested_fixture(function, name)?,
    );
    let given = fixture
        .declared_return_type()
        .or_else(|| result(module, fixture))?;
    let given = match (fixture.is_generator(), fixture.is_async()) {
        (true, true) => given.argument_as("typing.AsyncIterable", 0)?,
        (true, false) => given.item_type()?,
        (false, _) => given,
    };
    let of = public(
        function,
        &declarable(module, &without_variables(module, &given)),
    )?;
    is_nameable(&of).then(|| Proposal::new(of, fixture.place(), "this fixture gives it"))
}

/// From what the bodies do with it, what the calls pass, and the default.
fn from_use<'db>(
    context: &Context<'db>,
    function: Function<'db>,
    name: &str,
) -> Option<Proposal<'db>> {
    let module = context.module();
    let family = family(context.facts(), function, name);
    let needs = needs_of(module, &family);
    let arguments = Arguments::of(context, &family);
    let defaults = family
        .iter()
        .filter_map(|(function, name)| default_of(module, *function, name))
        .collect_vec();
    let values = || arguments.known.iter().chain(&defaults).map(|(of, _)| of);
    let is_optional = needs.is_compared_to_none || values().any(Type::may_be_none);
    let proposal = match declared(&needs) {
        Some(it) => {
            let fits = values().all(|of| of.without_none().is_assignable_to(&it.of));
            fits.then(|| it.clone().optional(module, is_optional))?
        }
        None => from_values(function, &needs, &arguments, &defaults)?.optional(module, is_optional),
    };
    // After `text = text.encode()`, no one type is right.
    let is_kept = needs
        .assigned
        .iter()
        .all(|it| it.is_assignable_to(&proposal.of));
    is_kept.then_some(proposal)
}

fn needs_of<'db>(module: Module<'db>, family: &[Slot<'db>]) -> Needs<'db> {
    let mut needs = Needs::default();
    for (method, name) in family {
        needs.add(module, *method, name);
        let reason = "an override declares it";
        let declared = method
            .class()
            .and_then(|class| declared_by(class, *method, name, reason));
        needs.declared.extend(declared);
    }
    needs
}

/// The declared type that satisfies all the others, and the body.
fn declared<'a, 'db>(needs: &'a Needs<'db>) -> Option<&'a Proposal<'db>> {
    // After a test of its class, each use may get another kind of value.
    if needs.is_probed || !needs.tested.is_empty() {
        return None;
    }
    needs.declared.iter().find(|it| {
        let of = it.of.without_none();
        needs.are_met_by(&of)
            && needs
                .declared
                .iter()
                .all(|other| of.is_assignable_to(&other.of))
    })
}

fn from_values<'db>(
    function: Function<'db>,
    needs: &Needs<'db>,
    arguments: &Arguments<'db>,
    defaults: &[(Type<'db>, FileRange)],
) -> Option<Proposal<'db>> {
    let module = function.module();
    let tells = |of: &Type<'db>| !of.without_none().is_never();
    let passed = arguments
        .known
        .iter()
        .filter(|(of, _)| tells(of))
        .collect_vec();
    let defaults = defaults.iter().filter(|(of, _)| tells(of)).collect_vec();
    // A class of the project in that place is most often one of several that would do.
    let is_plain = |of: &&Type<'db>| {
        tells(of)
            && of.all(|it| {
                it.class()
                    .is_some_and(|it| it.module().is_standard_library())
            })
    };
    let fallbacks = needs.fallbacks.iter().filter(is_plain).collect_vec();
    let given = passed
        .iter()
        .chain(&defaults)
        .map(|(of, _)| of)
        .chain(fallbacks.iter().copied());
    let all = declarable(module, &Type::union(module, given.map(Type::without_none)));
    let all = with_common_base(module, &public(function, &all)?, 2);
    let is_sentinel = |it: &Type<'db>| {
        it.class()
            .is_some_and(|it| it.is("builtins.object") || it.is("types.EllipsisType"))
    };
    if all.is_never() || needs.is_probed || all.members().iter().any(is_sentinel) {
        return None;
    }
    let all = with_tested(module, &all, needs)?;
    let all = needs
        .abstraction(module, &all)
        .map_or(all, |it| declarable(module, &it));
    let is_float = |it: &Type<'db>| it.is_instance_of("builtins.float");
    let has_float = all.members().iter().any(is_float);
    let kinds = all
        .members()
        .iter()
        .filter(|it| !(has_float && it.is_instance_of("builtins.int")))
        .count();
    if arguments.unknown > 0 {
        // The other calls may pass anything, so one argument alone is too little.
        let is_own_class = all.class().is_some_and(|it| it.module().is_first_party());
        let witnesses = passed.len() + fallbacks.len() + usize::from(needs.reads_attributes());
        let is_backed =
            !defaults.is_empty() || witnesses > 1 || (is_own_class && !arguments.has_any);
        if !is_backed || (kinds > 1 && needs.tested.is_empty()) {
            return None;
        }
    }
    let is_empty_tuple = |it: &Type<'db>| it.tuple_items().is_some_and(|it| it.is_empty());
    let is_sound = kinds <= MAX_KINDS
        && is_nameable(&all)
        && !all.members().iter().any(is_empty_tuple)
        && needs.are_met_by(&all)
        && (!needs.tested.is_empty()
            || needs.declared.iter().all(|it| all.is_assignable_to(&it.of)));
    is_sound.then(|| match (passed.first(), defaults.first()) {
        (Some((of, place)), _) => {
            Proposal::new(all, *place, format!("this call passes `{}`", of.widened()))
        }
        (None, Some((_, place))) => Proposal::new(all, *place, "the type comes from the default"),
        (None, None) => Proposal::new(
            all,
            function.place(),
            "the type comes from what replaces `None` in the body",
        ),
    })
}

/// Adds the classes that `isinstance` looks for. If they are all that is passed, the other branch
/// is for a type that we have not seen.
fn with_tested<'db>(module: Module<'db>, of: &Type<'db>, needs: &Needs<'db>) -> Option<Type<'db>> {
    if needs.tested.is_empty() {
        return Some(of.clone());
    }
    let is_under = |narrow: &Type<'db>, wide: &Type<'db>| {
        narrow
            .class()
            .zip(wide.class())
            .is_some_and(|(narrow, wide)| narrow.is_subclass_of(wide))
    };
    let members = of.members();
    members
        .iter()
        .find(|it| !needs.tested.iter().any(|tested| is_under(it, tested)))?;
    let new = needs.tested.iter().filter(|tested| {
        !members
            .iter()
            .any(|it| is_under(tested, it) || is_under(it, tested))
    });
    let new = new.map(|it| it.class()?.type_parameters().is_empty().then(|| it.clone()));
    let new: Vec<_> = new.collect::<Option<_>>()?;
    Some(Type::union(module, members.iter().cloned().chain(new)))
}
