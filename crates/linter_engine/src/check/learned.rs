//! What the cache must know of a result to tell later whether it still holds.

use std::path::PathBuf;

use linter_semantic::{Module, Trail, facts};
use ruff_text_size::TextRange;

use crate::Finding;

/// What a result was drawn from, beyond the file's text and the surfaces of the modules it imports.
#[derive(Debug, Default)]
pub(crate) struct Learned {
    /// The hash of the file's bytes, where no database has recorded it.
    pub(crate) content: Option<u64>,
    pub(crate) guards_asked_for_facts: bool,
    /// The findings that are not Ruff's, before suppression, unless they came from the cache.
    pub(crate) beyond_ruff: Option<Vec<Finding>>,
    pub(crate) rules_asked_for_facts: bool,
    /// The private bodies that the rules may have read, each by its file and its index there.
    pub(crate) bodies_read: Vec<(PathBuf, usize)>,
}

impl Learned {
    pub(super) fn note_rules(&mut self, module: Module<'_>, findings: &[Finding], trail: &Trail) {
        self.beyond_ruff = Some(findings.to_vec());
        self.rules_asked_for_facts = trail.asked_for_facts;
        let bodies = trail.functions.iter().filter_map(|&(file, end)| {
            let other = Module::new(module.db(), file);
            let path = other.path().as_system_path().filter(|_| other != module)?;
            let body = facts::surface(other).body_around(TextRange::empty(end))?;
            Some((path.as_std_path().to_owned(), body))
        });
        self.bodies_read = bodies.collect();
    }
}
