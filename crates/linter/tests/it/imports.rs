//! Fixes of imports, with the roots and the fix loop of a real run.

use crate::project::Project;

#[test]
fn a_block_is_sorted_as_far_as_its_order_allows() {
    let project = Project::new(&[
        (
            "main.py",
            "import sys\nimport startup\nimport zlib\nimport engine\nimport abc\n",
        ),
        ("startup.py", "import os\n\nos.environ['MODE'] = 'a'\n"),
        ("engine.py", "import os\n\nMODE = os.getenv('MODE')\n"),
    ]);
    let fix = || project.check(&["--select", "I001", "--fix"]);
    fix()
        .exits(1)
        .prints("importing `startup` sets the environment variable `MODE`");
    let sorted = "import sys\n\nimport startup\n\nimport abc\nimport zlib\n\nimport engine\n";
    assert_eq!(project.read("main.py"), sorted);

    project.write("engine.py", "MODE = 'a'\n");
    fix().exits(0);
    assert_eq!(
        project.read("main.py"),
        "import abc\nimport sys\nimport zlib\n\nimport engine\nimport startup\n"
    );
}

#[test]
fn an_absolute_import_has_to_be_found_from_a_real_root() {
    let fixed = |top: &str| {
        let project = Project::new(&[(
            "ruff.toml",
            "lint.flake8-tidy-imports.ban-relative-imports = 'all'",
        )]);
        project.write(format!("{top}pay/__init__.py"), "");
        project.write(format!("{top}pay/rates.py"), "RATE = 1\n");
        project.write(format!("{top}pay/card.py"), "from .rates import RATE\n");
        project.check(&["--select", "TID252", "--fix", "--unsafe-fixes"]);
        project.read(format!("{top}pay/card.py"))
    };
    assert_eq!(fixed(""), "from pay.rates import RATE\n");
    assert_eq!(fixed("src/"), "from pay.rates import RATE\n");
    assert_eq!(fixed("acme/"), "from .rates import RATE\n");
}
