//! No fix is written that gives its file or an importer a new error.

use crate::project::{Project, Run};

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

const MUTABLE_DEFAULT: &str = "def total(xs: list[int] = []) -> int:\n    return sum(xs)\n";
const UNSAFE: [&str; 4] = ["--fix", "--unsafe-fixes", "--target-version", "py312"];

#[test]
fn an_error_that_the_next_fix_removes_is_no_reason() {
    let project = Project::new(&[("a.py", MUTABLE_DEFAULT)]);
    let run = |rules| project.check(&[&UNSAFE[..], &["--select", rules]].concat());
    run("B006").exits(1).prints("a type error");
    assert_eq!(project.read("a.py"), MUTABLE_DEFAULT);
    run("B006,RUF013").exits(0).prints("2 fixed");
    assert!(
        project
            .read("a.py")
            .contains("(xs: list[int] | None = None)")
    );
}

#[test]
fn a_following_fix_that_leaves_the_error_is_not_applied_either() {
    let source =
        format!("{POINT}print(f'{{1}}', getattr(Point(), 'y'))\nsetattr(Point(), 'y', f'')\n");
    let project = Project::new(&[("a.py", &source)]);
    let run = project.check(&["--select", "B009,B010,F541", "--fix"]);
    run.exits(1).prints("2 fixes withheld");
    assert_eq!(project.read("a.py"), source.replace("f''", "''"));
}

#[test]
fn a_lambda_whose_parameter_ty_cannot_infer_is_no_reason() {
    let source = "bids = [('ann', 3)]\nprint(sorted(bids, key=lambda bid: bid[1])[0])\n";
    let project = Project::new(&[("a.py", source)]);
    let args = [&UNSAFE[..], &["--select", "FURB192"]].concat();
    project.check(&args).exits(0);
    assert!(project.read("a.py").contains("min(bids, key=lambda"));
}

#[test]
fn a_fix_of_the_layout_needs_no_types_unless_it_moves_a_suppression() {
    let project = Project::new(&[
        ("a.py", "def f():\n    \"\"\" Doc.\"\"\"\n    return 'a';\n"),
        ("b.py", "from a import f\n"),
    ]);
    let args = ["--select", "Q000,E703,D210", "--fix", "--verbose"];
    let run = project.check(&args).exits(0).prints("3 fixed");
    run.complains("Rechecking 0 files")
        .omits("Rechecking 1 files");

    let source = "import os, no_such_module  # type: ignore\nx = 'a' + 1  # type: ignore\n";
    project.write("a.py", source);
    project.check(&args).complains("Rechecking 1 files");
}

#[test]
fn all_rounds_are_rechecked_at_once() {
    let source = "from typing import List\n\nx: List[int] = 1 + ''\n";
    let project = Project::new(&[("a.py", source)]);
    let args = [&UNSAFE[..], &["--select", "UP006,F401", "--verbose"]].concat();
    let run = project.check(&args).exits(0).prints("2 fixed");
    assert_eq!(run.stderr.matches("the faults of 1 files").count(), 1);
    assert_eq!(run.stderr.matches("Rechecking").count(), 1);
    assert_eq!(trials(&run), 0);
}

/// How many sets of fixes a `--verbose` run tried in search of those at fault.
fn trials(run: &Run) -> usize {
    run.stderr.matches("Trying ").count()
}

/// Modules with two rounds of fixes each, all of which `main.py` imports.
fn crowd(main: &str) -> Project {
    let project = Project::new(&[]);
    let mut imports = String::new();
    for number in 0..16 {
        let source = format!("from typing import List\n\nitems{number}: List[int] = []\n");
        project.write(format!("m{number}.py"), source);
        imports += &format!("import m{number}\nprint(m{number}.items{number})\n");
    }
    project.write("main.py", imports + main);
    project
}

#[test]
fn a_fault_is_traced_to_its_function_and_only_that_file_is_fixed_again() {
    let innocent = "    def get(self, other: List[int]): ...\n".repeat(30);
    let guilty = "    def __eq__(self, other: Any):\n        return other.key\n";
    let source = format!("from typing import Any, List\nclass Key:\n{innocent}{guilty}{innocent}");
    let project = crowd("");
    project.write("key.py", &source);
    let args = [&UNSAFE[..], &["--select", "UP006,F401,PYI032", "--verbose"]].concat();
    let run = project.concise(&args).exits(1).prints("1 fix withheld");
    let fixed = source.replace(", List", "").replace("List", "list");
    assert_eq!(project.read("key.py"), fixed);
    assert_eq!(run.stderr.matches("Taking back").count(), 1);
    assert_eq!(run.stderr.matches("Rechecking").count(), 2);
    assert!(trials(&run.complains("the fixes of 1 files")) <= 6);
}

#[test]
fn a_fault_in_an_importer_is_traced_by_the_names_on_its_line() {
    let project = crowd("import shop\nshop.total().upper()\n");
    let functions = (0..30).map(|number| format!("def f{number}():\n    return 1\n"));
    let shop = functions.collect::<String>() + "def total():\n    return 1\n";
    project.write("shop.py", &shop);
    let args = [&UNSAFE[..], &["--select", "UP006,F401,ANN201", "--verbose"]].concat();
    let run = project.check(&args).exits(1).prints("1 fix withheld");
    assert_eq!(project.read("shop.py").matches("-> int").count(), 30);
    assert_eq!(run.stderr.matches("Taking back").count(), 1);
    assert!(trials(&run.prints("main.py:34")) <= 4);
}

