//! Whether operators and well-known methods mean the usual thing for a value.

mod callers;
mod elementwise;
mod enums;
mod equality;
mod kinds;
