//! TA801: an attribute is read that the value cannot have.

use linter_plugin::facts::syntax::{find_expression, last_name, string_value};
use linter_plugin::names::Symbol;
use linter_plugin::prelude::*;

use super::classes::{
    class_of, has_anywhere, has_attribute_hook, is_installed, is_interface, is_sealed, is_template,
    is_visible,
};
use super::excuses::{find_nearby, is_expected};
use super::operand::Operand;

pub(super) struct MissingAttribute;

static META: Meta = Meta {
    code: "TA801",
    name: "missing-attribute",
    set: Set::Strict,
    summary: "An attribute is read that the value cannot have.",
    fix: None,
    same_as: &["ty:unresolved-attribute"],
    docs: r#"## What it does
Reports an attribute that no possible type of an object, class or module has. It is silent where:

- a subclass or mixin in the project has the attribute, or the project assigns it;
- the class has `__getattr__`, a decorator, a metaclass or a base that could add it;
- the attribute exists on another platform or version of Python;
- the code tests for it with `hasattr`, handles the error, or has `# type: ignore`;
- the value is just `None`, or is declared as a protocol or an abstract collection.

It does not check the members of installed modules, nor the private names and undocumented variables
that the stubs of the standard library may leave out. On an object of an installed class, it reports
only a call, or a name that resembles one of the class's own.

## Why
It raises `AttributeError` whenever the line runs.

## Example
```python
from pathlib import Path


def is_backup(name):
    return Path(name).endswith(".bak")
```

Use instead:
```python
from pathlib import Path


def is_backup(name):
    return Path(name).suffix == ".bak"
```

## When not to use it
If code outside the project adds attributes to your objects, or if your annotations are not checked.
It is `strict` because a wrong annotation that nothing in the project contradicts makes it report
working code. On applications that it was not tuned on, most of its findings were of that kind.
"#,
};

/// Standard modules to which programs and tools add names.
const OPEN_MODULES: &[&str] = &["sys", "builtins", "logging", "__main__"];

/// Standard modules, each with how the helpers start that its stub leaves out and programs use.
const UNSTUBBED: &[(&str, &[&str])] = &[
    ("getpass", &["unix_", "win_", "fallback_"]),
    (
        "http.cookiejar",
        &[
            "request_",
            "eff_request_",
            "domain_match",
            "http2time",
            "iso2time",
            "time2",
            "parse_ns_",
            "split_header_",
            "join_header_",
        ],
    ),
    (
        "json.decoder",
        &["py_scanstring", "JSONObject", "JSONArray"],
    ),
    ("json.scanner", &["py_make_scanner"]),
    (
        "multiprocessing.managers",
        &["AutoProxy", "MakeProxyType", "dispatch"],
    ),
    ("pickle", &["whichmodule"]),
    ("pstats", &["func_", "add_", "f8"]),
    ("tarfile", &["copyfileobj"]),
    ("urllib.parse", &["split", "clear_cache", "to_bytes"]),
    ("urllib.request", &["request_host", "proxy_bypass_"]),
];

/// Standard classes, each with the builder whose subclasses can make other objects in their place.
const BUILT_BY: &[(&str, &str)] = &[(
    "xml.etree.ElementTree.Element",
    "xml.etree.ElementTree.TreeBuilder",
)];

/// Classes whose members people expect on one another.
const FAMILIAR_CLASSES: &[&str] = &[
    "builtins.str",
    "builtins.bytes",
    "builtins.list",
    "builtins.dict",
    "builtins.set",
];

/// Words by which a module defines names that it does not spell out.
const COMPUTING: &[&str] = &[
    "__getattr__",
    "globals",
    "locals",
    "vars",
    "exec",
    "setattr",
    "sys",
];

/// How the attributes of a mock start. A test may have put one in the place of anything.
const OF_MOCKS: &[&str] = &[
    "assert_",
    "call",
    "mock",
    "reset_mock",
    "return_value",
    "side_effect",
];

