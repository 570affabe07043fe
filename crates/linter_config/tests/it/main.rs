//! Tests of the library. What a user sees of configuration is tested through the binary.

mod catalog;
mod extra_rules;
mod fixture;
mod no_proxy;
mod same_as_ruff;
mod settings;
