//! The index of a project: a summary of each file, and the graph that joins them.
//!
//! ```text
//! file ─> summary (stored) ─> graph: imports, names, classes, references ─> facts
//! ```
//!
//! It holds the one import graph, resolver, class hierarchy and reverse search that facts are built
//! on, and records [what each question reads](Reads). It infers no type, and words no message.

mod condition;
mod definition;
mod file;
mod graph;
pub mod libraries;
mod limit;
mod reads;
mod summary;
pub mod syntax;

pub use condition::Condition;
pub use definition::{Definition, DefinitionId, Scope};
pub use file::{Code, Import, IndexedFile};
pub use graph::imports::{Edge, EdgeKind, breadth_first};
pub use graph::linearization::linearize;
pub use graph::modules::{ImportedModule, View};
pub use graph::origins::Origin;
pub use graph::references::{Holder, READS};
pub use graph::search::Cluster;
pub use graph::values::{Ancestry, Inherited, Resolver, Target};
pub use limit::Limit;
pub use reads::{Conclusion, Read, Reads, Recorded};
pub use summary::exports::Exports;
pub use summary::fingerprint::{Fingerprint, attribute_values};
pub use summary::import_path::ImportPath;
pub use summary::mentions::{Form, Occurrence, Role, Uses};
pub use summary::table::{
    Binding, Branch, ClassData, FunctionData, ImportData, Kind, Point, Receiver, ScopeKind,
};
