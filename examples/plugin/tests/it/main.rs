//! The rule against its fixture and docs, and through the command line and the server.

mod command_line;
mod editor;

use std::path::Path;

use linter_plugin::testing::{check_docs, check_fixtures};

const BINARY: &str = env!("CARGO_BIN_EXE_acme-linter");

#[test]
fn fixtures() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    check_fixtures(&acme_linter::plugin(), &folder);
}

#[test]
fn docs() {
    check_docs(&acme_linter::plugin());
}
