//! Any baseline file is read, or is an error that names it.
#![no_main]

use std::sync::LazyLock;

use linter_config::{Overrides, Target};
use linter_engine::Baselines;
use linter_fuzz::{resolver, root};

const FILE: &str = "known.baseline";

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let overrides = Overrides {
        baseline: Some(root().join(FILE)),
        ..Overrides::default()
    };
    resolver(overrides)
        .unwrap()
        .target(&root().join("a.py"))
        .unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(root().join(FILE), bytes).unwrap();
    if let Err(error) = Baselines::load(std::slice::from_ref(&TARGET)) {
        assert!(format!("{error:#}").contains(FILE));
    }
});
