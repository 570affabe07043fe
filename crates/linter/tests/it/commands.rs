//! The subcommands beside `check`.

use crate::project::Project;

#[test]
fn rule_explains_by_code_or_name() {
    let project = Project::new(&[]);
    for rule in ["F401", "unused-import"] {
        project.run(&["rule", rule]).exits(0).prints(
            "# unused-import (F401)\n\nDerived from the **Pyflakes** linter.\n\n\
             Fix is sometimes available.\n\n## What it does\n",
        );
    }
    for rule in ["TA501", "missing-await"] {
        project
            .run(&["rule", rule])
            .exits(0)
            .prints("# missing-await (TA501)")
            .prints("## Example");
    }
    assert_eq!(
        project
            .run(&["rule", "TA501", "--output-format", "json"])
            .json()["name"],
        "missing-await"
    );
    project.run(&["rule", "TA999"]).exits(2).complains("TA999");
    project.run(&["rule"]).exits(2);
}

#[test]
fn rule_shows_what_a_fix_relies_on() {
    let project = Project::new(&[]);
    project
        .run(&["rule", "RUF102"])
        .prints("## What the fix relies on\n**Layout.**")
        .prints("another linter that the project runs. *Not checked.*");
    let json = |code| {
        project
            .run(&["rule", code, "--output-format", "json"])
            .json()
    };
    assert_eq!(json("T201")["ledger"]["kind"], "intended");
    assert!(json("E501").get("ledger").is_none());
}

#[test]
fn rule_all_has_every_source() {
    let project = Project::new(&[]);
    project
        .run(&["rule", "--all"])
        .prints("(AIR001)")
        .prints("(TA501)")
        .prints("(TY001)");
    let json = project
        .run(&["rule", "--all", "--output-format", "json"])
        .json();
    assert!(
        json.as_array()
            .unwrap()
            .iter()
            .any(|rule| rule["code"] == "TA501")
    );
}

#[test]
fn linter_lists_the_prefixes() {
    Project::new(&[])
        .run(&["linter"])
        .prints(" E/W pycodestyle\n")
        .prints(" TA typing\n");
}

#[test]
fn version_is_the_crates() {
    let (project, version) = (Project::new(&[]), env!("CARGO_PKG_VERSION"));
    for argument in ["version", "--version"] {
        assert_eq!(
            project.run(&[argument]).stdout,
            format!("linter {version}\n")
        );
    }
    assert_eq!(
        project.run(&["version", "--output-format", "json"]).json()["version"],
        version
    );
}

#[test]
fn clean_deletes_our_caches_only() {
    let caches = [
        ".linter_cache/x",
        "sub/.linter_cache/deep/x",
        ".ruff_cache/x",
    ];
    let project = Project::new(&caches.map(|name| (name, "")));
    project
        .run(&["clean"])
        .exits(0)
        .complains("Removing cache at: .linter_cache");
    assert_eq!(
        caches.map(|name| project.path(name).exists()),
        [false, false, true]
    );
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Project::new(&[])
            .run(&["generate-shell-completion", shell])
            .exits(0)
            .prints("show-withheld");
    }
}

#[test]
fn format_points_to_ruff() {
    for args in [&["format"][..], &["format", "--check", "src"]] {
        Project::new(&[])
            .run(args)
            .exits(2)
            .complains("ruff format");
    }
}

#[test]
fn the_wheel_takes_the_licences_that_must_go_with_the_binary() {
    let pyproject: toml::Table = include_str!("../../../../pyproject.toml").parse().unwrap();
    let patterns = pyproject["project"]["license-files"].as_array().unwrap();
    for needed in ["LICENSE", "THIRD-PARTY-NOTICES.md", "licenses/*"] {
        assert!(patterns.contains(&needed.into()), "{needed}");
    }
}
