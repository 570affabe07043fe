//! Names, paths and types, on projects in memory.

mod forecast;
mod names;
mod overlaps;
mod probe;
mod types;
