//! TA8xx: type errors that fail at run time, whatever the annotations say.
//!
//! Each rule first finds a fault by the types alone, which is cheap and seldom succeeds. Only then
//! does it ask whether the fault is certain, which may search the project.

mod acceptance;
mod arguments;
mod callee;
mod certainty;
mod classes;
mod excuses;
mod impossible_argument;
mod missing_attribute;
mod operand;
mod operators;
mod unsupported_operation;
mod wrong_arguments;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(missing_attribute::MissingAttribute),
        Box::new(unsupported_operation::UnsupportedOperation),
        Box::new(impossible_argument::ImpossibleArgument),
        Box::new(wrong_arguments::WrongArguments),
    ]
}
