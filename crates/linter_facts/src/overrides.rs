//! What a class or method owes to its bases and its subclasses.

pub(crate) mod classes;
mod methods;
