//! Puts the findings of plugins and of ty in the form that Ruff's have.

use std::path::PathBuf;

use linter_config::RuleId;
use linter_semantic::Module;
use linter_source::File;
use ruff_db::diagnostic::{
    Annotation, Diagnostic, DiagnosticId, SecondaryCode, Severity, Span, UnifiedFile,
};
use ruff_diagnostics::{Edit, Fix};
use ruff_source_file::{SourceFile, SourceFileBuilder};
use ruff_text_size::TextRange;
use rustc_hash::FxHashMap;

use super::Plan;
use crate::Finding;

pub(super) struct Converter<'a> {
    plan: &'a Plan,
    module: Module<'a>,
    files: FxHashMap<File, SourceFile>,
}

impl<'a> Converter<'a> {
    pub(super) fn new(plan: &'a Plan, module: Module<'a>) -> Self {
        Self {
            plan,
            module,
            files: FxHashMap::default(),
        }
    }

    pub(super) fn of_plugin(&mut self, rule: RuleId, found: linter_plugin::Finding) -> Finding {
        let mut finding = self.finding(rule, &found.message, found.range);
        for label in found.labels {
            let span = self.span(label.file).with_range(label.range);
            finding
                .diagnostic
                .annotate(Annotation::secondary(span).message(label.message));
        }
        let rules = &self.plan.file_rules;
        let Some(fix) = found.fix else {
            found
                .help
                .into_iter()
                .for_each(|help| finding.diagnostic.help(help));
            return finding;
        };
        // The first help is the fix's title, in JSON and in editors.
        found
            .help
            .into_iter()
            .for_each(|help| finding.diagnostic.info(help));
        finding.diagnostic.help(fix.title);
        if rules.is_fixable(rule) {
            let mut own = Vec::new();
            for (file, edit) in fix.edits {
                if file == self.module.file() {
                    own.push(edit);
                } else {
                    let path = PathBuf::from(file.path(self.module.db()).as_str());
                    finding.other_edits.push((path, edit));
                }
            }
            let mut own = own.into_iter();
            let nothing = Edit::range_deletion(TextRange::empty(found.range.start()));
            let first = own.next().unwrap_or(nothing);
            let applicability = rules.applicability(rule, fix.applicability);
            finding
                .diagnostic
                .set_fix(Fix::applicable_edits(first, own, applicability));
        }
        finding
    }

    pub(super) fn of_ty(&mut self, rule: RuleId, found: &Diagnostic) -> Finding {
        let mut diagnostic = self.diagnostic(rule, found.headline_message());
        copy_details(found, &mut diagnostic);
        diagnostic.set_concise_message(found.concise_message());
        diagnostic.annotations_mut().for_each(|it| self.detach(it));
        for detail in diagnostic.sub_diagnostics_mut() {
            detail.annotations_mut().for_each(|it| self.detach(it));
        }
        let rules = &self.plan.file_rules;
        let fix = found.fix().filter(|_| rules.is_fixable(rule)).map(|fix| {
            let applicability = rules.applicability(rule, fix.applicability());
            fix.clone().with_applicability(applicability)
        });
        diagnostic.set_optional_fix(fix);
        Finding::new(self.plan.path(), Some(rule), diagnostic)
    }

    /// A finding of any rule in this file.
    pub(super) fn finding(&mut self, rule: RuleId, message: &str, range: TextRange) -> Finding {
        let mut diagnostic = self.diagnostic(rule, message);
        diagnostic.annotate(Annotation::primary(
            self.span(self.module.file()).with_range(range),
        ));
        Finding::new(self.plan.path(), Some(rule), diagnostic)
    }

    fn diagnostic(&self, rule: RuleId, message: &str) -> Diagnostic {
        let catalog = self.plan.rules.catalog();
        let id = DiagnosticId::lint(catalog.name(rule));
        let mut diagnostic = Diagnostic::new(id, Severity::Error, message);
        diagnostic.set_secondary_code(SecondaryCode::new(catalog.code(rule)));
        diagnostic.set_documentation_url(self.plan.rules.url(rule));
        diagnostic
    }

    /// Makes `annotation` hold its text, so that it can be shown without the database.
    fn detach(&mut self, annotation: &mut Annotation) {
        if let UnifiedFile::Ty(file) = *annotation.get_span().file() {
            let range = annotation.get_span().range();
            annotation.set_span(self.span(file).with_optional_range(range));
        }
    }

    fn span(&mut self, file: File) -> Span {
        let module = Module::new(self.module.db(), file);
        let source = self.files.entry(file).or_insert_with(|| {
            SourceFileBuilder::new(module.path().as_str(), module.source().as_str()).finish()
        });
        Span::from(source.clone())
    }
}

/// A copy of `error`, since a diagnostic's severity cannot be changed. It has no `noqa` offset.
pub(super) fn as_warning(error: &Diagnostic) -> Diagnostic {
    let mut warning = Diagnostic::new(error.id(), Severity::Warning, error.headline_message());
    copy_details(error, &mut warning);
    warning.set_concise_message(error.concise_message());
    warning.set_optional_fix(error.fix().cloned());
    warning.set_documentation_url(error.documentation_url().map(str::to_owned));
    if let Some(code) = error.secondary_code() {
        warning.set_secondary_code(code.clone());
    }
    warning
}

fn copy_details(from: &Diagnostic, to: &mut Diagnostic) {
    from.annotations()
        .iter()
        .for_each(|it| to.annotate(it.clone()));
    from.sub_diagnostics()
        .iter()
        .for_each(|it| to.sub(it.clone()));
    if let Some(parent) = from.parent() {
        to.set_parent(parent);
    }
}
