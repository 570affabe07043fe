//! The methods that take another's place.

use itertools::Itertools;

use super::class::Class;
use super::function::Function;

impl<'db> Function<'db> {
    /// Whether it is a method that must fit those of its name in other classes of its hierarchy.
    #[doc(hidden)]
    pub fn can_override(self) -> bool {
        let name = self.name();
        let is_private = name.starts_with("__") && !name.ends_with("__");
        self.class().is_some() && !is_private && !matches!(name, "__init__" | "__new__" | "_")
    }

    /// The methods that override it in the project's classes, or in the mixins they have.
    #[doc(hidden)]
    pub fn overriders(self) -> Vec<Self> {
        let Some(class) = self.class().filter(|_| self.can_override()) else {
            return Vec::new();
        };
        let before_class = (class.subclasses().into_iter()).flat_map(|subclass| {
            subclass
                .mro()
                .take_while(move |ancestor| *ancestor != class)
        });
        let owners = before_class.unique();
        owners
            .flat_map(|owner| owner.own_methods(self.name()))
            .collect()
    }
}

impl<'db> Class<'db> {
    /// The `def`s of `name` in its body, also through an alias: `__radd__ = __add__`.
    #[doc(hidden)]
    pub fn own_methods(self, name: &str) -> Vec<Function<'db>> {
        let bindings = self
            .own_member(name)
            .into_iter()
            .flat_map(|member| member.bindings);
        let symbols = bindings.flat_map(|binding| binding.resolve());
        symbols
            .filter_map(|symbol| symbol.binding()?.as_function())
            .filter(|function| function.class().is_some())
            .collect()
    }
}
