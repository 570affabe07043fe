//! Code that evaluates annotations: a name in the table of libraries, or one that the settings list.

use linter_index::libraries::{Behavior, Library, LibraryName, Trait};
use linter_source::project::RuntimeEvaluated;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Reader {
    pub(crate) library: &'static Library,
    /// One of [`Behavior::READERS`].
    pub(crate) behavior: Behavior,
}

impl Reader {
    /// `get_type_hints`, `eval_str=True` and `eval`.
    pub(super) fn python() -> Self {
        Self {
            library: Library::of_python(),
            behavior: Behavior::Hints,
        }
    }

    pub(super) fn of(name: &LibraryName) -> Option<Self> {
        Some(Self {
            library: name.library,
            behavior: name.find(Behavior::READERS)?,
        })
    }

    /// The reader that a base class is.
    pub(super) fn of_base(qualified: &str, settings: &RuntimeEvaluated) -> Option<Self> {
        let known = LibraryName::of(qualified).and_then(|name| Self::of(&name));
        (known.filter(|reader| reader.behavior == Behavior::Model))
            .or_else(|| Self::listed(&settings.base_classes, qualified, Behavior::Model))
    }

    /// The reader that the settings make of a decorator or function.
    pub(super) fn of_listed_function(qualified: &str, settings: &RuntimeEvaluated) -> Option<Self> {
        Self::listed(&settings.decorators, qualified, Behavior::Schema)
            .or_else(|| Self::listed(&settings.functions, qualified, Behavior::Schema))
    }

    fn listed(names: &[String], qualified: &str, behavior: Behavior) -> Option<Self> {
        let is_listed = names
            .iter()
            .any(|name| *name == qualified.replace("()", ""));
        is_listed.then(|| Self {
            library: Library::of_settings(),
            behavior,
        })
    }

    pub(crate) fn has(self, wanted: Trait) -> bool {
        self.library.has(wanted)
    }

    pub(crate) fn is_listed(self) -> bool {
        self.library == Library::of_settings()
    }

    /// Whether it validates a result (if `is_result`), or else a parameter or field, by its
    /// annotation.
    pub(crate) fn enforces(self, is_result: bool) -> bool {
        match self.behavior {
            Behavior::Parameters => !is_result,
            Behavior::Return => is_result,
            Behavior::Signature => !(is_result && self.has(Trait::IgnoresResult)),
            _ => true,
        }
    }

    /// Whether it recurses into the dataclasses, `TypedDict`s and `NamedTuple`s that it meets.
    pub(crate) fn is_deep(self) -> bool {
        !matches!(self.behavior, Behavior::Hints | Behavior::Checker) && !self.has(Trait::Shallow)
    }
}
