//! Tests through the binary.
#![allow(clippy::unwrap_used)]

mod baseline;
mod check;
mod commands;
mod comments;
mod commit;
#[cfg(unix)]
mod escapes;
mod exit_codes;
mod formats;
mod git;
mod interactive;
mod live;
mod project;
mod stdin;
#[cfg(unix)]
mod terminal;
mod watch;
