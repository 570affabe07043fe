//! `extend` with paths and presets.

use super::{MISSING_AWAIT, MISSING_OVERRIDE, THREE_FAULTS, codes, configured};
use crate::project::Project;

#[test]
fn later_entries_win_and_the_file_itself_last() {
    let project = configured("");
    project.write("on.toml", "lint.extend-select = ['T201', 'E711']");
    project.write("off.toml", "lint.ignore = ['T']");
    for (config, expected) in [
        ("extend = 'on.toml'", "F401 T201 E711"),
        ("extend = ['on.toml', 'off.toml']", "F401 E711"),
        ("extend = ['off.toml', 'on.toml']", "F401 T201 E711"),
        (
            "extend = ['on.toml', 'on.toml']\nlint.ignore = ['E']",
            "F401 T201",
        ),
    ] {
        project.write("linter.toml", config);
        assert_eq!(codes(&project, &[]), expected, "{config}");
    }
}

#[test]
fn an_extended_pyproject_gives_both_tables_with_patterns_from_its_own_folder() {
    let pyproject = "[tool.ruff]\nlint.select = ['E7']\n\
                     [tool.linter]\nlint.per-file-select.'sub/*.py' = ['T20']";
    let project = Project::new(&[
        ("pyproject.toml", pyproject),
        ("sub/ruff.toml", "extend = '../pyproject.toml'"),
        ("sub/a.py", THREE_FAULTS),
    ]);
    assert_eq!(codes(&project, &[]), "T201 E711");
}

#[test]
fn a_path_may_hold_a_variable() {
    let project = configured("extend = '$HOME/team.toml'");
    project.write(project.home().join("team.toml"), "lint.select = ['T20']");
    assert_eq!(codes(&project, &[]), "T201");
}

#[test]
fn presets_add_to_the_ruff_config() {
    let project = Project::new(&[
        ("ruff.toml", "target-version = 'py312'\nlint.select = ['F']"),
        ("a.py", "import os\n"),
        ("b.py", MISSING_AWAIT),
        ("c.py", MISSING_OVERRIDE),
    ]);
    for (preset, expected) in [
        ("recommended", "F401 TA501"),
        ("strict", "F401 TA501 TA003"),
    ] {
        project.write("linter.toml", format!("extend = 'preset:{preset}'"));
        assert_eq!(codes(&project, &[]), expected);
    }
}

#[test]
fn the_recommended_preset_is_the_default() {
    let project = configured("");
    let rules_on = || {
        let shown = project.check(&["--show-settings", "a.py"]).exits(0).stdout;
        let lines = shown
            .lines()
            .filter_map(|line| Some(line.split_once(": on by ")?.0.to_owned()));
        lines.collect::<Vec<_>>()
    };
    let default = rules_on();
    project.write("linter.toml", "extend = 'preset:recommended'");
    assert!(default.iter().any(|rule| rule.starts_with("TA501")));
    assert_eq!(rules_on(), default);
}

#[test]
fn the_library_preset_asks_for_types_and_docs_outside_the_tests() {
    let source = "def double(x):\n    return x * 2\n";
    let project = Project::new(&[
        ("linter.toml", "extend = 'preset:library'"),
        ("src/lib.py", source),
        ("tests/helpers.py", source),
    ]);
    assert_eq!(codes(&project, &["src"]), "D100 ANN201 D103 ANN001");
    assert_eq!(codes(&project, &["tests"]), "");
}

#[test]
fn a_cycle_names_its_entries() {
    let project = configured("extend = 'a.toml'");
    project.write("a.toml", "extend = ['preset:strict', 'b.toml']");
    project.write("b.toml", "\nextend = './a.toml'");
    project
        .check(&[])
        .exits(2)
        .complains("b.toml:2: `extend`")
        .complains("`a.toml` extends `b.toml` extends `a.toml`");
}

#[test]
fn every_bad_entry_is_named_with_its_line() {
    let project = configured(
        "extend = [
            'missing.toml',
            'preset:strcit',
            { url = 'https://localhost/a.toml', sha = '00' },
            3,
        ]",
    );
    project
        .check(&[])
        .exits(2)
        .complains("linter.toml:2: `extend`: cannot read `missing.toml`")
        .complains("linter.toml:3: `extend`: unknown preset `strcit`")
        .complains("did you mean `strict`?")
        .complains("linter.toml:4: `extend`: unknown field `sha`")
        .complains("linter.toml:5: `extend`: expected a string");
}
