//! The user-level config, and the command line over all.

use super::{THREE_FAULTS, codes, configured};
use crate::project::Project;

fn set_user_config(project: &Project, text: &str) {
    project.write(project.home().join(".config/linter/linter.toml"), text);
}

#[test]
fn applies_without_a_project_config_but_not_in_isolation() {
    let project = Project::new(&[("a.py", THREE_FAULTS)]);
    set_user_config(&project, "lint.select = ['T20']");
    assert_eq!(codes(&project, &[]), "T201");
    assert_eq!(codes(&project, &["--isolated"]), "F401");
}

#[test]
fn lies_under_the_project_and_the_command_line_over_both() {
    let project = configured("lint.select = ['E501']");
    project.write("a.py", "a = 100\nb = 10000\nc = 1000000\n");
    set_user_config(&project, "line-length = 5");
    assert_eq!(codes(&project, &[]), "E501 E501 E501");
    project.write("ruff.toml", "line-length = 8");
    assert_eq!(codes(&project, &[]), "E501 E501");
    assert_eq!(codes(&project, &["--config", "line-length = 10"]), "E501");
    assert_eq!(
        codes(
            &project,
            &["--config", "line-length = 10", "--line-length", "20"]
        ),
        ""
    );
}

#[test]
fn lists_of_rules_merge_with_the_projects_later() {
    for (user, own, expected) in [
        ("select = ['T20']", "select = ['E7']", "T201 E711"),
        ("extend-select = ['T20']", "select = ['E7']", "T201 E711"),
        ("ignore = ['E711']", "select = ['F', 'E7']", "F401"),
        ("ignore = ['E711']", "select = ['E711']", "E711"),
        ("extend-select = ['T20']", "ignore = ['T20']", "F401"),
        (
            "per-file-ignores.'a.py' = ['F']",
            "per-file-ignores.'b.py' = ['E']",
            "",
        ),
    ] {
        let project = configured(&format!("[lint]\n{own}"));
        set_user_config(&project, &format!("[lint]\n{user}"));
        assert_eq!(codes(&project, &[]), expected, "{user} under {own}");
        assert_eq!(codes(&project, &["--select", "E711"]), "E711");
    }
}

#[test]
fn other_lists_merge_too() {
    let project = configured("builtins = ['ours']\nexclude = ['a.py']");
    set_user_config(&project, "builtins = ['mine']\nexclude = ['scratch/b.py']");
    project.write("scratch/b.py", THREE_FAULTS);
    project.write("c.py", "print(mine, ours)\nprint(neither)\n");
    assert_eq!(project.findings(&[]), ["c.py:2 F821"]);
    project
        .check(&["--show-settings", "c.py"])
        .prints("builtins = [\n\tmine,\n\tours,\n]");
}

#[test]
fn an_inline_setting_takes_any_key() {
    let project = configured("");
    project.write("base.toml", "lint.extend-select = ['E7']");
    let settings = [
        "lint.per-file-select.'a.py' = ['print']",
        "extend = 'base.toml'",
    ];
    assert_eq!(
        codes(
            &project,
            &["--config", settings[0], "--config", settings[1]]
        ),
        "F401 T201 E711"
    );
}
