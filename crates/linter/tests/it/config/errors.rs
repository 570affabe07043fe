//! A bad config names the file, the line and the key.

use super::configured;

#[test]
fn each_fault_is_placed_and_explained() {
    let cases = [
        "line-lenght = 100",
        "[lint]\nper-file-selct = {}",
        "[lint.isort]\nknown-first-prty = []",
        "[lint]\nline-length = 100",
        "levels = { F = 'warn' }",
        "[lint.runtime-evaluated]\nbase-class = []",
        "zzzzzz = 1",
        "[lint]\nselect = [\n  'F',\n  'F4001',\n]",
        "[lint]\nignore = ['unused-imprt']",
        "[lint]\nextend-select = ['ta501']",
        "[lint.per-file-select]\n'src/**' = ['missing-overide']",
        "[lint.levels]\nF = 'warn'\nmising-await = 'warn'",
        "[lint.levels]\nF = 'warning'",
        "[lint]\nselect = ['ANN101']",
        "[lint]\nselect = 'F'",
        "fix = true\nline-length = 'long'",
        "lint = 3",
        "[lint]\ndummy-variable-rgx = '('",
        "fix = true\nexclude = ['[']",
        "[lint.per-file-ignores]\n'[' = ['F']",
        "python = '$NOT_SET/env'",
        "required-version = '>=99'\nnew-key = 1",
        "fix = true\n[lint\n",
    ];
    let reports = cases.map(|config| {
        let run = configured(config).check(&[]).exits(2);
        format!("{}\n{}", config.replace('\n', " ⏎ "), run.stderr)
    });
    insta::assert_snapshot!(reports.join("\n"));
}

#[test]
fn a_fault_in_a_folder_below_is_an_error_too() {
    let project = configured("");
    project.write(
        "sub/pyproject.toml",
        "[project]\nname = 'a'\n\n[tool.ruff.lint]\nselct = []",
    );
    project
        .check(&[])
        .exits(2)
        .complains("pyproject.toml:5: `tool.ruff.lint.selct`")
        .complains("did you mean `lint.select`?");
}

#[test]
fn our_keys_are_refused_where_ruff_would_trip_over_them() {
    for config in [
        "lint.levels.F = 'warn'",
        "python = '.venv'",
        "extend = ['preset:strict']",
    ] {
        let project = configured("");
        project.write("ruff.toml", config);
        project
            .check(&[])
            .exits(2)
            .complains("ruff.toml:1")
            .complains("move it to `[tool.linter]`");
    }
}

#[test]
fn a_fault_on_the_command_line_names_the_flag() {
    let project = configured("");
    project
        .check(&["--warn", "prnt"])
        .exits(2)
        .complains("`--warn`")
        .complains("did you mean `print`?");
    project
        .check(&["--select", "XY1"])
        .exits(2)
        .complains("`--select`")
        .complains("`XY1`");
    project
        .check(&["--config", "lint.levls.F = 'warn'"])
        .exits(2)
        .complains("`lint.levels`?");
}

#[test]
fn in_preview_an_unknown_selector_is_a_warning_as_in_ruff() {
    let project = configured("preview = true\nlint.select = ['F401', 'F4001']");
    project
        .concise(&[])
        .exits(1)
        .prints("a.py:1")
        .complains("linter.toml:2: `lint.select`");
}
