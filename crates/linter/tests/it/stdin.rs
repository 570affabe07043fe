use crate::project::Project;

const UNUSED: &str = "import os\nx = 1\n";

#[test]
fn is_checked_under_the_name_given() {
    let project = Project::new(&[("sub/ruff.toml", "lint.select = ['D100']")]);
    let concise = ["--output-format", "concise", "-"];
    project
        .check_with_input(&concise, UNUSED)
        .exits(1)
        .prints("-:1:8: F401");
    let named = [&concise[..], &["--stdin-filename", "sub/new.py"]].concat();
    project
        .check_with_input(&named, UNUSED)
        .prints("new.py:1:1: D100")
        .omits("F401");
}

#[test]
fn fixed_text_goes_to_stdout_and_the_file_is_left_alone() {
    let project = Project::new(&[("a.py", "import re\n")]);
    let flags = ["--select", "F", "--fix", "--stdin-filename", "a.py"];
    let run = project.check_with_input(&flags, UNUSED).exits(0);
    assert_eq!(
        (&*run.stdout, &*run.stderr),
        ("x = 1\n", "Found 1 error (1 fixed, 0 remaining).\n")
    );
    assert_eq!(project.read("a.py"), "import re\n");
}

#[test]
fn text_with_nothing_to_fix_comes_back_whole() {
    let project = Project::new(&[]);
    let excluded = [
        "--stdin-filename",
        "a.py",
        "--force-exclude",
        "--exclude",
        "a.py",
    ];
    for (flags, input) in [
        (&["-"][..], "x = 1\r\n"),
        (&["-"], "def (\n"),
        (&excluded, UNUSED),
    ] {
        assert_eq!(
            project
                .check_with_input(&[&["--fix"], flags].concat(), input)
                .stdout,
            input
        );
    }
}

#[test]
fn a_diff_has_a_header_only_with_a_name() {
    let project = Project::new(&[]);
    let run = project
        .check_with_input(&["--select", "F", "--diff", "-"], UNUSED)
        .exits(1);
    assert_eq!(run.stdout, "@@ -1,2 +1 @@\n-import os\n x = 1\n\n");
    project
        .check_with_input(&["--diff", "--stdin-filename", "a.py"], UNUSED)
        .prints("--- a.py\n");
}

#[test]
fn flags_that_need_files_are_refused() {
    for flag in [
        "--watch",
        "--interactive",
        "--add-noqa",
        "--update-baseline",
    ] {
        Project::new(&[])
            .check_with_input(&[flag, "-"], UNUSED)
            .exits(2)
            .complains(flag);
    }
}

#[test]
fn text_without_a_name_is_called_a_dash() {
    let run = Project::new(&[]).check_with_input(&["--output-format", "json", "-"], UNUSED);
    assert_eq!(run.json()[0]["filename"], "-");
}

#[test]
fn the_named_files_config_decides_for_the_run() {
    let project = Project::new(&[("sub/ruff.toml", "fix = true\nlint.select = ['F']")]);
    let run = project.check_with_input(&["--stdin-filename", "sub/a.py"], UNUSED);
    assert_eq!(run.stdout, "x = 1\n");
}
