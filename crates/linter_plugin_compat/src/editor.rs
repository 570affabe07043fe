//! `Editor`.

use linter_plugin::ast::{AnyNodeRef, Decorator, Expr, ExprCall, PythonVersion, Stmt};
use linter_plugin::cst::SmallStatement;
use linter_plugin::types::{Class, Type};
use linter_plugin::{Editor, Fix, Module, Ranged, TextRange, TextSize};

fn editor<'a, Node: Ranged, Text: Into<String>>() {
    let _: fn(&mut Editor<'a>, Node, &[Decorator], &str) -> Option<()> = Editor::add_decorator;
    let _: fn(&mut Editor<'a>, &Type<'a>, Node) -> Option<String> = Editor::annotation;
    let _: fn(&mut Editor<'a>, &Expr, &str) = Editor::append;
    let _: fn(&mut Editor<'a>, Class<'a>, TextRange) -> Option<String> = Editor::class_name;
    let _: fn(&Editor<'a>, Node) -> bool = Editor::has_comments;
    let _: fn(&mut Editor<'a>, &str, &str, Node) -> Option<String> = Editor::import;
    let _: fn(&mut Editor<'a>, &str, PythonVersion, Node) -> Option<String> =
        Editor::import_from_typing;
    let _: for<'s> fn(&'s Editor<'a>) -> &'s str = Editor::indent_step;
    let _: for<'s> fn(&'s Editor<'a>, TextSize) -> Option<&'s str> = Editor::indentation_at;
    let _: fn(&mut Editor<'a>, TextSize, Text) = Editor::insert;
    let _: fn(&mut Editor<'a>, Node, &[&str]) -> Option<()> = Editor::insert_after;
    let _: fn(&mut Editor<'a>, Node, &[&str]) -> Option<()> = Editor::insert_before;
    let _: fn(&Editor<'a>) -> &'static str = Editor::line_end;
    let _: fn(&mut Editor<'a>, Node, Node) -> Option<()> = Editor::move_above;
    let _: fn(Module<'a>) -> Editor<'a> = Editor::new;
    let _: fn(&mut Editor<'a>, Node) = Editor::parenthesize;
    let _: fn(&mut Editor<'a>, Node) -> Option<()> = Editor::remove_statement;
    let _: fn(&mut Editor<'a>, Node, Text) = Editor::replace;
    let _: fn(&mut Editor<'a>, &ExprCall, &str) -> Option<()> = Editor::replace_by_argument;
    let _: fn(&mut Editor<'a>, Node, &[Stmt]) -> Option<()> = Editor::replace_by_block;
    let _: fn(&mut Editor<'a>, AnyNodeRef<'_>, &Expr) -> Option<()> = Editor::replace_by_part;
    let _: fn(Editor<'a>, Text) -> Fix = Editor::safe_fix;
    let _: fn(Editor<'a>, Text) -> Fix = Editor::unsafe_fix;
    let _: fn(&mut Editor<'a>, Node, &str, &str) = Editor::wrap;
}

fn rewrite<T: ?Sized>(
    editor: &mut Editor<'_>,
    statement: impl Ranged,
    text: &T,
    change: impl for<'tree> FnOnce(&mut SmallStatement<'tree>, &'tree T) -> Option<()>,
) -> Option<()> {
    Editor::rewrite(editor, statement, text, change)
}
