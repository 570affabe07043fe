//! No fix is written that gives its file or an importer a new error.

use crate::project::Project;

const POINT: &str = "class Point:\n    x = 0\n\n\n";

#[test]
fn the_fix_at_fault_is_withheld_with_its_reason_and_the_rest_applied() {
    let body = "def f(p: Point):\n    print(getattr(p, 'x'))\n    print(getattr(p, 'y'))\n    print(getattr(p, 'x'))\n";
    let project = Project::new(&[("a.py", &format!("import os\n{POINT}{body}"))]);
    let run = project.check(&["--select", "B009,F401", "--fix"]).exits(1);
    run.prints("(3 fixed, 1 remaining)")
        .prints("a type error")
        .prints("no attribute `y`")
        .prints("a.py:7");
    assert_eq!(
        project.read("a.py"),
        format!("{POINT}{}", body.replace("getattr(p, 'x')", "p.x"))
    );
}

#[test]
fn without_types_nothing_is_withheld() {
    let project = Project::new(&[("a.py", &format!("{POINT}getattr(Point(), 'y')\n"))]);
    project
        .check(&["--select", "B009", "--fix", "--no-types"])
        .exits(0);
}

#[test]
fn errors_that_were_there_hold_no_fix_back_though_they_move() {
    let project = Project::new(&[(
        "a.py",
        "import zzz\nimport os\nimport aaa\n\nprint(zzz, aaa, getattr(gone, 'x'), 1 + '')\n",
    )]);
    project
        .check(&["--select", "I,F401,B009", "--fix"])
        .exits(0);
    assert_eq!(
        project.read("a.py"),
        "\nimport aaa\nimport zzz\n\nprint(zzz, aaa, gone.x, 1 + '')\n"
    );
}

#[test]
fn a_second_error_in_the_same_words_is_a_new_error() {
    let source = format!("{POINT}p = Point()\nprint(getattr(p, 'y'))\nprint(p.y)\n");
    let project = Project::new(&[("a.py", &source)]);
    project.check(&["--select", "B009", "--fix"]).exits(1);
    assert_eq!(project.read("a.py"), source);
}

#[test]
fn importers_are_rechecked_though_the_run_names_one_file() {
    let lib =
        "from typing import Any\n\n\ndef good():\n    return 1\n\n\ndef bad():\n    return 2\n";
    let project = Project::new(&[
        ("pkg/lib.py", lib),
        ("pkg/__init__.py", "from .lib import *\n"),
        (
            "main.py",
            "import pkg\n\nprint(pkg.good() + 1, pkg.bad().upper())\n",
        ),
    ]);
    let run = project.check(&[
        "--select",
        "ANN201",
        "--fix",
        "--unsafe-fixes",
        "pkg/lib.py",
    ]);
    run.exits(1).prints("main.py:3");
    assert_eq!(
        project.read("pkg/lib.py"),
        lib.replace("good()", "good() -> int")
    );
}

#[test]
fn among_many_modules_only_the_guilty_fixes_are_withheld() {
    let project = Project::new(&[]);
    let mut main = String::new();
    for number in 0..12 {
        project.write(
            format!("m{number}.py"),
            "def a():\n    return 1\n\n\ndef b():\n    return 1\n",
        );
        let member = if number % 5 == 0 { "upper" } else { "real" };
        main += &format!("import m{number}\nprint(m{number}.a().real, m{number}.b().{member})\n");
    }
    project.write("main.py", main);
    let left = project.findings(&["--select", "ANN201", "--fix", "--unsafe-fixes"]);
    assert_eq!(
        left,
        ["m0.py:5 ANN201", "m10.py:5 ANN201", "m5.py:5 ANN201"]
    );
}

#[test]
fn modules_that_import_each_other_are_fixed() {
    let project = Project::new(&[
        ("a.py", "import os\nimport b\n\nclass A(b.B): ...\n"),
        ("b.py", "import os\nimport a\n\nclass B(a.A): ...\n"),
    ]);
    project
        .check(&["--select", "F401,TA", "--fix"])
        .exits(0)
        .prints("2 fixed");
}

#[test]
fn fixes_that_share_an_import_of_what_is_not_installed_are_withheld_in_one_go() {
    let case = "        with self.assertRaises(ValueError):\n            int('a')\n";
    let head = "import unittest\nclass Case(unittest.TestCase):\n    def test(self):\n";
    let source = format!("{head}{}", case.repeat(20));
    let project = Project::new(&[("a.py", &source)]);
    let run = project.concise(&["--select", "PT027", "--fix", "--unsafe-fixes", "--verbose"]);
    let run = run.exits(1).prints("20 fixes withheld");
    assert_eq!(project.read("a.py"), source);
    assert!(run.stderr.matches("Rechecking").count() <= 4);
}
