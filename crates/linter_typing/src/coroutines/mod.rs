//! TA5xx: coroutines and context managers.

mod missing_await;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![Box::new(missing_await::MissingAwait)]
}
