use std::path::Path;
use std::sync::Arc;

use linter_config::{Level, LevelSetting, Overrides, Placement, Resolver, RuleId};
use ruff_linter::registry::Rule;

use crate::fixture::{catalog, overrides, target, target_in};

#[test]
fn runtime_evaluated_lists_add_up_with_ruffs() {
    let settings = target(&[
        "lint.flake8-type-checking.runtime-evaluated-base-classes = ['a.Base']
         lint.flake8-type-checking.runtime-evaluated-decorators = ['a.wrap']
         lint.runtime-evaluated.functions = ['a.call']",
        "lint.runtime-evaluated = { base-classes = ['b.Base', 'a.Base'], functions = ['b.call'] }",
    ])
    .settings;
    assert_eq!(
        settings.runtime_evaluated.base_classes,
        ["a.Base", "b.Base"]
    );
    assert_eq!(settings.runtime_evaluated.decorators, ["a.wrap"]);
    assert_eq!(settings.runtime_evaluated.functions, ["a.call", "b.call"]);
}

#[test]
fn plugin_options_merge_key_by_key() {
    let layers = [
        "lint.plugins.acme = { a = 1, b = 1 }",
        "lint.plugins.acme.b = 2",
    ];
    let expected: toml::Table = "acme = { a = 1, b = 2 }".parse().unwrap();
    assert_eq!(target(&layers).settings.plugin_options, expected);
}

#[test]
fn files_with_the_same_patterns_share_their_rules() {
    let layers = ["lint.per-file-select.'src/**' = ['TA003']"];
    let resolver = Resolver::new(catalog(), overrides(&layers), &std::env::temp_dir()).unwrap();
    let rules = |path| resolver.target(Path::new(path)).unwrap().rules();
    assert!(Arc::ptr_eq(&rules("src/a.py"), &rules("src/b/c.py")));
    assert!(rules("src/a.py").is_enabled(RuleId::Extra(0)));
    assert!(!rules("d.py").is_enabled(RuleId::Extra(0)));
}

#[test]
fn the_fingerprint_follows_the_settings_and_not_the_folder() {
    let config = "lint.per-file-ignores.'src/**' = ['F401']";
    let fingerprint = |overrides| {
        let folder = tempfile::tempdir().unwrap();
        target_in(folder.path(), overrides).settings.fingerprint()
    };
    let plain = fingerprint(overrides(&[config]));
    assert_eq!(plain, fingerprint(overrides(&[config])));
    assert_eq!(
        plain,
        fingerprint(Overrides {
            fix: Some(true),
            ..overrides(&[config])
        })
    );
    assert_ne!(
        plain,
        fingerprint(overrides(&[config.replace("F401", "F841")]))
    );
    assert_ne!(
        plain,
        fingerprint(overrides(&[config, "line-length = 100"]))
    );
    let levels = vec![(LevelSetting::Warn, "F".to_owned())];
    assert_ne!(
        plain,
        fingerprint(Overrides {
            levels,
            ..overrides(&[config])
        })
    );
}

#[test]
fn an_editors_settings_lie_over_or_under_the_projects() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("linter.toml"),
        "line-length = 100\nbuiltins = ['_']",
    )
    .unwrap();
    let editors = "line-length = 70\nlint.levels.F401 = 'warn'";
    std::fs::write(folder.path().join("editor.toml"), editors).unwrap();
    for (placement, line_length) in [(Placement::OverProject, 70), (Placement::UnderProject, 100)] {
        let config_file = Some("editor.toml".into());
        let overrides = Overrides {
            placement,
            config_file,
            ..Overrides::default()
        };
        let rules = target_in(folder.path(), overrides).rules();
        assert_eq!(rules.ruff.line_length.value(), line_length);
        assert!(rules.ruff.builtins.contains(&"_".to_owned()));
        assert_eq!(rules.level(RuleId::Ruff(Rule::UnusedImport)), Level::Warn);
    }
}

#[test]
fn config_files_lists_what_was_extended() {
    let folder = tempfile::tempdir().unwrap();
    let [config, base] = ["linter.toml", "base.toml"].map(|name| folder.path().join(name));
    std::fs::write(&config, "extend = 'base.toml'").unwrap();
    std::fs::write(&base, "baseline = 'known.txt'").unwrap();
    let resolver = Resolver::new(catalog(), Overrides::default(), folder.path()).unwrap();
    let files = resolver.config_files();
    assert!(
        files.contains(&config) && files.contains(&base),
        "{files:?}"
    );
    assert_eq!(
        resolver.root_settings().baseline,
        Some(folder.path().join("known.txt"))
    );
}
