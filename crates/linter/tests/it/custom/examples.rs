//! `linter rule --test`, and the presets.

use super::setup::{COUNT, COUNTS, project, rule};
use crate::project::Project;

#[test]
fn examples_that_hold_pass_whether_or_not_the_rule_is_selected() {
    let keys = format!("{COUNT}\ninvalid = ['''{COUNTS}''']\nvalid = ['len([])', '']");
    let project = project(&keys, "");
    project.write(
        "linter.toml",
        format!("lint.ignore = ['ACME']\n{}", rule("ACME001", &keys)),
    );
    (project.run(&["rule", "--test"]).exits(0))
        .prints("Tested 1 custom rule: 3 examples passed, 0 failed.");
    assert!(!project.path("__example__.py").exists());
}

#[test]
fn each_example_that_fails_is_named_and_the_exit_code_is_1() {
    let project = project(
        "match = 'abs($_)'\ninvalid = ['abs(1)',\n'len([])']\nvalid = ['abs(2)',\n'(']",
        "",
    );
    project.write(
        "sub/linter.toml",
        rule("SUB001", "match = 'abs($_)'\ninvalid = ['abs(1)']"),
    );
    (project.run(&["rule", "--test"]).exits(1))
        .prints("linter.toml:7: `lint.custom.invalid`: ACME001 does not report this example\n    len([])\n")
        .prints("linter.toml:8: `lint.custom.valid`: ACME001 reports this example: found")
        .prints("linter.toml:9: `lint.custom.valid`: ACME001 cannot read this example")
        .prints("Tested 2 custom rules: 2 examples passed, 3 failed.");
    project.run(&["rule", "--test", "SUB001"]).exits(0);
    project.run(&["rule", "--test", "F401"]).exits(2);
}

/// What the presets use of their packages.
const PACKAGES: [(&str, &str); 9] = [
    ("django/__init__.py", ""),
    ("django/db/__init__.py", ""),
    (
        "django/db/models/__init__.py",
        "from .base import Manager, Model, QuerySet\n",
    ),
    (
        "django/db/models/base.py",
        "class Model: ...\nclass Manager: ...\nclass QuerySet: ...\n",
    ),
    ("requests/__init__.py", "from .sessions import Session\n"),
    (
        "requests/sessions.py",
        "class Session:\n    def get(self, url, **kwargs): ...\n",
    ),
    ("sqlalchemy/__init__.py", "def select(*entities): ...\n"),
    (
        "sqlalchemy/orm/__init__.py",
        "from .session import Session, scoped_session\n",
    ),
    (
        "sqlalchemy/orm/session.py",
        "class Session: ...\nclass scoped_session: ...\n",
    ),
];

#[test]
fn the_examples_of_the_presets_pass() {
    let project = Project::new(&PACKAGES);
    project.write(
        "linter.toml",
        "extend = ['preset:django', 'preset:requests', 'preset:sqlalchemy']",
    );
    (project.run(&["rule", "--test"]).exits(0))
        .prints("Tested 6 custom rules: 12 examples passed")
        .omits("warning");
    project.write("a.py", "import requests\n\nrequests.Session().get('')\n");
    assert_eq!(project.findings(&["a.py"]), ["a.py:3 REQUESTS001"]);
}

#[test]
fn a_missing_class_explains_why_examples_fail() {
    (Project::new(&[("linter.toml", "extend = 'preset:requests'")]).run(&["rule", "--test"]))
        .exits(1)
        .complains("the class `requests.Session` cannot be found");
}

#[test]
fn the_first_rule_of_the_manual_passes_its_test() {
    let manual = include_str!("../../../../../docs/plugins.md");
    let blocks = manual.split("```toml").skip(1).take(2);
    let config: String = blocks.filter_map(|rest| rest.split("```").next()).collect();
    (Project::new(&[("pyproject.toml", &config)]).run(&["rule", "--test"]))
        .exits(0)
        .prints("Tested 1 custom rule: 2 examples passed, 0 failed.");
}
