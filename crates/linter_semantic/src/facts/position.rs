//! Whether Python itself evaluates the code at a place.

use ruff_python_ast::{AnyNodeRef, PythonVersion};
use ruff_text_size::{Ranged, TextRange};

use super::Facts;
use super::bindings::bindings;
use super::syntax::{Condition, covering};

impl Facts<'_> {
    /// Whether the expression at `range` is evaluated when its statement runs. A deferred
    /// annotation is not, whoever may ask for it later.
    pub fn is_evaluated(self, range: TextRange) -> bool {
        let parsed = self.module.parsed();
        let nodes = covering(parsed.syntax(), range);
        if self.module.is_stub() || self.is_for_checkers(&nodes, range) {
            return false;
        }
        let is_quoted = |it: &AnyNodeRef| it.is_expr_string_literal() && it.range() != range;
        let is_lazy = |it: &AnyNodeRef| it.is_stmt_type_alias() || it.is_type_params();
        if nodes.iter().any(|it| is_quoted(it) || is_lazy(it)) {
            return false;
        }
        match annotated(&nodes, range) {
            None => true,
            Some(_) if self.defers_annotations() => false,
            Some(AnyNodeRef::StmtAnnAssign(_)) => {
                let scope = nodes
                    .iter()
                    .find(|it| it.is_stmt_function_def() || it.is_stmt_class_def());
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
        self.module.python_version() >= PythonVersion::PY314 || self.stringifies_annotations()
    }

    /// Whether the module has `from __future__ import annotations`.
    pub fn stringifies_annotations(self) -> bool {
        let imports = &bindings(self.module.db(), self.module.file()).imports;
        let mut future = imports
            .iter()
            .take_while(|it| it.module.name == "__future__");
        future.any(|it| it.member.as_deref() == Some("annotations"))
    }

    pub(super) fn is_for_checkers(self, nodes: &[AnyNodeRef<'_>], range: TextRange) -> bool {
        nodes.iter().filter_map(|it| it.stmt_if()).any(|choice| {
            let in_clause = choice
                .elif_else_clauses
                .iter()
                .any(|it| it.range.contains_range(range));
            !choice.test.range().contains_range(range)
                && Condition::of(&choice.test, self.module.python_version())
                    == Condition::TypeChecking(!in_clause)
        })
    }
}

/// The parameter, function or assignment in whose annotation `range` is. `nodes` cover it.
pub(crate) fn annotated<'a>(nodes: &[AnyNodeRef<'a>], range: TextRange) -> Option<AnyNodeRef<'a>> {
    nodes.iter().copied().find(|node| {
        let annotation = match node {
            AnyNodeRef::Parameter(it) => it.annotation.as_deref(),
            AnyNodeRef::StmtFunctionDef(it) => it.returns.as_deref(),
            AnyNodeRef::StmtAnnAssign(it) => Some(&*it.annotation),
            _ => None,
        };
        annotation.is_some_and(|it| it.range().contains_range(range))
    })
}
