//! Overrides, both ways: the methods that dictate a signature, and those that depend on one.

use itertools::Itertools;
use linter_index::{Role, Uses};
use linter_semantic::Module;
use linter_semantic::types::{Class, Function};

use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// The project's classes that inherit from `class`, the nearest first.
    pub fn subclasses(self, class: Class<'db>) -> Vec<Class<'db>> {
        if !class.module().is_standard_library() {
            return class.subclasses();
        }
        // The index knows a standard class only by its name.
        let (db, as_base) = (self.file.db(), Uses::roles(&[Role::Base]));
        let files = self.file.neighbours_using(class.name(), as_base);
        let scopes = files.flat_map(|file| Module::new(db, file.id()).scopes());
        let classes = scopes.filter_map(|scope| scope.owner()?.as_class());
        let direct = classes
            .filter(|heir| heir.bases().contains(&class))
            .collect_vec();
        let further = direct.iter().flat_map(|heir| heir.subclasses());
        direct.iter().copied().chain(further).unique().collect()
    }

    /// The methods that `method` overrides, the nearest first. Those of a mixin include what its
    /// subclasses inherit from their other bases.
    pub fn overridden(self, method: Function<'db>) -> impl Iterator<Item = Function<'db>> {
        let class = method.class().filter(|_| method.can_override());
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
        ancestors.flat_map(move |ancestor| ancestor.own_methods(method.name()))
    }

    /// The methods that override `method` in the project's classes, or in the mixins they have.
    pub fn overriders(self, method: Function<'db>) -> Vec<Function<'db>> {
        method.overriders()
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
