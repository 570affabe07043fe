//! TA0xx: annotations and the decorators that go with them.

mod missing_override;
mod missing_return_annotation;
mod overwide_return_annotation;
mod redundant_union_member;
mod results;
mod runtime_needed_import;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(runtime_needed_import::RuntimeNeededImport),
        Box::new(missing_return_annotation::MissingReturnAnnotation),
        Box::new(missing_override::MissingOverride),
        Box::new(redundant_union_member::RedundantUnionMember),
        Box::new(overwide_return_annotation::OverwideReturnAnnotation),
    ]
}
