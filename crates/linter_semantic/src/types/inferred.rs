//! Types in code without annotations, and types in doubt.
//!
//! Where ty says `Unknown`, an [`Inference`](state::Inference) follows the value back to where it is
//! made. For a finding it also looks for code that contradicts an annotation on the way.

mod attributes;
mod callers;
mod calls;
mod containers;
mod contradictions;
mod doubt;
mod expressions;
mod memo;
mod narrowing;
mod parameters;
mod results;
mod state;
mod stores;
mod variables;

pub use callers::{CallSite, Uses};
pub(super) use state::{Inference, forget_dead_ends, note};
pub use state::{Witness, take_witness, witness};
