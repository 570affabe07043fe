//! What the running program reads of its own functions, classes and modules.

mod ordering;
mod readers;
mod subjects;

pub use subjects::Metadata;
