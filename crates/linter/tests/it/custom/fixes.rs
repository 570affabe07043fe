//! What the `fix` of a custom rule writes.

use super::setup::{COUNT, COUNTS, project};

const FIX: [&str; 5] = ["--select", "ACME", "--fix", "--unsafe-fixes", "a.py"];

#[track_caller]
fn assert_fixes(keys: &str, head: &str, cases: &[(&str, &str)]) {
    let (before, after): (Vec<_>, Vec<_>) = cases.iter().copied().unzip();
    let file = |lines: Vec<&str>| format!("{head}\n    {}\n", lines.join("\n    "));
    let project = project(keys, &file(before));
    let run = project.check(&FIX);
    assert_eq!(project.read("a.py"), file(after), "{run}");
}

#[test]
fn a_fix_is_unsafe_unless_the_rule_says_otherwise() {
    let fixed = COUNTS.replace("len(rows)", "rows.count()");
    let unsafe_rule = project(COUNT, COUNTS);
    unsafe_rule.check(&["--fix"]).exits(1);
    assert_eq!(unsafe_rule.read("a.py"), COUNTS);
    unsafe_rule.check(&FIX).exits(0);
    assert_eq!(unsafe_rule.read("a.py"), fixed);

    let safe_rule = project(&format!("{COUNT}\nsafe = true"), COUNTS);
    safe_rule.check(&["--fix", "--unfixable", "ACME"]).exits(1);
    safe_rule.check(&["--fix"]).exits(0);
    assert_eq!(safe_rule.read("a.py"), fixed);
}

#[test]
fn a_fix_that_repeats_or_reorders_calls_is_unsafe() {
    let source = "def f(a):\n    return pow(a, 2), pow(a(), 2)\n";
    let project = project("match = 'pow($X, 2)'\nfix = '$X * $X'\nsafe = true", source);
    project.check(&["--fix"]).exits(1);
    assert_eq!(project.read("a.py"), source.replace("pow(a, 2)", "a * a"));

    let source = "def f(a):\n    return max(a(), 1), max(a(), a.b())\n";
    let keys = "match = 'max($A, $B)'\nfix = 'min($B, $A)'\nsafe = true";
    project.write("linter.toml", super::setup::rule("ACME001", keys));
    project.write("a.py", source);
    project.check(&["--fix"]).exits(1);
    assert_eq!(
        project.read("a.py"),
        source.replace("max(a(), 1)", "min(1, a())")
    );
}

#[test]
fn a_fix_may_fold_a_chain_of_calls() {
    assert_fixes(
        "match = '$S.query($M).get($K)'\nfix = '$S.get($M, $K)'",
        "def f(a, User):",
        &[("return a.query(User).get(1)", "return a.get(User, 1)")],
    );
}

#[test]
fn a_fix_adds_the_brackets_that_it_needs() {
    assert_fixes(
        COUNT,
        "from shop import Query\ndef f(a: Query, b: Query):",
        &[
            ("print(len(a | b))", "print((a | b).count())"),
            ("print(len((a)))", "print(a.count())"),
            (
                "x = len(a\n        .where())",
                "x = (a\n        .where().count())",
            ),
        ],
    );
    assert_fixes(
        "match = 'divmod($A, $B)'\nfix = '$A - $B'",
        "def f(a, b):",
        &[
            ("x = divmod(a - b, a - b)", "x = a - b - (a - b)"),
            ("x = 2 * divmod(a, b * 2)", "x = 2 * (a - b * 2)"),
            ("x = 2 * (divmod(a, b))", "x = 2 * (a - b)"),
            ("x = divmod(a, b).real", "x = (a - b).real"),
            ("print(divmod(a or b, b))", "print((a or b) - b)"),
            ("x = divmod(a, b)if a else b", "x = a - b if a else b"),
        ],
    );
}

#[test]
fn rest_binds_further_arguments_for_the_fix() {
    assert_fixes(
        "match = 'shop.fetch($U, $$$REST)'\nfix = 'shop.load($U, $$$REST)'",
        "import shop\ndef f(a):",
        &[
            ("shop.fetch(a)", "shop.load(a)"),
            (
                "shop.fetch(a, (1), retries=2)",
                "shop.load(a, (1), retries=2)",
            ),
            ("shop.fetch(a, *a, **a)", "shop.load(a, *a, **a)"),
            ("shop.fetch(x for x in a)", "shop.load((x for x in a))"),
        ],
    );
    // Without its timeout, the last call would pass its retries as one.
    assert_fixes(
        "match = 'shop.fetch($$$REST, timeout=0)'\nfix = 'shop.fetch($$$REST)'",
        "import shop\ndef f(a):",
        &[
            (
                "shop.fetch(a, timeout=0, retries=1)",
                "shop.fetch(a, retries=1)",
            ),
            ("shop.fetch(a, 0)", "shop.fetch(a)"),
            ("shop.fetch(a, 0, 1)", "shop.fetch(a, 0, 1)"),
        ],
    );
}

#[test]
fn a_fix_keeps_comments_or_is_not_offered() {
    assert_fixes(
        COUNT,
        "from shop import Query\ndef f(a: Query):",
        &[
            (
                "x = len(a.where(  # why\n    ))",
                "x = a.where(  # why\n    ).count()",
            ),
            ("x = len(  # why\n    a)", "x = len(  # why\n    a)"),
            ("x = len(a)  # why", "x = a.count()  # why"),
        ],
    );
}

#[test]
fn a_fix_adds_the_imports_that_it_needs() {
    let keys = "match = 'abs($X)'\nfix = 'os.path.join(shop.load($X), shop.load())'";
    for (before, after) in [
        (
            "import os, shop\nabs(1)\n",
            "import os, shop\nos.path.join(shop.load(1), shop.load())\n",
        ),
        (
            "import os\nabs(1)\nabs(2)\n",
            "import os\nfrom shop import load\nos.path.join(load(1), load())\nos.path.join(load(2), load())\n",
        ),
        (
            "from os import path\ndef f(load):\n    abs(load)\n",
            "from os import path\nimport shop\ndef f(load):\n    path.join(shop.load(load), shop.load())\n",
        ),
    ] {
        let project = project(keys, before);
        let run = project.check(&FIX);
        assert_eq!(project.read("a.py"), after, "{run}");
    }
}

#[test]
fn the_recheck_withholds_a_fix_that_breaks_the_code() {
    let project = project(&COUNT.replace("count", "cuont"), COUNTS);
    project.check(&FIX).exits(1).prints("withheld");
    assert_eq!(project.read("a.py"), COUNTS);
}

#[test]
fn the_general_checks_judge_a_fix() {
    let source = "def save():\n    print('saved')\ndef f(a):\n    return max(a, save())\n";
    let project = project("match = 'max($A, $_)'\nfix = '$A'\nsafe = true", source);
    (project.check(&["--select", "ACME", "--fix"])).prints("the fix would remove `save()`");
    assert_eq!(project.read("a.py"), source);
}
