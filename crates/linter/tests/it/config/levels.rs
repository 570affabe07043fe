//! `levels`, `--error`, `--warn` and `--ignore`

use super::{MISSING_AWAIT, configured};
use crate::project::Project;

fn levels(project: &Project, args: &[&str]) -> String {
    let json = project
        .check(&[&["--output-format", "json"], args].concat())
        .json();
    let findings = json.as_array().unwrap().iter();
    let findings = findings.map(|it| format!("{}={}", it["code"], it["severity"]).replace('"', ""));
    findings.collect::<Vec<_>>().join(" ")
}

#[test]
fn in_the_config_the_more_specific_selector_wins() {
    for (table, expected) in [
        (
            "unused-import = 'error', ALL = 'warn'",
            "F401=error T201=warning",
        ),
        ("F4 = 'warn', F = 'error'", "F401=warning T201=error"),
        ("F4 = 'warn', F = 'ignore'", "F401=warning T201=error"),
        ("F4 = 'ignore', F = 'warn'", "T201=error"),
    ] {
        let project = configured(&format!(
            "[lint]\nselect = ['F', 'T']\nlevels = {{ {table} }}"
        ));
        assert_eq!(levels(&project, &[]), expected, "{table}");
    }
}

#[test]
fn a_level_for_one_rule_turns_it_on_and_one_for_a_prefix_does_not() {
    let project =
        configured("[lint]\nselect = []\nlevels = { print = 'warn', E711 = 'error', F = 'warn' }");
    assert_eq!(levels(&project, &[]), "T201=warning E711=error");
    let flags = ["--isolated", "--warn", "print", "--error", "E7"];
    assert_eq!(levels(&project, &flags), "F401=error T201=warning");
}

#[test]
fn on_the_command_line_the_later_flag_wins() {
    let project = configured("lint.levels.F401 = 'error'");
    for (flags, expected) in [
        ("--warn F", "F401=warning"),
        ("--warn F401 --error F", "F401=error"),
        ("--error F401 --warn F", "F401=warning"),
        ("--warn F401 --ignore F", ""),
        ("--ignore F401 --warn F401", "F401=warning"),
        ("--ignore F --warn F", "F401=warning"),
        ("--warn T201 --error T --ignore F", "T201=error"),
        // Against `--select`, the more specific wins, as in Ruff.
        ("--select F401 --ignore F", "F401=error"),
        ("--select F4 --ignore F401 --ignore F", ""),
    ] {
        assert_eq!(
            levels(&project, &flags.split(' ').collect::<Vec<_>>()),
            expected,
            "{flags}"
        );
    }
}

#[test]
fn an_inline_setting_wins_over_the_config() {
    let project = Project::new(&[
        ("linter.toml", "lint.levels.TA501 = 'error'"),
        ("a.py", MISSING_AWAIT),
    ]);
    assert_eq!(
        levels(&project, &["--config", "lint.levels.TA = \"warn\""]),
        "TA501=warning"
    );
}

#[test]
fn warnings_alone_fail_only_on_request() {
    let project = configured("lint.levels.F = 'warn'");
    project.concise(&[]).exits(0).prints("F401");
    project.concise(&["--error-on-warning"]).exits(1);
    project.concise(&["--error", "T201"]).exits(1);
}

#[test]
fn every_format_with_a_severity_shows_it() {
    let project = configured("");
    for (format, warning) in [
        ("full", "warning"),
        ("concise", "warning"),
        ("grouped", "warning"),
        ("json", "\"severity\": \"warning\""),
        ("json-lines", "\"severity\":\"warning\""),
        ("github", "::warning "),
        ("gitlab", "\"severity\": \"minor\""),
        ("azure", "type=warning"),
        ("sarif", "\"level\": \"warning\""),
        ("rdjson", "\"severity\": \"WARNING\""),
    ] {
        project
            .check(&["--output-format", format, "--warn", "F401"])
            .prints(warning);
    }
    project
        .check(&["--output-format", "github"])
        .prints("::error ");
}
