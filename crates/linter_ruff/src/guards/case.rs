//! One finding, as a guard sees it.

use std::cell::OnceCell;

use linter_facts::Facts;
use linter_index::syntax::{covering, find_expression};
use linter_semantic::Module;
use ruff_db::diagnostic::Diagnostic;
use ruff_diagnostics::{Edit, Fix};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, ExprCall, ModModule};
use ruff_text_size::{Ranged, TextRange};

use crate::Run;
use crate::ledger::{self, Kind};

pub(super) struct Case<'a> {
    /// `None` for a plugin's rule.
    pub(super) rule: Option<Rule>,
    /// What the finding underlines.
    pub(super) range: TextRange,
    pub(super) finding: &'a Diagnostic,
    /// All of the file's findings.
    pub(super) neighbours: &'a [Diagnostic],
    pub(super) facts: Facts<'a>,
    pub(super) run: &'a Run<'a>,
    ancestors: OnceCell<Vec<AnyNodeRef<'a>>>,
}

impl<'a> Case<'a> {
    pub(super) fn new(
        module: Module<'a>,
        run: &'a Run<'a>,
        rule: Option<Rule>,
        finding: &'a Diagnostic,
        neighbours: &'a [Diagnostic],
    ) -> Option<Self> {
        Some(Self {
            rule,
            range: finding.range()?,
            finding,
            neighbours,
            facts: Facts::of(module),
            run,
            ancestors: OnceCell::new(),
        })
    }

    /// The same case for a shorter time, which its cell keeps a reference from being.
    pub(super) fn reborrow(&self) -> Case<'_> {
        Case {
            rule: self.rule,
            range: self.range,
            finding: self.finding,
            neighbours: self.neighbours,
            facts: self.facts,
            run: self.run,
            ancestors: OnceCell::new(),
        }
    }

    pub(super) fn is(&self, rule: Rule) -> bool {
        self.rule == Some(rule)
    }

    /// What the fix is meant to change. A plugin's rule has no row, and may mean to change anything.
    pub(super) fn kind(&self) -> Option<Kind> {
        self.rule.map_or(Some(Kind::Intended), ledger::kind)
    }

    pub(super) fn source(&self) -> &'a str {
        self.run.input.source.source_code()
    }

    /// The innermost call around the finding, or the one of its `with` item.
    pub(super) fn call(&self) -> Option<&'a ExprCall> {
        self.ancestors().find_map(|node| match node {
            AnyNodeRef::WithItem(it) => it.context_expr.as_call_expr(),
            _ => node.expr_call(),
        })
    }

    /// The expression that the finding underlines.
    pub(super) fn expression(&self) -> Option<&'a Expr> {
        let body = self.ancestors().find_map(|node| match node {
            AnyNodeRef::StmtFunctionDef(it) if it.body.first()?.start() <= self.range.start() => {
                Some(&it.body)
            }
            _ => None,
        });
        find_expression(body.unwrap_or(&self.syntax().body), |it| {
            (it.range() == self.range).then_some(it)
        })
    }

    /// What the innermost loop or comprehension around the finding goes through.
    pub(super) fn loop_source(&self) -> Option<&'a Expr> {
        self.ancestors().find_map(|node| match node {
            AnyNodeRef::StmtFor(it) => Some(&*it.iter),
            AnyNodeRef::Comprehension(it) => Some(&it.iter),
            _ => None,
        })
    }

    pub(super) fn syntax(&self) -> &'a ModModule {
        self.run.input.parsed.syntax()
    }

    pub(super) fn text(&self, node: impl Ranged) -> &'a str {
        &self.run.input.source.source_code()[node.range()]
    }

    /// The name that is bound where the finding points: `a` for `import a.b`.
    pub(super) fn bound_name(&self) -> &'a str {
        let text = self.text(self.range);
        text.split('.').next().unwrap_or(text).trim_end()
    }

    /// Whether this is an unused import in an `__init__.py` that Ruff does not want removed: its
    /// advice there is to make the export explicit.
    pub(super) fn advises_export(&self) -> bool {
        // The other fixes add `as name`, or an entry of `__all__`.
        let shrinks =
            |edit: &Edit| edit.content().unwrap_or_default().len() < edit.range().len().to_usize();
        self.is(Rule::UnusedImport)
            && self
                .run
                .input
                .path
                .file_stem()
                .is_some_and(|it| it == "__init__")
            && !self.edits().iter().any(shrinks)
    }

    /// The edits of the fix, if there is one.
    pub(super) fn edits(&self) -> &'a [Edit] {
        self.finding.fix().map_or(&[], Fix::edits)
    }

    /// The nodes that cover the finding, from the smallest out to the module. For a finding inside
    /// a quoted annotation the first is the string.
    pub(super) fn ancestors(&self) -> impl Iterator<Item = AnyNodeRef<'a>> + '_ {
        let ancestors = self.ancestors.get_or_init(|| self.covering(self.range));
        ancestors.iter().copied()
    }

    /// The test of the innermost `if` statement or conditional expression around the finding.
    pub(super) fn enclosing_test(&self) -> Option<&'a Expr> {
        self.ancestors().find_map(|node| match node {
            AnyNodeRef::ExprIf(it) => Some(&*it.test),
            AnyNodeRef::StmtIf(it) => Some(&*it.test),
            _ => None,
        })
    }

    /// The nodes that cover `range`, from the smallest out to the module.
    pub(super) fn covering(&self, range: TextRange) -> Vec<AnyNodeRef<'a>> {
        covering(self.syntax(), range)
    }
}
