//! Checks and fixes files.
