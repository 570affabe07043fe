//! `--verify`, with a shell script for the project's tests.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::project::{Project, Run};

const UNFIXED: &str = "import os\nprint(f'a')\nprint(f'b')\n";
const FIXED: &str = "print('a')\nprint('b')\n";
/// Fails with the second of a file's two F541 fixes.
const NEEDS_B: &str = "grep -q \"f'b'\" a.py || { echo 'FAILED checks.py::b'; exit 1; }";
const ONLY_B_LEFT: &str = "print('a')\nprint(f'b')\n";
const VERIFY: [&str; 3] = ["--fix", "--verify", "./test.sh"];

/// `tests` finds the number of its run in `$run`.
fn project(tests: &str) -> Project {
    let project = Project::new(&[
        ("ruff.toml", "lint.select = ['F401', 'F541']\n"),
        ("a.py", UNFIXED),
    ]);
    set_tests(&project, tests);
    project
}

fn set_tests(project: &Project, tests: &str) {
    let count = "PATH=/usr/bin:/bin\necho >> ~/runs\nrun=$(($(wc -l < ~/runs)))";
    project.write_script("test.sh", &format!("{count}\n{tests}"));
}

fn runs(project: &Project) -> usize {
    fs::read(project.home().join("runs")).unwrap().len()
}

fn verify(project: &Project, args: &[&str]) -> Run {
    let run = project.check(&[&VERIFY, args].concat());
    assert!(!project.path(".linter_verify").exists(), "{run}");
    run
}

#[test]
fn fixes_that_pass_take_two_runs() {
    let project = project("cp a.py ~/seen$run");
    verify(&project, &[])
        .exits(0)
        .complains("Verifying, run 2: 3 fixes\n  passed in ")
        .prints("3 fixed");
    let seen = |run| fs::read_to_string(project.home().join(format!("seen{run}"))).unwrap();
    assert_eq!([seen(1), seen(2)], [UNFIXED, FIXED]);
    assert_eq!((&*project.read("a.py"), runs(&project)), (FIXED, 2));

    verify(&project, &["--quiet"]).exits(0).omits("Verifying");
    assert_eq!(runs(&project), 3);
}

#[test]
fn a_command_that_fails_at_first_changes_nothing() {
    let project = project("echo 'no database' >&2; exit 3");
    verify(&project, &[])
        .exits(2)
        .complains("fails before any fix: `./test.sh` exits with code 3\n  | no database");
    let unknown = project.check(&["--fix", "--verify", "pytets -q"]);
    unknown.exits(2).complains("not found");
    assert_eq!(project.read("a.py"), UNFIXED);
}

#[test]
fn only_the_fix_at_fault_is_withheld_with_its_evidence() {
    let project = project(NEEDS_B);
    verify(&project, &[])
        .exits(1)
        .prints("fix withheld: with it, `./test.sh` exits with code 1: FAILED checks.py::b")
        .prints("(2 fixed, 1 remaining)")
        .complains("add `# noqa: F541` to line 2.")
        .complains("`lint.unfixable = [\"F541\"]`");
    assert_eq!(project.read("a.py"), ONLY_B_LEFT);
}

#[test]
fn one_fix_among_hundreds_is_found_in_few_runs() {
    let project = project("grep -q \"f'5'\" m21.py");
    let source: String = (0..8).map(|line| format!("print(f'{line}')\n")).collect();
    for number in 0..32 {
        project.write(format!("m{number}.py"), format!("import os\n{source}"));
    }
    let left = project.findings(&[&VERIFY[..], &["--no-types"]].concat());
    assert_eq!(left, ["m21.py:6 F541"]);
    assert!(runs(&project) <= 16, "{} runs", runs(&project));
}

#[test]
fn several_fixes_at_fault_are_found_also_on_one_line() {
    let project = project("grep -q \"f'b'\" a.py && grep -q \"f'd'\" a.py && grep -q sys b.py");
    project.write("a.py", "import os\nprint(f'a', f'b', f'c', f'd', f'e')\n");
    project.write("b.py", "import re\nimport sys\nimport json\n");
    verify(&project, &[]).exits(1).prints("3 fixes withheld");
    assert_eq!(project.read("a.py"), "print('a', f'b', 'c', f'd', 'e')\n");
    assert_eq!(project.read("b.py"), "import sys\n");
}

#[test]
fn of_two_fixes_that_fail_only_together_one_stays() {
    let project = project("grep -q \"f'\" a.py");
    verify(&project, &[]).exits(1).prints("1 fix withheld");
    assert_eq!(project.read("a.py"), ONLY_B_LEFT);
}

