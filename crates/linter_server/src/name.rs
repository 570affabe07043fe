//! The server's name.

/// Names the server, its diagnostics and its section of the client's settings.
pub(crate) const NAME: &str = "linter";
