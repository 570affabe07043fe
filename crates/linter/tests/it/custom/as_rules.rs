//! A custom rule is selected, suppressed, explained, cached and shared like any other.

use super::setup::{COUNT, COUNTS, SHOP, project, rule};
use crate::cache::work;
use crate::project::Project;

const FOUND: [&str; 1] = ["a.py:3 ACME001"];
const NOTHING: [&str; 0] = [];

fn with_settings(settings: &str) -> Project {
    let project = project(COUNT, COUNTS);
    project.write(
        "linter.toml",
        format!("{settings}\n{}", rule("ACME001", COUNT)),
    );
    project
}

#[test]
fn it_is_on_by_default_and_selected_by_code_prefix_or_name() {
    let project = project(COUNT, COUNTS);
    assert_eq!(project.findings(&[]), FOUND);
    for selector in ["ACME001", "ACME0", "ACME", "no-acme001"] {
        assert_eq!(project.findings(&["--select", selector]), FOUND);
        assert_eq!(project.findings(&["--ignore", selector]), NOTHING);
    }
    assert_eq!(project.findings(&["--select", "F"]), NOTHING);
    (project.check(&["--select", "ACME002"]).exits(2)).complains("did you mean `ACME00");
    project.check(&["--isolated", "--select", "ACME"]).exits(2);
    (project.check(&["--show-settings", "a.py"])).prints("ACME001 (no-acme001): on by default");
}

#[test]
fn only_a_select_that_could_have_named_it_leaves_it_out() {
    assert_eq!(with_settings("lint.select = ['F']").findings(&[]), NOTHING);
    let project = project(COUNT, COUNTS);
    project.write("ruff.toml", "lint.select = ['F']");
    assert_eq!(project.findings(&[]), FOUND);
}

#[test]
fn it_follows_per_file_settings_and_levels() {
    for settings in [
        "lint.per-file-ignores.'b.py' = ['ACME']",
        "lint.select = ['F']\nlint.per-file-select.'a.py' = ['no-acme001']",
    ] {
        let project = with_settings(settings);
        project.write("b.py", COUNTS);
        assert_eq!(project.findings(&[]), FOUND);
    }
    let project = with_settings("lint.levels.ACME = 'warn'");
    project.concise(&[]).exits(0).prints("ACME001");
    project.concise(&["--error", "ACME001"]).exits(1);
}

#[test]
fn noqa_suppresses_it_and_an_idle_one_is_reported() {
    let project = project(COUNT, COUNTS);
    project.check(&["--add-noqa"]);
    let suppressed = COUNTS.replace("len(rows)", "len(rows)  # noqa: ACME001");
    assert_eq!(project.read("a.py"), suppressed);
    let args = ["--select", "ACME,RUF100,RUF102"];
    assert_eq!(project.findings(&args), NOTHING);
    project.write("a.py", suppressed.replace("len(rows)", "rows"));
    assert_eq!(project.findings(&args), ["a.py:3 RUF100"]);
}

#[test]
fn the_baseline_records_it() {
    let project = with_settings("baseline = 'known.txt'");
    project.check(&["--update-baseline"]).exits(0);
    project
        .check(&["--update-baseline", "--select", "F"])
        .exits(0);
    assert!(project.read("known.txt").contains("ACME001"));
    project.write("b.py", COUNTS);
    assert_eq!(project.findings(&[]), ["b.py:3 ACME001"]);
}

#[test]
fn linter_rule_explains_it() {
    let project = project(
        &format!("{COUNT}\nhelp = 'count it'\nvalid = ['len([])']"),
        "",
    );
    for word in ["ACME001", "no-acme001", "--all"] {
        (project.run(&["rule", word]).exits(0))
            .prints("# no-acme001 (ACME001)")
            .prints("Reports `len($Q)`, where `$Q` is a `shop.Query`.")
            .prints("count it")
            .prints("len([])");
    }
}

#[test]
fn the_cache_keeps_it_and_notices_a_new_pattern_or_class() {
    let project = project(COUNT, COUNTS);
    assert_eq!(project.findings(&[]), FOUND);
    assert_eq!(work(&project, &[]).0, 0);
    assert_eq!(project.findings(&[]), FOUND);
    project.write(
        "linter.toml",
        rule("ACME001", &COUNT.replace("Query", "Client")),
    );
    assert_eq!(project.findings(&[]), NOTHING);
    project.write(
        "shop.py",
        "class Client: ...\nclass Query(Client, list): ...\n",
    );
    assert_eq!(project.findings(&[]), FOUND);
}

#[test]
fn it_is_shared_through_extend_even_by_two_routes() {
    let project = project(COUNT, COUNTS);
    project.write("shared/rules.toml", rule("ACME001", COUNT));
    project.write("shared/team.toml", "extend = 'rules.toml'");
    project.write(
        "linter.toml",
        "extend = ['shared/rules.toml', 'shared/team.toml']",
    );
    assert_eq!(project.findings(&[]), FOUND);
}

#[test]
fn a_pattern_is_never_run() {
    let code = "open(\"ran\", \"w\")";
    let keys = format!("match = '{code}'\nfix = 'str({code})'\ninvalid = ['{code}']");
    let project = project(&keys, code);
    project.check(&["--select", "ACME"]).exits(1);
    project.run(&["rule", "--test"]).exits(0);
    assert!(!project.path("ran").exists());
}

#[test]
fn each_config_of_a_monorepo_has_rules_of_its_own() {
    let source = "abs(1)\nlen('')\nmax(1, 2)\n";
    let project = Project::new(&[
        ("one/linter.toml", &rule("ACME001", "match = 'abs($_)'")),
        (
            "two/linter.toml",
            &(rule("ACME001", "match = 'len($_)'") + &rule("TWO001", "match = 'max(...)'")),
        ),
        ("one/a.py", source),
        ("two/a.py", source),
        ("a.py", source),
        ("shop.py", SHOP),
    ]);
    let all = [
        "one/a.py:1 ACME001",
        "two/a.py:2 ACME001",
        "two/a.py:3 TWO001",
    ];
    // Each run reads the configs in another order, and the later ones use the cache.
    assert_eq!(project.findings(&["--select", "ACME,TWO"]), all);
    assert_eq!(project.findings(&["--select", "ACME,TWO", "two"]), all[1..]);
    assert_eq!(project.findings(&["--select", "ACME,TWO"]), all);
    assert_eq!(project.findings(&["--select", "no-two001"]), all[2..]);
    project
        .check(&["--select", "THREE"])
        .exits(2)
        .complains("Unknown rule selector");
    project.run(&["rule", "TWO001"]).exits(0).prints("max(...)");
    let from_input = ["--select", "TWO", "--stdin-filename", "two/new.py"];
    project.check_with_input(&from_input, source).exits(1);
}
