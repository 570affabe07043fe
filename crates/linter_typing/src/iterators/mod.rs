//! TA3xx: iterators and generators.

mod consumption;
mod iterator_reused;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![Box::new(iterator_reused::IteratorReused)]
}
