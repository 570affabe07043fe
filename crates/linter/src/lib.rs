//! A type-aware Python linter whose fixes do not break programs.