#[test]
fn a_fix_that_follows_from_another_is_blamed_alone() {
    let project = project("grep -q 'import List' a.py");
    project.write("a.py", "from typing import List\n\nx: List[int] = []\n");
    let rules = ["--select", "F401,UP006", "--target-version", "py310"];
    assert_eq!(
        project.findings(&[&VERIFY[..], &rules].concat()),
        ["a.py:1 F401"]
    );
    assert_eq!(
        project.read("a.py"),
        "from typing import List\n\nx: list[int] = []\n"
    );
}

#[test]
fn fixes_within_the_text_of_another_fix_are_told_apart() {
    let project = project("grep -q sys a.py");
    let source = "from typing import List\nimport sys\nimport os\n\nx: List[int] = []\n";
    let fixed = "import sys\n\nx: list[int] = []\n";
    let fix = |rules, flags: &[&str]| {
        project.check(&[&["--select", rules, "--target-version", "py310"], flags].concat())
    };
    project.write("a.py", source);
    fix("F401,I001,UP006", &VERIFY).prints("1 fix withheld");
    assert_eq!(project.read("a.py"), fixed);

    project.write("a.py", source);
    fix("F401", &VERIFY).prints("1 fix withheld");
    fix("F401,I001,UP006", &["--fix"]).prints("1 fix withheld");
    assert_eq!(project.read("a.py"), fixed);
}

#[test]
fn a_run_that_hangs_is_a_failure() {
    let project = project("grep -q os a.py || sleep 600");
    project.write("a.py", "import os\n");
    verify(&project, &[])
        .exits(1)
        .prints("`./test.sh` does not end in ");
    assert_eq!(project.read("a.py"), "import os\n");
}

#[test]
fn a_flaky_command_is_named_and_blames_no_fix() {
    for passes in ["[ $run != 2 ]", "[ $run = 1 ]", "[ $((run % 2)) = 1 ]"] {
        let project = project(passes);
        verify(&project, &[])
            .exits(2)
            .complains("the command is flaky")
            .complains("`./test.sh`");
        assert_eq!(project.read("a.py"), UNFIXED, "{passes}");
        project.check(&[]).prints("3 fixable");
    }
}

#[test]
fn no_two_texts_share_the_size_and_second_that_python_caches_by() {
    let stamp = "echo $(date -r a.py +%s) $(wc -c < a.py) : $(cksum < a.py) >> ~/stamps";
    let project = project(&format!("{stamp}\ngrep -q \"f'a'\" a.py"));
    project.write("a.py", "print(f'a')\nprint(f'b')\n");
    verify(&project, &["--no-types"]).exits(1);
    let stamps = fs::read_to_string(project.home().join("stamps")).unwrap();
    let pairs: Vec<_> = stamps.lines().filter_map(|it| it.split_once(':')).collect();
    assert!(pairs.len() > 3);
    for (stamp, text) in &pairs {
        assert!(
            pairs.iter().all(|it| it.0 != *stamp || it.1 == *text),
            "{stamps}"
        );
    }
}

#[test]
fn an_edit_during_a_run_is_not_overwritten() {
    let project = project("[ $run = 1 ] || { echo '# mine' >> a.py; exit 1; }");
    let run = project.check(&VERIFY).exits(2);
    run.complains("a.py: it was edited while it had unverified fixes");
    assert_eq!(project.read("a.py"), format!("{FIXED}# mine\n"));
    let entries = fs::read_dir(project.path(".linter_verify")).unwrap();
    let mut paths = entries.map(|entry| entry.unwrap().path());
    let copy = paths.find(|path| path.extension().is_some_and(|it| it == "orig"));
    assert_eq!(project.read(copy.unwrap()), UNFIXED);
}

#[test]
fn the_command_comes_from_the_command_line_alone() {
    let project = project("");
    project
        .check(&["--verify", "./test.sh"])
        .exits(2)
        .complains("needs `--fix`");
    project
        .check(&["--fix", "--verify", " "])
        .exits(2)
        .complains("empty command");
    for flag in ["--diff", "--watch", "--interactive", "-"] {
        verify(&project, &[flag]).exits(2);
    }
    project.write("linter.toml", "fix = true\nverify = './test.sh'\n");
    project.check(&[]);
    assert!(!project.home().join("runs").exists());
}

#[test]
fn the_verified_fixes_are_committed_rule_by_rule() {
    let project = project(NEEDS_B);
    project.init_git();
    project.install_git();
    verify(&project, &["--commit"])
        .exits(1)
        .prints("1 fix withheld");
    assert_eq!(project.read("a.py"), ONLY_B_LEFT);
    assert_eq!(project.git(&["status", "--porcelain"]), "");
    assert_eq!(project.git(&["rev-list", "--count", "HEAD"]), "3\n");
}

