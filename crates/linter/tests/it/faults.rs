//! Whatever goes wrong, people keep their work. These tests use real processes and files.

use std::process::{ExitCode, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use linter_plugin::Plugin;
use linter_plugin::prelude::*;

use crate::project::{Project, Run};

const UNUSED: &str = "import os\nx = 1\n";
const FIXED: &str = "x = 1\n";
const SAVED_MEANWHILE: &str = "y = 'saved in an editor'\n";

static MISCHIEF: Meta = Meta {
    code: "XX001",
    name: "mischief",
    set: Set::On,
    summary: "Misbehaves as the names in the code tell it to.",
    docs: "",
    fix: Some(Applicability::Safe),
    same_as: &[],
};

struct Mischief;

impl Rule for Mischief {
    fn meta(&self) -> &'static Meta {
        &MISCHIEF
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprName]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let replacement = match context.text(node) {
            "panics" => panic!("the rule tripped"),
            "saves" => {
                return fs::write(context.module().path().as_str(), SAVED_MEANWHILE).unwrap();
            }
            "misfiles" => {
                static OTHER: Meta = Meta {
                    code: "XX002",
                    ..MISCHIEF
                };
                return context.report(Finding::new(&OTHER, node, "mischief"));
            }
            "panics_once_fixed" => "panics",
            "saves_once_fixed" => "saves",
            "breaks_syntax" => "(",
            "ping" => "pong",
            "pong" => "ping",
            _ => return,
        };
        let mut editor = context.editor();
        editor.replace(node, replacement);
        context.report(
            Finding::new(&MISCHIEF, node, "mischief").with_fix(editor.safe_fix("Misbehave")),
        );
    }
}

/// Runs `linter check --fix` with [`Mischief`], by starting the calling test again as the linter.
fn fix_with_mischief(files: &[(&str, &str)]) -> (Project, Run) {
    const AS_LINTER: &str = "RUN_AS_LINTER";
    if env::var_os(AS_LINTER).is_some() {
        let plugin = Plugin {
            name: "mischief",
            rules: vec![Box::new(Mischief)],
        };
        let args = ["linter", "check", "--select", "F401,XX", "--fix"].map(Into::into);
        let exit = linter::run_with_args(vec![plugin], args);
        std::process::exit(
            (0..=u8::MAX)
                .find(|code| exit == ExitCode::from(*code))
                .unwrap()
                .into(),
        );
    }
    let project = Project::new(files);
    let mut command = project.isolated(env::current_exe().unwrap());
    command
        .args(["--exact", "--nocapture", thread::current().name().unwrap()])
        .env(AS_LINTER, "1");
    let run = project.finish(&mut command, "");
    (project, run)
}

#[test]
fn a_panic_costs_one_file() {
    let (early, late) = (
        "import os\npanics = 1\n",
        "import os\npanics_once_fixed = 1\n",
    );
    let (project, run) =
        fix_with_mischief(&[("early.py", early), ("late.py", late), ("good.py", UNUSED)]);
    run.exits(101)
        .complains("early.py")
        .complains("late.py")
        .complains("the rule tripped");
    assert_eq!(
        [
            project.read("early.py"),
            project.read("late.py"),
            project.read("good.py")
        ],
        [early, late, FIXED]
    );
}

#[test]
fn a_finding_under_another_rules_code_is_not_dropped_in_silence() {
    let (_, run) = fix_with_mischief(&[("a.py", "misfiles = 1\n")]);
    run.exits(0).complains("as XX002, which is not enabled");
}

#[test]
fn a_result_that_does_not_parse_is_not_written() {
    let (project, run) = fix_with_mischief(&[("a.py", "import os\n\nbreaks_syntax = 1\n")]);
    run.exits(1).prints("a syntax error");
    assert_eq!(project.read("a.py"), "\nbreaks_syntax = 1\n");
}

#[test]
fn fixes_that_never_converge_name_their_rule() {
    let (project, run) = fix_with_mischief(&[("a.py", "ping = 1\n")]);
    run.exits(1)
        .complains("a.py")
        .complains("XX001 never settle")
        .omits("fixed,");
    assert_eq!(project.read("a.py"), "ping = 1\n");
}

#[test]
fn a_file_that_changed_since_it_was_read_is_not_overwritten() {
    let files = [
        ("early.py", "import os\nsaves = 1\n"),
        ("late.py", "saves_once_fixed = 1\n"),
        ("good.py", UNUSED),
    ];
    let (project, run) = fix_with_mischief(&files);
    run.exits(2)
        .complains("early.py")
        .complains("late.py")
        .complains("changed on disk");
    assert_eq!(
        [project.read("early.py"), project.read("late.py")],
        [SAVED_MEANWHILE; 2]
    );
    assert_eq!(project.read("good.py"), FIXED);
}

