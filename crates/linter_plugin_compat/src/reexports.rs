//! The prelude, and what comes from other crates.

#![allow(unused_imports)]

use linter_plugin::{
    Applicability, Edit, File, FileRange, Ranged, TextRange, TextSize, ast, cst, literal,
};

mod prelude {
    use linter_plugin::prelude::{
        AnyNodeRef, Applicability, Binding, BindingKind, Class, Context, Editor, Expr, FileRange,
        Finding, Fix, Function, Kind, Literal, Meta, Module, NodeKind, PythonVersion, Ranged, Rule,
        Set, Shape, Stmt, Type, ast,
    };
}
