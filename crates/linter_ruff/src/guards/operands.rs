//! Guards of advice that holds only for some kinds of value.

pub(super) mod arithmetic;
pub(super) mod comparison;
pub(super) mod foreign_receiver;
pub(super) mod function_as_value;
pub(super) mod mapping;
pub(super) mod str_enum;
