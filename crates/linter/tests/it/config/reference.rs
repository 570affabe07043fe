//! `linter config`, `--show-settings`, and the schema.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::configured;
use crate::project::Project;

#[test]
fn config_lists_and_describes_ruffs_keys_and_ours() {
    let project = Project::new(&[]);
    project
        .run(&["config"])
        .exits(0)
        .prints("line-length\n")
        .prints("python\n")
        .omits("select");
    project
        .run(&["config", "lint"])
        .prints("\nlevels\n")
        .prints("extend-ignore (deprecated)");
    project
        .run(&["config", "lint.levels"])
        .prints("more specific")
        .prints("[tool.linter.lint.levels]");
    project
        .run(&["config", "line-length"])
        .prints("Default value: 88");
    project.run(&["config", "extend"]).prints("preset:strict");
    project
        .run(&["config", "levels"])
        .exits(2)
        .complains("did you mean `lint.levels`?");

    let all = project.run(&["config", "--output-format", "json"]).json();
    assert_eq!(
        all["lint.runtime-evaluated.functions"]["value_type"],
        "list[str]"
    );
}

#[test]
fn show_settings_says_which_entry_decided_each_rule() {
    let project = configured(
        "extend = 'preset:strict'
         lint.ignore = ['missing-await']
         lint.per-file-select.'a.py' = ['T20']
         lint.per-file-ignores.'!b.py' = ['T203']
         lint.levels.T = 'warn'",
    );
    project.write(
        "pyproject.toml",
        "[tool.ruff.lint]\nselect = [\n  'F401',\n  'E711',\n]",
    );
    let mut run = project
        .check(&["--show-settings", "a.py", "--ignore", "E7"])
        .exits(0);
    for line in [
        "pyproject.toml [tool.ruff]\npreset:strict\nlinter.toml\nthe command line\n",
        "F401 (unused-import): on by \"F401\" in pyproject.toml:3: `tool.ruff.lint.select`\n",
        "TA003 (missing-override): on by \"TA\" in preset:strict:",
        "T201 (print): on by \"T20\" in linter.toml:3: `lint.per-file-select.\"a.py\"`; \
         warn by \"T\" in linter.toml:5: `lint.levels.T`\n",
        "TA501 (missing-await): off by \"missing-await\" in linter.toml:2: `lint.ignore`\n",
        "T203 (p-print): off by \"T203\" in linter.toml:4: `lint.per-file-ignores.\"!b.py\"`\n",
        "E711 (none-comparison): off by \"E7\" in the command line: `--ignore`\n",
        "All others: off as left out of pyproject.toml:2: `tool.ruff.lint.select`\n",
    ] {
        run = run.prints(line);
    }
    project.write("b.py", "");
    project
        .check(&["--show-settings", "b.py"])
        .exits(0)
        .omits("T201");
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn texts(folder: &str, extension: &str) -> Vec<String> {
    let paths = fs::read_dir(repository().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == extension));
    paths
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

/// The faults of a `linter.toml`, or of the tables in a `pyproject.toml`.
fn schema_check() -> impl Fn(&str) -> Result<(), String> {
    let text = fs::read_to_string(repository().join("ruff.schema.json")).unwrap();
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler
        .add_resource("urn:linter", serde_json::from_str(&text).unwrap())
        .unwrap();
    let schema = compiler.compile("urn:linter", &mut schemas).unwrap();
    move |config| {
        let config: Value = toml::from_str(config).map_err(|error| error.to_string())?;
        let tables = match config.get("tool") {
            Some(tools) => ["ruff", "linter"]
                .iter()
                .filter_map(|name| tools.get(name))
                .collect(),
            None => vec![&config],
        };
        let mut tables = tables.into_iter();
        tables.try_for_each(|table| {
            schemas
                .validate(table, schema)
                .map_err(|error| format!("{error:#}"))
        })
    }
}

#[test]
fn the_presets_and_the_examples_in_the_docs_fit_the_schema() {
    let mut configs = texts("resources/presets", "toml");
    for page in [texts("docs", "md"), texts(".", "md")].concat() {
        let blocks = page
            .split("```toml")
            .skip(1)
            .filter_map(|rest| rest.split("```").next());
        // Other TOML, such as a `Cargo.toml`, is none of the schema's business.
        let ours = |block: &&str| {
            ["[tool.", "linter.toml"]
                .iter()
                .any(|mark| block.contains(mark))
        };
        configs.extend(blocks.filter(ours).map(str::to_owned));
    }
    assert!(
        configs.len() > 15,
        "only {} examples were found",
        configs.len()
    );
    let check = schema_check();
    for config in configs {
        check(&config).unwrap_or_else(|fault| panic!("{config}\n{fault}"));
    }
}

#[test]
fn the_schema_takes_custom_rules_and_their_selectors() {
    let check = schema_check();
    let rule = crate::custom::setup::rule("ACME001", "match = ['f($X)']\ntypes.X = 'int'");
    let selectors = "lint.select = ['ACME', 'no-acme001']\nlint.levels.ACME001 = 'warn'\n";
    check(&format!("{selectors}{rule}")).unwrap();
    check(&format!("extend = 'rules.toml'\n{selectors}")).unwrap();
    assert!(check(selectors).is_err());
    assert!(check(&rule.replace("match", "mtach")).is_err());
}

#[test]
fn the_schema_refuses_what_the_linter_refuses() {
    let check = schema_check();
    for config in [
        "pythn = '.venv'",
        "lint.levels.TA = 'warning'",
        "lint.levels.XY = 'warn'",
        "lint.per-file-select.src = ['XY']",
        "lint.runtime-evaluated.classes = []",
        "extend = [{ git = 'style', tga = 'v1' }]",
        "extend = { url = 'https://localhost/a', sha256 = '12' }",
    ] {
        assert!(check(config).is_err(), "{config}");
        configured(config).check(&["--offline"]).exits(2);
    }
}
