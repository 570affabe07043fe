//! The way in, and the form of an answer.

use linter_index::{Definition, IndexedFile};
use linter_semantic::{Mode, Module};
use linter_source::File;
use ruff_text_size::{Ranged, TextRange};

/// The project's facts, as seen from one module. Nodes and ranges passed in are that module's.
#[derive(Debug, Clone, Copy)]
pub struct Facts<'db> {
    pub(crate) file: IndexedFile<'db>,
}

impl<'db> Facts<'db> {
    /// The facts as `module` sees them.
    pub fn of(module: Module<'db>) -> Self {
        Self::at(module.indexed())
    }

    pub(crate) fn at(file: IndexedFile<'db>) -> Self {
        Self { file }
    }

    /// The module that they are seen from.
    pub fn module(self) -> Module<'db> {
        Module::new(self.file.db(), self.file.id()).in_mode(Mode::GUARDING)
    }

    /// Evidence that `place`, in this module, shows.
    pub fn evidence(self, place: impl Ranged, sentence: impl Into<String>) -> Evidence {
        Evidence::new(self.file.id(), place, sentence)
    }
}

/// Why a fact holds: one sentence, and the place that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Evidence {
    /// With code in backticks, no capital, no full stop and no mention of the place.
    pub sentence: String,
    /// The file that shows it.
    pub file: File,
    /// The place in that file.
    pub range: TextRange,
}

impl Evidence {
    /// Evidence at `place` in `file`.
    pub fn new(file: File, place: impl Ranged, sentence: impl Into<String>) -> Self {
        Self {
            sentence: sentence.into(),
            file,
            range: place.range(),
        }
    }

    pub(crate) fn at(definition: Definition<'_>, sentence: impl Into<String>) -> Self {
        Self::new(definition.file.id(), definition, sentence)
    }

    /// Goes on to say what follows from it.
    #[must_use]
    pub fn so(mut self, consequence: impl std::fmt::Display) -> Self {
        self.sentence = format!("{}, so {consequence}", self.sentence);
        self
    }
}
