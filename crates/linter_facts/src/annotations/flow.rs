//! Data flow: follows a class, a function or an annotation (the subject) to wherever the program
//! passes it, and records what is done with it there (the effects).
//!
//! ```python
//! def register(cls):              # 2. into the parameter
//!     MODELS.append(cls)          # 3. into the global
//! register(Order)                 # 1. from a reference to `Order`
//! for model in MODELS:            # 4. from a reference to the global
//!     get_type_hints(model)       # 5. the effect: its annotations are evaluated
//! ```
//!
//! The walk goes from an expression up through its parent nodes, and ignores the order of
//! statements. Each step into other code is a query that costs one unit of fuel, so it ends.

mod callees;
mod calls;
mod declared;
mod effect;
mod probes;
mod queries;
mod reader;
mod reading_code;
mod steps;
mod stores;
mod walk;

pub(super) use declared::declared_effects;
pub use effect::Probe;
pub(super) use effect::{Action, Effect, Member, Part, Place};
pub(super) use queries::{
    annotated_with, effects_of_calls, effects_of_expression, effects_on, effects_on_any_annotation,
};
pub(super) use reader::Reader;
pub(super) use reading_code::{is_handed_to_reader, is_near_reader};
