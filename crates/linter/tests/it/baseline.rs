use std::fs;

use crate::project::Project;

const FILE: &str = "baseline.toml";
const CONFIG: &str =
    "baseline = 'baseline.toml'\nlint.select = ['F', 'E711', 'E722', 'ANN001', 'PGH003', 'TA501']";
const NOTHING: [&str; 0] = [];

fn recorded(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.write("linter.toml", CONFIG);
    project.check(&["--update-baseline"]).exits(0);
    project
}

/// What is new in `after`, once `before` is recorded.
fn new_findings(before: &str, after: &str) -> Vec<String> {
    let project = recorded(&[("a.py", before)]);
    assert!(project.read(FILE).contains("a.py"));
    project.write("a.py", after);
    project.findings(&[])
}

#[test]
fn the_file_is_versioned_sorted_and_relative() {
    let project = recorded(&[
        ("z.py", "import os\n"),
        (
            "pkg/a.py",
            "import os\nclass A:\n    async def f(self):\n        self.f()\n",
        ),
    ]);
    insta::assert_snapshot!(project.read(FILE));
}

#[test]
fn the_flag_names_the_file_from_any_folder() {
    let project = Project::new(&[("src/a.py", "import os\n")]);
    project
        .check(&["--baseline", "ci/known.toml", "--update-baseline"])
        .exits(0);
    let mut command = project.command(&["check", "--baseline", "../ci/known.toml"]);
    project
        .finish(command.current_dir(project.path("src")), "")
        .exits(0)
        .prints("1 finding hidden");
    project.check(&[]).exits(1);
    project
        .check(&["--update-baseline"])
        .exits(2)
        .complains("--baseline FILE");
}

#[test]
fn survives_moved_lines_and_edits_elsewhere() {
    let before = "import os, sys\ndef f(a):\n    return a == None\ndef g():\n    return [u, 1]\n";
    let after = "'''Docs.'''\nimport sys\nimport os\n\ndef g():\n    print(1)\n    return [2, u]\n\
                 def f(b: int, a):\n    if b:\n        return a == None\n";
    assert_eq!(new_findings(before, after), NOTHING);
}

#[test]
fn survives_reformatting() {
    let before =
        "def f(a):\n  if a==None: print( 'x', 0XFF, 1., u )\n  b=(a,'it\\'s' 'x');return v\n";
    let after = "def f(\n    a,\n):\n    if (\n        a == None  # why\n    ):\n        print(\n            \"x\",\n            \
                 0xFF,\n            1.0,\n            u,\n        )\n    b = (a, \"it'sx\")\n    return v\n";
    assert_eq!(new_findings(before, after), NOTHING);
}

#[test]
fn a_finding_in_a_comment_goes_with_its_statement() {
    let before = "print(1, 2)  # type: ignore\n";
    assert_eq!(
        new_findings(before, "print(\n    1,\n    2,\n)  # type: ignore\n"),
        NOTHING
    );
    assert_eq!(
        new_findings(before, "print(3)  # type: ignore\n"),
        ["a.py:1 PGH003"]
    );
}

#[test]
fn a_new_finding_is_reported_though_an_old_one_went_away() {
    let handler = "():\n    try: pass\n    except: pass\n";
    for (before, after, new) in [
        ("import os\n", "import re\n", "a.py:1 F401"),
        ("from a import x\n", "from b import x\n", "a.py:1 F401"),
        (
            "a = b = 1\nprint(a == None)\n",
            "a = b = 1\nprint(b == None)\n",
            "a.py:2 E711",
        ),
        (
            &format!("def f{handler}"),
            &format!("def g{handler}"),
            "a.py:3 E722",
        ),
    ] {
        assert_eq!(new_findings(before, after), [new]);
    }
}

#[test]
fn a_copy_of_a_recorded_finding_is_new() {
    assert_eq!(
        new_findings("print(u)\n", "print(u)\nprint(u)\n"),
        ["a.py:2 F821"]
    );
}

#[test]
fn the_summary_counts_hidden_findings_and_stale_entries() {
    let project = recorded(&[("a.py", "import os\nimport re\n"), ("b.py", "import os\n")]);
    project
        .check(&[])
        .exits(0)
        .prints("Baseline: 3 findings hidden, 0 stale entries.");
    project.write("a.py", "import os\n");
    fs::remove_file(project.path("b.py")).unwrap();
    project
        .check(&["a.py"])
        .exits(0)
        .prints("1 finding hidden, 1 stale entry");
    project
        .check(&[])
        .exits(0)
        .prints("1 finding hidden, 2 stale entries");
    project
        .check(&["--update-baseline"])
        .prints("1 finding hidden, 0 stale entries.");
    assert!(!project.read(FILE).contains("b.py"));
}

