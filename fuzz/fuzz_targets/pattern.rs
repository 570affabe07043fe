//! Any text is a pattern and a fix, or is an error that names its key.
#![no_main]

use linter_custom::{CustomRule, Definition};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (pattern, fix) = text.split_once('\0').unwrap_or((text, text));
    let patterns = [pattern.to_owned()];
    let definition = Definition {
        patterns: &patterns,
        fix: Some(fix),
        ..Definition::default()
    };
    if let Err(fault) = CustomRule::validate(&definition) {
        assert!(
            fault.keys == ["match"] || fault.keys == ["fix"],
            "{fault:?}"
        );
    }
});
