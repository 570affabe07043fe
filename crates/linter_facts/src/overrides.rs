//! Inheritance: which methods override each other, what kind of class something is, and what
//! attributes its instances gain.

mod attributes;
pub(crate) mod classes;
mod methods;
