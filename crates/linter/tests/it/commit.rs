//! `--commit`

use crate::project::{BINARY, Project, Run};

const A: &str = "import os\nprint(f'a')\n";

fn repository(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.write(
        "ruff.toml",
        "target-version = 'py312'\nlint.select = ['F', 'UP006']",
    );
    project.init_git();
    project.install_git();
    project
}

fn fix(project: &Project) -> Run {
    project.check_with_input(&["--fix", "--commit"], "")
}

/// The subjects of our commits, the oldest first.
fn subjects(project: &Project) -> Vec<String> {
    let log = project.git(&["log", "--reverse", "--format=%s"]);
    log.lines().skip(1).map(str::to_owned).collect()
}

fn status(project: &Project) -> String {
    project.git(&["status", "--porcelain"])
}

#[test]
fn each_rule_gets_a_commit_with_its_count_and_reason() {
    let project = repository(&[("a.py", A), ("b.py", "import re\n")]);
    fix(&project)
        .exits(0)
        .prints("Found 3 errors (3 fixed, 0 remaining).");
    assert_eq!(
        subjects(&project),
        [
            "Fix F401 (unused-import)",
            "Fix F541 (f-string-missing-placeholders)"
        ]
    );
    let body = project.git(&["log", "-1", "--format=%an: %b", "HEAD~"]);
    assert!(
        body.starts_with("Tester: Fixed 2 findings in 2 files"),
        "{body}"
    );
    assert!(
        body.contains("Unused imports add a performance overhead"),
        "{body}"
    );
    assert_eq!(project.git(&["show", "HEAD~:a.py"]), "print(f'a')\n");
    assert_eq!(status(&project), "");
    fix(&project).exits(0);
    assert_eq!(subjects(&project).len(), 2);
}

#[test]
fn a_rule_that_gets_work_from_another_comes_after_it() {
    let project = repository(&[(
        "a.py",
        "import os\nfrom typing import List\nx: List[int] = []\n",
    )]);
    fix(&project).exits(0);
    assert_eq!(
        subjects(&project),
        [
            "Fix UP006 (non-pep585-annotation)",
            "Fix F401 (unused-import)"
        ]
    );
    assert_eq!(project.read("a.py"), "x: list[int] = []\n");
}

#[test]
fn other_work_stays_as_it_was() {
    let project = repository(&[("a.py", A), ("staged.py", ""), ("changed.py", "")]);
    project.write("staged.py", "x = 1\n");
    project.git(&["add", "staged.py"]);
    project.write("changed.py", "print(undefined)\n");
    project.write("new.py", "");
    let before = status(&project);
    fix(&project).exits(1);
    assert_eq!(status(&project), before);
    assert_eq!(
        project.git(&["diff", "--name-only", "HEAD~2", "HEAD"]),
        "a.py\n"
    );
}

#[test]
fn refuses_outside_a_repository_or_without_fix() {
    let project = Project::new(&[("a.py", A)]);
    fix(&project).exits(2).complains("cannot run `git`");
    project.install_git();
    fix(&project).exits(2).complains("git repository");
    project.check(&["--commit"]).exits(2).complains("`--fix`");
    assert_eq!(project.read("a.py"), A);
}

#[test]
fn refuses_before_any_change_if_a_file_has_uncommitted_edits() {
    let edited = "print(f'b')\n";
    for (name, git) in [
        ("b.py", &["status"][..]),
        ("b.py", &["add", "b.py"]),
        ("b.py", &["update-index", "--assume-unchanged", "b.py"]),
        ("untracked.py", &["status"]),
    ] {
        let project = repository(&[("a.py", A), ("b.py", "")]);
        project.write(name, edited);
        project.git(git);
        fix(&project)
            .exits(2)
            .complains("uncommitted")
            .complains(name);
        project
            .check_with_input(&["--interactive", "--commit"], "y\n")
            .exits(2);
        assert_eq!((&*project.read("a.py"), &*project.read(name)), (A, edited));
        assert_eq!(subjects(&project), [""; 0]);
    }
}

#[test]
fn a_failing_hook_stops_the_run_and_the_state_is_told() {
    let project = repository(&[("a.py", A)]);
    project.write_script(
        ".git/hooks/commit-msg",
        "read subject < \"$1\"; case $subject in *F541*) echo 'not today'; exit 1; esac",
    );
    fix(&project)
        .exits(2)
        .complains("not today")
        .complains("after 1 commit")
        .complains("not staged:\n  a.py");
    assert_eq!(subjects(&project), ["Fix F401 (unused-import)"]);
    assert_eq!(status(&project), " M a.py\n");
}

#[test]
fn the_users_signing_applies() {
    let project = repository(&[("a.py", A)]);
    project.git(&["config", "commit.gpgsign", "true"]);
    project.git(&["config", "gpg.program", "no-such-signer"]);
    fix(&project).exits(2).complains("no-such-signer");
}

#[test]
fn file_names_are_neither_options_nor_patterns() {
    let names = ["--amend.py", "*.py", ":(top)é \n.py"];
    let project = repository(&[
        (names[0], A),
        (names[1], A),
        (names[2], A),
        ("other.py", ""),
    ]);
    project.write("other.py", "x = 1\n");
    fix(&project).exits(0);
    assert_eq!(subjects(&project).len(), 2);
    assert_eq!(status(&project), " M other.py\n");
}

