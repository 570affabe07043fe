//! Which config files count, and how they combine.

use super::{MISSING_AWAIT, THREE_FAULTS, codes, configured};
use crate::project::Project;

#[test]
fn each_of_ruffs_config_files_works_unchanged_and_the_hidden_one_wins() {
    let project = Project::new(&[("a.py", THREE_FAULTS)]);
    for (file, text, expected) in [
        (
            "pyproject.toml",
            "[tool.ruff.lint]\nselect = ['T20']",
            "T201",
        ),
        ("ruff.toml", "lint.select = ['E7']", "E711"),
        (".ruff.toml", "lint.extend-select = ['T20']", "F401 T201"),
    ] {
        project.write(file, text);
        assert_eq!(codes(&project, &[]), expected, "{file}");
    }
}

#[test]
fn ruffs_old_spellings_work_with_its_warnings() {
    let project = Project::new(&[
        ("ruff.toml", "select = ['T201', 'TCH001']"),
        ("a.py", THREE_FAULTS),
    ]);
    project
        .concise(&[])
        .prints("T201")
        .complains("'select' -> 'lint.select'")
        .complains("`TCH001` has been remapped to `TC001`");
}

#[test]
fn our_table_is_laid_over_the_ruff_config_of_its_folder() {
    let ours = "[tool.linter.lint]\nextend-select = ['T20']\nignore = ['F']\n";
    let both = format!("{ours}[tool.ruff.lint]\nselect = ['F', 'E7']");
    let project = Project::new(&[("pyproject.toml", &both), ("a.py", THREE_FAULTS)]);
    assert_eq!(codes(&project, &[]), "T201 E711");

    project.write("ruff.toml", "line-length = 10\nlint.select = ['F', 'E501']");
    assert_eq!(codes(&project, &[]), "T201 E501");
}

#[test]
fn linter_toml_takes_the_place_of_our_table() {
    let project = configured("lint.extend-select = ['T20']");
    let pyproject = "[tool.ruff]\nlint.select = ['F']\n[tool.linter]\nlint.extend-select = ['E7']";
    project.write("pyproject.toml", pyproject);
    assert_eq!(codes(&project, &[]), "F401 T201");
}

#[test]
fn our_table_takes_the_keys_of_ruff() {
    let config = "[tool.linter]
        extend-exclude = ['b.py']
        format.quote-style = 'single'
        lint.select = ['E501']
        lint.pycodestyle.max-line-length = 10";
    let project = Project::new(&[
        ("pyproject.toml", config),
        ("a.py", THREE_FAULTS),
        ("b.py", THREE_FAULTS),
    ]);
    assert_eq!(project.findings(&[]), ["a.py:3 E501"]);
}

#[test]
fn the_nearest_config_alone_governs_a_file() {
    let project = configured("lint.select = ['T20']");
    project.write("own/ruff.toml", "lint.extend-select = ['E7']");
    project.write(
        "plain/pyproject.toml",
        "[project]\nname = 'plain'\nversion = '1'",
    );
    for folder in ["own/deep", "plain"] {
        project.write(format!("{folder}/a.py"), THREE_FAULTS);
    }
    let expected = [
        "a.py:2 T201",
        "own/deep/a.py:1 F401",
        "own/deep/a.py:3 E711",
        "plain/a.py:2 T201",
    ];
    assert_eq!(project.findings(&[]), expected);
    assert_eq!(codes(&project, &["own", "--config", "linter.toml"]), "T201");
    assert_eq!(codes(&project, &["own", "--isolated"]), "F401");
}

#[test]
fn our_selectors_work_in_ruffs_config_and_select_replaces_the_default() {
    let project = Project::new(&[("a.py", MISSING_AWAIT)]);
    for (lint, expected) in [
        ("", "TA501"),
        ("select = ['F']", ""),
        ("select = ['TA5']", "TA501"),
        ("ignore = ['missing-await']", ""),
        ("per-file-ignores.'a.py' = ['TA']", ""),
    ] {
        project.write("ruff.toml", format!("[lint]\n{lint}"));
        assert_eq!(codes(&project, &[]), expected, "{lint}");
    }
}

#[test]
fn a_rules_name_is_a_selector_everywhere() {
    let project = configured("lint.select = ['unused-import', 'print', 'none-comparison']");
    assert_eq!(codes(&project, &[]), "F401 T201 E711");
    let flags = [
        "--ignore",
        "print",
        "--per-file-ignores",
        "a.py:none-comparison",
    ];
    assert_eq!(codes(&project, &flags), "F401");

    let unsafe_fix = "lint.extend-unsafe-fixes = ['unused-import']";
    for flags in [["--unfixable", "unused-import"], ["--config", unsafe_fix]] {
        project
            .concise(&[&flags[..], &["--fix"]].concat())
            .prints("F401");
        assert_eq!(project.read("a.py"), THREE_FAULTS);
    }
}

#[test]
fn the_target_version_is_the_setting_or_else_requires_python() {
    let pyproject = "[project]\nname = 'a'\nversion = '1'\nrequires-python = '>=3.9,<4'\n";
    let project = Project::new(&[("pyproject.toml", pyproject), ("a.py", "")]);
    let has = |version: &str| {
        let line = format!("\ntarget_version = {version}\n");
        project.check(&["--show-settings", "a.py"]).prints(&line);
    };
    has("3.9");
    project.write("linter.toml", "");
    has("3.9");
    project.write("ruff.toml", "target-version = 'py311'");
    has("3.11");
    project.write("linter.toml", "target-version = 'py312'");
    has("3.12");
}

#[test]
fn a_byte_order_mark_crlf_and_utf_16_just_work() {
    let text = "\u{feff}# café\r\n[lint]\r\nselect = [\r\n  'T20',\r\n]\r\n";
    let utf_16 =
        |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let project = Project::new(&[("a.py", THREE_FAULTS)]);
    for bytes in [
        text.into(),
        utf_16(u16::to_le_bytes),
        utf_16(u16::to_be_bytes),
    ] {
        project.write("linter.toml", bytes);
        assert_eq!(codes(&project, &[]), "T201");
    }
}

#[test]
fn an_encoding_that_is_not_declared_is_named_as_the_cause() {
    let project = configured("");
    project.write("linter.toml", b"f\0i\0x\0");
    project
        .check(&[])
        .exits(2)
        .complains("linter.toml")
        .complains("UTF-16");
    project.write("linter.toml", b"fix = false\n# caf\xe9\n");
    project
        .check(&[])
        .exits(2)
        .complains("linter.toml:2: it is not valid UTF-8");
}
