//! An annotation that names other types than before, where code looks into it.
//!
//! Another spelling of the same types is the matter of `annotations::taken_apart`.

use std::collections::BTreeSet;

use linter_facts::{Evidence, Metadata, Probe};
use linter_index::syntax::annotated;
use ruff_text_size::Ranged;

use crate::guards::rewrites::view::Rewrite;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    rewrite.edits.iter().find_map(|(edit, _)| {
        let (range, new) = (
            edit.range(),
            edit.content().filter(|_| !edit.is_insertion())?,
        );
        let around = case.covering(range);
        annotated(&around, range)?;
        if types(case.text(range)) == types(new) {
            return None;
        }
        // That search does not follow a method that is passed on as `Shape.merge`.
        let as_method = || {
            let mut owners = around.iter().filter(|node| node.is_statement());
            let method = owners.next()?.stmt_function_def()?;
            owners.next()?.stmt_class_def()?;
            case.facts
                .metadata_read(Some(method.name.range), Metadata::Annotations)
        };
        let probes = [Probe::Value, Probe::Arguments, Probe::Text];
        case.facts
            .annotation_taken_apart(range, &probes)
            .or_else(as_method)
    })
}

/// The types that `code` names, however it spells them.
fn types(code: &str) -> BTreeSet<String> {
    let dotted = code.split(|letter: char| !letter.is_alphanumeric() && !"_.".contains(letter));
    let words = dotted.filter_map(|name| name.rsplit('.').next());
    let types = words.filter_map(|word| match word.trim_start_matches('_') {
        "" | "Union" | "Unpack" => None,
        "Optional" => Some("none".to_owned()),
        "AbstractSet" => Some("set".to_owned()),
        word => Some(word.to_lowercase()),
    });
    types.collect()
}
