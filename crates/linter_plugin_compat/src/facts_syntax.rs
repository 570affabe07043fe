//! `facts::syntax`.

use std::fmt::Debug;

use linter_plugin::TextRange;
use linter_plugin::ast::{AnyNodeRef, Expr, ExprBinOp, ModModule, Stmt, StmtFunctionDef};
use linter_plugin::facts::syntax::{
    TypeName, covering, dotted, each_expression, each_part, each_statement, find_expression,
    find_part, find_statement, last_name, mentions, returned_values, signature, string_value,
    type_names, union_around, unquote,
};

use crate::assertions::{PlainData, implements, is};

fn type_name(type_name: TypeName) {
    implements!(TypeName: Clone + Debug + Eq + PlainData);
    let TypeName {
        dotted,
        range,
        is_quoted,
    } = type_name;
    is::<String>(dotted);
    is::<TextRange>(range);
    is::<bool>(is_quoted);
    let _: fn(&TypeName) -> &str = TypeName::root;
}

fn functions() {
    let _: fn(&ModModule, TextRange) -> Vec<AnyNodeRef<'_>> = covering;
    let _: fn(&Expr) -> Option<String> = dotted;
    let _: fn(&Expr) -> Option<&str> = last_name;
    let _: fn(&str, &str) -> bool = mentions;
    let _: fn(&[Stmt]) -> Vec<&Expr> = returned_values;
    let _: fn(&Expr) -> Option<&str> = string_value;
    let _: fn(&Expr) -> Vec<TypeName> = type_names;
    let _: for<'a> fn(&[AnyNodeRef<'a>]) -> Option<&'a ExprBinOp> = union_around;
    let _: fn(&str) -> Option<Expr> = unquote;

    fn call_each_expression<'a>(body: &'a [Stmt], each: impl FnMut(&'a Expr)) {
        each_expression(body, each)
    }
    fn call_each_part<'a>(expr: &'a Expr, each: impl FnMut(&'a Expr)) {
        each_part(expr, each)
    }
    fn call_each_statement<'a>(body: &'a [Stmt], each: impl FnMut(&'a Stmt)) {
        each_statement(body, each)
    }
    fn call_find_expression<'a, T>(
        body: &'a [Stmt],
        ask: impl FnMut(&'a Expr) -> Option<T>,
    ) -> Option<T> {
        find_expression(body, ask)
    }
    fn call_find_part<'a, T>(expr: &'a Expr, ask: impl FnMut(&'a Expr) -> Option<T>) -> Option<T> {
        find_part(expr, ask)
    }
    fn call_find_statement<'a, T>(
        body: &'a [Stmt],
        ask: impl FnMut(&'a Stmt) -> Option<T>,
    ) -> Option<T> {
        find_statement(body, ask)
    }
    fn call_signature(function: &StmtFunctionDef) -> impl Iterator<Item = &Expr> {
        signature(function)
    }
}
