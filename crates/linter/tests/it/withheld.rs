//! How verdicts are shown.

use serde_json::json;

use crate::project::Project;

/// A finding that a guard drops, a fix that a guard withholds, and one that the recheck withholds.
fn project() -> Project {
    Project::new(&[
        (
            "ruff.toml",
            "target-version = 'py310'\nlint.select = ['F401', 'UP045', 'B010']",
        ),
        ("a.py", "import os\nimport re\n"),
        ("b.py", "from a import os\nprint(os)\n"),
        (
            "c.py",
            "import threading, typing\nx: typing.Optional[threading.Lock] = None\n",
        ),
        ("d.py", "class A: ...\nsetattr(A(), 'x', 1)\n"),
    ])
}

#[test]
fn a_finding_without_its_fix_says_why() {
    let project = project();
    project
        .check(&["c.py"])
        .prints("info: fix withheld: `threading.Lock`")
        .prints("(c.py:2:4)\n");
    project
        .concise(&[])
        .prints("1 fix withheld (`--show-withheld` says why).")
        .omits("`os`");
    project
        .check(&["c.py", "--output-format", "github"])
        .prints("%0A  info: fix withheld: ");
}

#[test]
fn show_withheld_lists_every_verdict_and_changes_nothing() {
    let project = project();
    project
        .concise(&["--show-withheld"])
        .prints("3 verdicts:\na.py:1:8: F401 `os` imported but unused\n    finding dropped: ")
        .prints("(b.py:1:15)\nc.py:2:4: UP045")
        .prints("fix withheld: it would give `d.py` a type error")
        .prints("Found 3 errors.\n[*] 1 fixable");
    assert_eq!(project.read("a.py"), "import os\nimport re\n");
    project
        .check(&["b.py", "--show-withheld"])
        .exits(0)
        .prints("Nothing was withheld.");
}

#[test]
fn json_has_dropped_findings_only_on_request_and_they_fail_no_run() {
    let project = project();
    project.write("a.py", "import os\n");
    assert_eq!(project.findings(&["a.py"]), [""; 0]);
    let json = project
        .check(&["a.py", "--show-withheld", "--output-format", "json"])
        .exits(0)
        .json();
    assert_eq!(json[0]["withheld"]["action"], "drop");
    assert_eq!(
        json[0]["withheld"]["evidence"]["location"],
        json!({"row": 1, "column": 15})
    );
    let json = project.check(&["c.py", "--output-format", "json"]).json();
    assert_eq!(
        (&json[0]["withheld"]["action"], &json[0]["fix"]),
        (&json!("withhold"), &json!(null))
    );
}

#[test]
fn a_review_does_not_offer_a_fix_that_fails_the_recheck() {
    let run = project().check_with_input(&["--interactive", "d.py"], "y\n");
    run.prints("d.py:2:1: B010 fix withheld: ")
        .omits("Apply this fix?");
}
