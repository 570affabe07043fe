//! Ruff's rules as a source of findings, and the guards over them.
