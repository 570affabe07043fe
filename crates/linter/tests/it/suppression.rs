//! Suppression comments on our codes, and RUF100 for them.

use crate::project::Project;

const HEAD: &str = "async def save(*a): ...\n";

fn project(body: &str) -> Project {
    Project::new(&[("a.py", &format!("{HEAD}{body}"))])
}

#[test]
fn every_form_of_comment_suppresses_our_codes_and_counts_as_used() {
    for body in [
        "save()  # noqa\n",
        "save()  # noqa: TA501\n",
        "save()  # type: ignore # NOQA:TA501 on purpose\n",
        "save('''\n''')  # noqa: TA501\n",
        "# ruff: noqa: TA501\nsave()\n",
        "# flake8: noqa\nsave()\n",
        "save()  # ruff: ignore[TA501]\n",
        "# ruff: ignore[missing-await]\nsave(\n    1,\n)\n",
        "# ruff: file-ignore[TA501]\nsave()\n",
        "# ruff: disable[TA501]\nsave()\n# ruff: enable[TA501]\n",
    ] {
        let found = project(body).findings(&["--select", "TA501,RUF100,RUF102"]);
        assert_eq!(found, [""; 0], "{body}");
    }
}

#[test]
fn a_comment_reaches_no_further_than_in_ruff() {
    let body = "save()  # noqa: TA201\n# ruff: disable[TA501]\nsave()\n# ruff: enable[TA501]\nsave()\n'# noqa'; save()\n";
    let found = project(body).findings(&["--select", "TA501"]);
    assert_eq!(found, ["a.py:2 TA501", "a.py:6 TA501", "a.py:7 TA501"]);
}

#[test]
fn an_unused_code_of_ours_is_reported_and_removed() {
    for (before, after) in [
        ("x = 1  # noqa: TA501\n", "x = 1\n"),
        ("x = 1  # noqa: TA501  # why\n", "x = 1  # why\n"),
        ("x = 1  # noqa: TA501 why\n", "x = 1  # why\n"),
        ("save()  # noqa: TA201, TA501\n", "save()  # noqa: TA501\n"),
        ("save()  # noqa: TA501, TA501\n", "save()  # noqa: TA501\n"),
        ("save()  # noqa: F401, TA501\n", "save()  # noqa: TA501\n"),
        (
            "import os  # noqa: F401, TA501\n",
            "import os  # noqa: F401\n",
        ),
        ("x = 1  # noqa: F401, TA501\n", "x = 1\n"),
        ("# ruff: noqa: TA501\nx = 1\n", "x = 1\n"),
        (
            "save()  # ruff: ignore[TA201, TA501]\n",
            "save()  # ruff: ignore[TA501]\n",
        ),
        (
            "# ruff: disable[TA501]\nx = 1\n# ruff: enable[TA501]\n",
            "x = 1\n",
        ),
    ] {
        let project = project(before);
        project
            .check(&["--select", "F401,TA501,RUF100", "--fix"])
            .exits(0);
        assert_eq!(project.read("a.py"), format!("{HEAD}{after}"));
    }
}

#[test]
fn the_message_tells_unused_from_not_enabled() {
    let run = project("x = 1  # noqa: TA501, TA201\n").concise(&["--select", "TA501,RUF100"]);
    run.prints(
        "a.py:2:8: RUF100 [*] Unused `noqa` directive (unused: `TA501`; non-enabled: `TA201`)",
    );
}

#[test]
fn without_types_our_comments_are_left_alone() {
    project("save()  # noqa: TA501\n")
        .concise(&["--no-types", "--select", "RUF100,RUF102"])
        .exits(0);
}

#[test]
fn a_code_that_no_rule_has_is_still_invalid() {
    assert_eq!(
        project("x = 1  # noqa: TA999\n").findings(&["--select", "RUF102"]),
        ["a.py:2 RUF102"]
    );
}

#[test]
fn json_names_the_line_where_a_noqa_belongs() {
    let run = project("save('''\n''')\n").check(&["--select", "TA501", "--output-format", "json"]);
    assert_eq!(run.json()[0]["noqa_row"], 3);
}

#[test]
fn a_noqa_on_a_finding_that_a_guard_drops_is_not_unused() {
    let project = Project::new(&[
        ("facade.py", "from os import sep  # noqa: F401\n"),
        ("main.py", "from facade import sep\n\nprint(sep)\n"),
    ]);
    project.concise(&["--select", "F401,RUF100"]).exits(0);
    project
        .concise(&["--select", "F401", "--ignore-noqa"])
        .exits(0);
}

#[test]
fn a_malformed_comment_is_warned_of_once() {
    let run = project("save()  # noqa: what\n").concise(&["--select", "TA501,RUF100"]);
    assert_eq!(run.stderr.matches("Invalid `# noqa`").count(), 1, "{run}");
}
