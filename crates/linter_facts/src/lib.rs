//! What only the whole project shows: who uses a name, what importing does, whose annotations are
//! read, what an operand can be, which methods override each other.
//!
//! A fact is a question of [`Facts`], answered from the index and, where it must, from types. Its
//! answer is [`Evidence`], or nothing if none was found. Where the search stopped at a limit,
//! [`linter_index::Reads`] says so. The crate knows nothing of the cache or of any rule's code.

mod annotations;
mod facts;
mod imports;
mod introspection;
mod operands;
mod origin;
mod overrides;

pub use annotations::{Probe, Role, TypeVariable};
pub use facts::{Evidence, Facts};
pub use imports::{ImportChange, ImportedName, missing_packages};
pub use introspection::Metadata;
pub use linter_index::View;
pub use origin::Origin;
