//! `--interactive`, with answers from a pipe.

use crate::project::{Project, Run};

const SOURCE: &str = "import os\nimport re\nimport sys\nprint(f'a')\nprint(f'a')\n";

fn review(project: &Project, rules: &str, keys: &str) -> Run {
    let answers: String = keys.chars().flat_map(|key| [key, '\n']).collect();
    project.check_with_input(
        &[
            "--interactive",
            "--output-format=concise",
            "--select",
            rules,
        ],
        &answers,
    )
}

fn after(keys: &str) -> String {
    let project = Project::new(&[("a.py", SOURCE)]);
    review(&project, "F", keys);
    project.read("a.py")
}

#[test]
fn shows_the_finding_the_reason_the_safety_and_the_diff() {
    let project = Project::new(&[("a.py", "import os\n\nprint(f'a')\n")]);
    insta::assert_snapshot!(review(&project, "F", "y?q"));
}

#[test]
fn each_key_does_its_job() {
    for (keys, expected) in [
        ("", SOURCE),
        ("qy", SOURCE),
        ("x ?", SOURCE),
        ("yny", "import re\nprint(f'a')\nprint(f'a')\n"),
        ("a", "print(f'a')\nprint(f'a')\n"),
        ("nana", "import os\nprint(f'a')\nprint('a')\n"),
        ("ysy", "import re\nimport sys\nprint('a')\nprint(f'a')\n"),
        (
            "iy",
            "import os  # noqa: F401\nimport sys\nprint(f'a')\nprint(f'a')\n",
        ),
    ] {
        assert_eq!(after(keys), expected, "{keys}");
    }
}

#[test]
fn undo_takes_back_any_step_and_asks_again() {
    for steps in ["u", "yu", "nu", "au", "su", "iu", "nauu", "yayuuu"] {
        assert_eq!(after(&format!("{steps}y")), after("y"), "{steps}");
    }
}

#[test]
fn a_skipped_finding_does_not_come_back_when_lines_shift() {
    let project = Project::new(&[(
        "a.py",
        "print(f'a')\nx = 1 == None\nprint(f'a')\nimport os\nimport re\n",
    )]);
    project.write("b.py", "import os\nimport re\nprint(f'a')\n");
    let run = review(&project, "F", "nynyny")
        .prints("6 of 7")
        .prints("7 of 7")
        .omits("8 of");
    assert_eq!(run.stdout.matches("Apply this fix?").count(), 7);
    assert_eq!(
        project.read("a.py"),
        "print(f'a')\nx = 1 == None\nprint('a')\nimport os\n"
    );
}

#[test]
fn a_skipped_finding_does_not_come_back_when_its_line_changes() {
    let project = Project::new(&[("a.py", "print(f'a', f'a', f'a')\n")]);
    let run = review(&project, "F", "nynyyy");
    assert_eq!(run.stdout.matches("Apply this fix?").count(), 3);
    assert_eq!(project.read("a.py"), "print(f'a', 'a', f'a')\n");
}

#[test]
fn findings_are_grouped_by_rule_and_new_ones_join_the_queue() {
    let source = "from typing import List\nx: List[int] = [f'a']\n";
    let project = Project::new(&[
        ("a.py", source),
        ("b.py", source),
        ("ruff.toml", "target-version = 'py312'"),
    ]);
    let run = review(&project, "F,UP006", "yyyyyy")
        .exits(0)
        .prints("(6 fixed, 0 remaining)");
    assert_eq!(
        offered(&run),
        ["UP006", "UP006", "F401", "F401", "F541", "F541"]
    );
}

fn offered(run: &Run) -> Vec<&str> {
    let lines = run.stdout.lines();
    lines
        .filter_map(|it| it.strip_prefix("── ")?.split(' ').nth(4))
        .collect()
}

#[test]
fn bugs_are_offered_before_style() {
    let source = "import os\nx = dict()\ny = '\\d'\nasync def f(): ...\nasync def g():\n    f()\n";
    let project = Project::new(&[("a.py", source)]);
    let flags = ["-i", "--unsafe-fixes", "--select", "C408,F401,TA501,W605"];
    let run = project.check_with_input(&flags, &"n\n".repeat(4));
    assert_eq!(offered(&run), ["TA501", "W605", "F401", "C408"]);
}

#[test]
fn vs_code_is_found_on_the_path_and_told_to_wait() {
    let project = Project::new(&[("a.py", SOURCE)]);
    // Its installer for Windows puts a shell script and a batch file side by side.
    #[cfg(unix)]
    project.write_script(project.bin().join("code"), "echo \"$@\" > opened");
    #[cfg(windows)]
    project.write(project.bin().join("code"), "#!/usr/bin/env sh\n");
    project.write(project.bin().join("code.cmd"), "@echo %* > opened\r\n");
    let full_path = project.bin().join("code").display().to_string();
    for editor in ["code".to_owned(), format!("\"{full_path}\" --new-window")] {
        project.write("opened", "");
        let mut command = project.command(&["check", "--interactive", "--select", "F"]);
        command.env("EDITOR", &editor).env("PATHEXT", ".EXE;.CMD");
        project.finish(&mut command, "n\ne\n").omits("Not done");
        let opened = project.read("opened");
        assert!(
            opened.contains("--wait --goto") && opened.contains("a.py:2"),
            "{editor}: {opened}"
        );
    }
}

#[test]
fn unsafe_fixes_are_offered_only_on_request() {
    let source = "def f():\n    x = 1\n    return 2\n";
    let project = Project::new(&[("a.py", source)]);
    review(&project, "F", "y").exits(1).omits("Apply this fix?");
    assert_eq!(project.read("a.py"), source);
    project
        .check_with_input(&["--interactive", "--unsafe-fixes"], "y\n")
        .exits(0)
        .prints("This fix is unsafe");
    assert_eq!(project.read("a.py"), "def f():\n    return 2\n");
}

#[test]
fn a_fix_in_another_file_is_shown_written_and_undone() {
    let protocol =
        "from typing import Protocol\n\n\nclass P(Protocol):\n    def f(self) -> None: ...\n";
    let project = Project::new(&[
        ("a.py", "from b import P\n\nisinstance(1, P)\nprint(f'')\n"),
        ("b.py", protocol),
    ]);
    let flags = [
        "--interactive",
        "--unsafe-fixes",
        "--select",
        "TA101,UP032,W292",
    ];
    project.write("c.py", "x = 1");
    project
        .check_with_input(&flags, "y\nu\n")
        .prints("+++ b.py")
        .prints("+@runtime_checkable");
    assert_eq!(project.read("b.py"), protocol);
    project.check_with_input(&flags, "y\n");
    assert!(project.read("b.py").contains("@runtime_checkable\nclass P"));
}

#[cfg(unix)]
#[test]
fn the_editor_opens_at_the_line_and_its_edit_counts() {
    let project = Project::new(&[("a.py", SOURCE)]);
    project.write_script(
        "my editor",
        "echo \"$1 $2\" > opened; echo 'import json' > \"$3\"",
    );
    let edit = |answers| {
        project.write("a.py", SOURCE);
        let mut command = project.command(&["check", "--interactive", "--select", "F"]);
        project.finish(command.env("EDITOR", "'./my editor' --wait"), answers)
    };
    edit("n\ne\n").prints("`json` imported but unused");
    assert_eq!(
        (&*project.read("opened"), &*project.read("a.py")),
        ("--wait +2\n", "import json\n")
    );
    edit("e\nu\n");
    assert_eq!(project.read("a.py"), SOURCE);
    review(&project, "F", "ey")
        .prints("EDITOR")
        .prints("(1 fixed");
}
