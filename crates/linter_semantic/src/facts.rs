//! What only the whole project shows: what a name really is, who uses it, what importing does.
//!
//! Each fact is computed when first asked for, and again only after an edit that bears on it. A
//! fact that cannot be shown is absent: nothing here guesses.

mod annotations;
mod bindings;
mod callables;
mod classes;
mod conventions;
mod definite;
mod definition;
mod dependencies;
mod effects;
mod enums;
mod flow;
mod hierarchy;
mod importers;
mod imports;
mod loading;
mod mentions;
mod missing;
mod operands;
mod origin;
mod overrides;
mod position;
mod pytest;
mod reaches;
mod roles;
mod run_time;
mod surface;
pub mod syntax;
mod targets;
mod type_variables;
mod unions;
mod uses;
mod variance;
mod words;

use ruff_db::files::File;
use ruff_text_size::{Ranged, TextRange};

use crate::{Module, Trail};

pub use flow::Probe;
pub use importers::{imported, importers};
pub use missing::missing_packages;
pub use origin::{Origin, View};
pub use roles::Role;
pub use surface::{Body, Surface, dependencies, is_ambient, surface};
pub use type_variables::TypeVariable;

/// The project's facts, as seen from one module. Nodes and ranges passed in are that module's.
#[derive(Debug, Clone, Copy)]
pub struct Facts<'db> {
    module: Module<'db>,
}

impl<'db> Facts<'db> {
    pub fn of(module: Module<'db>) -> Self {
        Trail::note_facts();
        Self { module }
    }

    pub fn module(self) -> Module<'db> {
        self.module
    }

    /// Evidence that `place`, in this module, shows.
    pub fn evidence(self, place: impl Ranged, sentence: impl Into<String>) -> Evidence {
        Evidence::new(self.module.file(), place, sentence)
    }
}

/// Why a fact holds: one sentence, and the place that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Evidence {
    /// With code in backticks, no capital, no full stop and no mention of the place.
    pub sentence: String,
    pub file: File,
    pub range: TextRange,
}

impl Evidence {
    pub fn new(file: File, place: impl Ranged, sentence: impl Into<String>) -> Self {
        Self {
            sentence: sentence.into(),
            file,
            range: place.range(),
        }
    }

    /// Goes on to say what follows from it.
    #[must_use]
    pub fn so(mut self, consequence: impl std::fmt::Display) -> Self {
        self.sentence = format!("{}, so {consequence}", self.sentence);
        self
    }
}
