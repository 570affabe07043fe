//! The flags that `linter check` shares with Ruff. The expected text is what Ruff 0.16.4 prints.

use crate::project::Project;

const A: &str = "import os\nimport sys, re\ndef f():\n    x = 1\n    return y, f\"a\"\n";
const B: &str = "import json\n";

fn project() -> Project {
    Project::new(&[
        ("ruff.toml", "lint.select = ['F']"),
        ("a.py", A),
        ("b.py", B),
    ])
}

#[test]
fn findings_come_with_a_summary() {
    let run = project().concise(&[]).exits(1);
    insta::assert_snapshot!(run.stdout, @r"
    a.py:1:8: F401 [*] `os` imported but unused
    a.py:2:8: F401 [*] `sys` imported but unused
    a.py:2:13: F401 [*] `re` imported but unused
    a.py:4:5: F841 Local variable `x` is assigned to but never used
    a.py:5:12: F821 Undefined name `y`
    a.py:5:15: F541 [*] f-string without any placeholders
    b.py:1:8: F401 [*] `json` imported but unused
    Found 7 errors.
    [*] 5 fixable with the `--fix` option (1 hidden fix can be enabled with the `--unsafe-fixes` option).
    ");
}

#[test]
fn show_fixes_lists_what_was_fixed() {
    let project = project();
    let run = project.concise(&["--fix", "--show-fixes"]).exits(1);
    insta::assert_snapshot!(run.stdout, @r"
    a.py:2:5: F841 Local variable `x` is assigned to but never used
    a.py:3:12: F821 Undefined name `y`

    Fixed 5 errors:
    - a.py:
        3 × F401 (unused-import)
        1 × F541 (f-string-missing-placeholders)
    - b.py:
        1 × F401 (unused-import)

    Found 7 errors (5 fixed, 2 remaining).
    No fixes available (1 hidden fix can be enabled with the `--unsafe-fixes` option).
    ");
    assert_eq!(
        project.read("a.py"),
        "def f():\n    x = 1\n    return y, \"a\"\n"
    );
}

#[test]
fn unsafe_fixes_are_applied_on_request() {
    let project = project();
    project
        .check(&["--fix", "--unsafe-fixes"])
        .prints("Found 7 errors (6 fixed, 1 remaining).\n");
    assert_eq!(project.read("a.py"), "def f():\n    return y, \"a\"\n");
}

#[test]
fn fix_only_is_silent_about_the_rest() {
    let run = project().check(&["--fix-only"]).exits(0);
    assert_eq!(
        run.stdout,
        "Fixed 5 errors (1 additional fix available with `--unsafe-fixes`).\n"
    );
}

#[test]
fn diff_writes_nothing_and_fails_only_for_fixes() {
    let project = project();
    let run = project.check(&["--diff", "b.py"]).exits(1);
    assert_eq!(
        run.stdout,
        "--- b.py\n+++ b.py\n@@ -1 +0,0 @@\n-import json\n\nWould fix 1 error.\n"
    );
    assert_eq!(project.read("b.py"), B);
    let run = project.check(&["--diff", "--select", "F841"]).exits(0);
    assert_eq!(
        run.stdout,
        "No errors would be fixed (1 fix available with `--unsafe-fixes`).\n"
    );
}

#[test]
fn statistics_count_by_rule() {
    let project = project();
    project.check(&["--statistics"]).exits(1).prints(
        "4\tF401\t[*] unused-import\n1\tF541\t[*] f-string-missing-placeholders\n\
         1\tF821\t[ ] undefined-name\n1\tF841\t[ ] unused-variable\nFound 7 errors.\n",
    );
    assert_eq!(
        project
            .check(&["--statistics", "--output-format", "json"])
            .json()[0],
        serde_json::json!({"code": "F401", "name": "unused-import", "count": 4, "fixable": true, "fixable_count": 4})
    );
    project
        .check(&["--statistics", "--output-format", "github"])
        .exits(2)
        .complains("`github`");
}

#[test]
fn flags_choose_rules() {
    let project = project();
    assert_eq!(
        project.findings(&["--select", "F821,F541"]),
        ["a.py:5 F821", "a.py:5 F541"]
    );
    assert_eq!(
        project.findings(&["--ignore", "F4,F5", "--ignore", "undefined-name"]),
        ["a.py:4 F841"]
    );
    assert_eq!(
        project.findings(&["b.py", "--extend-select", "D100"]),
        ["b.py:1 D100", "b.py:1 F401"]
    );
    assert_eq!(
        project.findings(&["--per-file-ignores", "a.py:F"]),
        ["b.py:1 F401"]
    );
    assert_eq!(
        project.findings(&["--extend-per-file-ignores", "a.py:F"]),
        ["b.py:1 F401"]
    );
    assert_eq!(
        project.findings(&["b.py", "--select", "E501", "--line-length", "5"]),
        ["b.py:1 E501"]
    );
    assert_eq!(
        project.findings(&["--config", "lint.select = ['F821']"]),
        ["a.py:5 F821"]
    );
    project
        .check(&["--per-file-ignores", "a.py"])
        .exits(2)
        .complains("a file pattern and a rule");
}

#[test]
fn flags_choose_what_is_fixed() {
    for (flags, fixed) in [
        (&["--fixable", "F541"][..], "(1 fixed"),
        (&["--unfixable", "F541"], "(4 fixed"),
        (
            &["--fixable", "F541", "--extend-fixable", "F401"],
            "(5 fixed",
        ),
    ] {
        project().check(&[&["--fix"], flags].concat()).prints(fixed);
    }
}

#[test]
fn the_later_of_a_flag_and_its_opposite_wins() {
    let project = project();
    project
        .check(&["--config", "fix = true", "--no-fix"])
        .omits("fixed");
    project.check(&["--fix", "--no-fix"]).omits("fixed");
    project
        .check(&["--fix-only", "--no-fix-only"])
        .omits("Fixed");
    project
        .check(&["--unsafe-fixes", "--no-unsafe-fixes"])
        .prints("5 fixable with the `--fix` option.\n");
    project
        .concise(&["--preview", "--no-preview"])
        .prints("F401");
    project
        .concise(&["--no-preview", "--preview"])
        .prints("unused-import: [*]");
    project
        .check(&["--no-fix", "--fix", "--show-fixes", "--no-show-fixes"])
        .prints("5 fixed")
        .omits("×");
}

#[test]
fn flags_choose_files() {
    let project = Project::new(&[
        ("a.py", B),
        ("b.py", B),
        ("c.py", B),
        (".ignore", "c.py"),
        ("d.ipy", B),
    ]);
    let files = |flags: &[&str]| {
        let run = project.check(&[&["--show-files"], flags].concat()).exits(0);
        run.stdout
            .lines()
            .map(|line| &line["[ROOT]/".len()..])
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(files(&[]), "a.py b.py");
    assert_eq!(files(&["--no-respect-gitignore"]), "a.py b.py c.py");
    assert_eq!(files(&["--exclude", "a.py"]), "b.py");
    assert_eq!(files(&["--extend-exclude", "b.py"]), "a.py");
    assert_eq!(files(&["--exclude", "a.py", "a.py", "b.py"]), "a.py b.py");
    assert_eq!(
        files(&["--exclude", "a.py", "a.py", "b.py", "--force-exclude"]),
        "b.py"
    );
    let as_notebook =
        project.findings(&["d.ipy", "--extension", "ipy:ipynb", "--select", "F401,E902"]);
    assert_ne!(as_notebook, ["d.ipy:1 F401"]);
    assert_eq!(
        project.findings(&["d.ipy", "--extension", "ipy:python"]),
        ["d.ipy:1 F401"]
    );
}

#[test]
fn target_version_decides_what_syntax_is_too_new() {
    let project = Project::new(&[("a.py", "match 1:\n    case _:\n        pass\n")]);
    assert_eq!(
        project.findings(&["--target-version", "py39"]),
        ["a.py:1 invalid-syntax"]
    );
    project.check(&["--target-version", "py310"]).exits(0);
}

#[test]
fn config_and_isolated_choose_the_settings() {
    let project = project();
    project.write("other.toml", "lint.select = ['F821']");
    assert_eq!(
        project.findings(&["--config", "other.toml"]),
        ["a.py:5 F821"]
    );
    project.write("ruff.toml", "lint.select = []");
    project.check(&["b.py"]).exits(0);
    project.check(&["b.py", "--isolated"]).exits(1);
    project
        .check(&["--config", "nope.toml"])
        .exits(2)
        .complains("nope.toml");
    project
        .check(&["--config", "other.toml", "--isolated"])
        .exits(2)
        .complains("--isolated");
}

#[test]
fn ignore_noqa_reports_suppressed_findings() {
    let project = Project::new(&[("a.py", "import os  # noqa: F401\n")]);
    project.check(&["--select", "F"]).exits(0);
    assert_eq!(
        project.findings(&["--select", "F", "--ignore-noqa"]),
        ["a.py:1 F401"]
    );
}

#[test]
fn log_levels_say_less_or_more() {
    let project = project();
    assert_eq!(
        project.concise(&["b.py", "-q"]).stdout,
        "b.py:1:8: F401 [*] `json` imported but unused\n"
    );
    assert_eq!(project.concise(&["-s"]).exits(1).stdout, "");
    project.check(&["-v"]).complains("debug:");
    project.check(&[]).omits("debug:").complains("warning:");
    assert_eq!(project.check(&["-q"]).stderr, "");
}

#[test]
fn colour_is_off_in_a_pipe_and_in_a_file() {
    let project = project();
    project.check(&[]).omits("\x1b");
    project.check(&["--color", "always"]).prints("\x1b[");
    let run = project
        .check(&["--color", "always", "-o", "out/report.txt"])
        .exits(1);
    assert_eq!(run.stdout, "");
    assert_eq!(project.read("out/report.txt"), project.check(&[]).stdout);
}

#[test]
fn arguments_can_come_from_a_file() {
    let project = project();
    project.write("args.txt", "--select\r\nF821\r\n");
    assert_eq!(project.findings(&["@args.txt"]), ["a.py:5 F821"]);
    project.check(&["@nope.txt"]).exits(2).complains("nope.txt");
}

#[test]
fn our_variables_win_over_ruffs_and_flags_over_both() {
    let project = project();
    let run = |flags: &[&str], variables: &[(&str, &str)]| {
        let mut command = project.command(&["check", "b.py"]);
        project.finish(command.args(flags).envs(variables.iter().copied()), "")
    };
    let (ruffs, ours) = (
        ("RUFF_OUTPUT_FORMAT", "pylint"),
        ("LINTER_OUTPUT_FORMAT", "azure"),
    );
    run(&[], &[ruffs]).prints("b.py:1: [F401]");
    run(&[], &[ruffs, ours]).prints("##vso");
    run(&["--output-format", "github"], &[ruffs, ours]).prints("::error");
    run(
        &[],
        &[
            ("RUFF_OUTPUT_FILE", "out.txt"),
            ("RUFF_NO_CACHE", "1"),
            ("RUFF_CACHE_DIR", "c"),
        ],
    )
    .exits(1);
    assert!(project.read("out.txt").contains("F401"));
}

#[test]
fn files_are_in_ruffs_order() {
    let project = Project::new(&[("a/z.py", B), ("a.py", B), ("a-b.py", B)]);
    assert_eq!(
        project.findings(&[]),
        ["a-b.py:1 F401", "a.py:1 F401", "a/z.py:1 F401"]
    );
}
