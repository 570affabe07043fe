//! Names and branches: where a name is bound, what it stands for, and what can run after what.
//!
//! It is read from ty's semantic index. Two answers need inference too: whether a call never
//! returns, for [`Paths`], and which branch of a stub holds for the target version.

mod annotation_members;
mod binding;
mod control_flow;
pub(crate) mod long_chains;
mod scope;
mod symbol;
mod syntax;

pub use annotation_members::{Head, subscript_arguments};
pub use binding::{Binding, BindingKind};
pub use control_flow::{Exits, Paths, suite_holding};
pub use scope::{Scope, ScopeKind};
pub use symbol::Symbol;
pub(crate) use symbol::builtins;
pub use syntax::Syntax;