#[test]
fn a_run_leaves_alone_what_it_did_not_look_at() {
    let project = recorded(&[
        ("a.py", "import os\nasync def f():\n    f()\n"),
        ("b.py", "import os\n"),
    ]);
    let before = project.read(FILE);
    for flags in [
        &["b.py"][..],
        &["--select", "E711"],
        &["--no-types"],
        &["--config", "lint.select = []"],
        &["--exclude", "a.py"],
    ] {
        project
            .check(&[flags, &["--update-baseline"]].concat())
            .exits(0)
            .prints("0 stale");
        assert_eq!(project.read(FILE), before, "{flags:?}");
    }
    project.write("a.py", "def (\n");
    project
        .check(&["--update-baseline"])
        .exits(1)
        .prints("invalid-syntax");
    assert_eq!(project.read(FILE), before);
}

#[test]
fn only_new_findings_are_fixed_or_suppressed() {
    let project = recorded(&[("a.py", "import os\n")]);
    project.write("a.py", "import re\nimport os\n");
    project
        .check(&["--fix"])
        .exits(0)
        .prints("(1 fixed, 0 remaining)");
    assert_eq!(project.read("a.py"), "import os\n");
    project.check(&["--add-noqa"]).exits(0);
    project.check_with_input(&["--interactive"], "y\n").exits(0);
    assert_eq!(project.read("a.py"), "import os\n");
}

#[test]
fn a_file_that_cannot_be_used_is_an_error_and_is_kept() {
    let project = recorded(&[("a.py", "import os\n")]);
    let good = project.read(FILE);
    let utf16: Vec<_> = format!("\u{feff}{good}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (content, cause) in [
        (
            good.replace("version = 1", "version = 2\nnew = 1")
                .as_bytes(),
            "newer",
        ),
        (&good.as_bytes()[..good.len() - 9], "damaged"),
        (format!("<<<<<<< HEAD\n{good}").as_bytes(), "damaged"),
        (b"", "damaged"),
        (&utf16, "UTF-16"),
    ] {
        project.write(FILE, content);
        for flags in [&[][..], &["--update-baseline"]] {
            project
                .check(flags)
                .exits(2)
                .complains(FILE)
                .complains(cause);
        }
        assert_eq!(fs::read(project.path(FILE)).unwrap(), content);
    }
    fs::remove_file(project.path(FILE)).unwrap();
    project
        .check(&[])
        .exits(2)
        .complains(FILE)
        .complains("--update-baseline");
}

#[test]
fn byte_order_marks_and_crlf_change_nothing() {
    let project = recorded(&[("a.py", "import os\nprint(f'''a\nb''')\n")]);
    for name in [FILE, "a.py"] {
        project.write(
            name,
            format!("\u{feff}{}", project.read(name).replace('\n', "\r\n")),
        );
    }
    project.check(&[]).exits(0).prints("2 findings hidden");
}

#[test]
fn two_branches_that_update_it_merge() {
    let two = "import os\nimport re\n";
    let project = recorded(&[("a.py", two), ("b.py", two)]);
    project.init_git();
    for (branch, file) in [("left", "a.py"), ("right", "b.py")] {
        project.git(&["checkout", "-b", branch, "main"]);
        project.write(file, "import os\nprint(u)\n");
        project.check(&["--update-baseline"]).exits(0);
        project.git(&["commit", "--all", "--message", branch]);
    }
    project.git(&["merge", "--no-edit", "left"]);
    project
        .check(&[])
        .exits(0)
        .prints("4 findings hidden, 0 stale");
}

#[test]
fn entries_of_a_rule_that_the_settings_turn_off_are_stale() {
    let project = recorded(&[("a.py", "import os\n")]);
    project.write("linter.toml", format!("{CONFIG}\nlint.ignore = ['F401']"));
    project
        .check(&[])
        .exits(0)
        .prints("0 findings hidden, 1 stale entry");
}

#[test]
fn each_project_of_a_repository_can_have_its_own() {
    let configs = [("one/linter.toml", CONFIG), ("two/linter.toml", CONFIG)];
    let project = Project::new(&configs);
    project.write("one/a.py", "import os\n");
    project.write("two/b.py", "import os\n");
    project
        .check(&["--update-baseline"])
        .exits(0)
        .prints("2 findings hidden");
    let second = project.read("two/baseline.toml");
    assert!(
        second.contains("\"b.py\"") && !second.contains("a.py"),
        "{second}"
    );
}

