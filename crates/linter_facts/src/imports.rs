//! Who needs an import: for its name, for what it loads, or for what its module does.

mod attribute_uses;
mod availability;
mod change;
mod conventions;
mod definite_assignment;
mod destination;
mod failing_cycle;
mod load_order;
mod loading;
mod missing;
mod order;
mod packaging;
mod partial_module;
mod preparation;
mod rebinding;
mod registration;
mod shared_state;
mod side_effects;
mod test_runner;
mod text_uses;
mod usage;

pub use change::{ImportChange, ImportedName};
pub use missing::missing_packages;
