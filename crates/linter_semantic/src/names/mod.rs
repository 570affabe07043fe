//! Names and branches: where a name is bound, what it stands for, and what can run after what.
//!
//! All of it is read from ty's semantic index when first asked for, and none of it infers a type,
//! so it is the cheap way to rule a finding out.

mod binding;
mod heads;
mod long_chains;
mod paths;
mod scope;
mod symbol;
mod syntax;

pub use binding::{Binding, BindingKind};
pub use heads::{Head, subscript_arguments};
pub use paths::{Exits, Paths, suite_holding};
pub use scope::{Scope, ScopeKind};
pub use symbol::Symbol;
pub(crate) use symbol::builtins;
pub use syntax::Syntax;
