//! Where types and the target version come from.

use crate::project::Project;

const USES_LIB: &str = "from lib import save\n\nsave()\n";
const ASYNC_LIB: &str = "async def save(): ...\n";
const SYNC_LIB: &str = "def save(): ...\n";
const AWAIT: [&str; 2] = ["--select", "TA501"];

/// Makes a virtual environment in `folder`, and returns its `site-packages`.
pub(crate) fn environment(project: &Project, folder: &str, version: &str, lib: &str) -> String {
    let (scripts, site) = if cfg!(windows) {
        ("Scripts", format!("{folder}/Lib/site-packages"))
    } else {
        ("bin", format!("{folder}/lib/python{version}/site-packages"))
    };
    let home = project.path(folder).join(scripts);
    project.write(format!("{folder}/{scripts}/python3"), "");
    let config = format!("home = {}\nversion = {version}.1\n", home.display());
    project.write(format!("{folder}/pyvenv.cfg"), config);
    project.write(format!("{site}/lib.py"), lib);
    site
}

#[cfg(unix)]
fn make_executable(path: &std::path::Path) {
    use std::os::unix::fs::PermissionsExt;
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
}

/// Each source in turn has the only `lib` that is async, while all later ones are there too.
#[cfg(unix)]
#[test]
fn each_source_of_an_environment_wins_over_the_later_ones() {
    let folders = [
        "../flag",
        "../setting",
        "../active",
        "../conda",
        ".venv",
        "../on-path",
    ];
    for first in 0..folders.len() {
        let project = Project::new(&[("main.py", USES_LIB)]);
        for (index, folder) in folders.iter().enumerate().skip(first) {
            environment(
                &project,
                folder,
                "3.12",
                if index == first { ASYNC_LIB } else { SYNC_LIB },
            );
        }
        make_executable(&project.path("../on-path/bin/python3"));
        let mut command = project.command(&["check", "--select", "TA501"]);
        command.env("PATH", project.path("../on-path/bin"));
        if first == 0 {
            command.args(["--python", "../flag/bin/python3"]);
        }
        if first <= 1 {
            project.write("linter.toml", "python = '../setting'");
        }
        if first <= 2 {
            command.env("VIRTUAL_ENV", project.path("../active"));
        }
        if first <= 3 {
            command.env("CONDA_PREFIX", project.path("../conda"));
        }
        project.finish(&mut command, "").exits(1).prints("TA501");
    }
}

#[cfg(unix)]
#[test]
fn a_pyenv_shim_leads_to_the_version_that_it_would_start() {
    let project = Project::new(&[
        ("main.py", USES_LIB),
        (".python-version", "3.12\n"),
        ("../pyenv/shims/python3", "#!/bin/sh\nexit 1\n"),
        (
            "../pyenv/versions/3.12.2/lib/python3.12/site-packages/lib.py",
            SYNC_LIB,
        ),
        (
            "../pyenv/versions/3.12.10/lib/python3.12/site-packages/lib.py",
            ASYNC_LIB,
        ),
    ]);
    make_executable(&project.path("../pyenv/shims/python3"));
    let mut command = project.command(&["check", "--select", "TA501"]);
    command.env("PATH", project.path("../pyenv/shims"));
    project.finish(&mut command, "").exits(1).prints("TA501");
}

#[test]
fn with_no_environment_the_bundled_stubs_serve() {
    let project = Project::new(&[("main.py", "import asyncio\n\nasyncio.sleep(1)\n")]);
    assert_eq!(project.findings(&AWAIT), ["main.py:3 TA501"]);
}

#[test]
fn first_party_roots_are_the_root_src_and_the_setting() {
    for (folder, config) in [("", ""), ("src/", ""), ("code/", "src = ['code']")] {
        let project = Project::new(&[("tests/unit/test.py", USES_LIB), ("ruff.toml", config)]);
        project.write(format!("{folder}lib.py"), ASYNC_LIB);
        assert_eq!(
            project.findings(&AWAIT),
            ["tests/unit/test.py:3 TA501"],
            "{folder}"
        );
    }
}

#[test]
fn a_copy_of_the_standard_library_does_not_replace_its_stubs() {
    let main = "import asyncio, lib\n\nasyncio.sleep(1)\nlib.save()\n";
    let project = Project::new(&[("main.py", main), ("lib.py", ASYNC_LIB), ("asyncio.py", "")]);
    assert_eq!(project.findings(&AWAIT), ["main.py:4 TA501"]);
    project.write("os.py", "");
    project.write("typing.py", "");
    assert_eq!(
        project.findings(&AWAIT),
        ["main.py:3 TA501", "main.py:4 TA501"]
    );
}

