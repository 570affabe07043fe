//! The type-aware typing rules.
