//! Source files as people save them.

use std::fs;

use crate::project::Project;

const CLEAN: &str = "import os\nasync def f():\n    f()\n    return 1\nx = 1";
const FIXED: &str = "async def f():\n    await f()\n    return 1\nx = 1";
const FIX: [&str; 4] = ["--select", "F401,TA501,UP009", "--fix", "--unsafe-fixes"];

#[test]
fn each_form_gives_the_same_findings_and_keeps_its_bytes() {
    let forms: [fn(&str) -> String; 7] = [
        |text| text.to_owned(),
        |text| format!("\u{FEFF}{text}\n"),
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "\r"),
        |text| text.replace("():\n", "():\r\n").replace("1\n", "1\r"),
        |text| text.replace("    ", "\t"),
        |text| text.replace("x =", "\x0Cx ="),
    ];
    for form in forms {
        let project = Project::new(&[("my módulos/é 漢.py", &form(CLEAN)), ("empty.py", "")]);
        let found = project.findings(&FIX[..2]);
        assert_eq!(
            found,
            ["my módulos/é 漢.py:1 F401", "my módulos/é 漢.py:3 TA501"]
        );
        project.check(&FIX).exits(0);
        assert_eq!(project.read("my módulos/é 漢.py"), form(FIXED));
    }
}

#[test]
fn a_declared_encoding_is_read_kept_and_gives_types_to_importers() {
    let samples: [(&str, &[u8]); 5] = [
        ("latin-1", b"\xE9\x81"),
        ("cp1252", b"\x80"),
        ("cp1251", b"\xFF"),
        ("shift_jis", b"\x95\x5C"),
        ("gbk", b"\xD6\xD0"),
    ];
    for (name, bytes) in samples {
        let file = |code: &str| {
            [
                format!("# coding: {name}\n{code}; y = '").as_bytes(),
                bytes,
                b"'\n",
            ]
            .concat()
        };
        let project = Project::new(&[("main.py", "from old import f\n\nf()\n")]);
        project.write("old.py", file(CLEAN));
        assert_eq!(project.findings(&FIX), ["main.py:3 TA501"], "{name}");
        assert_eq!(
            fs::read(project.path("old.py")).unwrap(),
            file(FIXED),
            "{name}"
        );
    }
}

#[test]
fn a_fix_that_the_encoding_cannot_hold_is_withheld() {
    let config = "[lint]\nselect = ['I002', 'F401']\nisort.required-imports = ['import 漢']\n";
    let project = Project::new(&[
        ("ruff.toml", config),
        ("a.py", "# coding: latin-1\nx = 1\nimport os\n"),
    ]);
    project
        .check(&["--fix"])
        .exits(1)
        .prints("`latin-1` cannot hold");
    assert_eq!(project.read("a.py"), "# coding: latin-1\nx = 1\n");
}

#[test]
fn bytes_that_python_refuses_are_a_finding_and_the_run_goes_on() {
    let project = Project::new(&[("good.py", "import os, wide\n")]);
    let bad: [(&str, &[u8]); 3] = [
        ("wide.py", b"\xFF\xFEx\0=\0y\0"),
        ("latin.py", b"import os\nx = '\xE9'\n"),
        ("nul.py", b"\n\nx = '\0'\n"),
    ];
    bad.iter()
        .for_each(|(name, bytes)| project.write(name, bytes));
    let run = project
        .concise(&["--select", "F401", "--fix"])
        .exits(1)
        .prints("2 fixed, 3 remaining");
    let run = run.prints("saved as UTF-16").prints("save it as UTF-8");
    run.prints("latin.py:2:")
        .prints("coding: latin-1")
        .prints("nul.py:3:")
        .prints("NUL");
    bad.iter()
        .for_each(|(name, bytes)| assert_eq!(fs::read(project.path(name)).unwrap(), *bytes));
}

const NOTEBOOK: &str = r##"{
    "nbformat": 4, "nbformat_minor": 5,
    "metadata": {"z": 1.50, "language_info": {"name": "python"}},
    "cells": [
        {"cell_type": "markdown", "metadata": {}, "source": "# caf\u00e9"},
        {"cell_type": "code", "id": "one", "execution_count": 7, "metadata": {"tags": []},
         "outputs": [{"output_type": "stream", "name": "stdout", "text": ["1e3\n"]}],
         "source": [
             "import os\n",
             "%matplotlib inline\n",
             "async def save(): '\u00e9\/'"
         ]},
        {"cell_type": "code", "execution_count": null, "metadata": {}, "outputs": [], "source": "%%bash\nimport os"},
        {"cell_type": "code", "execution_count": null, "metadata": {}, "outputs": [],
         "source": "async def main():\n    save()  # \u00e9"}
    ]
}"##;

#[test]
fn a_notebook_has_types_across_cells_and_keeps_its_layout() {
    let fixed = NOTEBOOK
        .replace("\"import os\\n\",\n             ", "")
        .replace("    save()", "    await save()");
    let forms: [fn(&str) -> String; 2] = [str::to_owned, |text| {
        format!("\u{FEFF}{}\r\n", text.replace('\n', "\r\n"))
    }];
    for form in forms {
        let project = Project::new(&[("a.ipynb", &form(NOTEBOOK))]);
        project
            .concise(&FIX[..2])
            .prints("a.ipynb:cell 2:1:8: F401")
            .prints("a.ipynb:cell 4:2:5: TA501");
        project.check(&FIX).exits(0);
        assert_eq!(project.read("a.ipynb"), form(&fixed));
    }
}

#[test]
fn a_notebook_named_in_capitals_is_no_python_file() {
    let project = Project::new(&[("A.IPYNB", NOTEBOOK)]);
    assert_eq!(
        project.findings(&["--select", "F,COM", "A.IPYNB"]),
        ["A.IPYNB:1 F401"]
    );
}

#[test]
fn a_broken_notebook_is_a_finding_and_one_in_another_language_is_none() {
    let project = Project::new(&[
        ("broken.ipynb", "{\"cells\": ["),
        ("r.ipynb", &NOTEBOOK.replace("python", "R")),
    ]);
    project
        .concise(&[])
        .exits(1)
        .prints("broken.ipynb")
        .prints("valid JSON")
        .omits("r.ipynb");
}

#[test]
fn a_file_past_a_limit_is_a_finding_and_the_run_goes_on() {
    let project = Project::new(&[
        (
            "chain.py",
            &format!("a = 1\nx = a{}\n", " + a".repeat(50_000)),
        ),
        (
            "deep.py",
            &format!("x = {}{}\n", "[".repeat(50_000), "]".repeat(50_000)),
        ),
        ("large.py", &"#\n".repeat(9 << 20)),
        (
            "main.py",
            "import os\nfrom chain import x\n\nprint(x == 1)\n",
        ),
    ]);
    let run = project
        .concise(&["--select", "F,TA,TY"])
        .exits(1)
        .prints("main.py:1:8: F401");
    run.prints("chain.py:2:")
        .prints("limit of 4000 operators")
        .prints("limit of 200 levels")
        .prints("limit of 16 MiB");
}

#[test]
fn a_file_at_the_limits_is_checked() {
    let project = Project::new(&[
        (
            "chain.py",
            &format!(
                "import os\ndef f(a: int) -> int:\n    return a{}\n",
                " + a".repeat(3_990)
            ),
        ),
        (
            "deep.py",
            &format!("import os\nx = {}1{}\n", "(-".repeat(200), ")".repeat(200)),
        ),
    ]);
    project
        .concise(&["--select", "F,TA,TY", "--fix"])
        .exits(0)
        .prints("2 fixed");
}
