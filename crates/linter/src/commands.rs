//! A module for each subcommand.

pub(crate) mod annotate;
pub(crate) mod check;
pub(crate) mod clean;
pub(crate) mod completion;
pub(crate) mod config;
pub(crate) mod families;
pub(crate) mod init;
pub(crate) mod rule;
pub(crate) mod server;
pub(crate) mod version;
