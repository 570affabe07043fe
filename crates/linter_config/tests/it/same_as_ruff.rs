//! Our selection must give Ruff's rules the table that Ruff's own would.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ruff_ranged_value::{ValueSource, ValueSourceGuard};
use ruff_workspace::configuration::Configuration;

use crate::fixture::target;

/// Of every specificity, with an alias, preview rules and both incompatible pairs.
const SELECTORS: &[&str] = &[
    "ALL", "C", "C4", "D", "D2", "D203", "D211", "D213", "D401", "E", "E2", "E225", "E5", "E501",
    "F", "F4", "F40", "F401", "PL", "PLR", "PLR09", "T", "TCH", "TC001",
];
const LISTS: [&str; 7] = [
    "select",
    "extend-select",
    "ignore",
    "extend-ignore",
    "fixable",
    "extend-fixable",
    "unfixable",
];
const SWITCHES: &[&str] = &[
    "preview = true",
    "explicit-preview-rules = true",
    "pydocstyle.convention = 'google'",
];

fn layer() -> impl Strategy<Value = String> {
    let list = prop::collection::vec(prop::sample::select(SELECTORS), 0..3);
    let lists = prop::collection::vec(prop::option::weighted(0.4, list), LISTS.len());
    (lists, prop::sample::subsequence(SWITCHES, 0..2)).prop_map(|(lists, switches)| {
        let lists = LISTS.iter().zip(lists);
        let lists = lists.filter_map(|(key, list)| Some(format!("{key} = {:?}\n", list?)));
        format!(
            "[lint]\n{}{}",
            lists.collect::<String>(),
            switches.join("\n")
        )
    })
}

fn ruffs_table(layers: &[String]) -> String {
    let _source = ValueSourceGuard::new(ValueSource::Cli, false);
    let root = Path::new("project");
    let merged = layers.iter().fold(Configuration::default(), |below, text| {
        let options = toml::from_str(text).expect("valid options");
        Configuration::from_options(options, None, root)
            .expect("valid options")
            .combine(below)
    });
    merged
        .into_settings(root)
        .expect("valid settings")
        .linter
        .rules
        .to_string()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_layers_select_and_fix_the_same_rules(layers in prop::collection::vec(layer(), 0..4)) {
        let ours = target(&layers).rules().ruff.rules.to_string();
        prop_assert!(ours == ruffs_table(&layers));
    }
}
