//! `linter server`, driven over its pipes.

mod actions;
mod broken_config;
mod custom;
mod diagnostics;
mod editor;
mod notebooks;
mod protocol;
mod settings;
mod unruly;
mod withheld;
mod workspace;

const UNUSED: &str = "import os\n";
const ASYNC_LIB: &str = "async def save(): ...\n";
const SYNC_LIB: &str = "def save(): ...\n";
const USES_LIB: &str = "from lib import save\n\n\nasync def main():\n    save()\n";
const NONE: [&str; 0] = [];
