//! TA7xx: imports.

mod failing_import_cycle;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![Box::new(failing_import_cycle::FailingImportCycle)]
}
