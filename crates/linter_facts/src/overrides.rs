//! Inheritance: which methods override each other, and what kind of class something is.

pub(crate) mod classes;
mod methods;
