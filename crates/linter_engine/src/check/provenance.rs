//! What the cache must know of a result to tell later whether it still holds.

use linter_index::Reads;
use linter_source::File;

use crate::finding::Finding;

/// What a result was drawn from, beyond the file's own text and types.
#[derive(Default)]
pub(crate) struct Provenance {
    /// The hash of the file's bytes, where no database has recorded it.
    pub(crate) content: Option<u64>,
    /// The findings that are not Ruff's, before suppression, with what was read for them. Absent if
    /// they came from the cache.
    pub(crate) beyond_ruff: Option<(Vec<Finding>, Reads)>,
    /// The [`linter_semantic::Module::attribute_digest`], if the file's types were inferred anyway.
    pub(crate) attribute_digest: Option<u64>,
    /// What was read for the rest: the verdicts of the guards, above all.
    pub(crate) reads: Reads,
    /// The checked file in its database.
    pub(crate) file: Option<File>,
}

impl std::fmt::Debug for Provenance {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Provenance").finish_non_exhaustive()
    }
}
