//! Metadata: a fix leaves alone what the running program reads of its own definitions.

mod annotations;
mod docstrings;
mod fields;
mod name_lists;
mod names;

use linter_facts::Evidence;

use super::rewrites::view::Rewrite;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    if rewrite.case.facts.module().is_stub() {
        return None;
    }
    docstrings::check(rewrite)
        .or_else(|| name_lists::check(rewrite))
        .or_else(|| names::check(rewrite))
        .or_else(|| fields::check(rewrite))
        .or_else(|| annotations::check(rewrite))
}
