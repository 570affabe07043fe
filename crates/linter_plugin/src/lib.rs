//! The API that rules are written against.
