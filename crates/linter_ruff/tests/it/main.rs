//! Ruff's rules and the guards, over projects in memory.

mod evaluated;
mod hidden_uses;
mod import_order;
mod importing;
mod ledger;
mod metadata;
mod operands;
mod overrides;
mod project;
mod real_names;
mod respelled_annotations;
mod run_time;
mod used_elsewhere;
mod written_imports;
