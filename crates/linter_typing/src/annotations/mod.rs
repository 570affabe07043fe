//! TA0xx: annotations and the decorators that go with them.

mod missing_override;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![Box::new(missing_override::MissingOverride)]
}
