//! The folders that imports start at, the files that guards see, and what packaging files declare.

use crate::project::Project;

const REEXPORT: &str = "from json import loads\n";
const USER: &str = "from shop.compat import loads\n\nloads('1')\n";

fn with_shop_in(folder: &str) -> Project {
    let project = Project::new(&[("pyproject.toml", "")]);
    project.write(format!("{folder}/shop/__init__.py"), "");
    project.write(format!("{folder}/shop/compat.py"), REEXPORT);
    project
}

/// Whether F401 spares the re-export in a run on `path`.
fn is_spared(project: &Project, path: &str) -> bool {
    let findings = project.findings(&["--select", "F401", path]);
    !findings.iter().any(|found| found.contains("compat.py"))
}

#[test]
fn each_tool_declares_import_roots() {
    // Too deep to be found without a declaration.
    let folder = "a/b/code";
    let declarations = [
        (
            "pyproject.toml",
            "tool.setuptools.package-dir = { '' = 'a/b/code' }",
        ),
        (
            "pyproject.toml",
            "tool.setuptools.package-dir = { shop = 'a/b/code/shop' }",
        ),
        (
            "pyproject.toml",
            "tool.setuptools.packages.find.where = ['a/b/code']",
        ),
        (
            "pyproject.toml",
            "tool.poetry.packages = [{ include = 'shop', from = 'a/b/code' }]",
        ),
        (
            "pyproject.toml",
            "tool.hatch.build.targets.wheel.packages = ['a/b/code/shop']",
        ),
        (
            "pyproject.toml",
            "tool.hatch.build.sources = { 'a/b/code' = '' }",
        ),
        ("pyproject.toml", "tool.pdm.build.package-dir = 'a/b/code'"),
        ("pyproject.toml", "tool.maturin.python-source = 'a/b/code'"),
        (
            "pyproject.toml",
            "tool.uv.build-backend.module-root = 'a/b/code'",
        ),
        (
            "pyproject.toml",
            "tool.pytest.ini_options.pythonpath = '. a/b/code'",
        ),
        ("pyproject.toml", "tool.pytest.pythonpath = ['a/b/code']"),
        (
            "pyproject.toml",
            "tool.ty.environment.extra-paths = ['a/b/code']",
        ),
        ("setup.cfg", "[options]\npackage_dir =\n    =a/b/code\n"),
        ("setup.cfg", "[tool:pytest]\npythonpath = a/b/code\n"),
        ("setup.py", "setup(package_dir={'': 'a/b/code'})"),
        (
            "tox.ini",
            "[pytest]\npythonpath =\n    other\n    a/b/code\n",
        ),
        ("tests/pytest.ini", "[pytest]\npythonpath = ../a/b/code\n"),
        ("ty.toml", "environment.root = ['a/b/code']"),
        (
            "mypy.ini",
            "[mypy]\nmypy_path = other:$MYPY_CONFIG_FILE_DIR/a/b/code\n",
        ),
    ];
    for (file, text) in declarations {
        let project = with_shop_in(folder);
        project.write("tests/test_a.py", USER);
        assert!(!is_spared(&project, "a"), "{text}");
        project.write(file, text);
        assert!(is_spared(&project, "a"), "{text}");
    }
}

#[test]
fn packages_are_found_where_they_are() {
    for folder in ["backend", "services/api", "libs/shop-core/src", "src"] {
        let project = with_shop_in(folder);
        project.write("src/__init__.py", "");
        project.write("tests/test_a.py", USER);
        assert!(is_spared(&project, folder), "{folder}");
    }
}

#[test]
fn a_member_of_a_workspace_finds_the_others() {
    let project = Project::new(&[
        (
            "pyproject.toml",
            "tool.uv.workspace.members = ['packages/*']",
        ),
        ("packages/store/pyproject.toml", ""),
        (
            "packages/store/src/store/__init__.py",
            "async def save(): ...\n",
        ),
        ("packages/app/pyproject.toml", ""),
        ("packages/app/main.py", "from store import save\n\nsave()\n"),
    ]);
    assert_eq!(
        project.findings(&["--select", "TA501"]),
        ["packages/app/main.py:3 TA501"]
    );
}

#[test]
fn a_guessed_root_hides_neither_the_standard_library_nor_a_scripts_neighbour() {
    let project = with_shop_in("backend");
    project.write("backend/asyncio/__init__.py", "def sleep(seconds): ...\n");
    project.write("backend/tools.py", "async def save(): ...\n");
    project.write("scripts/tools.py", "def save(): ...\n");
    let code = "import asyncio, tools\n\nasyncio.sleep(1)\ntools.save()\n";
    project.write("backend/shop/cart.py", "async def pay(): ...\n");
    project.write("scripts/pay.py", "from shop.cart import pay\n\npay()\n");
    project.write("scripts/run.py", code);
    project.write("tests/test_a.py", code);
    assert_eq!(
        project.findings(&["--select", "TA501"]),
        [
            "scripts/pay.py:3 TA501",
            "scripts/run.py:3 TA501",
            "tests/test_a.py:3 TA501",
            "tests/test_a.py:4 TA501"
        ]
    );
}

#[test]
fn guards_see_files_that_a_search_tool_would_skip() {
    let script = format!("#!/usr/bin/env python3\n{USER}");
    for (file, text) in [
        (".github/release.py", USER),
        ("migrations/first.py", USER),
        ("jobs/nightly.task", USER),
        ("bin/tool", &script),
    ] {
        let project = with_shop_in(".");
        project.write(".ignore", "migrations/\n");
        project.write("ruff.toml", "extend-include = ['*.task']");
        project.write(".tox/py312/copy.py", USER);
        assert!(!is_spared(&project, "shop"), "{file}");
        project.write(file, text);
        assert!(is_spared(&project, "shop"), "{file}");
    }
}

