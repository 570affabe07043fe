//! `per-file-select`

use super::{MISSING_OVERRIDE, THREE_FAULTS, codes, configured};
use crate::project::Project;

fn project(lint: &str) -> Project {
    let project = configured(&format!("[lint]\nselect = []\n{lint}"));
    project.write("src/deep/b.py", THREE_FAULTS);
    project.write("tests/c.py", THREE_FAULTS);
    project
}

#[test]
fn turns_rules_on_where_a_path_or_a_name_matches() {
    let project = project("per-file-select = { 'src/**' = ['T20'], 'c.py' = ['unused-import'] }");
    assert_eq!(
        project.findings(&[]),
        ["src/deep/b.py:2 T201", "tests/c.py:1 F401"]
    );
}

#[test]
fn a_negated_pattern_that_does_not_hit_undoes_nothing() {
    let project =
        project("per-file-select = { '!tests/**' = ['T20', 'F401'], 'tests/**' = ['F401'] }");
    assert_eq!(codes(&project, &["a.py"]), "F401 T201");
    assert_eq!(codes(&project, &["tests"]), "F401");
}

#[test]
fn per_file_ignores_wins() {
    let project = project("per-file-select.'*.py' = ['T201']\nper-file-ignores.'!src/**' = ['T']");
    assert_eq!(project.findings(&[]), ["src/deep/b.py:2 T201"]);
}

#[test]
fn only_a_more_specific_ignore_outlasts_it() {
    let project = project("ignore = ['T20', 'E711']\nper-file-select.'a.py' = ['T20', 'E7']");
    assert_eq!(codes(&project, &[]), "T201");
}

#[test]
fn the_command_line_wins() {
    let project = project("per-file-select.'a.py' = ['T201', 'E711']");
    assert_eq!(codes(&project, &["a.py", "--ignore", "T"]), "E711");
    assert_eq!(codes(&project, &["a.py", "--select", "F"]), "F401");
}

#[test]
fn the_plain_key_replaces_inherited_patterns_and_the_extend_key_adds() {
    let project = configured("");
    project.write(
        "base.toml",
        "lint.select = []\nlint.per-file-select.'a.py' = ['T20']",
    );
    for (key, expected) in [
        ("per-file-select", "E711"),
        ("extend-per-file-select", "T201 E711"),
    ] {
        project.write(
            "linter.toml",
            format!("extend = 'base.toml'\nlint.{key}.'a.py' = ['E7']"),
        );
        assert_eq!(codes(&project, &[]), expected);
    }
}

#[test]
fn works_for_our_rules_and_tys() {
    let config = "target-version = 'py312'
        lint.select = []
        lint.per-file-select.'src/**' = ['missing-override', 'TY']";
    let source = format!("{MISSING_OVERRIDE}import no_such_module\n");
    let project = Project::new(&[
        ("linter.toml", config),
        ("src/a.py", &source),
        ("b.py", &source),
    ]);
    let findings = project.findings(&[]);
    assert!(
        matches!(&findings[..], [ours, tys] if ours == "src/a.py:7 TA003" && tys.starts_with("src/a.py:9 TY")),
        "{findings:?}"
    );
}

#[test]
fn the_docstring_convention_and_incompatible_pairs_apply() {
    let config =
        "lint = { select = [], pydocstyle.convention = 'google', per-file-select.'*' = ['D'] }";
    let source =
        "\"\"\"A module.\"\"\"\n\n\nclass A:\n    \"\"\"A class.\"\"\"\n\n    def f(self): ...\n";
    let project = Project::new(&[("linter.toml", config), ("a.py", source)]);
    assert_eq!(codes(&project, &[]), "D102");
    project.write(
        "linter.toml",
        config.replace("pydocstyle.convention = 'google', ", ""),
    );
    assert_eq!(codes(&project, &[]), "D102");
}

#[test]
fn its_rules_are_fixed_and_a_noqa_for_them_is_used_only_where_they_are_on() {
    let project = project("extend-select = ['RUF100']\nper-file-select.'src/**' = ['F401', 'T20']");
    for file in ["a.py", "src/deep/b.py"] {
        project.write(file, "import os\nprint(1)  # noqa: T201\n");
    }
    project.check(&["--fix"]).exits(0);
    assert_eq!(project.read("a.py"), "import os\nprint(1)\n");
    assert_eq!(project.read("src/deep/b.py"), "print(1)  # noqa: T201\n");
}
