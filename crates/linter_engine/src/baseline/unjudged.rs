//! Tells an entry whose finding was mended from one whose rule lacked the types to find it.

use std::path::Path;

use itertools::Itertools;
use linter_config::RuleId;
use linter_semantic::Module;
use ruff_linter::registry::Rule;
use ruff_source_file::SourceFileBuilder;

use super::fingerprint::Fingerprinter;
use super::format::Entry;
use crate::check::Job;
use crate::{Session, workers};

/// A file, and its entries that no finding matches.
pub(super) type Unmatched<'path, 'a> = (&'path Path, Vec<&'a Entry>);

/// For each of `files`, the entries whose code is still there and depends on an unresolved import.
pub(super) fn find<'a>(session: &Session, files: &[Unmatched<'_, 'a>]) -> Vec<Vec<&'a Entry>> {
    let doubtful = files
        .iter()
        .enumerate()
        .filter_map(|(at, (path, entries))| {
            let job = session.known_job(path)?;
            let entries = entries.iter().filter(|entry| needs_types(&job, entry));
            let entries = entries.copied().collect_vec();
            (!entries.is_empty()).then_some((at, job, entries))
        });
    let doubtful = doubtful.collect_vec();
    let results = workers::map(
        &session.workspace,
        &doubtful,
        |databases, (_, job, entries)| {
            let Some((database, file)) = job.module(databases) else {
                return Some(Vec::new());
            };
            let db = &databases[database];
            let search = || in_module(Module::new(db, file), entries);
            db.budget().spend(search).ok()
        },
    );
    let mut unjudged = vec![Vec::new(); files.len()];
    for ((at, _, entries), result) in doubtful.into_iter().zip(results) {
        // Where the search failed, nothing shows that a finding was mended.
        unjudged[at] = result.ok().flatten().unwrap_or(entries);
    }
    unjudged
}

fn needs_types(job: &Job, entry: &Entry) -> bool {
    let rule = job.target.settings.catalog().find(&entry.rule);
    // Whether a comment is unused depends on the other rules.
    rule.is_some_and(|rule| {
        matches!(rule, RuleId::Extra(_) | RuleId::Ruff(Rule::UnusedNOQA))
            && job.file_rules.is_enabled(rule)
    })
}

fn in_module<'a>(module: Module<'_>, entries: &[&'a Entry]) -> Vec<&'a Entry> {
    let source = SourceFileBuilder::new(module.path().as_str(), module.source().as_str());
    let parsed = Fingerprinter::new(&source.finish());
    let scopes = entries.iter().map(|entry| &*entry.scope).collect_vec();
    let places = parsed.places_by_fingerprint(&scopes);
    let mut unjudged = Vec::new();
    // Equal statements have equal entries, and each statement keeps one.
    for (count, &entry) in entries.iter().dedup_with_count() {
        let places = places.get(&(entry.scope.clone(), entry.hash.clone()));
        let untyped = (places.into_iter().flatten()).filter(|&&place| module.lacks_types(place));
        unjudged.extend(untyped.take(count).map(|_| entry));
    }
    unjudged
}
