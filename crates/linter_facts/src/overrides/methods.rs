//! Overrides, both ways: the methods that dictate a signature, and those that depend on one.

use itertools::Itertools;
use linter_semantic::types::{Class, Function};

use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// The project's classes that inherit from `class`, the nearest first.
    pub fn subclasses(self, class: Class<'db>) -> Vec<Class<'db>> {
        class.subclasses()
    }

    /// The methods that `method` overrides, the nearest first. Those of a mixin include what its
    /// subclasses inherit from their other bases.
    pub fn overridden(self, method: Function<'db>) -> impl Iterator<Item = Function<'db>> {
        let class = overridable(method);
        let after_class = move |subclass: Class<'db>| {
            subclass
                .mro()
                .skip_while(move |ancestor| Some(*ancestor) != class)
                .skip(1)
        };
        // Lazy, so that the search for subclasses runs only if the caller gets that far.
        let with_several_bases = class
            .into_iter()
            .flat_map(move |class| self.subclasses(class));
        let with_several_bases =
            with_several_bases.filter(|subclass| subclass.syntax().bases().len() > 1);
        let ancestors = class
            .into_iter()
            .chain(with_several_bases)
            .flat_map(after_class);
        ancestors.flat_map(move |ancestor| methods(ancestor, method.name()))
    }

    /// The methods that override `method` in the project's classes, or in the mixins they have.
    pub fn overriders(self, method: Function<'db>) -> Vec<Function<'db>> {
        let Some(class) = overridable(method) else {
            return Vec::new();
        };
        let subclasses = self.subclasses(class).into_iter();
        let before_class = subclasses.flat_map(|subclass| {
            subclass
                .mro()
                .take_while(move |ancestor| *ancestor != class)
        });
        before_class
            .unique()
            .flat_map(|owner| methods(owner, method.name()))
            .collect()
    }

    /// Evidence, at `other`, that `sentence` holds of it. `{}` stands for its name.
    pub fn method_evidence(self, other: Function<'db>, sentence: &str) -> Evidence {
        let title = format!(
            "`{}.{}`",
            other.class().map_or("", Class::name),
            other.name()
        );
        Evidence::new(
            other.module().file(),
            other.binding(),
            sentence.replace("{}", &title),
        )
    }
}

/// The class of `method`, unless each class is free to give that method a signature of its own.
fn overridable(method: Function<'_>) -> Option<Class<'_>> {
    let name = method.name();
    let is_private = name.starts_with("__") && !name.ends_with("__");
    method
        .class()
        .filter(|_| !is_private && !matches!(name, "__init__" | "__new__" | "_"))
}

/// The `def`s of `name` in the body of `class`, also through an alias: `__radd__ = __add__`.
fn methods<'db>(class: Class<'db>, name: &str) -> Vec<Function<'db>> {
    let bindings = class
        .own_member(name)
        .into_iter()
        .flat_map(|member| member.bindings);
    let symbols = bindings.flat_map(|binding| binding.resolve());
    symbols
        .filter_map(|symbol| symbol.binding()?.as_function())
        .filter(|function| function.class().is_some())
        .collect()
}
