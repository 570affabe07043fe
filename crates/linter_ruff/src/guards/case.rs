//! One finding, as a guard sees it.

use std::cell::OnceCell;

use linter_facts::Facts;
use linter_index::syntax::covering;
use linter_semantic::Module;
use ruff_db::diagnostic::Diagnostic;
use ruff_diagnostics::{Edit, Fix};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, ModModule};
use ruff_text_size::{Ranged, TextRange};

use crate::Run;

pub(super) struct Case<'a> {
    pub(super) rule: Rule,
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
        rule: Rule,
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
        self.rule == Rule::UnusedImport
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

    /// The nodes that cover `range`, from the smallest out to the module.
    pub(super) fn covering(&self, range: TextRange) -> Vec<AnyNodeRef<'a>> {
        covering(self.syntax(), range)
    }
}
