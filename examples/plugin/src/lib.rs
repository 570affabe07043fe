//! A third-party plugin with one rule.

mod float_to_exact_number;

use linter_plugin::Plugin;

/// Its options are in the table of this name.
const NAME: &str = "acme";

pub fn plugin() -> Plugin {
    Plugin {
        name: NAME,
        rules: vec![Box::new(float_to_exact_number::FloatToExactNumber)],
    }
}
