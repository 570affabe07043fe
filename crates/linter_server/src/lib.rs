//! The language server: LSP 3.17 over standard input and output, as a thin client of the engine.
//! It must not know how a file is checked or fixed.
//!
//! One thread reads messages. The `server` answers them, holds the open documents and decides what
//! to work on, and never waits for the engine. The `analysis` has the engine's sessions on a thread
//! of its own, and does one task at a time.

mod analysis;
mod capabilities;
mod client;
mod documents;
mod hover;
mod logging;
mod name;
mod positions;
mod server;
mod settings;
mod transport;

use std::sync::Arc;

use anyhow::Context;
use linter_config::Overrides;
use linter_engine::Rules;

pub use self::logging::install_logger;
use self::name::NAME;
pub use self::server::Ending;

/// Serves one client. The editor's settings are laid over `overrides`.
pub fn serve(rules: Arc<Rules>, overrides: Overrides) -> anyhow::Result<Ending> {
    server::run(rules, overrides).context("cannot start the server's threads")
}
