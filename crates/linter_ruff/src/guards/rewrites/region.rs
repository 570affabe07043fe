//! Finds the least code around an edit that parses by itself.

use ruff_diagnostics::Edit;
use ruff_python_ast::helpers::{is_compound_statement, is_docstring_stmt};
use ruff_python_ast::{ExceptHandler, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::walk::each_outer_expression;
use crate::guards::case::Case;

/// In a statement of more bytes, only the item or argument with the edit is parsed again. A table
/// with a finding on each line would take quadratic time.
const LARGE_STATEMENT: u32 = 1000;

/// Code that an edit lies in.
#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub(super) range: TextRange,
    pub(super) code: Code<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Code<'a> {
    /// Whole lines of one block.
    Statements(&'a [Stmt]),
    Expression(&'a Expr),
    /// The place where an import is added.
    NewImport,
}

/// How far to look for a region.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    Innermost,
    /// The innermost statements, and never a part of one.
    Statement,
    TopLevel,
}

/// The regions of all edits, in source order and apart from each other.
pub(super) fn regions<'a>(case: &Case<'a>, depth: Depth) -> Vec<Region<'a>> {
    let mut regions: Vec<Region<'a>> = Vec::new();
    for edit in case.edits() {
        let mut region = if adds_import(edit) && depth != Depth::TopLevel {
            Region {
                range: edit.range(),
                code: Code::NewImport,
            }
        } else {
            locate(case, edit.range(), depth)
        };
        while let Some(last) = regions.pop_if(|last| overlap(*last, region)) {
            region = match (last.range, region.range) {
                (outer, inner) if outer.contains_range(inner) => last,
                (inner, outer) if outer.contains_range(inner) => region,
                (first, second) => locate(case, first.cover(second), depth),
            };
        }
        regions.push(region);
    }
    regions
}

fn overlap(first: Region<'_>, second: Region<'_>) -> bool {
    first.range.end() > second.range.start() || first.range == second.range
}

/// Whether `edit` only inserts an import.
pub(super) fn adds_import(edit: &Edit) -> bool {
    let text = edit.content().unwrap_or_default();
    let text = text.trim_start_matches([' ', '\t', '\r', '\n', ';']);
    edit.is_insertion()
        && (text.starts_with("import ") || text.starts_with("from ") && text.contains(" import "))
}

fn locate<'a>(case: &Case<'a>, edited: TextRange, depth: Depth) -> Region<'a> {
    let mut block = &case.syntax().body[..];
    loop {
        let (statements, range) = on_lines(case, block, edited);
        if let ([only], Depth::Innermost | Depth::Statement) = (statements, depth) {
            let holds = |inner: &&[Stmt]| {
                own_lines(case, inner).is_some_and(|lines| lines.contains_range(edited))
            };
            if let Some(inner) = blocks(only).into_iter().find(holds) {
                block = inner;
                continue;
            }
            if depth == Depth::Innermost
                && let Some(expr) = expression(only, edited)
            {
                return Region {
                    range: expr.range(),
                    code: Code::Expression(expr),
                };
            }
        }
        return Region {
            range,
            code: Code::Statements(statements),
        };
    }
}

/// The statements of `block` that share a line with `edited` or with each other, and those lines.
fn on_lines<'a>(case: &Case<'a>, block: &'a [Stmt], edited: TextRange) -> (&'a [Stmt], TextRange) {
    let mut range = whole_lines(case, edited);
    loop {
        let first = block.partition_point(|it| it.end() <= range.start());
        let end = block.partition_point(|it| it.start() < range.end());
        let statements = block.get(first..end).unwrap_or_default();
        let wider = extent(statements).map_or(range, |it| whole_lines(case, it).cover(range));
        if wider == range {
            return (statements, range);
        }
        range = wider;
    }
}

fn extent(statements: &[Stmt]) -> Option<TextRange> {
    Some((statements.first()?.range()).cover(statements.last()?.range()))
}

