//! The typing rules, `TA001` to `TA804`: a file for each rule, and a folder for each hundred.
//!
//! They use nothing that another plugin could not: this crate knows only `linter_plugin`.

mod annotations;
mod blocks;
mod bodies;
mod callees;
mod calls;
mod class_checks;
mod comparisons;
mod coroutines;
mod expectations;
mod failures;
mod formatting;
mod imports;
mod iterators;
mod protocols;
mod rewrites;
mod signatures;
mod sources;
mod truthiness;
mod usage;
mod values;

use linter_plugin::Plugin;

/// The typing plugin.
pub fn plugin() -> Plugin {
    let groups = [
        annotations::rules(),
        protocols::rules(),
        comparisons::rules(),
        iterators::rules(),
        calls::rules(),
        coroutines::rules(),
        values::rules(),
        imports::rules(),
        failures::rules(),
    ];
    Plugin {
        name: "typing",
        rules: groups.into_iter().flatten().collect(),
    }
}
