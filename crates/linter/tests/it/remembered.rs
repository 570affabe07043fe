//! A fix that the recheck has withheld is not offered again until the code changes.

use crate::project::Project;

const BOX: &str = "class Box: ...\n";
const TAG: &str = "from box import Box\n\nsetattr(Box(), 'colour', 'red')\n";

fn project() -> Project {
    Project::new(&[
        ("ruff.toml", "lint.select = ['B010', 'F401']\n"),
        ("box.py", BOX),
        ("tag.py", TAG),
    ])
}

#[test]
fn a_check_shows_the_verdict_of_the_last_fix() {
    let project = project();
    project.write("tag.py", format!("import os\n{TAG}"));
    project.check(&[]).prints("2 fixable");
    project.check(&["--fix"]).prints("(1 fixed, 1 remaining)");
    // The second comes from the cache.
    for _ in 0..2 {
        let run = project.check(&[]).exits(1).omits("[*]");
        run.prints("fix withheld: it would give `tag.py` a type error")
            .prints("(tag.py:3:1)");
    }
    project.check(&["--no-types"]).prints("[*]");
}

#[test]
fn a_diff_and_a_list_of_verdicts_are_remembered_too() {
    for flag in ["--diff", "--show-withheld"] {
        let project = project();
        project.check(&[flag]);
        project.check(&[]).prints("1 fix withheld");
    }
}

#[test]
fn a_verdict_ends_with_a_change_to_its_file_or_to_what_that_imports() {
    let project = project();
    project.check(&["--fix"]).exits(1);
    project.write("tag.py", format!("{TAG}# Later.\n"));
    project.check(&[]).prints("[*]");

    project.check(&["--fix"]).exits(1);
    project.write("box.py", "class Box:\n    colour = ''\n");
    project.check(&[]).prints("[*]");
    project.check(&["--fix"]).exits(0);
}

#[test]
fn a_verdict_ends_with_a_change_to_the_file_of_its_evidence() {
    let project = Project::new(&[
        (
            "ruff.toml",
            "unsafe-fixes = true\nlint.select = ['ANN201']\n",
        ),
        ("lib.py", "def size():\n    return 2\n"),
        ("main.py", "import lib\n\nlib.size().upper()\n"),
    ]);
    project.check(&["--fix"]).exits(1);
    project.check(&["lib.py"]).prints("(main.py:3:1)");
    project.write("main.py", "import lib\n\nlib.size()\n");
    project.check(&["lib.py"]).prints("[*]");
    project.check(&["--fix"]).exits(0);
}

#[test]
fn nothing_is_kept_without_the_cache_and_a_damaged_file_is_ignored() {
    let project = project();
    project.check(&["--fix", "--no-cache"]).exits(1);
    assert!(!project.path(".linter_cache").exists());
    project.write(".linter_cache/results/withheld", "not what we wrote");
    project.check(&[]).exits(1).prints("[*]");
    project.check(&["--fix"]).exits(1);
    project.check(&[]).omits("[*]");
}
