//! Ruff's rules and the guards, over projects in memory.

mod project;
mod used_elsewhere;