/// The lines of `block`, unless it stands on the line of its header.
fn own_lines(case: &Case<'_>, block: &[Stmt]) -> Option<TextRange> {
    let code = extent(block)?;
    let lines = whole_lines(case, code);
    let indentation = case.text(TextRange::new(lines.start(), code.start()));
    indentation.trim().is_empty().then_some(lines)
}

fn whole_lines(case: &Case<'_>, range: TextRange) -> TextRange {
    let text = case.run.input.source.source_code();
    let offset = |at: usize| TextSize::try_from(at).unwrap_or(range.end());
    let (before, after) = (&text[..range.start().into()], &text[range.end().into()..]);
    let start = offset(before.rfind('\n').map_or(0, |at| at + 1));
    if case.text(range).ends_with('\n') {
        return TextRange::new(start, range.end());
    }
    let rest = after.find('\n').map_or(after.len(), |at| at + 1);
    TextRange::new(start, range.end() + offset(rest))
}

pub(in crate::guards) fn blocks(statement: &Stmt) -> Vec<&[Stmt]> {
    match statement {
        Stmt::FunctionDef(it) => vec![&it.body],
        Stmt::ClassDef(it) => vec![&it.body],
        Stmt::With(it) => vec![&it.body],
        Stmt::For(it) => vec![&it.body, &it.orelse],
        Stmt::While(it) => vec![&it.body, &it.orelse],
        Stmt::Match(it) => it.cases.iter().map(|case| &case.body[..]).collect(),
        Stmt::If(it) => {
            let clauses = it.elif_else_clauses.iter().map(|clause| &clause.body[..]);
            clauses.chain([&it.body[..]]).collect()
        }
        Stmt::Try(it) => (it.handlers.iter())
            .map(|ExceptHandler::ExceptHandler(handler)| &handler.body[..])
            .chain([&it.body[..], &it.orelse, &it.finalbody])
            .collect(),
        _ => Vec::new(),
    }
}

/// The expression to parse in place of `statement`: one of its header, or an item of a large one.
fn expression(statement: &Stmt, edited: TextRange) -> Option<&Expr> {
    let is_large = |node: TextRange| node.len().to_u32() > LARGE_STATEMENT;
    let is_docstring = is_docstring_stmt(statement);
    if is_docstring || !is_compound_statement(statement) && !is_large(statement.range()) {
        return None;
    }
    let holds = |expr: &&Expr| expr.range().contains_range(edited);
    let outermost = match statement {
        // A target is no expression by itself.
        Stmt::For(it) => Some(&*it.iter).filter(holds),
        Stmt::With(it) => it.items.iter().map(|it| &it.context_expr).find(holds),
        _ => {
            let mut found = None;
            each_outer_expression(statement, |child| {
                found = found.or(Some(child).filter(holds));
            });
            found
        }
    };
    let mut expr = outermost?;
    while is_large(expr.range())
        && let Some(item) = item_at(expr, edited).filter(holds)
    {
        expr = item;
    }
    (!expr.is_starred_expr()).then_some(expr)
}

fn item_at(expr: &Expr, edited: TextRange) -> Option<&Expr> {
    fn at<T: Ranged>(items: &[T], edited: TextRange) -> Option<&T> {
        items.get(items.partition_point(|item| item.end() < edited.end()))
    }
    match expr {
        Expr::List(it) => at(&it.elts, edited),
        Expr::Tuple(it) => at(&it.elts, edited),
        Expr::Set(it) => at(&it.elts, edited),
        Expr::Dict(it) => {
            let item = at(&it.items, edited)?;
            let key = item.key.as_ref().filter(|key| key.end() >= edited.end());
            key.or(Some(&item.value))
        }
        Expr::Call(it) => at(&it.arguments.args, edited)
            .or_else(|| Some(&at(&it.arguments.keywords, edited)?.value)),
        _ => None,
    }
}
