//! What is stored for one project. Paths are packed by [`super::Anchors`].

use std::collections::BTreeMap;

use linter_semantic::source::Question;
use serde::{Deserialize, Serialize};

use super::stamp::Stamp;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Snapshot {
    /// What was learned from disk other than the text of modules. If any answer changes, an import
    /// may lead elsewhere, and all is discarded.
    pub(super) answers: BTreeMap<(String, Question), u64>,
    /// Every Python file that was read, the environment's too.
    pub(super) modules: BTreeMap<String, Node>,
    pub(super) entries: BTreeMap<String, Entry>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Node {
    pub(super) content: u64,
    /// While this is the same, the content need not be read.
    pub(super) stamp: Option<Stamp>,
    /// Known for the modules that a result imports, directly or not.
    pub(super) interface: Option<Interface>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Interface {
    /// The digest of its surface.
    pub(super) surface: u64,
    /// The [`id`] of each module that it imports.
    pub(super) imports: Vec<u64>,
    /// The digest of each private body.
    pub(super) bodies: Vec<u64>,
}

/// A file's result. It holds while the file's text and the surfaces of all that it imports do.
#[derive(Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) settings: u64,
    pub(super) whole: Option<Part>,
    pub(super) beyond_ruff: Option<Part>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Part {
    /// Project facts point backwards and into function bodies, so any change can reach them.
    pub(super) asked_for_facts: bool,
    /// The [`id`] of each other module that it points into, and the [`body_id`] of each body
    /// that was read for it.
    pub(super) quoted: Vec<u64>,
    /// Decoded only for the files that a run names.
    pub(super) bytes: Vec<u8>,
}

/// A short name for a private body, by its module's [`id`] and its index there.
pub(super) fn body_id(module: u64, index: usize) -> u64 {
    super::hash((module, index))
}

/// A short name for a packed path.
pub(super) fn id(path: &str) -> u64 {
    linter_semantic::source::digest(path.as_bytes())
}