impl Rule for MissingAttribute {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprAttribute]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprAttribute(attribute) = node else {
            return;
        };
        let name = attribute.attr.as_str();
        // Special and mangled names come from Python itself.
        if !attribute.ctx.is_load() || (name.contains("__") && !is_private(name)) {
            return;
        }
        let Some(owner) = Operand::new(context, &attribute.value) else {
            return;
        };
        let module = context.module();
        let is_undefined = |of: &Type<'_>| match of.kind() {
            Kind::Module(_) => true,
            _ => of.member(name).is_none(),
        };
        if !owner.of.all(is_undefined) || !context.type_of(attribute).is_unknown() {
            return;
        }
        if !owner.of.all(|of| seems_to_lack(module, of, name))
            || OF_MOCKS.iter().any(|start| name.starts_with(start))
            || is_expected(context, node, "builtins.AttributeError")
            || is_tested_for(context, name)
            || !owner.is_trusted(context)
            || !owner.of.all(|of| cannot_gain(context, &owner, of, name))
        {
            return;
        }
        let message = format!(
            "{}, which has no attribute `{name}`",
            owner.describe(context)
        );
        let class = (owner.of.as_class_object()).or_else(|| owner.of.class());
        let place = class.filter(|it| it.module().is_first_party());
        let remedy = remedy(module, &owner, class, name);
        context.report(
            Finding::new(&META, node, message)
                .with_help(format!("this raises `AttributeError`; {remedy}"))
                .with_label(place.map(Class::place), "defined here"),
        );
    }
}

fn is_private(name: &str) -> bool {
    name.starts_with("__") && !name.ends_with("__")
}

/// Whether the definition of `of`, which is no union, rules out `name`.
fn seems_to_lack<'db>(module: Module<'db>, of: &Type<'db>, name: &str) -> bool {
    let lacks = |class: Class<'db>| {
        // The stubs leave out most private names.
        let is_stubbed = |it: Class<'_>| it.module().is_stub() && !is_sealed(it);
        !has_anywhere(class, name)
            && !has_attribute_hook(class)
            && !(name.starts_with('_') && (class.is_named_tuple() || class.mro().any(is_stubbed)))
            && is_visible(class)
    };
    match of.kind() {
        Kind::Module(dotted) => module_lacks(module, dotted, name),
        Kind::ClassObject { instance, .. } => instance.class().is_some_and(|class| {
            let metaclass = class.metaclass().and_then(|it| it.as_class_object());
            let metaclass = metaclass.or_else(|| module.class_named("builtins.type"));
            lacks(class)
                && !is_interface(class)
                && !metaclass.is_some_and(|it| has_anywhere(it, name))
        }),
        Kind::Function { function, .. } if !function.module().is_standard_library() => false,
        _ => class_of(module, of).is_some_and(|class| lacks(class) && !is_interface(class)),
    }
}

fn module_named<'db>(from: Module<'db>, dotted: &str) -> Option<Module<'db>> {
    let mut symbols = from.symbols_named(dotted).into_iter();
    symbols.find_map(|symbol| match symbol {
        Symbol::Imported { module, .. } => module,
        _ => None,
    })
}

fn module_lacks(from: Module<'_>, dotted: &str, name: &str) -> bool {
    let found = |dotted: &str| module_named(from, dotted);
    let Some(module) = found(dotted) else {
        return false;
    };
    let scope = module.global_scope();
    let is_closed = if module.is_standard_library() {
        // The stubs leave out the modules that a module imports.
        (!OPEN_MODULES.contains(&dotted)
            || similar(scope.names(), name).is_some_and(|it| it.len() <= name.len() + 1))
            && !scope.mentions("__getattr__")
            && found(name).is_none()
            && !UNSTUBBED.iter().any(|(home, starts)| {
                *home == dotted && starts.iter().any(|start| name.starts_with(start))
            })
    } else {
        let computes = |word: &&str| module.scopes().any(|scope| scope.mentions(word));
        module.is_first_party()
            && !module.is_stub()
            && !COMPUTING.iter().any(computes)
            && !module.source().contains("import *")
    };
    is_closed
        && !name.starts_with('_')
        && !scope.mentions(name)
        && found(&format!("{dotted}.{name}")).is_none()
}

/// `hasattr(anything, "name")`, or `"name" in dir(anything)`.
fn is_tested_for(context: &Context<'_>, name: &str) -> bool {
    let is_name = |expr: &Expr| string_value(expr) == Some(name);
    let found = find_nearby(context, |expr| {
        let tests = match expr {
            Expr::Call(call) => {
                matches!(last_name(&call.func), Some("hasattr" | "getattr"))
                    && call.arguments.args.iter().any(is_name)
            }
            Expr::Compare(comparison) => {
                is_name(&comparison.left) && context.text(expr).contains("dir(")
            }
            _ => false,
        };
        tests.then_some(())
    });
    found.is_some()
}

