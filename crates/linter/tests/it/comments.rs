//! `--add-noqa` and `--add-ignore`

use crate::project::Project;

/// The file after the flag, which must leave nothing to report.
#[track_caller]
fn after(flag: &str, rules: &str, source: &str) -> String {
    let project = Project::new(&[("a.py", source)]);
    project
        .check(&["--select", rules, flag])
        .exits(0)
        .complains("Added ");
    project.check(&["--select", rules]).exits(0);
    project.read("a.py")
}

#[test]
fn a_line_gets_one_comment_for_all_its_findings() {
    let source = "import os, re\nx = y, f'a'\n";
    assert_eq!(
        after("--add-noqa", "F", source),
        "import os, re  # noqa: F401\nx = y, f'a'  # noqa: F541, F821\n"
    );
    assert_eq!(
        after("--add-ignore=legacy code", "F8,F5", source),
        "import os, re\nx = y, f'a'  # ruff: ignore[F541, F821] legacy code\n"
    );
}

#[test]
fn our_rules_are_suppressed_too() {
    let source = "async def f():\n    f()\n";
    assert_eq!(
        after("--add-noqa", "TA501", source),
        "async def f():\n    f()  # noqa: TA501\n"
    );
    assert_eq!(
        after("--add-ignore", "TA501", source),
        "async def f():\n    f()  # ruff: ignore[TA501]\n"
    );
}

#[test]
fn a_comment_that_is_there_keeps_its_codes_and_its_words() {
    assert_eq!(
        after(
            "--add-noqa",
            "F",
            "x = y, f'a'  # noqa: F821 set by the host  # type: ignore\n"
        ),
        "x = y, f'a'  # noqa: F541, F821 set by the host  # type: ignore\n"
    );
    assert_eq!(
        after(
            "--add-ignore",
            "F",
            "x = y, f'a'  # ruff: ignore[F821] set by the host\n"
        ),
        "x = y, f'a'  # ruff: ignore[F541, F821] set by the host\n"
    );
}

#[test]
fn strings_line_ends_and_the_shebang_are_left_alone() {
    assert_eq!(
        after("--add-noqa", "F", "x = f'''\r\n'''\ny\r\nz"),
        "x = f'''\r\n'''  # noqa: F541\ny  # noqa: F821\r\nz  # noqa: F821"
    );
    assert_eq!(
        after(
            "--add-noqa",
            "D100",
            "#!/usr/bin/env python\n# coding: latin-1\nx = 1\n"
        ),
        "#!/usr/bin/env python\n# coding: latin-1  # noqa: D100\nx = 1\n"
    );
}

#[test]
fn a_reason_cannot_add_a_line() {
    let project = Project::new(&[("a.py", "import os\n")]);
    project
        .check(&["--add-noqa=a\nb"])
        .exits(2)
        .complains("newline");
    assert_eq!(project.read("a.py"), "import os\n");
}