#[test]
fn a_review_commits_what_was_accepted() {
    let project = repository(&[("a.py", A), ("b.py", A), ("c.py", A)]);
    let run = project.check_with_input(&["--interactive", "--commit"], "y\ni\nn\nu\ny\nq\n");
    run.exits(1).prints("the last step is committed");
    assert_eq!(
        subjects(&project),
        [
            "Fix F401 (unused-import)",
            "Fix F541 (f-string-missing-placeholders)"
        ]
    );
    let body = project.git(&["log", "-1", "--format=%b", "HEAD~"]);
    assert!(
        body.starts_with("Fixed 1 finding. Suppressed 1 finding in 2 files"),
        "{body}"
    );
    assert_eq!(
        (project.read("a.py"), project.read("c.py")),
        ("print('a')\n".into(), A.into())
    );
    assert_eq!(status(&project), "");
}

#[test]
fn a_fix_in_another_file_is_part_of_the_commit() {
    let protocol =
        "from typing import Protocol\n\n\nclass P(Protocol):\n    def f(self) -> None: ...\n";
    let project = repository(&[
        ("a.py", "from b import P\n\nisinstance(1, P)\n"),
        ("b.py", protocol),
    ]);
    let flags = [
        "--fix",
        "--unsafe-fixes",
        "--commit",
        "--select",
        "TA101",
        "a.py",
    ];
    project.write("b.py", format!("{protocol}x = 1\n"));
    project.check(&flags).exits(2).complains("b.py");
    project.write("b.py", protocol);
    project.check(&flags).exits(0);
    assert_eq!(project.git(&["show", "--format=", "--name-only"]), "b.py\n");
    assert_eq!(status(&project), "");
}

#[test]
fn a_path_into_another_repository_commits_there() {
    let project = repository(&[("pkg/a.py", A)]);
    let mut command = project.command(&["check", "--fix", "--commit", "../project/pkg"]);
    project
        .finish(command.current_dir(project.home()), "")
        .exits(0);
    assert_eq!(subjects(&project).len(), 2);
}

#[test]
fn refuses_while_git_is_in_the_middle_of_something() {
    for (steps, operation) in [
        ("git merge main", "a merge"),
        ("git merge --squash main", "a squash merge"),
        ("git rebase main", "a rebase"),
        ("git rebase --apply main", "a rebase"),
        ("git rebase --exec 'exit 1' HEAD~", "a rebase"),
        ("git cherry-pick main", "a cherry-pick"),
        ("git revert --no-commit HEAD", "a revert"),
        (
            "git cherry-pick main topic; git commit -am Mend",
            "a series",
        ),
        ("git format-patch -1 --stdout main | git am", "`git am`"),
        ("git bisect start", "a bisection"),
    ] {
        let project = repository(&[("a.py", A), ("notes", "1\n")]);
        let script = format!(
            "git branch topic; echo 2 > notes; git commit -am Two; git switch topic
             echo 3 > notes; git commit -am Three; {steps}"
        );
        let mut shell = project.isolated("/bin/sh");
        shell.env("PATH", std::env::var_os("PATH").unwrap());
        project.finish(shell.args(["-c", &script]), "");
        fix(&project)
            .exits(2)
            .complains(&format!("during {operation}"));
        assert_eq!(project.read("a.py"), A);
    }
}

#[test]
fn our_own_hook_lets_our_commits_through_and_still_stops_others() {
    for flags in ["", "--fix --exit-non-zero-on-fix"] {
        let project = repository(&[("a.py", &format!("{A}print(gone)\n"))]);
        project.write_script(
            ".git/hooks/pre-commit",
            &format!("'{BINARY}' check {flags} a.py"),
        );
        fix(&project).exits(1).prints("F821");
        assert_eq!((subjects(&project).len(), &*status(&project)), (2, ""));
        assert!(project.git(&["show", "HEAD~:a.py"]).contains("f'a'"));
        let mut commit = project.isolated("git");
        commit.args(["commit", "--allow-empty", "--message", "Mine"]);
        project.finish(&mut commit, "").exits(1).complains("F821");
    }
}

#[test]
fn a_submodule_is_left_alone_unless_it_is_all_that_is_named() {
    let library = repository(&[("s.py", A)]);
    let source = library.root().display().to_string();
    for (flags, input) in [("--fix", ""), ("--interactive", "a\na\n")] {
        let project = repository(&[("a.py", A)]);
        project.git(&[
            "-c",
            "protocol.file.allow=always",
            "submodule",
            "add",
            &source,
            "vendor",
        ]);
        project.git(&["commit", "--message", "Add"]);
        let run = project.check_with_input(&[flags, "--commit", "vendor", "a.py"], input);
        run.exits(1).complains("`vendor` is a submodule");
        assert_eq!((subjects(&project).len(), &*status(&project)), (3, ""));
        assert_eq!(project.read("vendor/s.py"), A);

        project.git(&["-C", "vendor", "config", "user.name", "Tester"]);
        project.git(&["-C", "vendor", "config", "user.email", "tester@example.com"]);
        project
            .check_with_input(&[flags, "--commit", "vendor"], input)
            .exits(0);
        assert_eq!(
            project.git(&["-C", "vendor", "show", "HEAD:s.py"]),
            "print('a')\n"
        );
    }
}
