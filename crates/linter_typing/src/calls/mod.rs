//! TA4xx: calls, overloads and inheritance.

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![]
}