#[test]
fn an_update_says_what_it_added_and_removed() {
    let project = recorded(&[
        ("a.py", "import os\nimport re\n"),
        ("b.py", "import os\nx\n"),
    ]);
    project.write("a.py", "import os\nimport sys\n");
    fs::remove_file(project.path("b.py")).unwrap();
    (project.check(&["--update-baseline"]).exits(0)).complains("1 added, 3 removed.");
    (project.check(&["--update-baseline"]).exits(0)).complains("0 added, 0 removed.");
}

#[test]
fn pruning_only_removes_and_stale_entries_can_fail_a_run() {
    let project = recorded(&[("a.py", "import os\nimport re\n")]);
    project.check(&["--error-on-stale-baseline"]).exits(0);
    project.write("a.py", "import os\n");
    project
        .check(&[])
        .exits(0)
        .prints("1 stale entry (`--prune-baseline` removes");
    (project
        .check(&["--error-on-stale-baseline", "--output-format", "json"])
        .exits(1))
    .complains("The baseline has 1 stale entry");
    (project.check(&["--error-on-stale-baseline"]).exits(1)).omits("All checks passed");
    project.write("a.py", "import os\nimport sys\n");
    (project.check(&["--prune-baseline"]).exits(1))
        .complains("0 added, 1 removed.")
        .prints("1 finding hidden, 0 stale entries.");
    assert_eq!(
        project.findings(&["--error-on-stale-baseline"]),
        ["a.py:2 F401"]
    );

    fs::remove_file(project.path(FILE)).unwrap();
    project
        .check(&["--prune-baseline"])
        .exits(2)
        .complains("does not exist");
    for flag in ["--prune-baseline", "--error-on-stale-baseline"] {
        project
            .check(&["--isolated", flag])
            .exits(2)
            .complains("needs a file");
        project
            .check(&["--no-baseline", flag])
            .exits(2)
            .complains("cannot be used with");
    }
}

#[test]
fn no_baseline_looks_past_it_for_findings_and_fixes() {
    let project = recorded(&[("a.py", "import os\n")]);
    assert_eq!(project.findings(&["--no-baseline"]), ["a.py:1 F401"]);
    project.write(FILE, "damaged");
    project
        .check(&["--no-baseline", "--fix"])
        .exits(0)
        .omits("Baseline");
    assert_eq!(project.read("a.py"), "");
}

#[test]
fn statistics_count_the_hidden_findings_by_rule() {
    let project = recorded(&[("a.py", "import os\nimport re\nx\n")]);
    (project.check(&["--statistics"]).exits(0))
        .prints("Hidden by the baseline:\n2\tF401\tunused-import\n1\tF821\tundefined-name\n");
    project.write("b.py", "y\n");
    let rows = project
        .check(&["--statistics", "--output-format", "json"])
        .json();
    let counts =
        |row: usize| ["code", "count", "hidden_count"].map(|key| rows[row][key].to_string());
    assert_eq!(counts(0), ["\"F821\"", "1", "1"]);
    assert_eq!(counts(1), ["\"F401\"", "0", "2"]);
}

#[test]
fn a_renamed_file_keeps_its_entries_and_a_copy_gets_none() {
    let text = "import os\nimport re\n";
    let project = recorded(&[("a/util.py", text), ("kept.py", "import json\n")]);
    fs::remove_file(project.path("a/util.py")).unwrap();
    project.write("b/util.py", format!("{text}import sys\n"));
    project.write("copy.py", "import json\nimport os\nx\ny\n");
    let new = [
        "b/util.py:3 F401",
        "copy.py:1 F401",
        "copy.py:2 F401",
        "copy.py:3 F821",
        "copy.py:4 F821",
    ];
    assert_eq!(project.findings(&[]), new);
    fs::remove_file(project.path("copy.py")).unwrap();
    (project
        .check(&["--fix", "--error-on-stale-baseline"])
        .exits(0))
    .prints("3 findings hidden, 0 stale");
    assert_eq!(project.read("b/util.py"), text);
    project
        .check(&["--prune-baseline"])
        .exits(0)
        .complains("0 added, 0 removed.");
    assert!(project.read(FILE).contains("b/util.py") && !project.read(FILE).contains("a/util.py"));
}
