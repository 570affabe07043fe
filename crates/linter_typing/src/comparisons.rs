//! TA2xx: comparisons, lookups and tests whose result the types already fix.

mod datetimes;
mod disjoint_lookup_key;
mod disjoint_set_operation;
mod enum_compared_to_value;
mod identity_of_values;
mod impossible_case;
mod impossible_identity;
mod naive_and_aware_datetime;
mod non_overlapping_equality;
mod non_overlapping_membership;
mod operands;
mod unnecessary_condition;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(non_overlapping_equality::NonOverlappingEquality),
        Box::new(non_overlapping_membership::NonOverlappingMembership),
        Box::new(disjoint_set_operation::DisjointSetOperation),
        Box::new(disjoint_lookup_key::DisjointLookupKey),
        Box::new(enum_compared_to_value::EnumComparedToValue),
        Box::new(unnecessary_condition::UnnecessaryCondition),
        Box::new(impossible_identity::ImpossibleIdentity),
        Box::new(impossible_case::ImpossibleCase),
        Box::new(identity_of_values::IdentityOfValues),
        Box::new(naive_and_aware_datetime::NaiveAndAwareDatetime),
    ]
}
