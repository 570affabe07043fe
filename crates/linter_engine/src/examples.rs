//! Runs the `valid` and `invalid` examples of a custom rule.

use anyhow::{Context, anyhow};
use itertools::Itertools;
use linter_config::{CustomEntry, Settings};
use linter_custom::RuleSet;
use linter_semantic::Module;

use crate::check::Job;
use crate::rules::Extra;
use crate::{Session, missing_classes, workers};

/// An example is checked as this file, beside its config. It is never written.
const FILE_NAME: &str = "__example__.py";

/// How the examples of one rule did.
#[derive(Debug, Default)]
pub struct ExampleResults {
    pub passed: usize,
    /// For each example that failed: where it is, and what happened.
    pub failures: Vec<String>,
    pub warnings: Vec<String>,
}

impl Session {
    /// Runs the examples of one of the rules of `settings`, whether or not it is selected.
    pub fn run_examples(
        &mut self,
        settings: &Settings,
        entry: &CustomEntry,
    ) -> anyhow::Result<ExampleResults> {
        let path = settings.root.join(FILE_NAME);
        self.set_content(&path, Some(Vec::new()));
        let job = self.job_at(&path)?;
        let mut results = ExampleResults {
            warnings: missing_classes::of_rules(self, &[(entry, vec![&job])]),
            ..ExampleResults::default()
        };
        let rule = entry.rule;
        for (key, examples) in [("invalid", &rule.invalid), ("valid", &rule.valid)] {
            for (item, example) in examples.iter().enumerate() {
                self.set_content(&path, Some(example.clone().into_bytes()));
                let failure = match (key, self.run_rule(&job, entry.index)?) {
                    (_, Err(error)) => format!("cannot read this example: {error}"),
                    ("invalid", Ok(None)) => "does not report this example".to_owned(),
                    ("valid", Ok(Some(message))) => format!("reports this example: {message}"),
                    _ => {
                        results.passed += 1;
                        continue;
                    }
                };
                let code = example.lines().map(|line| format!("    {line}")).join("\n");
                let place = entry.place(&[key], item);
                (results.failures).push(format!("{place}: {} {failure}\n{code}", rule.code));
            }
        }
        self.set_content(&path, None);
        Ok(results)
    }

    /// The message of the rule's first finding in the file of `job`, or else its syntax error.
    fn run_rule(&self, job: &Job, index: usize) -> anyhow::Result<Result<Option<String>, String>> {
        let results = workers::map(&self.workspace, &[job], |databases, job| {
            let (database, file) = job.module(databases)?;
            let Extra::Custom(rule) = job.rules.extra(index) else {
                return None;
            };
            let db = &databases[database];
            let run = || {
                let module = Module::new(db, file);
                if let Some(error) = module.parsed().errors().first() {
                    return Err(error.error.to_string());
                }
                let set = RuleSet::new(&[*rule], module);
                let options = &job.target.settings.plugin_options;
                let findings = linter_plugin::check(module, &set.rules().collect_vec(), options);
                Ok(findings.into_iter().next().map(|finding| finding.message))
            };
            db.budget().spend(run).ok()
        });
        let result = results.into_iter().next().transpose();
        let result = result.map_err(|panic| anyhow!("the check of an example {panic}"))?;
        result.flatten().context("an example could not be checked")
    }
}