#[test]
fn guards_see_an_ignored_file_that_git_tracks() {
    let formats: [(&[&str], &str); 4] = [
        (&[], "--index-version=2"),
        (&[], "--index-version=4"),
        (&[], "--split-index"),
        (&["--object-format=sha256"], "--index-version=2"),
    ];
    for (init, format) in formats {
        let project = with_shop_in(".");
        project.write(".gitignore", "vendor/\n");
        project.write("vendor/user.py", USER);
        project.git(&[&["init"], init].concat());
        project.git(&["add", "pyproject.toml", ".gitignore"]);
        // These entries have extended flags.
        project.git(&["add", "--intent-to-add", "shop"]);
        assert!(!is_spared(&project, "."), "{format}");
        project.git(&["add", "--force", "vendor"]);
        project.git(&["update-index", format]);
        assert!(is_spared(&project, "."), "{format}");
    }
}

#[test]
fn guards_see_an_ignored_file_that_the_run_lints() {
    let project = with_shop_in(".");
    project.write(".gitignore", "local/\n");
    project.write("local/user.py", USER);
    project.init_git();
    project.write(".git/index", "DIRC\0\0\0\x02\x7f\x7f\x7f\x7f cut short");
    assert!(!is_spared(&project, "."));
    assert!(is_spared(&project, "--no-respect-gitignore"));
}

#[cfg(unix)]
#[test]
fn guards_see_through_symbolic_links() {
    let link = |project: &Project, target: &str, name: &str| {
        std::os::unix::fs::symlink(target, project.path(name)).unwrap();
    };
    for (target, name) in [("../outside", "linked"), ("../outside/user.py", "user.py")] {
        let project = with_shop_in(".");
        project.write("../outside/user.py", USER);
        link(&project, "..", "shop/circle");
        assert!(!is_spared(&project, "shop"), "{name}");
        link(&project, target, name);
        assert!(is_spared(&project, "shop"), "{name}");
    }

    let project = with_shop_in(".");
    project.write("user.py", USER.replace("shop", "store"));
    assert!(!is_spared(&project, "shop"));
    link(&project, "shop", "store");
    assert!(is_spared(&project, "shop"));
}

#[test]
fn an_entry_point_is_read_in_each_spelling() {
    for (file, text) in [
        (
            "pyproject.toml",
            "[project]\nlicense = 1\nscripts.a = 'shop.compat : loads [cli]'",
        ),
        (
            "pyproject.toml",
            "project.entry-points.hooks.a = 'shop.compat:loads.inner'",
        ),
        (
            "pyproject.toml",
            "tool.poetry.scripts.a = { callable = 'shop.compat:loads' }",
        ),
        (
            "setup.cfg",
            "[options.entry_points]\nconsole_scripts =\n  a = shop.compat : loads\n",
        ),
        (
            "setup.py",
            "setup(entry_points={'console_scripts': ['a=shop.compat' ':loads']})",
        ),
    ] {
        let project = with_shop_in("backend");
        project.write(file, text.replace("loads", "loads_all"));
        assert!(!is_spared(&project, "backend"), "{text}");
        project.write(file, text);
        assert!(is_spared(&project, "backend"), "{text}");
    }
}

/// Whether PYI034's fix may import `Self` from `typing_extensions`.
fn may_import_backport(files: &[(&str, &str)], header: &str) -> bool {
    let project = Project::new(files);
    let class = "class A:\n    def __enter__(self) -> 'A':\n        return self\n";
    project.write("a.py", format!("{header}{class}"));
    let run = project.check(&["--select", "PYI034", "--fix", "--unsafe-fixes", "a.py"]);
    assert!(run.code <= 1, "{run}");
    project.read("a.py").contains("typing_extensions")
}

#[test]
fn requirements_are_those_that_the_project_is_installed_with() {
    let frozen = (
        "requirements.txt",
        "Typing.Extensions==4.12 \\\n  --hash=sha256:0  # via mypy\n",
    );
    let dynamic = "tool.setuptools.dynamic.dependencies.file = 'deps/live.txt'";
    let listed = |text| ("pyproject.toml", text);
    for files in [
        &[frozen][..],
        &[
            listed(dynamic),
            ("deps/live.txt", "-r base.txt"),
            ("deps/base.txt", "-r live.txt\ntyping_extensions"),
        ],
        &[listed(
            "project.dependencies = ['bad-==1', 'a[b-]', 'typing-extensions>=4']",
        )],
        &[listed(
            "project.dependencies = ['typing-extensions; python_version >= \"3.8\"']",
        )],
        &[
            (
                "setup.py",
                "setup(install_requires=open('requirements.txt').readlines())",
            ),
            frozen,
        ],
        &[("Pipfile", "packages.typing-extensions = '*'")],
    ] {
        assert!(may_import_backport(files, ""), "{files:?}");
    }
    for declared in [
        listed("project.dependencies = []"),
        listed("project.dependencies = ['typing-extensions; os_name == \"nt\"']"),
        listed("tool.poetry.dependencies.typing-extensions = { version = '*', optional = true }"),
        ("setup.cfg", "[options]\ninstall_requires =\n    attrs\n"),
    ] {
        assert!(
            !may_import_backport(&[declared, frozen], ""),
            "{declared:?}"
        );
    }
    assert!(!may_import_backport(
        &[frozen],
        "# /// script\n# dependencies = []\n# ///\n"
    ));
}
