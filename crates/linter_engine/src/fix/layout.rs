//! Tells the edits that change only the layout of a file. They cannot change a type.

use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::comparable::ComparableModModule;
use ruff_python_ast::visitor::transformer::{Transformer, walk_stmt};
use ruff_python_ast::{Expr, ExprNoneLiteral, ModModule, PythonVersion, SourceType, Stmt};
use ruff_python_parser::Parsed;

use crate::document::Document;

/// Whether `after`, of which `parsed` is the parse, has no syntax error and the tree of `before`,
/// apart from the text of docstrings.
pub(super) fn is_same_code(
    before: &Document,
    after: &Document,
    parsed: Parsed<ModModule>,
    version: PythonVersion,
) -> bool {
    // In a notebook, it also matters which cell a line is in.
    let is_plain = matches!(after.source, SourceKind::Python { .. });
    if !is_plain || !parsed.has_no_syntax_errors() {
        return false;
    }
    if !suppressed_lines(before).eq(suppressed_lines(after)) {
        return false;
    }
    let source_type = before.source.py_source_type();
    let old = parse_unchecked_source(&before.source, source_type, version);
    let [old, new] = [old, parsed].map(|parsed| {
        let mut module = parsed.into_syntax();
        BlankDocstrings.visit_body(&mut module.body);
        module
    });
    // Without its `# coding:` comment, a file may decode to another text.
    let reads_back = || {
        let read = Document::read(after.bytes.clone(), SourceType::Python(source_type));
        read.is_ok_and(|read| read.text() == after.text())
    };
    ComparableModModule::from(&old) == ComparableModModule::from(&new) && reads_back()
}

/// The lines that may have `# type: ignore` or `# ty: ignore`, which hides the errors on them.
fn suppressed_lines(document: &Document) -> impl Iterator<Item = &str> {
    let lines = document.text().lines();
    lines.filter(|line| line.contains("ignore") && line.contains('#'))
}

struct BlankDocstrings;

impl Transformer for BlankDocstrings {
    fn visit_stmt(&self, statement: &mut Stmt) {
        match statement {
            Stmt::Expr(statement) if statement.value.is_string_literal_expr() => {
                *statement.value = ExprNoneLiteral::default().into();
            }
            _ => walk_stmt(self, statement),
        }
    }

    /// No statement lies in an expression.
    fn visit_expr(&self, _: &mut Expr) {}
}
