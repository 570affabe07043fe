//! TA4xx: calls, overloads and inheritance.

mod abstract_super_call;
mod bool_overload_after_int;
mod bool_passed_as_int;
mod counter_of_non_int_mapping;
mod forbidden_truth_test;
mod missing_super_exit;
mod never_overload_call;
mod subclass_check_after_superclass;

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
    ]
}
