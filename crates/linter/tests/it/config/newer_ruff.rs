//! Configs and comments that were written for a newer Ruff.

use super::codes;
use crate::environments::environment;
use crate::project::Project;

/// Gives DTZ005, which is on by default before Ruff 0.17, and RUF071, which is stable from then on.
const CHANGED: &str = "\
import datetime
import os

datetime.datetime.now()
os.path.commonprefix(['a', 'b'])
";
const MUTABLE: &str = "def f(a=[]):\n    return a\n";
const NEWER: &str = "required-version = '>=0.17'\n";

fn project(ruff_toml: &str, source: &str) -> Project {
    Project::new(&[("ruff.toml", ruff_toml), ("a.py", source)])
}

fn install(project: &Project, version: &str) {
    let site = environment(project, ".venv", "3.12", "");
    let info = format!("{site}/ruff-{version}.dist-info/METADATA");
    project.write(info, "");
}

fn uses_newer(project: &Project) -> bool {
    match &*codes(project, &["--extend-select", "RUF071"]) {
        "RUF071" => true,
        "DTZ005" => false,
        other => panic!("a mix of two releases: {other}"),
    }
}

/// The text after `--fix`, with types and without.
fn fixed(ruff_toml: &str, source: &str) -> String {
    let [typed, untyped] = [&["--fix"][..], &["--fix", "--no-types"]].map(|args| {
        let project = project(ruff_toml, source);
        let run = project.check(args);
        assert!(run.code <= 1, "{run}");
        project.read("a.py")
    });
    assert_eq!(typed, untyped);
    typed
}

#[test]
fn required_version_chooses_the_defaults_and_the_stable_rules() {
    for (required, is_newer) in [
        (">=0.17", true),
        ("0.17.2", true),
        ("~=0.17.1", true),
        ("==0.17.*", true),
        (">=0.16,!=0.16.*", true),
        (">=0.16", false),
        (">0.16.4", false),
    ] {
        let project = project(&format!("required-version = '{required}'"), CHANGED);
        assert_eq!(uses_newer(&project), is_newer, "{required}");
    }
    let run = project(NEWER, CHANGED).check(&["--select", "RUF071"]);
    run.exits(1).omits("warning");
    let older = project("required-version = '<0.16'", CHANGED);
    older.check(&[]).exits(2).complains("does not match");
}

#[test]
fn an_installed_ruff_counts_unless_required_version_refuses_it() {
    let project = project("", CHANGED);
    install(&project, "0.16.4");
    assert!(!uses_newer(&project));
    // The cache of the run before must not answer.
    install(&project, "0.17.8");
    assert!(uses_newer(&project));
    let run = project.check(&["--show-settings"]);
    run.prints("newer_ruff = Ruff 0.17.8 (installed in .venv");
    project.write("linter.toml", "required-version = '==0.16.4'");
    assert!(!uses_newer(&project));
}

#[test]
fn a_declared_ruff_counts() {
    let hook = "repos:\n- repo: https://example.org/other\n  rev: v9.0.0\n\
                - rev: 'vVERSION'\n  repo: https://example.org/ruff-pre-commit\n";
    for (file, text) in [
        (
            "pyproject.toml",
            "[dependency-groups]\ndev = ['ruff>=VERSION', 'ruff-lsp>=9']",
        ),
        (
            "pyproject.toml",
            "[project]\nname = 'a'\nversion = '1'\noptional-dependencies.lint = ['ruff==VERSION']",
        ),
        (
            "pyproject.toml",
            "[tool.poetry.group.dev.dependencies]\nruff = '^VERSION'",
        ),
        (
            "requirements-dev.txt",
            "ruff==VERSION \\\n  --hash=sha256:00\n",
        ),
        ("requirements/lint.in", "ruff~=VERSION  # formats\n"),
        (
            "uv.lock",
            "[[package]]\r\nname = \"ruff\"\r\nversion = \"VERSION\"\r\n",
        ),
        (".pre-commit-config.yaml", hook),
    ] {
        for (version, is_newer) in [("0.17.3", true), ("0.15.1", false)] {
            let project = project("", CHANGED);
            project.write(file, text.replace("VERSION", version));
            assert_eq!(uses_newer(&project), is_newer, "{file}: {version}");
            assert_eq!(codes(&project, &["--isolated"]), "DTZ005");
        }
    }
}

