//! Resolvers that read none of this machine's config files.

use std::path::Path;
use std::sync::Arc;

use linter_config::{Catalog, ExtraRule, Overrides, Resolver, Target};

pub(crate) fn rule(code: &'static str, name: &'static str) -> ExtraRule {
    ExtraRule {
        code,
        name,
        on_by_default: false,
        is_ty: code.starts_with("TY0"),
        only_by_name: false,
    }
}

pub(crate) fn catalog() -> Arc<Catalog> {
    let rules = vec![
        rule("TA003", "missing-override"),
        ExtraRule {
            on_by_default: true,
            ..rule("TA201", "non-overlapping-equality")
        },
        rule("TA206", "unnecessary-condition"),
        rule("TY001", "unresolved-import"),
        rule("TY002", "unused-import"),
    ];
    Arc::new(Catalog::new(rules).expect("no clash"))
}

/// `layers` go from the bottom up.
pub(crate) fn overrides(layers: &[impl ToString]) -> Overrides {
    let inline = layers.iter().rev().map(ToString::to_string).collect();
    Overrides {
        isolated: true,
        inline,
        ..Overrides::default()
    }
}

pub(crate) fn target_in(folder: &Path, overrides: Overrides) -> Target {
    let resolver = Resolver::new(catalog(), overrides, folder).expect("valid settings");
    resolver
        .target(Path::new("src/a.py"))
        .expect("no config is read")
}

pub(crate) fn target(layers: &[impl ToString]) -> Target {
    target_in(&std::env::temp_dir(), overrides(layers))
}
