//! Assertions that the compiler checks.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// `is::<bool>(value)` compiles if `value` is a `bool`.
pub(crate) fn is<T>(_: T) {}

/// `implements!(Set: Copy + Eq)` compiles if the type has those traits.
macro_rules! implements {
    ($type:ty: $($traits:tt)+) => {{
        fn has_traits<T: $($traits)+>() {}
        has_traits::<$type>();
    }};
}
pub(crate) use implements;

/// The auto traits, which a new private field can take away.
pub(crate) trait PlainData: Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + UnwindSafe + RefUnwindSafe> PlainData for T {}
