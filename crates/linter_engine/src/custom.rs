//! Joins the custom rules of the configuration to the crate that runs them.

use linter_config::{CustomFault, CustomRule};
use linter_custom::{Definition, Fault};

pub(crate) fn definition(rule: &CustomRule) -> Definition<'_> {
    Definition {
        code: &rule.code,
        name: &rule.name,
        patterns: &rule.patterns,
        unless: &rule.unless,
        types: (rule.types.iter())
            .map(|(variable, classes)| (variable.as_str(), &**classes))
            .collect(),
        message: &rule.message,
        help: rule.help.as_deref(),
        fix: rule.fix.as_deref(),
        is_safe: rule.safe,
        invalid: &rule.invalid,
        valid: &rule.valid,
    }
}

pub(crate) fn validate(rule: &CustomRule) -> Result<(), CustomFault> {
    let checked = linter_custom::CustomRule::validate(&definition(rule));
    checked.map_err(
        |Fault {
             keys,
             item,
             message,
         }| CustomFault {
            keys,
            item,
            message,
        },
    )
}
