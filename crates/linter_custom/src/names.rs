//! Compares the names and classes that a rule spells out with what the code has.

use linter_plugin::Module;
use linter_plugin::ast::{self, Expr, ExprRef};
use linter_plugin::names::{Binding, Symbol};
use linter_plugin::types::{Class, Kind, Type};

/// The first name of a dotted name.
pub(crate) fn root(expr: ExprRef<'_>) -> Option<&ast::ExprName> {
    let mut expr = expr;
    loop {
        match expr {
            ExprRef::Name(name) => return Some(name),
            ExprRef::Attribute(attribute) => expr = (&*attribute.value).into(),
            _ => return None,
        }
    }
}

/// What `expr` stands for, if it is a dotted name.
pub(crate) fn resolve<'db>(module: Module<'db>, expr: ExprRef<'_>) -> Vec<Symbol<'db>> {
    // A copy keeps the identity of its node.
    match (expr, root(expr)) {
        (ExprRef::Name(name), _) => module.resolve(&Expr::Name(name.clone())),
        (ExprRef::Attribute(it), Some(_)) => module.resolve(&Expr::Attribute(it.clone())),
        _ => Vec::new(),
    }
}

/// The name that `symbol` has where it is defined.
pub(crate) fn own_name<'a>(symbol: &'a Symbol<'_>) -> Option<&'a str> {
    match symbol {
        Symbol::Defined(binding) => Some(binding.name()),
        Symbol::Imported { name, .. } => name.rsplit('.').next(),
        Symbol::Unknown => None,
    }
}

/// The other names that `dotted` has where it is defined: `old` for `api.new`, if `api.py` has
/// `from impl import old as new`.
pub(crate) fn originals(module: Module<'_>, dotted: &str) -> Vec<String> {
    let Some((owner, name)) = dotted.rsplit_once('.') else {
        return Vec::new();
    };
    // Seen from one module, the name is resolved once for all files.
    let anywhere = (module.class_named("builtins.object")).map_or(module, Class::module);
    // This tells the cache that the result depends on the owner, which `module` need not import.
    anywhere.symbols_named(owner);
    let symbols = anywhere.symbols_named(dotted);
    let others = symbols
        .iter()
        .filter_map(own_name)
        .filter(|own| *own != name && !own.is_empty());
    others.map(str::to_owned).collect()
}

pub(crate) fn is_builtin(module: Module<'_>, name: &str) -> bool {
    let symbols = module.symbols_named(&format!("builtins.{name}"));
    let mut bindings = symbols.iter().filter_map(Symbol::binding);
    bindings.any(|binding| binding.module().name() == Some("builtins"))
}

/// What an absolute name stands for. It may start at a builtin, as `dict.fromkeys` does.
pub(crate) fn symbols<'db>(module: Module<'db>, dotted: &str) -> Vec<Symbol<'db>> {
    if is_builtin(module, dotted.split('.').next().unwrap_or(dotted)) {
        module.symbols_named(&format!("builtins.{dotted}"))
    } else {
        module.symbols_named(dotted)
    }
}

pub(crate) fn overlap<'db>(some: &[Symbol<'db>], others: &[Symbol<'db>]) -> bool {
    let is_same = |one: &Symbol<'db>, other: &Symbol<'db>| match (one, other) {
        (Symbol::Defined(one), Symbol::Defined(other)) => one == other,
        (
            Symbol::Imported { name, module },
            Symbol::Imported {
                name: other_name,
                module: other_module,
            },
        ) => name == other_name || (module.is_some() && module == other_module),
        _ => false,
    };
    (some.iter()).any(|one| others.iter().any(|other| is_same(one, other)))
}

/// Whether `expr` is what a pattern means by `dotted`.
pub(crate) fn matches(module: Module<'_>, expr: ExprRef<'_>, dotted: &str) -> bool {
    if dotted.contains('.') || is_builtin(module, dotted) {
        return stands_for(module, expr, dotted);
    }
    // A lone name says no module, so any will do.
    matches!(expr, ExprRef::Name(name) if name.id == dotted)
        || (resolve(module, expr).iter()).any(|symbol| own_name(symbol) == Some(dotted))
}

fn stands_for(module: Module<'_>, expr: ExprRef<'_>, dotted: &str) -> bool {
    let found = resolve(module, expr);
    let is_known = found.iter().any(|it| !matches!(it, Symbol::Unknown));
    let is_same = is_known && overlap(&found, &symbols(module, dotted));
    let (ExprRef::Attribute(attribute), Some((owner, name))) = (expr, dotted.rsplit_once('.'))
    else {
        return is_same;
    };
    let value = ExprRef::from(&*attribute.value);
    if !is_same {
        // `django.conf.settings.DEBUG` is an attribute of a variable, which resolves to nothing.
        return attribute.attr.as_str() == name && stands_for(module, value, owner);
    }
    // `Order.objects` is not `User.objects`, though both inherit it.
    match (class(module, owner), first_class(&resolve(module, value))) {
        (Some(wanted), Some(found)) => found.is_subclass_of(wanted),
        _ => true,
    }
}

fn first_class<'db>(symbols: &[Symbol<'db>]) -> Option<Class<'db>> {
    (symbols.iter().filter_map(Symbol::binding)).find_map(Binding::as_class)
}

fn class<'db>(module: Module<'db>, dotted: &str) -> Option<Class<'db>> {
    first_class(&symbols(module, dotted))
}

/// Whether `dotted` can be an entry of `types`, seen from `module`.
pub(crate) fn is_type(module: Module<'_>, dotted: &str) -> bool {
    dotted == "None" || class(module, class_object(dotted).unwrap_or(dotted)).is_some()
}

/// `C` for the entry `type[C]`, which asks for the class itself.
pub(crate) fn class_object(entry: &str) -> Option<&str> {
    entry.strip_prefix("type[")?.strip_suffix(']')
}

/// Whether a value of `found` can be an instance of the class `dotted`, by what is known.
pub(crate) fn has_type<'db>(module: Module<'db>, found: &Type<'db>, dotted: &str) -> bool {
    found
        .alternatives()
        .iter()
        .any(|member| match member.kind() {
            Kind::None => dotted == "None",
            Kind::ClassObject { instance, .. } => {
                class_object(dotted).is_some_and(|class| has_type(module, instance, class))
            }
            Kind::Intersection(parts) => parts.iter().any(|part| has_type(module, part, dotted)),
            _ if class_object(dotted).is_some() => false,
            _ => member.class().is_some_and(|found| {
                class(module, dotted).is_some_and(|wanted| found.is_subclass_of(wanted))
            }),
        })
}