#[test]
fn a_fix_is_not_written_without_the_one_that_made_it_safe() {
    let facade = "from os import sep\n";
    let (project, run) = fix_with_mischief(&[
        ("facade.py", facade),
        (
            "main.py",
            "from facade import sep\n\nsaves_once_fixed = 1\n",
        ),
    ]);
    run.exits(2).complains("rely on");
    assert_eq!(project.read("facade.py"), facade);
}

#[test]
fn a_read_only_file_is_reported_and_keeps_what_it_imports() {
    let files = [
        ("facade.py", "from os import sep\n"),
        ("locked.py", "from facade import sep\n"),
        ("good.py", UNUSED),
    ];
    let project = Project::new(&files);
    let mut permissions = fs::metadata(project.path("locked.py"))
        .unwrap()
        .permissions();
    permissions.set_readonly(true);
    fs::set_permissions(project.path("locked.py"), permissions).unwrap();
    project
        .check(&["--fix"])
        .exits(2)
        .complains("locked.py")
        .complains("read-only");
    assert_eq!(
        files.map(|(name, _)| project.read(name)),
        [files[0].1, files[1].1, FIXED]
    );
}

fn many_files() -> (Project, Vec<String>, String) {
    let project = Project::new(&[]);
    let padding = format!("#{}\n", "-".repeat(20_000));
    let names: Vec<_> = (0..60).map(|number| format!("m{number}.py")).collect();
    names
        .iter()
        .for_each(|name| project.write(name, format!("{UNUSED}{padding}")));
    (project, names, padding)
}

#[test]
fn after_a_kill_each_file_is_old_or_new() {
    for delay in [0, 1, 3, 9, 27] {
        let (project, names, padding) = many_files();
        let entries = || fs::read_dir(project.root()).unwrap().count();
        let mut command = project.command(&["check", "--no-cache", "--no-types", "--fix"]);
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        // Writing has begun once there are more entries than sources.
        while entries() == names.len() && child.try_wait().unwrap().is_none() {
            thread::yield_now();
        }
        thread::sleep(Duration::from_millis(delay));
        child.kill().unwrap();
        child.wait().unwrap();
        for name in &names {
            let text = project.read(name);
            assert!(
                matches!(text.strip_suffix(&padding), Some(UNUSED | FIXED)),
                "{name}"
            );
        }
        project.check(&["--fix"]).exits(0);
    }
}

#[test]
fn two_runs_at_once_leave_every_file_fixed() {
    let (project, names, padding) = many_files();
    let start = || {
        project
            .command(&["check", "--fix"])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    for mut child in [start(), start()] {
        assert_ne!(child.wait().unwrap().code(), Some(101));
    }
    assert!(
        names
            .iter()
            .all(|name| project.read(name) == format!("{FIXED}{padding}"))
    );
    project.check(&[]).exits(0);
}

/// A limit on the size of files fails a write halfway, as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_file_and_no_litter() {
    let large = format!("{UNUSED}#{}\n", "-".repeat(50_000));
    let project = Project::new(&[("large.py", &large), ("small.py", UNUSED)]);
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" check --no-cache --fix";
    let mut command = project.isolated("/bin/sh");
    let run = project.finish(command.args(["-c", script, crate::project::BINARY]), "");
    run.exits(2).complains("large.py").complains("not written");
    assert_eq!(
        (project.read("large.py"), project.read("small.py")),
        (large, FIXED.to_owned())
    );
    assert_eq!(fs::read_dir(project.root()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn permissions_owner_and_links_survive() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    let project = Project::new(&[("../elsewhere/real.py", UNUSED)]);
    let real = project.path("../elsewhere/real.py");
    symlink(&real, project.path("link.py")).unwrap();
    // Only the superuser can give a file away; for others the owner to keep is their own.
    let _ = chown(&real, Some(1234), Some(4321));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o2751)).unwrap();
    let identity = || {
        fs::metadata(&real)
            .map(|it| (it.mode(), it.uid(), it.gid()))
            .unwrap()
    };
    let before = identity();

    project.check(&["--select", "F401", "--fix"]).exits(0);
    assert!(project.path("link.py").is_symlink());
    assert_eq!(
        (fs::read_to_string(&real).unwrap(), identity()),
        (FIXED.to_owned(), before)
    );
}
