//! Names every item that a plugin could reach in release 0.1.0, so that removing one or changing
//! its signature fails to compile. Nothing here runs.
//!
//! If this crate stops compiling, so may someone's plugin. Restore the item, hidden and deprecated
//! if it has no future, and leave the line here as it is.
//!
//! A function is coerced to a pointer of its exact type, or called from a wrapper with the same
//! signature where a pointer cannot say it. `_` stands for a type that a plugin cannot name.

#![allow(dead_code, deprecated)]
// Signatures are written out in full, and Clippy overlooks a lifetime that only a body uses.
#![allow(clippy::extra_unused_lifetimes, clippy::type_complexity)]

mod assertions;
mod context;
mod editor;
mod facts;
mod facts_syntax;
mod module;
mod names;
mod reexports;
mod rules;
mod testing;
mod types;