#[test]
fn changed_defaults_of_options_follow_but_not_the_target_version() {
    let source = "import datetime\n\nprint(datetime.timezone.utc)\n";
    let select = "lint.select = ['ICN001', 'UP017']\n";
    assert_eq!(codes(&project(select, source), &[]), "");
    let newer = format!("{NEWER}{select}");
    assert_eq!(codes(&project(&newer, source), &[]), "ICN001");
    let own = format!("{newer}lint.flake8-import-conventions.aliases = {{}}");
    assert_eq!(codes(&project(&own, source), &[]), "");
}

#[test]
fn our_tables_may_require_our_own_version() {
    let own = format!("required-version = '=={}'", env!("CARGO_PKG_VERSION"));
    let project = Project::new(&[("a.py", CHANGED)]);
    project.write("pyproject.toml", format!("[tool.linter]\n{own}"));
    assert!(!uses_newer(&project));
    project.write("pyproject.toml", format!("[tool.ruff]\n{own}"));
    project.check(&[]).exits(2);
    project.write("pyproject.toml", "[tool.linter]\nrequired-version = '>=99'");
    project.check(&[]).exits(2).complains("this linter's own");
}

#[test]
fn new_names_and_categories_select() {
    let source = format!("import os  # isort: skip\n{MUTABLE}eval(input())\n");
    for (lint, expected) in [
        (
            "select = ['mutable-parameter-default', 'eval']",
            "B006 S307",
        ),
        ("select = ['suspicious']", "F401 B006"),
        ("select = ['F', 'B']\nignore = ['suspicious']", "F401 B006"),
        ("select = ['suspicious']\nignore = ['B']", "F401"),
        ("select = ['suspicious']\nignore = ['ALL']", "F401 B006"),
        ("ignore = ['suspicious']", ""),
        (
            "per-file-ignores.'a.py' = ['mutable-parameter-default']",
            "F401",
        ),
    ] {
        let project = project(&format!("[lint]\n{lint}"), &source);
        assert_eq!(codes(&project, &[]), expected, "{lint}");
    }
    let project = project("", &source);
    assert_eq!(
        codes(
            &project,
            &[
                "--select",
                "suspicious",
                "--ignore",
                "mutable-parameter-default"
            ]
        ),
        "F401"
    );
    let run = project.run(&["rule", "mutable-parameter-default"]);
    run.exits(0).prints("B006");
    let run = project.check(&["--select", "ALL", "--ignore", "formatting"]);
    run.omits("incompatible");
    let run = project.check(&["--select", "suspicous"]);
    run.exits(2).complains("did you mean `suspicious`?");
}

#[test]
fn categories_decide_what_is_fixed() {
    let unused = "import os\n";
    assert_eq!(fixed("", unused), "");
    for key in ["unfixable", "extend-unsafe-fixes"] {
        assert_eq!(
            fixed(&format!("lint.{key} = ['suspicious']"), unused),
            unused
        );
    }
    let both = "lint.extend-unsafe-fixes = ['suspicious']\nlint.extend-safe-fixes = ['F']";
    assert_eq!(fixed(both, unused), "");
    // The removed PLR1701 stands for SIM101, which `PL` does not name.
    let removed = format!("{NEWER}lint.select = ['SIM101']\nlint.extend-safe-fixes = ['PL']");
    let twice = "isinstance(id, int) or isinstance(id, str)\n";
    assert_eq!(fixed(&removed, twice), twice);
}

