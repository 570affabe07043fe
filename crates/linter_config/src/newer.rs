//! Configs and comments that were written for a newer Ruff than the one whose rules we run.

pub(crate) mod evidence;
pub(crate) mod gaps;
pub(crate) mod options;
pub(crate) mod release;
pub(crate) mod table;
