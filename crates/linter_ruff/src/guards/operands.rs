//! Guards of advice that holds only for some kinds of value.

pub(super) mod arguments;
pub(super) mod arithmetic;
pub(super) mod bases;
pub(super) mod comparison;
pub(super) mod dead_code;
pub(super) mod defaults;
pub(super) mod duplicates;
pub(super) mod edge_values;
pub(super) mod errors;
pub(super) mod foreign_receiver;
pub(super) mod formatting;
pub(super) mod frozen_default;
pub(super) mod function_as_value;
pub(super) mod generators;
pub(super) mod iteration;
pub(super) mod literals;
pub(super) mod logged_exception;
pub(super) mod mapping;
pub(super) mod membership;
pub(super) mod ordering;
mod origins;
pub(super) mod own_definition;
pub(super) mod paths;
pub(super) mod protocols;
pub(super) mod str_enum;
pub(super) mod templates;