#[test]
fn what_we_lack_gets_one_warning() {
    let config =
        "preview = true\nlint.select = ['F', 'UP052']\nlint.pylint.allow-magic-values = [2]";
    let project = project(config, "import os\n");
    project.write("sub/ruff.toml", config);
    project.write("sub/b.py", "");
    let run = project.check(&["--output-format", "json"]).exits(1);
    for lacking in ["UP052", "allow-magic-values"] {
        assert_eq!(run.stderr.matches(lacking).count(), 1, "{run}");
    }
    project.check(&["--ignore", "UP052"]).omits("UP052");
    // A prefix reaches such a rule only in a project that has it.
    project.write("ruff.toml", "preview = true");
    project.write("sub/ruff.toml", "");
    project.check(&["--select", "UP"]).omits("UP052");
    let run = project.check(&["--select", "UP", "--config", NEWER]);
    run.complains("UP052");
}

#[test]
fn new_forms_of_options_are_honoured() {
    let source = "from __future__ import annotations\nimport decimal, orm\n\
                  class A(orm.Base):\n    x: decimal.Decimal\n";
    let select = "lint.select = ['TC003', 'TID251']\n";
    assert_eq!(codes(&project(select, source), &["--no-types"]), "TC003");
    let bases = format!(
        "{select}[lint.flake8-type-checking.runtime-evaluated-base-classes]\n'orm.Base' = "
    );
    let check = |meaning| project(&format!("{bases}'{meaning}'"), source).check(&["--no-types"]);
    check("required").exits(0).omits("warning");
    check("ambiguous").exits(0).complains("`ambiguous`");
    check("sometimes").exits(2);

    let bans = format!(
        "{select}[lint.flake8-tidy-imports]\nbanned-api.a.msg = ''\nextend-banned-api.b.msg = ''"
    );
    assert_eq!(
        codes(&project(&bans, "import a\nimport b\n"), &[]),
        "TID251 TID251"
    );
}

#[test]
fn unknown_entries_are_errors_unless_the_ruff_is_newer_than_any_we_know() {
    let source = "import os\nx = 1  # noqa: NEW001\ny = 2  # noqa: E501\n";
    for entry in [
        "lint.future-key = 1",
        "lint.future-plugin.key = 1",
        "target-version = 'py399'",
        "lint.isort.known-first-party = { a = 1 }",
        "lint.extend-select = ['NEW001']",
    ] {
        project(&format!("{NEWER}{entry}"), source)
            .check(&[])
            .exits(2);
        let project = project(entry, source);
        install(&project, "0.99.0");
        let run = project.check(&["--fix", "--extend-select", "RUF100,RUF102"]);
        run.complains("ruff.toml:1").complains("newer than any");
        assert_eq!(
            project.read("a.py"),
            source["import os\n".len()..],
            "{entry}"
        );
    }
    let mistake = project("required-version = '>=0.99'\nlint.select = 'F'", "");
    mistake.check(&[]).exits(2);
}

const COMMENT_RULES: &str =
    "preview = true\nlint.select = ['B006', 'F401', 'S307', 'RUF100', 'RUF102']\n";

#[test]
fn new_names_suppress_in_every_kind_of_comment() {
    let name = "mutable-parameter-default";
    for source in [
        format!("def f(a=[]):  # ruff: ignore[{name}]\n    return a\n"),
        format!("# ruff: ignore[{name}] shared on purpose\n{MUTABLE}"),
        format!("# ruff: file-ignore[{name}]\nx = 1\n{MUTABLE}"),
        format!(
            "# ruff: disable[F401, {name}]\nimport os\n{MUTABLE}# ruff: enable[F401, {name}]\n"
        ),
        "eval(input())  # ruff: ignore[eval]\n".to_owned(),
    ] {
        assert_eq!(fixed(COMMENT_RULES, &source), source);
        let project = project(COMMENT_RULES, &source);
        assert_eq!(codes(&project, &[]), "", "{source}");
        assert_ne!(codes(&project, &["--ignore-noqa"]), "", "{source}");
    }
    let after = format!("# ruff: disable[{name}]\n{MUTABLE}# ruff: enable[{name}]\n{MUTABLE}");
    assert_eq!(
        project(COMMENT_RULES, &after).findings(&[]),
        ["a.py:5 B006"]
    );
}

