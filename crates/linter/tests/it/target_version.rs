//! The Python version that fixes keep to, and the one that decides what is a syntax error.

use crate::environments::environment;
use crate::project::Project;

/// UP017 makes this `datetime.UTC`, which came with Python 3.11.
const UTC: &str = "import datetime\n\nprint(datetime.timezone.utc)\n";
/// UP006 makes this `list`, from Python 3.9 on.
const LIST: &str = "import typing\n\nnames: typing.List[str] = []\n";
/// Python 3.12's.
const ALIAS: &str = "type Id = int\n";

fn is_fixed(project: &Project, code: &str, flags: &[&str]) -> bool {
    project.write("main.py", code);
    project.check(&[&["--select", "UP006,UP017", "--fix", "main.py"], flags].concat());
    project.read("main.py") != code
}

fn script(requires: &str, code: &str) -> String {
    format!("# /// script\n# requires-python = \"{requires}\"\n# ///\n{code}")
}

#[test]
fn fixes_keep_to_each_kind_of_declaration() {
    let declarations = [
        ("pyproject.toml", "project.requires-python = '>=VERSION'"),
        (
            "pyproject.toml",
            "tool.poetry.dependencies.python = '^VERSION'",
        ),
        (
            "pyproject.toml",
            "tool.poetry.dependencies.python = '^3.13 || >=VERSION <3.13'",
        ),
        (
            "pyproject.toml",
            "tool.poetry.dependencies.python = { version = 'VERSION.*' }",
        ),
        ("setup.cfg", "[options]\npython_requires = >=VERSION, <4\n"),
        ("setup.cfg", "[options]\npython-requires = >=VERSION.*\n"),
        (
            "setup.py",
            "setup(python_requires='>=3.7, !=3.7.*, >=VERSION')",
        ),
        (
            "setup.py",
            "OLDEST = '~=VERSION'\nsetup(**{'python_requires': OLDEST})",
        ),
    ];
    for (file, text) in declarations {
        let project = Project::new(&[]);
        environment(&project, ".venv", "3.13", "");
        project.write(file, text.replace("VERSION", "3.8"));
        assert!(!is_fixed(&project, LIST, &[]), "{text}");
        project.write(file, text.replace("VERSION", "3.11"));
        assert!(is_fixed(&project, UTC, &[]), "{text}");
    }
}

#[test]
fn the_oldest_declaration_binds_fixes_and_the_most_specific_one_syntax() {
    let project = Project::new(&[
        ("ruff.toml", "target-version = 'py312'"),
        ("setup.cfg", "[options]\npython_requires = >=3.10\n"),
        ("alias.py", ALIAS),
    ]);
    assert!(!is_fixed(&project, UTC, &[]));
    project.concise(&["alias.py"]).exits(0);
    (project.check(&["--show-settings", "alias.py"]))
        .prints("fix_version = 3.10, from `python_requires` in [ROOT]")
        .prints("syntax_version = 3.12, from the `target-version` setting");

    assert!(is_fixed(&project, UTC, &["--target-version", "py311"]));
    project.write(
        "ruff.toml",
        "per-file-target-version = { 'main.py' = 'py311' }",
    );
    assert!(is_fixed(&project, UTC, &[]));
    project
        .concise(&["alias.py"])
        .exits(1)
        .prints("Python 3.10");
    project.concise(&["alias.py", "--isolated"]).exits(0);
    project.concise(&["alias.py", "--no-types"]).exits(0);
}

#[test]
fn a_script_has_a_version_of_its_own() {
    let project = Project::new(&[("pyproject.toml", "project.requires-python = '>=3.11'")]);
    assert!(!is_fixed(&project, &script(">=3.10", UTC), &[]));
    assert!(is_fixed(&project, &script(">=3.11", UTC), &[]));
    project.write("main.py", script(">=3.12", ALIAS));
    project.concise(&["main.py"]).exits(0);
    project.write(
        "main.py",
        script(">=3.9", "match 1:\n    case 1:\n        pass\n"),
    );
    project.concise(&["main.py"]).exits(1).prints("Python 3.9");
}

#[test]
fn an_environment_changes_neither_fixes_nor_syntax_errors() {
    for version in ["3.8", "3.13"] {
        let project = Project::new(&[("alias.py", ALIAS)]);
        environment(&project, ".venv", version, "");
        assert!(!is_fixed(&project, UTC, &[]), "{version}");
        assert!(is_fixed(&project, LIST, &[]), "{version}");
        project.concise(&["alias.py"]).exits(0);
    }
}

#[test]
fn an_environment_chooses_the_stubs_where_no_version_is_declared() {
    let code = "import asyncio\n\nasyncio.Barrier(2).wait()\n";
    let project = Project::new(&[("main.py", code)]);
    assert!(project.findings(&["--select", "TA501"]).is_empty());
    environment(&project, ".venv", "3.12", "");
    assert_eq!(
        project.findings(&["--select", "TA501"]),
        ["main.py:3 TA501"]
    );
}

#[test]
fn a_version_older_than_any_target_still_binds() {
    let project = Project::new(&[("pyproject.toml", "project.requires-python = '>=3.6'")]);
    assert!(!is_fixed(&project, LIST, &[]));
    let code = "import subprocess\n\nsubprocess.run([], universal_newlines=True)\n";
    project.write("main.py", code);
    (project.check(&["--select", "UP021", "--fix"])).prints("the project supports 3.6");
    assert_eq!(project.read("main.py"), code);

    project.write("main.py", "class Old(object): ...\n");
    project.write("setup.py", "setup(python_requires='>=2.7')");
    (project.check(&["--select", "UP004", "--fix"])).prints("the project supports 2.7");
}

#[test]
fn a_member_of_a_workspace_has_its_own_version_or_else_the_workspaces() {
    let project = Project::new(&[
        (
            "pyproject.toml",
            "tool.poetry.dependencies.python = '^3.11'",
        ),
        ("old/setup.py", "setup(python_requires='>=3.9')"),
        ("old/a.py", UTC),
        ("plain/pyproject.toml", ""),
        ("plain/a.py", UTC),
    ]);
    assert_eq!(
        project.findings(&["--select", "UP017"]),
        ["plain/a.py:3 UP017"]
    );
}

#[test]
fn broken_packaging_files_declare_nothing() {
    let project = Project::new(&[
        (
            "pyproject.toml",
            "tool.poetry.dependencies.python = '999.x || *'",
        ),
        ("setup.cfg", "[options\n= 1"),
        ("setup.py", "setup(python_requires=oldest())"),
        ("alias.py", ALIAS),
    ]);
    project.concise(&["alias.py"]).exits(0);
    assert!(is_fixed(&project, LIST, &[]));
}
