//! Guards of fixes that rewrite annotations and other type expressions.

pub(super) mod ancient_target;
pub(super) mod broken_union;
pub(super) mod builtin_generic;
pub(super) mod computed_type;
pub(super) mod evaluated_import;
pub(super) mod functional_class;
pub(super) mod future_import;
pub(super) mod inner_quotes;
pub(super) mod model_field;
pub(super) mod newer_syntax;
pub(super) mod quoted_value;
pub(super) mod return_annotation;
pub(super) mod taken_apart;
pub(super) mod type_parameters;
pub(super) mod type_statement;
pub(super) mod union_members;
pub(super) mod unquoted_alias;
