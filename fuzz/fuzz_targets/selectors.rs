//! Any selector is understood, or is an error that can be shown.
#![no_main]

use linter_config::{LevelSetting, Overrides};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let selectors: Vec<_> = text.split(',').map(str::to_owned).collect();
    let overrides = Overrides {
        levels: selectors
            .iter()
            .map(|it| (LevelSetting::Warn, it.clone()))
            .collect(),
        select: Some(selectors),
        ..Overrides::default()
    };
    if let Err(error) = linter_fuzz::resolver(overrides) {
        assert!(error.to_string().contains("selector"), "{error}");
    }
});
