//! TA0xx: annotations and the decorators that go with them.

mod arguments;
mod bare_generic;
mod declarable;
mod missing_override;
mod missing_parameter_annotation;
mod missing_return_annotation;
mod narrow_parameter;
mod needs;
mod overwide_return_annotation;
mod parameters;
mod proposal;
mod redundant_union_member;
mod results;
mod runtime_needed_import;
mod unannotated_empty_container;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(runtime_needed_import::RuntimeNeededImport),
        Box::new(missing_return_annotation::MissingReturnAnnotation),
        Box::new(missing_override::MissingOverride),
        Box::new(redundant_union_member::RedundantUnionMember),
        Box::new(overwide_return_annotation::OverwideReturnAnnotation),
        Box::new(missing_parameter_annotation::MissingParameterAnnotation),
        Box::new(bare_generic::BareGeneric),
        Box::new(unannotated_empty_container::UnannotatedEmptyContainer),
        Box::new(narrow_parameter::NarrowParameter),
    ]
}