/// Whether nothing else in the project can give a value of the type `of` the attribute.
fn cannot_gain<'db>(
    context: &Context<'db>,
    owner: &Operand<'_, 'db>,
    of: &Type<'db>,
    name: &str,
) -> bool {
    let (module, facts) = (context.module(), context.facts());
    let class = match of.kind() {
        Kind::Module(dotted) => {
            // The stubs leave out some variables, such as `warnings.onceregistry`.
            let may_be_undocumented = module_named(module, dotted).is_some_and(|it| {
                it.is_standard_library()
                    && !is_called(context, name)
                    && similar(it.global_scope().names(), name).is_none()
            });
            return !may_be_undocumented
                && !imports_absent_module(context)
                && facts.sets_attribute(None, name).is_none();
        }
        Kind::ClassObject { instance, .. } => instance.class(),
        Kind::Instance { class, .. } | Kind::Literal(Literal::Enum(class, _)) => Some(*class),
        _ => return true,
    };
    let Some(class) = class else {
        return false;
    };
    let is_exact = of.as_class_object().is_some() || owner.is_made_exactly(module);
    if !is_exact && may_be_of_unseen_subclass(context, owner, class, name) {
        return false;
    }
    if is_undocumented(context, class, name) {
        return false;
    }
    if !is_sealed(class) && facts.sets_attribute(Some(class), name).is_some() {
        return false;
    }
    let mut classes = if is_exact {
        Vec::new()
    } else {
        owner.subclasses(context, class)
    };
    classes.push(class);
    classes.iter().all(|&class| {
        let mut with_source = class.mro().filter(|it| !it.module().is_stub());
        !has_anywhere(class, name)
            && !has_attribute_hook(class)
            && is_visible(class)
            && with_source.all(|it| facts.computes_attributes(it).is_none())
    })
}

/// Whether the value is likely to be of a subclass that the project does not hold.
fn may_be_of_unseen_subclass<'db>(
    context: &Context<'db>,
    owner: &Operand<'_, 'db>,
    class: Class<'db>,
    name: &str,
) -> bool {
    let home = class.module();
    if is_installed(home) {
        return !owner.is_call_result(context.module()) || similar_member(class, name).is_none();
    }
    if home.is_first_party() {
        // A class that has no state of its own, and no base, is likely a mixin too.
        let is_bare = class
            .mro()
            .all(|it| it.module().is_first_party() || it.is("builtins.object"))
            && class
                .member("__init__")
                .is_some_and(|it| it.class.is("builtins.object"))
            && class.syntax().decorator_list.is_empty()
            && !class.name().starts_with("Test")
            && similar_member(class, name).is_none();
        let is_mixin = is_template(class) || is_bare;
        let binding = (owner.expr.as_name_expr()).and_then(|it| context.module().only_binding(it));
        // Only subclasses are ever made, and some may get their base from a call.
        let is_only_base = binding.is_some_and(Binding::is_receiver)
            && !class.name().starts_with("Test")
            && !class.inherits_from("unittest.TestCase")
            && similar_member(class, name).is_none()
            && (is_mixin || class.uses().calls.is_empty());
        return is_only_base || (is_mixin && context.facts().subclasses(class).is_empty());
    }
    let builders = BUILT_BY.iter().filter(|(built, _)| class.is(built));
    if (builders.filter_map(|(_, builder)| home.class_named(builder)))
        .any(|builder| !context.facts().subclasses(builder).is_empty())
    {
        return true;
    }
    // Libraries raise their own exceptions. `message` went with Python 2.
    if class.inherits_from("builtins.BaseException") {
        return name != "message";
    }
    if class.is("builtins.dict") && owner.is_from_library(context.module()) {
        return true;
    }
    // `form: dict` is more likely wrong than `form.data`, if some class has such an attribute,
    // or another `form` has.
    let is_familiar = (FAMILIAR_CLASSES
        .iter()
        .filter_map(|it| home.class_named(it)))
    .any(|familiar| familiar.member(name).is_some());
    let anything = home.class_named("builtins.object");
    if !is_familiar
        && (is_read_from_namesake(context, owner.expr, name)
            || context.facts().sets_attribute(anything, name).is_some())
    {
        return true;
    }
    let homes = std::iter::once(home).chain(module_named(home, "collections"));
    let siblings = homes.map(Module::global_scope).flat_map(|scope| {
        scope
            .names()
            .flat_map(move |sibling| scope.bindings(sibling))
    });
    (siblings.filter_map(Binding::as_class))
        .any(|sibling| sibling.is_subclass_of(class) && has_anywhere(sibling, name))
}

