//! Finds the classes that custom rules name and the environment lacks.

use std::sync::Arc;

use itertools::Itertools;
use linter_config::{CustomEntry, RuleId, Target};
use linter_custom::CustomRule;
use linter_semantic::Module;

use crate::check::Job;
use crate::{Session, workers};

/// A warning for each class that a rule of the checked `targets` cannot find.
pub(crate) fn warnings(session: &Session, targets: &[Target]) -> Vec<String> {
    let with_rules = targets.iter().filter(|it| !it.settings.custom.is_empty());
    let jobs = with_rules.filter_map(|target| session.known_job(&target.path));
    let by_config = jobs.into_group_map_by(|job| Arc::as_ptr(&job.target.settings));
    let mut warnings = Vec::new();
    for jobs in by_config.values() {
        let Some(first) = jobs.first() else { continue };
        let entries = first.target.settings.custom.iter().map(|entry| {
            let id = RuleId::Extra(entry.index);
            // The files of one folder see the same modules.
            let jobs = jobs.iter().filter(|job| job.file_rules.is_enabled(id));
            (
                entry,
                jobs.dedup_by(|a, b| a.path().parent() == b.path().parent())
                    .collect(),
            )
        });
        warnings.extend(of_rules(session, &entries.collect_vec()));
    }
    warnings.into_iter().sorted().dedup().collect()
}

/// Each rule comes with the files that it runs on. A class is missing if none of them finds it.
pub(crate) fn of_rules(session: &Session, rules: &[(&CustomEntry, Vec<&Arc<Job>>)]) -> Vec<String> {
    let found = workers::map(&session.workspace, rules, |databases, (entry, jobs)| {
        let is_missing = |class: &str| {
            let modules = jobs.iter().filter_map(|job| job.module(databases));
            let answers = modules.filter_map(|(database, file)| {
                let db = &databases[database];
                let search = || CustomRule::finds_class(Module::new(db, file), class);
                db.budget().spend(search).ok()
            });
            let mut answers = answers.peekable();
            answers.peek().is_some() && !answers.any(|is_found| is_found)
        };
        let mut warnings = Vec::new();
        for (variable, classes) in &entry.rule.types {
            for (item, class) in classes.iter().enumerate().filter(|(_, it)| is_missing(it)) {
                warnings.push(format!(
                    "{}: the class `{class}` cannot be found, so {} matches no value of it",
                    entry.place(&["types", variable], item),
                    entry.rule.code
                ));
            }
        }
        warnings
    });
    found.into_iter().flatten().flatten().collect()
}
