//! Verdicts on fixes that rewrite expressions and statements.

mod edge_values;
mod general;
mod implicit_calls;
mod judge;
mod operands;
mod paths;
mod surroundings;
