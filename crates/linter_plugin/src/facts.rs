//! What only the whole project shows.

mod deprecated;
mod questions;

#[doc(hidden)]
#[allow(deprecated)]
pub use deprecated::{
    Body, Surface, dependencies, imported, importers, is_ambient, missing_packages, surface,
};
pub use linter_facts::{Evidence, View};
#[doc(hidden)]
pub use linter_facts::{Origin, Probe, Role, TypeVariable};
pub use questions::Facts;

/// Small searches of a syntax tree.
pub mod syntax {
    #[doc(hidden)]
    pub use linter_index::syntax::{TypeName, mentions, type_names, union_around};
    pub use linter_index::syntax::{
        covering, dotted, each_expression, each_part, each_statement, find_expression, find_part,
        find_statement, last_name, returned_values, signature, string_value, unquote,
    };
}