#[test]
fn a_fault_that_shares_no_word_with_its_cause_is_traced_too() {
    let project = crowd("from relay import call\nvalue = call()\nvalue.upper()\n");
    project.write("relay.py", "from shop import total\ncall = total\n");
    let shop = "def other():\n    return ''\ndef total():\n    return 1\n";
    project.write("shop.py", shop);
    let args = [&UNSAFE[..], &["--select", "UP006,F401,ANN201"]].concat();
    let run = project.check(&args).exits(1);
    run.prints("(33 fixed, 1 remaining)").prints("main.py:35");
    let fixed = shop.replace("other()", "other() -> str");
    assert_eq!(project.read("shop.py"), fixed);
}

#[test]
fn a_fix_of_a_later_round_is_blamed_and_its_evidence_moves_with_the_text() {
    let body = "def f(p: Point):\n    return getattr(p, f'y')\n";
    let project = Project::new(&[("a.py", &format!("import os\n{POINT}{body}"))]);
    let run = project.check(&["--select", "B009,F401,F541", "--fix"]);
    run.prints("(2 fixed, 1 remaining)").prints("(a.py:6:12)");
    let fixed = format!("{POINT}{}", body.replace("f'y'", "'y'"));
    assert_eq!(project.read("a.py"), fixed);
}

#[test]
fn a_fix_beside_the_fault_of_another_is_applied() {
    let source = "def size():\n    return 1\ndef show(a):\n    print(f'', size().upper())\n";
    let project = Project::new(&[("a.py", source)]);
    let left = project.findings(&[&UNSAFE[..], &["--select", "ANN201,F541"]].concat());
    assert_eq!(left, ["a.py:1 ANN201"]);
    let fixed = source.replace("f''", "''").replace("(a)", "(a) -> None");
    assert_eq!(project.read("a.py"), fixed);
}

#[test]
fn of_two_like_findings_in_text_that_a_fix_wrote_only_the_guilty_one_is_withheld() {
    let source = format!("{POINT}p = Point()\nprint(dict(a=getattr(p, 'x'), b=getattr(1, 'x')))\n");
    let project = Project::new(&[("a.py", &source)]);
    let left = project.findings(&[&UNSAFE[..], &["--select", "B009,C408"]].concat());
    assert_eq!(left, ["a.py:6 B009"]);
    assert!(project.read("a.py").contains("p.x,"));
}

#[test]
fn a_comment_that_fixes_leave_unused_costs_no_further_check_of_all_files() {
    let project = crowd("");
    let source = "try:\n    int('')\nexcept ValueError:\n    pass\nprint(contextlib)  # noqa\n";
    project.write("a.py", source);
    let args = [
        &UNSAFE[..],
        &["--select", "SIM105,F821,RUF100,TA5", "--verbose"],
    ]
    .concat();
    let run = project.check(&args).exits(0).prints("2 fixed");
    assert!(project.read("a.py").ends_with("print(contextlib)\n"));
    assert_eq!(run.stderr.matches(": checking 18 files").count(), 2);
    assert_eq!(run.stderr.matches("Rechecking 18 files").count(), 1);
}

#[test]
fn without_a_cache_a_bare_noqa_is_judged_by_rules_that_have_no_fix_too() {
    let source = "import os\nasync def main():\n    main()  # noqa\n    main()\n";
    let project = Project::new(&[("a.py", source), ("b.py", "x = 1  # noqa\n")]);
    let left = project.findings(&["--select", "F401,RUF100,TA501", "--fix", "--no-cache"]);
    assert_eq!(left, ["a.py:3 TA501"]);
    assert_eq!(project.read("a.py"), source.replace("import os\n", ""));
    assert_eq!(project.read("b.py"), "x = 1\n");
}

#[test]
fn sorted_imports_concern_no_importer_unless_one_hides_another() {
    let rechecked = |imports: &str| {
        let importer = "from a import sep\n\nprint(sep)\n";
        let project = Project::new(&[("a.py", imports), ("b.py", importer)]);
        let run = project.check(&["--select", "I001", "--fix", "--verbose"]);
        run.stderr.contains("Rechecking 2 files")
    };
    assert!(!rechecked("from os import sep\nimport os.path, os\n"));
    assert!(rechecked("from os import sep, getcwd\nfrom os import *\n"));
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
fn a_type_is_followed_through_modules_that_pass_it_on() {
    let lib = "class Order:\n    def total(self):\n        return 1\n";
    let project = Project::new(&[
        ("lib.py", lib),
        (
            "store.py",
            "from lib import Order\ndef latest() -> Order:\n    return Order()\n",
        ),
        (
            "main.py",
            "from store import latest\nprint(latest().total().upper())\n",
        ),
    ]);
    let run = project.check(&["--select", "ANN201", "--fix", "--unsafe-fixes", "lib.py"]);
    run.exits(1).prints("main.py:2");
    assert_eq!(project.read("lib.py"), lib);
}

#[test]
fn a_fix_that_makes_a_body_set_an_attribute_is_watched_in_importers() {
    let lib = "class Box:\n    def __getattr__(self, name: str) -> str:\n        return name\n    \
               def fill(self) -> None:\n        setattr(self, 'size', 1)\n";
    let project = Project::new(&[
        ("lib.py", lib),
        ("main.py", "from lib import Box\nBox().size.upper()\n"),
    ]);
    project
        .check(&["--select", "B010", "--fix", "lib.py"])
        .exits(1)
        .prints("main.py:2");
    assert_eq!(project.read("lib.py"), lib);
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
        .check(&["--select", "F401,TA", "--ignore", "TA701", "--fix"])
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
    assert!(trials(&run) <= 2);
}
