//! Fixes keep the file's layout, and import by names that are free.

use linter_plugin::prelude::*;
use linter_plugin::testing::Project;

use crate::OnOld;

fn check(rule: &OnOld, cases: &[(&str, &str)]) {
    for (before, after) in cases {
        let project = Project::new([("main.py", *before)], PythonVersion::PY312).fixed(rule);
        assert_eq!(project.text("main.py"), Some(*after));
    }
}

#[test]
fn an_import_is_reused_extended_or_added() {
    let to_sqrt = OnOld(|context, name| {
        let mut editor = context.editor();
        let spelled = editor.import("math", "sqrt", name)?;
        editor.replace(name, spelled);
        Some(editor.safe_fix("Use `sqrt`"))
    });
    let cases = [
        ("old", "from math import sqrt\nsqrt"),
        ("import math as m\nold", "import math as m\nm.sqrt"),
        ("from math import *\nold", "from math import *\nsqrt"),
        ("from math import e; old", "from math import e, sqrt; sqrt"),
        (
            "old\nimport math",
            "from math import sqrt\nsqrt\nimport math",
        ),
        (
            "#!/bin/python\r\n'''Doc.'''\r\nfrom __future__ import annotations\r\nold\r\n",
            "#!/bin/python\r\n'''Doc.'''\r\nfrom __future__ import annotations\r\nfrom math import sqrt\r\nsqrt\r\n",
        ),
        (
            "from math import (  # why\r\n\te,  # Euler\r\n)\r\nold",
            "from math import (  # why\r\n\te,  # Euler\r\n\tsqrt,\r\n)\r\nsqrt",
        ),
        (
            "from math import (\n  e  # Euler\n)\nold",
            "from math import (\n  e, sqrt  # Euler\n)\nsqrt",
        ),
        ("def f(sqrt): old", "import math\ndef f(sqrt): math.sqrt"),
        (
            "import math\ndef f(math): old",
            "import math\nfrom math import sqrt\ndef f(math): sqrt",
        ),
        (
            "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n  from math import sqrt\nold",
            "from typing import TYPE_CHECKING\nimport math\nif TYPE_CHECKING:\n  from math import sqrt\nmath.sqrt",
        ),
        ("\u{feff}old", "\u{feff}from math import sqrt\nsqrt"),
    ];
    check(&to_sqrt, &cases);
}

#[test]
fn lines_are_added_in_the_files_indentation_and_line_ends() {
    let surround = OnOld(|context, name| {
        let (mut editor, statement) = (context.editor(), context.statement()?);
        editor.insert_before(statement, &["a"])?;
        editor.insert_after(statement, &["if b:", &format!("{}c", editor.indent_step())])?;
        editor.replace(name, "new");
        Some(editor.safe_fix("Surround it"))
    });
    let cases = [
        (
            "if x:\r\n\told  # note\r\n",
            "if x:\r\n\ta\r\n\tnew  # note\r\n\tif b:\r\n\t\tc\r\n",
        ),
        ("if x: old\n", "if x: old\n"),
        ("old; y\n", "old; y\n"),
    ];
    check(&surround, &cases);
}

#[test]
fn a_removed_statement_leaves_no_empty_block() {
    let remove = OnOld(|context, _| {
        let mut editor = context.editor();
        editor.remove_statement(context.statement()?)?;
        Some(editor.safe_fix("Remove it"))
    });
    let cases = [
        ("if x:\n  old\n  y\n", "if x:\n  y\n"),
        (
            "if x:\n  # note\n  old\ny\n",
            "if x:\n  # note\n  pass\ny\n",
        ),
        ("if x:\n  old\n  old\n", "if x:\n  pass\n"),
        ("if x:\n  y\n  old", "if x:\n  y\n"),
    ];
    check(&remove, &cases);
}
