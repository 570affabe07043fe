//! Verdicts on fixes that rewrite expressions and statements.

mod general;
mod judge;
mod operands;
