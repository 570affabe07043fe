//! TA6xx: exhaustiveness, truth tests, dropped results and formatting.

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![]
}
