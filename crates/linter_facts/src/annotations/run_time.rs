//! Whether Python itself evaluates the code at a place.

use linter_index::syntax::annotated;
use linter_index::{Condition, IndexedFile};
use ruff_python_ast::{AnyNodeRef, PythonVersion};
use ruff_text_size::{Ranged, TextRange};

use crate::facts::Facts;

impl Facts<'_> {
    /// Whether the expression at `range` is evaluated when its statement runs. A deferred
    /// annotation is not, whoever may ask for it later.
    pub fn is_evaluated(self, range: TextRange) -> bool {
        let code = self.file.code();
        let nodes = code.covering(self.file, range);
        if is_for_checkers(self.file, &nodes, range) {
            return false;
        }
        let is_quoted = |node: &AnyNodeRef| node.is_expr_string_literal() && node.range() != range;
        let is_lazy = |node: &AnyNodeRef| node.is_stmt_type_alias() || node.is_type_params();
        if nodes.iter().any(|node| is_quoted(node) || is_lazy(node)) {
            return false;
        }
        match annotated(&nodes, range) {
            None => true,
            Some(_) if self.defers_annotations() => false,
            Some(AnyNodeRef::StmtAnnAssign(_)) => {
                let scope = nodes
                    .iter()
                    .find(|node| node.is_stmt_function_def() || node.is_stmt_class_def());
                scope.is_none_or(AnyNodeRef::is_stmt_class_def)
            }
            Some(_) => true,
        }
    }

    /// Whether the expression at `range` is evaluated, by Python or by code that reads annotations.
    pub fn is_ever_evaluated(self, range: TextRange) -> bool {
        self.is_evaluated(range) || self.evaluated_annotation(range).is_some()
    }

    fn defers_annotations(self) -> bool {
        self.file.python_version() >= PythonVersion::PY314 || self.stringifies_annotations()
    }

    /// Whether the module has `from __future__ import annotations`.
    pub fn stringifies_annotations(self) -> bool {
        self.file.stringifies_annotations()
    }
}

/// Whether `range`, which `nodes` cover, is in a stub or under `if TYPE_CHECKING`.
pub(super) fn is_for_checkers(
    file: IndexedFile<'_>,
    nodes: &[AnyNodeRef<'_>],
    range: TextRange,
) -> bool {
    let mut choices = nodes.iter().filter_map(|node| node.stmt_if());
    file.is_stub()
        || choices.any(|choice| {
            let in_clause = choice
                .elif_else_clauses
                .iter()
                .any(|clause| clause.range.contains_range(range));
            !choice.test.range().contains_range(range)
                && Condition::of(&choice.test, file.python_version())
                    == Condition::TypeChecking(!in_clause)
        })
}
