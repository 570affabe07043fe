//! The harness.

use std::path::Path;

use linter_plugin::ast::PythonVersion;
use linter_plugin::testing::{Project, check_docs, check_fixtures, check_rule};
use linter_plugin::{Finding, Plugin, Rule};

use crate::assertions::implements;

fn project() {
    implements!(Project: Send);
    let _: for<'s> fn(&'s Project, &dyn Rule) -> Vec<(&'s str, Finding)> = Project::check;
    let _: fn(Project, &dyn Rule) -> Project = Project::fixed;
    let _: for<'s> fn(&'s Project, &str) -> Option<&'s str> = Project::text;
    let _: fn(Project, &str) -> Project = Project::with_options;

    fn new<'a>(
        files: impl IntoIterator<Item = (&'a str, &'a str)>,
        version: PythonVersion,
    ) -> Project {
        Project::new(files, version)
    }
}

fn functions() {
    let _: fn(&Plugin) = check_docs;
    let _: fn(&Plugin, &Path) = check_fixtures;
    let _: fn(&dyn Rule, &Path) -> String = check_rule;
}
