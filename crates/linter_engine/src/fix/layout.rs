//! Tells the edits that cannot change a type: those of the layout, and of the order of imports.

use std::collections::BTreeMap;

use ruff_diagnostics::Edit;
use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::comparable::ComparableModModule;
use ruff_python_ast::visitor::transformer::{Transformer, walk_stmt};
use ruff_python_ast::{Expr, ExprNoneLiteral, ModModule, PythonVersion, SourceType, Stmt};
use ruff_python_parser::{Parsed, parse_module};
use ruff_text_size::Ranged;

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

/// Whether `edit` replaces imports in `text` by others that bind the same names to the same things.
/// No other module can see that.
pub(super) fn only_sorts_imports(text: &str, edit: &Edit) -> bool {
    let Some(new) = edit.content().and_then(imports) else {
        return false;
    };
    let old = text.get(edit.range().to_std_range()).and_then(imports);
    old.is_some_and(|old| old == new)
}

/// What each name is bound to, if `code` is imports alone and their order has no part in that.
fn imports(code: &str) -> Option<BTreeMap<(String, String), String>> {
    let mut bindings = BTreeMap::new();
    for statement in parse_module(code).ok()?.suite() {
        let (names, module) = match statement {
            Stmt::Import(import) => (&import.names, None),
            Stmt::ImportFrom(import) => {
                let dots = ".".repeat(import.level as usize);
                (
                    &import.names,
                    Some(dots + import.module.as_deref().unwrap_or_default()),
                )
            }
            _ => return None,
        };
        for alias in names {
            let (name, renamed) = (alias.name.as_str(), alias.asname.as_deref());
            // `import os.path` and `import os` bind `os` to the same module.
            let (bound, source) = match (&module, renamed) {
                (None, None) => (name.split('.').next()?, String::new()),
                _ => (
                    renamed.unwrap_or(name),
                    format!("{module:?} {name} {renamed:?}"),
                ),
            };
            let first = bindings.range((bound.to_owned(), String::new())..).next();
            let is_rebound =
                first.is_some_and(|((other, _), known): (&(String, String), &String)| {
                    other == bound && *known != source
                });
            if name == "*" || is_rebound {
                return None;
            }
            bindings.insert((bound.to_owned(), name.to_owned()), source);
        }
    }
    Some(bindings)
}

/// Whether the two differ in a line that may have `# type: ignore` or `# ty: ignore`, which hides
/// the errors on it.
pub(super) fn moves_suppression(before: &Document, after: &Document) -> bool {
    let [before, after] = [before, after].map(|document| {
        let lines = document.text().lines();
        lines.filter(|line| line.contains("ignore") && line.contains('#'))
    });
    !before.eq(after)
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
