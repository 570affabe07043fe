//! What a rule is written against: [`Rule`], [`Plugin`], [`Context`], the [`Editor`] for fixes and
//! the [`testing`] harness.
//!
//! A plugin depends on this crate alone, and a rule's file starts with
//! `use linter_plugin::prelude::*`. The crate knows no rule, and nothing of selection, suppression
//! or how fixes reach the disk.

#![warn(missing_docs)]

mod context;
mod editor;
pub mod facts;
mod finding;
mod meta;
mod options;
mod rule;
mod runs;
pub mod testing;
mod visitor;

pub use context::Context;
pub use editor::Editor;
pub use finding::{Finding, Fix, Label};
pub use libcst_native as cst;
pub use linter_semantic::{Module, names, types};
pub use meta::{Meta, Set};
pub use options::{Options, OptionsError};
pub use ruff_db::files::{File, FileRange};
pub use ruff_diagnostics::{Applicability, Edit};
pub use ruff_python_ast as ast;
pub use ruff_python_literal as literal;
pub use ruff_text_size::{Ranged, TextRange, TextSize};
pub use rule::{Plugin, Rule};
pub use visitor::{check, check_pieces, prefetch};

/// What nearly every rule needs.
pub mod prelude {
    pub use crate::ast::{self, AnyNodeRef, Expr, NodeKind, PythonVersion, Stmt};
    pub use crate::names::{Binding, BindingKind};
    #[allow(deprecated)]
    pub use crate::types::Shape;
    pub use crate::types::{Class, Function, Kind, Literal, Type};
    pub use crate::{
        Applicability, Context, Editor, FileRange, Finding, Fix, Meta, Module, Ranged, Rule, Set,
        TextRange,
    };
}
