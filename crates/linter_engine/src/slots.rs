//! Counts the places in signatures that can take an annotation.

use std::path::Path;

use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::settings::types::ExtensionMapping;
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::{PythonVersion, SourceType, Stmt};

use crate::document::{Document, source_type};

/// The parameters and results of functions. `self` and `cls` are none.
#[derive(Debug, Default, Clone, Copy)]
pub struct Slots {
    pub all: usize,
    pub annotated: usize,
}

impl Slots {
    /// Those of a file with these `bytes`. What is not readable Python has none.
    pub fn of(path: &Path, bytes: &[u8], mapping: &ExtensionMapping) -> Self {
        let (kind, mut counter) = (source_type(path, mapping), Counter::default());
        if let SourceType::Python(python) = kind
            && let Ok(document) = Document::read(bytes.into(), kind)
        {
            let parsed = parse_unchecked_source(&document.source, python, PythonVersion::latest());
            counter.visit_body(parsed.suite());
        }
        counter.slots
    }

    pub fn left(self) -> usize {
        self.all - self.annotated
    }
}

#[derive(Default)]
struct Counter {
    slots: Slots,
    is_in_class: bool,
}

impl StatementVisitor<'_> for Counter {
    fn visit_stmt(&mut self, statement: &Stmt) {
        let was_in_class = self.is_in_class;
        if let Stmt::FunctionDef(function) = statement {
            let mut decorators = function
                .decorator_list
                .iter()
                .filter_map(|it| it.expression.as_name_expr());
            let has_receiver = was_in_class && decorators.all(|it| it.id != "staticmethod");
            let parameters = function.parameters.iter().skip(has_receiver.into());
            for annotation in parameters
                .map(|it| it.annotation())
                .chain([function.returns.as_deref()])
            {
                self.slots.all += 1;
                self.slots.annotated += usize::from(annotation.is_some());
            }
            self.is_in_class = false;
        }
        self.is_in_class |= statement.is_class_def_stmt();
        walk_stmt(self, statement);
        self.is_in_class = was_in_class;
    }
}
