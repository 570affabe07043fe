//! TA4xx: calls, overloads and inheritance.

mod abstract_super_call;
mod bool_overload_after_int;
mod bool_passed_as_int;
mod counter_of_non_int_mapping;
mod exception_not_raised;
mod forbidden_truth_test;
mod missing_super_exit;
mod missing_super_init;
mod never_overload_call;
mod none_result_used;
mod not_json_serializable;
mod subclass_check_after_superclass;
mod swapped_arguments;
mod unreachable_except;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(abstract_super_call::AbstractSuperCall),
        Box::new(missing_super_exit::MissingSuperExit),
        Box::new(never_overload_call::NeverOverloadCall),
        Box::new(forbidden_truth_test::ForbiddenTruthTest),
        Box::new(counter_of_non_int_mapping::CounterOfNonIntMapping),
        Box::new(bool_overload_after_int::BoolOverloadAfterInt),
        Box::new(subclass_check_after_superclass::SubclassCheckAfterSuperclass),
        Box::new(bool_passed_as_int::BoolPassedAsInt),
        Box::new(none_result_used::NoneResultUsed),
        Box::new(missing_super_init::MissingSuperInit),
        Box::new(swapped_arguments::SwappedArguments),
        Box::new(unreachable_except::UnreachableExcept),
        Box::new(not_json_serializable::NotJsonSerializable),
        Box::new(exception_not_raised::ExceptionNotRaised),
    ]
}
