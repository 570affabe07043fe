//! Every rule against its fixtures and its docs. `RULE=TA501` narrows a run to one rule.

use std::path::Path;

use linter_plugin::testing::{check_docs, check_fixtures};

#[test]
fn typing_fixtures() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../resources/fixtures/typing");
    check_fixtures(&linter_typing::plugin(), &folder);
}

#[test]
fn typing_docs() {
    check_docs(&linter_typing::plugin());
}
