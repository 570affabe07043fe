//! Follows a class, a function or an annotation to wherever the program hands it, and notes what is
//! done with it there.
//!
//! The walk starts at each place that names the value and rises through the syntax around it: into
//! variables, containers, attributes, parameters and results. It ignores the order of statements.
//! Each step into other code is a query with less fuel than its caller, so there are no cycles.

mod callees;
mod calls;
mod declared;
mod effect;
mod libraries;
mod probes;
mod queries;
mod stores;
mod takers;
mod walk;

pub(crate) use declared::declared_effects;
pub use effect::Probe;
pub(crate) use effect::{Act, Effect, Member, Part};
pub(crate) use libraries::{Reader, Role};
pub(crate) use queries::{
    annotated_with, effects_of_calls, effects_of_expression, effects_on, effects_on_any_annotation,
};
pub(crate) use takers::{is_handed, is_near_reading, may_read};
