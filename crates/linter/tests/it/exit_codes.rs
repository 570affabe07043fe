use std::process::{ExitCode, Stdio};
use std::{env, io};

use linter_plugin::ast::{AnyNodeRef, NodeKind};
use linter_plugin::{Context, Meta, Plugin, Rule, Set};

use crate::project::Project;

const UNUSED: &str = "import os\n";

#[test]
fn findings_fail_a_run_unless_told_otherwise() {
    let project = Project::new(&[("a.py", UNUSED), ("clean.py", "")]);
    assert_eq!(
        project.check(&["clean.py"]).exits(0).stdout,
        "All checks passed!\n"
    );
    project.check(&[]).exits(1);
    project.check(&["--exit-zero"]).exits(0).prints("F401");
    project.check(&["--fix", "--exit-non-zero-on-fix"]).exits(1);
    project.check(&["--fix", "--exit-non-zero-on-fix"]).exits(0);
}

#[test]
fn warnings_fail_a_run_only_on_request() {
    let project = Project::new(&[("a.py", UNUSED)]);
    project
        .check(&["--warn", "F401"])
        .exits(0)
        .prints("Found 1 warning.");
    project
        .check(&["--warn", "F401", "--error-on-warning"])
        .exits(1);
}

#[test]
fn the_later_level_flag_wins() {
    let project = Project::new(&[("a.py", UNUSED)]);
    project
        .check(&["--warn", "F401", "--error", "F401"])
        .exits(1);
    project
        .check(&["--error", "F401", "--warn", "F"])
        .exits(0)
        .prints("warning[F401]");
    project
        .check(&["--error", "F401", "--ignore", "F401"])
        .exits(0)
        .omits("F401");
    project
        .check(&["--ignore", "F401", "--warn", "F401", "--ignore", "E"])
        .exits(0)
        .prints("F401");
}

#[test]
fn a_syntax_error_is_a_finding_and_other_files_are_checked() {
    let project = Project::new(&[("a.py", "x = = 1\n"), ("b.py", UNUSED)]);
    assert_eq!(
        project.findings(&[]),
        ["a.py:1 invalid-syntax", "b.py:1 F401"]
    );
}

#[test]
fn a_missing_path_says_so() {
    let project = Project::new(&[("a.py", UNUSED)]);
    project
        .check(&["nope.py"])
        .exits(2)
        .complains("nope.py")
        .omits("All checks passed");
    project
        .check(&["nope.py", "a.py", "--exit-zero"])
        .exits(2)
        .prints("F401");
}

#[test]
fn a_folder_without_python_is_a_warning() {
    Project::new(&[])
        .check(&[])
        .exits(0)
        .complains("No Python files found");
}

#[test]
fn a_bad_config_names_the_file_the_line_and_the_key() {
    let project = Project::new(&[("a.py", ""), ("ruff.toml", "fix = true\nline-lenght = 3\n")]);
    project
        .check(&["--silent"])
        .exits(2)
        .complains("ruff.toml:2")
        .complains("line-lenght");
}

#[test]
fn bad_usage_is_2() {
    let project = Project::new(&[("a.py", "")]);
    project.check(&["--no-such-flag"]).exits(2);
    project
        .check(&["--select", "XYZ9"])
        .exits(2)
        .complains("XYZ9");
    project
        .check(&["--python", "nowhere"])
        .exits(2)
        .complains("nowhere");
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_exit_code() {
    let project = Project::new(&[("a.py", UNUSED)]);
    for (args, code) in [
        (&["check"][..], 1),
        (&["check", "--diff"], 1),
        (&["check", "--output-format", "sarif"], 1),
        (&["check", "--watch"], 0),
        (&["rule", "--all"], 0),
        (&["generate-shell-completion", "bash"], 0),
        (&["check", "--fix"], 0),
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let output = project
            .command(args)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{args:?}");
        assert_eq!(output.status.code(), Some(code), "{args:?}");
    }
    assert_eq!(project.read("a.py"), "");
}

struct PanicsOnClasses;

impl Rule for PanicsOnClasses {
    fn meta(&self) -> &'static Meta {
        &Meta {
            code: "BUG001",
            name: "faulty",
            set: Set::On,
            summary: "",
            docs: "",
            fix: None,
            same_as: &[],
        }
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtClassDef]
    }

    fn check(&self, _: AnyNodeRef<'_>, _: &Context<'_>) {
        panic!("a faulty rule");
    }
}

/// The test runs itself in a second process, where it is a linter with a faulty plugin.
#[test]
fn a_panic_costs_one_file_and_exits_with_101() {
    if env::var_os("BE_THE_LINTER").is_some() {
        let plugin = Plugin {
            name: "faulty",
            rules: vec![Box::new(PanicsOnClasses)],
        };
        let code =
            linter::run_with_args(vec![plugin], ["linter", "check", "--fix"].map(Into::into));
        return assert_eq!(code, ExitCode::from(101));
    }
    let faulty = "import os\nclass A: ...\n";
    let project = Project::new(&[("a.py", faulty), ("b.py", UNUSED)]);
    let mut command = project.isolated(env::current_exe().unwrap());
    command
        .env("BE_THE_LINTER", "1")
        .args(["a_panic_costs_one_file_and_exits_with_101", "--nocapture"]);
    project
        .finish(&mut command, "")
        .exits(0)
        .complains("a.py")
        .complains("a faulty rule");
    assert_eq!(
        (&*project.read("a.py"), &*project.read("b.py")),
        (faulty, "")
    );
}
