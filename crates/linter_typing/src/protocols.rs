//! TA1xx: protocols at run time, and hashing.

mod hashing;
mod issubclass_data_protocol;
mod protocol_not_runtime_checkable;
mod unhashable_argument;
mod unhashable_cached_parameter;
mod unhashable_key;
mod unsafe_protocol_isinstance;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(protocol_not_runtime_checkable::ProtocolNotRuntimeCheckable),
        Box::new(issubclass_data_protocol::IssubclassDataProtocol),
        Box::new(unsafe_protocol_isinstance::UnsafeProtocolIsinstance),
        Box::new(unhashable_key::UnhashableKey),
        Box::new(unhashable_argument::UnhashableArgument),
        Box::new(unhashable_cached_parameter::UnhashableCachedParameter),
    ]
}
