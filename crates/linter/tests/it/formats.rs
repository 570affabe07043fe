use serde_json::json;

use crate::project::{Project, Run};

/// One finding of Ruff's, as a warning, and one of ours.
fn run(format: &str) -> Run {
    let project = Project::new(&[("a.py", "import os\nasync def f():\n    f()\n")]);
    project
        .check(&[
            "--select",
            "F401,TA501",
            "--warn",
            "F401",
            "--output-format",
            format,
        ])
        .exits(1)
}

#[test]
fn every_text_format_with_a_severity_shows_it() {
    for (format, warning, error) in [
        ("full", "warning[F401]", "\nTA501 "),
        ("concise", "a.py:1:8: warning[F401]", "a.py:3:5: TA501 "),
        ("grouped", "1:8 F401 [*] warning: ", "3:5 TA501 "),
        (
            "github",
            "::warning title=linter (F401)",
            "::error title=linter (TA501)",
        ),
        ("azure", "type=warning;", "type=error;"),
        (
            "junit",
            r#"name="severity" value="warning""#,
            r#"name="severity" value="error""#,
        ),
        (
            "json-lines",
            r#""severity":"warning""#,
            r#""severity":"error""#,
        ),
    ] {
        run(format).prints(warning).prints(error);
    }
    run("pylint")
        .prints("a.py:1: [F401] ")
        .prints("a.py:3: [TA501] ");
    run("concise").prints("Found 1 error and 1 warning.\n");
}

#[test]
fn every_json_format_shows_the_severity() {
    for (format, list, key, expected) in [
        ("json", "", "severity", ["warning", "error"]),
        ("gitlab", "", "severity", ["minor", "major"]),
        ("rdjson", "/diagnostics", "severity", ["WARNING", "ERROR"]),
        ("sarif", "/runs/0/results", "level", ["warning", "error"]),
    ] {
        let json = run(format).json();
        let entries = json.pointer(list).unwrap().as_array().unwrap();
        let levels: Vec<_> = entries.iter().map(|entry| entry[key].clone()).collect();
        assert_eq!(levels, expected, "{format}");
    }
}

#[test]
fn json_names_our_rules_and_does_not_link_them_to_ruff() {
    let json = run("json").json();
    assert_eq!(
        json[0]["url"],
        "https://docs.astral.sh/ruff/rules/unused-import"
    );
    assert_eq!(
        (&json[1]["code"], &json[1]["name"]),
        (&json!("TA501"), &json!("missing-await"))
    );
    assert!(!json[1]["url"].to_string().contains("astral"));
}

#[test]
fn sarif_describes_our_rules_and_ruffs() {
    let json = run("sarif").json();
    let (driver, result) = (
        &json["runs"][0]["tool"]["driver"],
        &json["runs"][0]["results"][0],
    );
    assert_eq!(driver["name"], "linter");
    assert_eq!(json["runs"][0]["columnKind"], "unicodeCodePoints");
    assert_eq!(driver["rules"][0]["id"], "F401");
    assert_eq!(driver["rules"][1]["properties"]["name"], "missing-await");
    assert_eq!(
        result["fixes"][0]["artifactChanges"][0]["replacements"],
        json!([{"deletedRegion": {"startLine": 1, "startColumn": 1, "endLine": 2, "endColumn": 1}}])
    );
}

#[test]
fn machine_formats_have_no_summary() {
    let project = Project::new(&[("a.py", "")]);
    assert_eq!(project.check(&["--output-format", "json"]).stdout, "[]");
    assert_eq!(project.check(&["--output-format", "github"]).stdout, "");
}

#[test]
fn sarif_counts_columns_in_code_points() {
    let project = Project::new(&[("a.py", "x = '\u{1F600}'; print(y)\n")]);
    let json = project.check(&["--output-format", "sarif"]).json();
    let place = &json["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["region"]["startColumn"], 16);
}
