//! What the running program does with annotations, and with types and functions as objects.

mod callables;
mod evaluation;
mod failure;
mod flow;
mod import_hooks;
mod prefilter;
mod readings;
mod roles;
mod run_time;
mod site;
mod strings;
mod type_expressions;
mod type_variables;
mod unions;
mod variance;
mod wording;

pub use flow::Probe;
pub use roles::Role;
pub use type_variables::TypeVariable;
