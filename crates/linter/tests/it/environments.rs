//! Where types come from.

use std::path::PathBuf;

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

/// Whether the run, with these variables, takes `lib` from an environment in which it is async.
fn finds_lib(project: &Project, variables: &[(&str, PathBuf)]) -> bool {
    let mut command = project.command(&["check", "--select", "TA501", "main.py"]);
    command.envs(variables.iter().cloned());
    project.finish(&mut command, "").stdout.contains("TA501 ")
}

#[test]
fn an_environment_is_found_in_the_project_or_by_a_file_there() {
    for (folder, file, text) in [
        ("venv", "README", ""),
        ("env", "README", ""),
        (".venv312", "README", ""),
        (".pixi/envs/default", "pixi.toml", ""),
        ("../elsewhere", ".venv", "../elsewhere\n"),
        ("../elsewhere", ".pdm-python", "../elsewhere"),
        (
            "../elsewhere",
            "ty.toml",
            "environment.python = '../elsewhere'",
        ),
        (
            "../elsewhere",
            "hatch.toml",
            "envs.default.path = '../elsewhere'",
        ),
        ("../home/.virtualenvs/shop", ".venv", "shop"),
    ] {
        let project = Project::new(&[("main.py", USES_LIB), (file, text)]);
        assert!(!finds_lib(&project, &[]), "{folder}");
        environment(&project, folder, "3.12", ASYNC_LIB);
        assert!(finds_lib(&project, &[]), "{folder} by {file}");
    }
}

