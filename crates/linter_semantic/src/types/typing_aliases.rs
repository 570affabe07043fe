//! The names that `typing` has for classes that are defined elsewhere: `List` for `list`.

use super::class::Class;
use crate::names::{Head, Symbol};

const TYPING_ALIASES: &[(&str, &str)] = &[
    ("typing.List", "builtins.list"),
    ("typing.Dict", "builtins.dict"),
    ("typing.Set", "builtins.set"),
    ("typing.FrozenSet", "builtins.frozenset"),
    ("typing.Tuple", "builtins.tuple"),
    ("typing.Type", "builtins.type"),
    ("typing.Deque", "collections.deque"),
    ("typing.DefaultDict", "collections.defaultdict"),
    ("typing.OrderedDict", "collections.OrderedDict"),
    ("typing.Counter", "collections.Counter"),
    ("typing.Pattern", "re.Pattern"),
    ("typing.Match", "re.Match"),
];

impl Class<'_> {
    /// Its name in `typing`, which before Python 3.9 is the only one that takes type arguments.
    #[doc(hidden)]
    pub fn typing_alias(self) -> Option<&'static str> {
        let (alias, _) = TYPING_ALIASES.iter().find(|(_, class)| self.is(class))?;
        alias.strip_prefix("typing.")
    }
}

impl<'db> Symbol<'db> {
    /// The class that it stands for, if it is one of the aliases.
    pub(super) fn aliased_class(&self) -> Option<Class<'db>> {
        let (_, class) = TYPING_ALIASES.iter().find(|(alias, _)| self.is(alias))?;
        self.binding()?.module().class_named(class)
    }
}

impl<'db> Head<'db> {
    /// The class that it names. `Any` is none.
    pub fn class(&self) -> Option<Class<'db>> {
        let Self::Named(symbol) = self else {
            return None;
        };
        let own = symbol.binding()?.as_class();
        (own.filter(|class| !class.is("typing.Any"))).or_else(|| symbol.aliased_class())
    }
}
