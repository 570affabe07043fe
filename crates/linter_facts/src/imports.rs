//! Who needs an import: for its name, for what it loads, or for what its module does.

mod attribute_uses;
mod availability;
mod conventions;
mod definite_assignment;
mod loading;
mod missing;
mod packaging;
mod registration;
mod shared_state;
mod side_effects;
mod test_runner;
mod text_uses;
mod usage;

pub use missing::missing_packages;
