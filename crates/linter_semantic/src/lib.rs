//! Names and types in Python code: the facade over ty's inference.
//!
//! It knows nothing of rules, settings files or output, and it never runs the code that it reads.

mod mode;
mod module;
pub mod names;
pub mod type_checks;
pub mod types;

#[doc(hidden)]
pub use mode::{Basis, Mode, Purpose};
pub use module::Module;