#[test]
fn a_failed_commit_leaves_the_tree_that_passed() {
    let project = project("");
    project.init_git();
    project.install_git();
    project.write_script(".git/hooks/pre-commit", "exit 1");
    let run = verify(&project, &["--commit"]).exits(2);
    run.complains("later rules are in the working tree, uncommitted");
    assert_eq!(project.read("a.py"), FIXED);
}

#[test]
fn a_verdict_binds_later_runs_until_the_code_or_its_test_changes() {
    let project = project(NEEDS_B);
    project.write("checks.py", "");
    verify(&project, &[]).exits(1);
    project
        .check(&[])
        .prints("fix withheld: with it, `./test.sh`")
        .omits("[*]");
    project.check(&["--fix"]).exits(1).prints("1 fix withheld");
    project.check(&["--no-cache"]).prints("[*]");

    project.write("checks.py", "# Mended.\n");
    project.check(&[]).prints("[*]");
    project.check(&["--fix"]).exits(0);
    assert_eq!(project.read("a.py"), FIXED);
}

#[test]
fn a_verdict_outlasts_other_fixes_but_not_another_verification() {
    let project = project(NEEDS_B);
    verify(&project, &["--select", "F541"]).exits(1);
    project.check(&["--fix"]).prints("(1 fixed, 1 remaining)");
    project.check(&["--fix"]).prints("1 fix withheld");
    assert_eq!(project.read("a.py"), ONLY_B_LEFT);
    set_tests(&project, "");
    verify(&project, &[]).exits(0);
    assert_eq!(project.read("a.py"), FIXED);
}

fn wait_until(holds: impl Fn() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(120));
        thread::sleep(Duration::from_millis(20));
    }
}

/// A shell has its background jobs ignore Ctrl-C, and the tests may be one.
#[expect(unsafe_code, reason = "no safe call resets a child's signal")]
fn heed_ctrl_c(command: &mut Command) {
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        });
    }
}

/// Starts a verification, and returns once its second run is going on. That run keeps writing to
/// `~/alive` from a process of its own.
fn stuck() -> (Project, Child) {
    let beat = "for beat in $(seq 1000); do echo >> ~/alive; sleep 0.1; done";
    let project = project(&format!("[ $run != 2 ] || {{ ({beat}) & wait; }}"));
    let mut command = project.command(&["check"]);
    heed_ctrl_c(&mut command);
    let command = command.args(VERIFY).stdout(Stdio::null());
    let child = command.stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| project.home().join("alive").exists());
    assert_eq!(project.read("a.py"), FIXED);
    (project, child)
}

/// Ends `child` by `signal`, sees that its command ends too, and returns its standard error.
fn end(project: &Project, child: Child, signal: i32) -> String {
    let kill = format!("kill -{signal} {}", child.id());
    project
        .finish(project.isolated("/bin/sh").args(["-c", &kill]), "")
        .exits(0);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(signal));
    let beats = || fs::read(project.home().join("alive")).unwrap().len();
    wait_until(|| {
        let before = beats();
        thread::sleep(Duration::from_secs(1));
        beats() == before
    });
    assert!(beats() < 1000);
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn ctrl_c_takes_the_unverified_fixes_back_and_ends_the_command() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let (project, child) = stuck();
        let said = end(&project, child, signal);
        assert!(said.contains("No unverified fix is left"), "{said}");
        assert_eq!(project.read("a.py"), UNFIXED);
        assert!(!project.path(".linter_verify").exists());
    }
}

#[test]
fn after_a_kill_the_next_run_names_the_unverified_fixes_and_can_take_them_back() {
    let (project, child) = stuck();
    project.check(&[]).omits("unverified");
    project
        .check(&VERIFY)
        .exits(2)
        .complains("another run of `--verify`");
    end(&project, child, libc::SIGKILL);
    project.run(&["clean"]).exits(0);
    project
        .check(&[])
        .exits(0)
        .complains("left unverified fixes in:\n  a.py\n");
    project
        .check(&["--fix"])
        .exits(2)
        .complains("--restore-unverified");
    project
        .check(&["--restore-unverified"])
        .exits(0)
        .complains("Took back");
    assert_eq!(project.read("a.py"), UNFIXED);
    assert!(!project.path(".linter_verify").exists());
    project
        .check(&["--restore-unverified"])
        .exits(0)
        .complains("no unverified fixes");
}

#[test]
fn after_a_kill_a_new_verification_starts_from_the_unfixed_code() {
    let (project, child) = stuck();
    end(&project, child, libc::SIGKILL);
    set_tests(&project, NEEDS_B);
    verify(&project, &[])
        .exits(1)
        .complains("Took back the unverified fixes in a.py");
    assert_eq!(project.read("a.py"), ONLY_B_LEFT);
}