/// Whether the module reads `name` from a variable that is spelled like `owner`, and may have it.
fn is_read_from_namesake(context: &Context<'_>, owner: &Expr, name: &str) -> bool {
    let parsed = context.module().parsed();
    let found = find_expression(parsed.suite(), |expr| {
        let other = &*expr
            .as_attribute_expr()
            .filter(|it| it.attr.as_str() == name)?
            .value;
        let may_have = |of: Type<'_>| of.is_unknown() || of.member(name).is_some();
        let is_namesake =
            other.range() != owner.range() && context.text(other) == context.text(owner);
        (is_namesake && may_have(context.type_of(other))).then_some(())
    });
    found.is_some()
}

/// Whether `name` may be an instance variable that the stubs leave out, as `pstats.Stats.stats` is,
/// or that an installed package sets from another of its modules.
fn is_undocumented(context: &Context<'_>, class: Class<'_>, name: &str) -> bool {
    let is_complete = |stub: Class<'_>| {
        is_sealed(stub)
            || stub.is_final()
            || stub.inherits_from("builtins.BaseException")
            || stub.inherits_from("builtins.tuple")
            || matches!(
                stub.module().name(),
                Some("pathlib" | "typing" | "abc" | "enum" | "os")
            )
    };
    let mut stubs = class.mro().filter(|it| it.module().is_standard_library());
    !is_called(context, name)
        && (is_installed(class.module()) || !stubs.all(is_complete))
        && (class.module().is_first_party() || similar_member(class, name).is_none())
}

fn is_called(context: &Context<'_>, name: &str) -> bool {
    (context.parent().and_then(AnyNodeRef::expr_call))
        .is_some_and(|call| last_name(&call.func) == Some(name))
}

/// Whether the function imports a module that is not there, and so is for another platform.
fn imports_absent_module(context: &Context<'_>) -> bool {
    let module = context.module();
    let found = find_nearby(context, |expr| {
        let binding = module.only_binding(expr.as_name_expr()?)?;
        let is_absent = |it: &Symbol<'_>| matches!(it, Symbol::Imported { module: None, .. });
        (!binding.scope().kind().is_module() && binding.resolve().iter().any(is_absent))
            .then_some(())
    });
    found.is_some()
}

fn remedy<'db>(
    module: Module<'db>,
    owner: &Operand<'_, 'db>,
    class: Option<Class<'db>>,
    name: &str,
) -> String {
    if owner.of.as_function().is_some() {
        return "call the function first".to_owned();
    }
    if owner.of.is_instance_of("typing.Coroutine") {
        return "await it first".to_owned();
    }
    let similar = match owner.of.kind() {
        Kind::Module(dotted) => {
            module_named(module, dotted).and_then(|it| similar(it.global_scope().names(), name))
        }
        _ => class.and_then(|class| similar_member(class, name)),
    };
    match similar {
        Some(similar) => format!("use `{similar}`, if that is what was meant"),
        None => "use an attribute that it has, or convert the value first".to_owned(),
    }
}

fn similar_member<'db>(class: Class<'db>, name: &str) -> Option<&'db str> {
    similar(
        class.mro().flat_map(|ancestor| ancestor.body().names()),
        name,
    )
}

/// A public one of `names` that starts with `name`, or differs from it in one place.
fn similar<'db>(names: impl Iterator<Item = &'db str>, name: &str) -> Option<&'db str> {
    /// Shorter names resemble too many others.
    const MIN_LENGTH: usize = 4;
    let letters = |name: &str| name.replace('_', "").to_lowercase().into_bytes();
    let wanted = letters(name);
    let is_similar = |candidate: &&str| {
        let candidate = letters(candidate);
        let is_same = |(one, other): &(&u8, &u8)| one == other;
        let start = wanted.iter().zip(&candidate).take_while(is_same).count();
        let ends = wanted.iter().rev().zip(candidate.iter().rev());
        let shared = start + ends.take_while(is_same).count();
        start == wanted.len() || shared + 1 >= wanted.len().max(candidate.len())
    };
    let mut public = names.filter(|it| !it.starts_with('_') && wanted.len() >= MIN_LENGTH);
    public.find(is_similar)
}
