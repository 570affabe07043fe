//! Ruff's rules and the guards, over projects in memory.

mod hidden_uses;
mod importing;
mod project;
mod real_names;
mod run_time;
mod used_elsewhere;