#[test]
fn only_the_unused_part_of_a_comment_is_removed() {
    for (before, after) in [
        ("x = 1  # noqa: UP052, F401\n", "x = 1  # noqa: UP052\n"),
        ("x = 1  # noqa: UP052, XYZ999\n", "x = 1  # noqa: UP052\n"),
        ("# ruff: noqa: F401, RUF077\n", "# ruff: noqa: RUF077\n"),
        (
            "x = 1  # ruff: ignore[eval, pytest-fixture-autouse]\n",
            "x = 1  # ruff: ignore[pytest-fixture-autouse]\n",
        ),
        (
            "# ruff: disable[exec]\nx = 1\n# ruff: enable[exec]\n",
            "x = 1\n",
        ),
    ] {
        assert_eq!(fixed(COMMENT_RULES, before), after);
    }
}

#[test]
fn a_comment_that_the_newer_ruff_may_need_is_not_removed_as_safe() {
    let source = "x = 1  # noqa: F401\ny = 2  # noqa\nz = 3  # noqa: E501\n";
    assert_eq!(fixed(COMMENT_RULES, source), "x = 1\ny = 2\nz = 3\n");
    let newer = format!("{NEWER}{COMMENT_RULES}");
    assert_eq!(
        fixed(&newer, source),
        "x = 1  # noqa: F401\ny = 2  # noqa\nz = 3\n"
    );
    let trusting = format!("{newer}lint.extend-safe-fixes = ['RUF100']");
    assert_eq!(fixed(&trusting, source), "x = 1\ny = 2\nz = 3\n");
    let lacking = format!("{COMMENT_RULES}lint.extend-select = ['UP052']");
    assert_eq!(fixed(&lacking, source), "x = 1\ny = 2  # noqa\nz = 3\n");
}

#[test]
fn the_table_is_read_only_when_it_is_needed() {
    let read = "Reading the table";
    let project = project(
        "lint.select = ['F', 'RUF', 'TA']",
        "import os  # noqa: F401, TA501\n",
    );
    project.check(&["--verbose"]).omits(read);
    project
        .check(&["--verbose", "--config", NEWER])
        .complains(read);
}

#[test]
fn a_selection_of_no_rule_is_pointed_out() {
    let warning = "No rule is on";
    for lint in [
        "select = []",
        "select = ['F']\nignore = ['F']",
        "select = ['UP052']",
        "preview = true\nselect = ['no-such-rule']",
    ] {
        let project = project(&format!("[lint]\n{lint}"), "");
        for format in ["full", "json"] {
            project
                .check(&["--output-format", format])
                .exits(0)
                .complains(warning);
        }
    }
    let project = project("lint.per-file-ignores.'a.py' = ['ALL']", "");
    project.check(&[]).omits(warning);
    project.check(&["--select", "TA"]).omits(warning);
    project
        .check(&["--select", "TA", "--no-types"])
        .complains(warning);
}

#[test]
fn the_config_flag_expands_a_tilde_and_variables() {
    let project = project("", "x = id == None\n");
    project.write(project.home().join("style.toml"), "lint.select = ['E711']");
    assert_eq!(codes(&project, &["--config=$HOME/style.toml"]), "E711");
    if cfg!(unix) {
        assert_eq!(codes(&project, &["--config=~/style.toml"]), "E711");
    }
    let run = project.check(&["--config=$UNSET/style.toml"]);
    run.exits(2).complains("'UNSET'");
    let setting = "--config=lint.dummy-variable-rgx = '^$UNSET'";
    project.check(&[setting]).exits(0);
}