#[test]
fn a_nested_config_does_not_split_the_project() {
    let project = Project::new(&[
        ("pyproject.toml", "[tool.ruff]\n"),
        ("src/lib.py", ASYNC_LIB),
        ("tests/ruff.toml", "line-length = 100\n"),
        ("tests/test.py", USES_LIB),
    ]);
    assert_eq!(project.findings(&AWAIT), ["tests/test.py:3 TA501"]);
}

#[test]
fn an_editable_install_is_followed() {
    let project = Project::new(&[
        ("main.py", "from other import save\n\nsave()\n"),
        ("../checkout/other/__init__.py", ASYNC_LIB),
    ]);
    let site = environment(&project, ".venv", "3.12", "");
    let checkout = project.root().with_file_name("checkout");
    project.write(
        format!("{site}/_other.pth"),
        format!("{}\n", checkout.display()),
    );
    assert_eq!(project.findings(&AWAIT), ["main.py:3 TA501"]);
}

#[test]
fn the_target_version_comes_from_the_setting_then_requires_python_then_the_environment() {
    let project = Project::new(&[("main.py", "type Id = int\n")]);
    project.concise(&[]).exits(0);
    environment(&project, ".venv", "3.11", "");
    project
        .concise(&[])
        .exits(1)
        .prints("invalid-syntax")
        .prints("Python 3.11");
    project.concise(&["--no-types"]).exits(0);
    project.write(
        "pyproject.toml",
        "[project]\nname = 'a'\nversion = '1'\nrequires-python = '>=3.10'\n",
    );
    project.concise(&[]).exits(1).prints("Python 3.10");
    project.write("ruff.toml", "target-version = 'py312'\n");
    project.concise(&[]).exits(0);
    project.write(
        "ruff.toml",
        "target-version = 'py312'\nper-file-target-version = { 'main.py' = 'py39' }\n",
    );
    project.concise(&[]).exits(1).prints("Python 3.9");
}

#[test]
fn a_broken_environment_is_named_and_passed_over() {
    let project = Project::new(&[
        ("main.py", "import os\n"),
        (".venv/pyvenv.cfg", "home = /gone\n"),
    ]);
    let run = project.concise(&[]).exits(1).prints("F401");
    run.complains("[ROOT]")
        .complains(".venv")
        .complains("--python");
}

#[test]
fn an_environment_that_was_asked_for_must_exist() {
    let run = Project::new(&[("main.py", "")]).concise(&["--python", "nowhere"]);
    run.exits(2)
        .complains("nowhere")
        .complains("does not exist");
}

#[test]
fn the_projects_code_is_never_run() {
    let trap = "open('ran', 'w')\n";
    let project = Project::new(&[
        ("main.py", "import lib, os\n"),
        ("sitecustomize.py", trap),
        ("setup.py", trap),
    ]);
    let site = environment(&project, ".venv", "3.12", trap);
    project.write(format!("{site}/hook.pth"), format!("import os; {trap}"));
    #[cfg(unix)]
    for interpreter in [".venv/bin/python3", "../bin/python3"] {
        project.write(interpreter, "#!/bin/sh\n: > ran\n");
        make_executable(&project.path(interpreter));
    }
    project
        .check(&["--select", "ALL,TY", "--fix", "--unsafe-fixes"])
        .exits(1);
    assert!(!project.path("ran").exists());
}

#[cfg(unix)]
#[test]
fn the_environment_of_a_pre_commit_hook_is_passed_over() {
    let project = Project::new(&[("main.py", USES_LIB), ("../hook/.install_state_v2", "")]);
    for (folder, lib) in [("../hook", SYNC_LIB), ("../active", ASYNC_LIB)] {
        environment(&project, folder, "3.12", lib);
        make_executable(&project.path(folder).join("bin/python3"));
    }
    let path = ["../hook/bin", "../active/bin"].map(|it| project.path(it));
    let mut command = project.command(&["check", "--select", "TA501"]);
    command.env("VIRTUAL_ENV", project.path("../hook"));
    command.env("PATH", std::env::join_paths(path).unwrap());
    project.finish(&mut command, "").exits(1).prints("TA501");
}