#[test]
fn a_subfolder_may_have_an_environment_of_its_own() {
    let project = Project::new(&[("api/main.py", USES_LIB), ("jobs/main.py", USES_LIB)]);
    environment(&project, "api/venv", "3.12", ASYNC_LIB);
    environment(&project, "jobs/venv", "3.12", SYNC_LIB);
    assert_eq!(project.findings(&AWAIT), ["api/main.py:3 TA501"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_environment_is_found_where_a_project_manager_keeps_it() {
    use base64::Engine;
    use sha2::{Digest, Sha256};

    let tag = |digest: &[u8]| base64::prelude::BASE64_URL_SAFE.encode(digest)[..8].to_owned();
    for folder in [
        ".cache/pypoetry/virtualenvs/my-shop-{root}-py3.12",
        ".local/share/hatch/env/virtual/my-shop/{root}/my-shop",
        ".local/share/hatch/env/virtual/my-shop/{root}/hatch-test.py3.12",
        ".local/share/pdm/venvs/project-{md5}-3.12",
        ".local/share/virtualenvs/project-{pipfile}",
    ] {
        let project = Project::new(&[
            ("main.py", USES_LIB),
            ("pyproject.toml", "project.name = 'My_Shop'"),
            ("Pipfile", ""),
        ]);
        let make = |root: &str| {
            let folder = folder
                .replace("{root}", &tag(&Sha256::digest(root)))
                .replace("{md5}", &tag(&md5::compute(root).0))
                .replace(
                    "{pipfile}",
                    &tag(&Sha256::digest(format!("{root}/Pipfile"))),
                );
            environment(&project, &format!("../home/{folder}"), "3.12", ASYNC_LIB);
        };
        make("/another/project");
        assert!(!finds_lib(&project, &[]), "{folder}");
        make(project.root().to_str().unwrap());
        assert!(finds_lib(&project, &[]), "{folder}");
    }
}

#[test]
fn variables_name_an_environment_or_a_folder_of_modules() {
    let project = Project::new(&[("main.py", USES_LIB)]);
    let site = environment(&project, "../elsewhere", "3.12", ASYNC_LIB);
    environment(&project, ".venv", "3.12", SYNC_LIB);
    assert!(finds_lib(
        &project,
        &[("UV_PROJECT_ENVIRONMENT", "../elsewhere".into())]
    ));
    assert!(!finds_lib(&project, &[]));
    assert!(finds_lib(&project, &[("PYTHONPATH", project.path(site))]));
}

#[test]
fn condas_base_comes_after_the_projects_own() {
    let project = Project::new(&[("main.py", USES_LIB)]);
    environment(&project, "../conda", "3.12", ASYNC_LIB);
    let conda = |name: &str| {
        [
            ("CONDA_PREFIX", project.path("../conda")),
            ("CONDA_DEFAULT_ENV", name.into()),
        ]
    };
    assert!(finds_lib(&project, &conda("base")));
    environment(&project, "venv", "3.12", SYNC_LIB);
    assert!(!finds_lib(&project, &conda("base")));
    assert!(finds_lib(&project, &conda("science")));
}

#[cfg(unix)]
#[test]
fn an_asdf_shim_leads_to_its_installation_and_to_the_users_packages() {
    let installed = "../asdf/installs/python/3.12.1/lib/python3.12/site-packages/lib.py";
    let project = Project::new(&[
        ("main.py", USES_LIB),
        (
            ".tool-versions",
            "nodejs 22.1.0\npython 3.13.0 3.12.1 # either\n",
        ),
        (installed, ASYNC_LIB),
    ]);
    project.write_script("../asdf/shims/python3", "exit 1");
    let path = ("PATH", project.path("../asdf/shims"));
    let with_shim = std::slice::from_ref(&path);
    assert!(finds_lib(&project, with_shim));
    project.write(
        "../home/.local/lib/python3.12/site-packages/lib.py",
        SYNC_LIB,
    );
    assert!(!finds_lib(&project, with_shim));
    assert!(finds_lib(
        &project,
        &[path, ("PYTHONNOUSERSITE", "1".into())]
    ));
}

#[test]
fn an_editable_install_is_followed_through_its_import_hook() {
    for (hook, code) in [
        (
            "__editable___lib_1_finder.py",
            "MAPPING: dict[str, str] = {'lib': 'PATH'}\n",
        ),
        (
            "_editable_impl_lib.py",
            "F.install()\nF.map_module('lib', 'PATH/__init__.py')",
        ),
    ] {
        let project = Project::new(&[
            ("main.py", USES_LIB),
            ("../checkout/lib/__init__.py", ASYNC_LIB),
        ]);
        let site = environment(&project, ".venv", "3.12", "");
        std::fs::remove_file(project.path(&site).join("lib.py")).unwrap();
        assert!(!finds_lib(&project, &[]));
        let package = project.root().with_file_name("checkout").join("lib");
        let package = package.to_str().unwrap().replace('\\', "/");
        project.write(format!("{site}/{hook}"), code.replace("PATH", &package));
        assert!(finds_lib(&project, &[]), "{hook}");
    }
}

#[cfg(unix)]
#[test]
fn the_choices_are_shown_with_their_reasons() {
    let project = Project::new(&[
        ("main.py", ""),
        ("pyproject.toml", "tool.maturin.python-source = 'python'"),
        ("python/shop/__init__.py", ""),
    ]);
    environment(&project, "venv", "3.12", "");
    let shown = project.check(&["--show-settings", "main.py"]).stdout;
    let (_, setup) = shown
        .split_once("# Environment, roots and target\n")
        .unwrap();
    assert_eq!(
        setup,
        r#"project_root = "[ROOT]", from its pyproject.toml
guarded_folder = "[ROOT]"
import_root = "[ROOT]/python", from `tool.maturin.python-source` in [ROOT]/pyproject.toml
import_root = "[ROOT]", from being the project's root
environment = "[ROOT]/venv", from its name
site_packages = "[ROOT]/venv/lib/python3.12/site-packages"
fix_version = 3.10, Ruff's default, as no target version is declared
syntax_version = any, as no target version is declared
stubs_version = 3.12, from the environment
"#
    );
    project.check(&["-v", "main.py"]).complains(setup);
}
