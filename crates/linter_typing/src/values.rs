//! TA6xx: exhaustiveness, truth tests, dropped results and formatting.

mod bytes_in_string;
mod cases;
mod default_repr_in_string;
mod discarded_pure_result;
mod find_as_condition;
mod format_specs;
mod format_type_mismatch;
mod getattr_on_mapping;
mod log_calls;
mod non_exhaustive_if_chain;
mod non_exhaustive_match;
mod optional_in_fstring;
mod optional_truthiness;
mod pure_calls;
mod redundant_conversion;
mod str_enum_formatted;
mod timedelta_seconds;
mod uncalled_function;

use linter_plugin::ast::Stmt;
use linter_plugin::{Module, Rule};

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(non_exhaustive_match::NonExhaustiveMatch),
        Box::new(non_exhaustive_if_chain::NonExhaustiveIfChain),
        Box::new(optional_truthiness::OptionalTruthiness),
        Box::new(uncalled_function::UncalledFunction),
        Box::new(discarded_pure_result::DiscardedPureResult),
        Box::new(redundant_conversion::RedundantConversion),
        Box::new(default_repr_in_string::DefaultReprInString),
        Box::new(optional_in_fstring::OptionalInFstring),
        Box::new(bytes_in_string::BytesInString),
        Box::new(format_type_mismatch::FormatTypeMismatch),
        Box::new(timedelta_seconds::TimedeltaSeconds),
        Box::new(str_enum_formatted::StrEnumFormatted),
        Box::new(find_as_condition::FindAsCondition),
        Box::new(getattr_on_mapping::GetattrOnMapping),
    ]
}

/// Whether the tests of a `match` or an `if` take every case that the type of its subject has.
pub(crate) fn is_exhaustive(module: Module<'_>, statement: &Stmt) -> bool {
    let cases = match statement {
        Stmt::Match(it) => non_exhaustive_match::unmatched(module, it),
        Stmt::If(it) => non_exhaustive_if_chain::untested(module, it).map(|(_, cases)| cases),
        _ => None,
    };
    cases.is_some_and(|it| it.are_all_taken())
}
