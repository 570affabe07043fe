//! Guards of advice about methods that a base class or a metaclass dictates.

pub(super) mod dictated_signature;
pub(super) mod not_self;
