//! A verdict follows from the code: not from the project's size, a comment or a limit.

use crate::project::Project;

const SETTINGS: (&str, &str) = (
    "pyproject.toml",
    "[project]\nname = 'a'\nrequires-python = '>=3.12'\n",
);
const CONFIG: &str = "from __future__ import annotations\nfrom dataclasses import dataclass\nfrom pathlib import Path\n\
                      @dataclass\nclass Config:\n    folder: Path\n";

#[test]
fn a_reader_is_found_however_many_files_name_the_class() {
    for reader in [
        "tyro.cli",
        "pydantic.parse_obj_as",
        "omegaconf.OmegaConf.structured",
        "print",
    ] {
        let package = reader.split_once('.').map_or("os", |(package, _)| package);
        let main = format!("import {package}\nfrom config import Config\n{reader}(Config)\n");
        let project = Project::new(&[SETTINGS, ("config.py", CONFIG), ("main.py", &main)]);
        for number in 0..30 {
            project.write(
                format!("a{number}.py"),
                "from config import Config\nprint(Config)  # Config\n",
            );
        }
        let reported = project.findings(&["--select", "TC003", "config.py"]);
        assert_eq!(reported.len(), usize::from(reader == "print"), "{reader}");
    }
}

#[test]
fn a_word_in_a_comment_or_a_false_match_of_the_filter_decides_nothing() {
    let project = Project::new(&[
        SETTINGS,
        ("fixtures.py", "from os import sep\n"),
        ("config.py", CONFIG),
    ]);
    // So many words fill the filter, which then seems to hold any.
    let words: String = (0..5000)
        .map(|number| format!("# word{number}\n"))
        .collect();
    let text = "# pytest_plugins = ['fixtures']\n# from fixtures import sep\n# get_type_hints(Config)\nimport config\n";
    project.write("conftest.py", words + text);
    let run = project.concise(&["--select", "F401,TC003", "fixtures.py", "config.py"]);
    run.prints("F401 [*] `os.sep`").prints("TC003");
}

#[test]
fn spaces_and_comments_do_not_change_what_a_route_reads() {
    let reported = |default: &str| {
        let text = format!(
            "from __future__ import annotations\nfrom decimal import Decimal\nfrom fastapi import Depends, FastAPI\n\
             app = FastAPI()\ndef price(amount: Decimal): ...\n@app.get('/')\ndef route(total={default}\n): ...\n"
        );
        Project::new(&[SETTINGS, ("app.py", &text)])
            .findings(&["--select", "TC003"])
            .len()
    };
    assert_eq!(
        [
            "Depends(price)",
            "Depends (price)",
            "None  # Depends(price)"
        ]
        .map(reported),
        [0, 0, 1]
    );
}

#[test]
fn only_the_modules_own_name_makes_a_main_guard() {
    let is_fixed = |variable: &str| {
        let hooks = format!(
            "import atexit, sys\nmode = sys.argv[0]\nif {variable} == '__main__':\n    atexit.register(print)\n"
        );
        let project = Project::new(&[SETTINGS, ("hooks.py", &hooks), ("app.py", "import hooks\n")]);
        project.check(&["--select", "F401", "--fix"]);
        project.read("app.py").is_empty()
    };
    assert_eq!(["__name__", "mode"].map(is_fixed), [true, false]);
}

#[test]
fn a_safe_fix_becomes_unsafe_where_a_limit_hides_the_answer() {
    let verdict = |arms: usize| {
        let chain: String = (0..arms)
            .map(|arm| format!("    elif code == {arm}:\n        pass\n"))
            .collect();
        let text = format!(
            "def table() -> dict[str, int]: ...\ndef f(code: int):\n    if code < 0:\n        pass\n{chain}    \
             found = [table()][0]\n    return 'a' in found.keys()\n"
        );
        let settings = (
            SETTINGS.0,
            &*format!(
                "{}[tool.ruff.lint]\nextend-safe-fixes = ['SIM118']",
                SETTINGS.1
            ),
        );
        let project = Project::new(&[settings, ("a.py", &text)]);
        let arguments = ["--select", "SIM118", "--output-format", "json"];
        let found = project.check(&arguments).json()[0].clone();
        assert_eq!(
            project.check(&arguments).json()[0],
            found,
            "the cache keeps it"
        );
        let is_fixed = |flag: &str| {
            project.check(&["--select", "SIM118", "--fix", flag]);
            project.read("a.py") != text
        };
        (
            found,
            is_fixed("--no-unsafe-fixes"),
            is_fixed("--unsafe-fixes"),
        )
    };
    let (found, by_default, _) = verdict(3);
    assert!(found["withheld"].is_null() && by_default);
    let (found, by_default, on_request) = verdict(150);
    assert!(!by_default && on_request);
    assert_eq!(found["fix"]["applicability"], "unsafe");
    assert_eq!(found["withheld"]["action"], "unsafe");
    let reason = found["withheld"]["reason"].to_string();
    assert!(reason.contains("cannot tell whether the fix is safe within the limit of 100 tests"));
}
