//! Findings as bytes. The text that they point into is read again when they are loaded.

use std::path::{Path, PathBuf};

use linter_config::RuleId;
use linter_index::{Conclusion, Reads};
use linter_source::Db;
use linter_source::source::{Overlay, bundled_stub, decode};
use ruff_db::diagnostic::{
    Annotation, ConciseMessage, Diagnostic, DiagnosticId, DiagnosticTag, SecondaryCode, Severity,
    Span, SubDiagnostic, SubDiagnosticSeverity,
};
use ruff_diagnostics::{Edit, Fix};
use ruff_linter::registry::Rule;
use ruff_linter::settings::types::ExtensionMapping;
use ruff_python_ast::{PySourceType, SourceType};
use ruff_source_file::{SourceFile, SourceFileBuilder};
use ruff_text_size::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::anchors::Anchors;
use super::conclusions::StoredConclusion;
use super::keys::{FileKey, Key, KeySet};
use super::snapshot::{Entry, Part};
use crate::check::{Checked, Job};
use crate::document::{Document, source_type};
use crate::{Action, FileReport, Finding, Place, Verdict};

const DETAIL_SEVERITIES: [SubDiagnosticSeverity; 5] = {
    use SubDiagnosticSeverity::{Error, Fatal, Help, Info, Warning};
    [Help, Info, Warning, Error, Fatal]
};

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    rule: Option<StoredRule>,
    is_warning: bool,
    message: String,
    concise: Option<String>,
    marks: Vec<Mark>,
    details: Vec<(usize, String, Vec<Mark>)>,
    fix: Option<Fix>,
    parent: Option<TextSize>,
    noqa_offset: Option<TextSize>,
    other_edits: Vec<(String, Edit)>,
    verdict: Option<StoredVerdict>,
}

#[derive(Serialize, Deserialize)]
enum StoredRule {
    Ruff(String),
    /// With its code, since the index of a custom rule differs from run to run.
    Extra(usize, String),
}

#[derive(Serialize, Deserialize)]
struct StoredVerdict {
    drops: bool,
    reason: String,
    place: Option<(String, usize, usize)>,
}

#[derive(Serialize, Deserialize)]
struct Mark {
    /// `None` for the finding's own file.
    path: Option<String>,
    range: Option<TextRange>,
    message: Option<String>,
    is_primary: bool,
    hides_snippet: bool,
    is_unnecessary: bool,
    is_deprecated: bool,
}

/// A conclusion that an entry rests on, with its own reads.
type Concluded<'a> = (Key, &'a Conclusion, &'a Reads);

pub(super) struct Writer<'a> {
    anchors: &'a Anchors,
    own: &'a Path,
    /// The other files that findings point into.
    quoted: FxHashSet<PathBuf>,
}

impl<'a> Writer<'a> {
    /// `db` is the one that gave `checked`, if it has types.
    pub(super) fn entry(
        checked: &'a Checked,
        settings: u64,
        db: Option<&dyn Db>,
        anchors: &'a Anchors,
        scope: &Path,
    ) -> Option<(Entry, Vec<Concluded<'a>>)> {
        let (report, provenance) = (&checked.report, checked.provenance.as_ref()?);
        let mut writer = Self {
            anchors,
            own: &report.path,
            quoted: FxHashSet::default(),
        };
        let mut concluded = Vec::new();
        let mut part = |writer: &mut Self, reads: &'a Reads, bytes| {
            let mut asked = KeySet::default();
            if let Some(db) = db {
                let (plain, conclusions) = reads.abridged(provenance.file);
                asked = KeySet::of(db, plain);
                let earlier = concluded.len();
                concluded.extend(conclusions.into_iter().filter_map(|(conclusion, reads)| {
                    Some((StoredConclusion::key(db, conclusion)?, conclusion, reads))
                }));
                asked.append(concluded[earlier..].iter().map(|(key, ..)| *key).collect());
            }
            let quoted = writer
                .quoted
                .drain()
                .map(|path| FileKey::new(scope, &path).text());
            let reads = asked.iter().chain(quoted).collect();
            Part { reads, bytes }
        };
        let beyond_ruff = match &provenance.beyond_ruff {
            Some((findings, reads)) => {
                let bytes = postcard::to_stdvec(&writer.findings(findings)?).ok()?;
                Some(part(&mut writer, reads, bytes))
            }
            None => None,
        };
        let whole = (
            writer.findings(&report.findings)?,
            writer.findings(&report.dropped)?,
            &report.missing_packages,
        );
        let whole = Some(part(
            &mut writer,
            &provenance.reads,
            postcard::to_stdvec(&whole).ok()?,
        ));
        let entry = Entry {
            settings,
            whole,
            beyond_ruff,
        };
        Some((entry, concluded))
    }

    fn quote(&mut self, path: &Path) -> String {
        self.quoted.insert(path.to_owned());
        self.anchors.pack(path)
    }

    fn findings(&mut self, findings: &[Finding]) -> Option<Vec<StoredFinding>> {
        findings.iter().map(|it| self.finding(it)).collect()
    }

    fn finding(&mut self, finding: &Finding) -> Option<StoredFinding> {
        let (diagnostic, anchors) = (&finding.diagnostic, self.anchors);
        let details = diagnostic.sub_diagnostics().iter().map(|detail| {
            let severity = DETAIL_SEVERITIES
                .iter()
                .position(|it| *it == detail.severity())?;
            Some((
                severity,
                anchors.pack_text(detail.headline_message()),
                self.marks(detail.annotations())?,
            ))
        });
        let details = details.collect::<Option<_>>()?;
        Some(StoredFinding {
            rule: match finding.rule {
                Some(RuleId::Ruff(rule)) => Some(StoredRule::Ruff(rule.name().to_string())),
                Some(RuleId::Extra(index)) => Some(StoredRule::Extra(
                    index,
                    diagnostic.secondary_code()?.to_string(),
                )),
                None => diagnostic.is_invalid_syntax().then_some(None)?,
            },
            is_warning: diagnostic.severity() == Severity::Warning,
            message: anchors.pack_text(diagnostic.headline_message()),
            concise: match diagnostic.concise_message() {
                ConciseMessage::Custom(text) => Some(anchors.pack_text(text)),
                _ => None,
            },
            marks: self.marks(diagnostic.annotations())?,
            details,
            fix: diagnostic.fix().cloned(),
            parent: diagnostic.parent(),
            noqa_offset: finding.noqa_offset,
            other_edits: finding
                .other_edits
                .iter()
                .map(|(path, edit)| (self.quote(path), edit.clone()))
                .collect(),
            verdict: finding.verdict.as_ref().map(|verdict| StoredVerdict {
                drops: verdict.action == Action::Drop,
                reason: anchors.pack_text(&verdict.reason),
                place: verdict
                    .place
                    .as_ref()
                    .map(|it| (self.quote(&it.path), it.line, it.column)),
            }),
        })
    }

    fn marks(&mut self, annotations: &[Annotation]) -> Option<Vec<Mark>> {
        let marks = annotations.iter().map(|annotation| {
            let path = Path::new(annotation.get_span().as_ruff_file()?.name());
            // An annotation has no getters for these, but a diagnostic has for its primary one.
            let mut hidden = annotation.clone();
            hidden.hide_snippet(true);
            let mut holder = Diagnostic::new(DiagnosticId::InvalidSyntax, Severity::Error, "");
            holder.annotate(annotation.clone());
            let tags = holder.primary_tags().unwrap_or_default();
            Some(Mark {
                path: (path != self.own).then(|| self.quote(path)),
                range: annotation.get_span().range(),
                message: annotation
                    .get_message()
                    .map(|it| self.anchors.pack_text(it)),
                is_primary: annotation.is_primary(),
                hides_snippet: hidden == *annotation,
                is_unnecessary: tags.contains(&DiagnosticTag::Unnecessary),
                is_deprecated: tags.contains(&DiagnosticTag::Deprecated),
            })
        });
        marks.collect()
    }
}

pub(super) struct Reader<'a> {
    job: &'a Job,
    anchors: &'a Anchors,
    overlay: &'a Overlay,
    files: FxHashMap<Option<String>, SourceFile>,
    notebook_index: Option<ruff_notebook::NotebookIndex>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(job: &'a Job, anchors: &'a Anchors, overlay: &'a Overlay) -> Self {
        Self {
            job,
            anchors,
            overlay,
            files: FxHashMap::default(),
            notebook_index: None,
        }
    }

    pub(super) fn report(&mut self, bytes: &[u8]) -> Option<FileReport> {
        let (findings, dropped, missing_packages) = postcard::from_bytes(bytes).ok()?;
        Some(FileReport {
            findings: self.restore(findings)?,
            dropped: self.restore(dropped)?,
            missing_packages,
            notebook_index: self.notebook_index.take(),
            ..FileReport::empty(self.job.path())
        })
    }

    pub(super) fn findings(&mut self, bytes: &[u8]) -> Option<Vec<Finding>> {
        self.restore(postcard::from_bytes(bytes).ok()?)
    }

    fn restore(&mut self, stored: Vec<StoredFinding>) -> Option<Vec<Finding>> {
        stored.into_iter().map(|it| self.finding(it)).collect()
    }

    fn finding(&mut self, stored: StoredFinding) -> Option<Finding> {
        let (rules, anchors) = (&self.job.rules, self.anchors);
        let rule = match stored.rule {
            Some(StoredRule::Ruff(name)) => Some(RuleId::Ruff(Rule::from_name(&name).ok()?)),
            Some(StoredRule::Extra(index, _)) if index < rules.catalog().rules().len() => {
                Some(RuleId::Extra(index))
            }
            Some(StoredRule::Extra(_, code)) => {
                Some(self.job.target.settings.catalog().find(&code)?)
            }
            None => None,
        };
        let id = rule.map_or(DiagnosticId::InvalidSyntax, |it| {
            DiagnosticId::lint(rules.catalog().name(it))
        });
        let severity = if stored.is_warning {
            Severity::Warning
        } else {
            Severity::Error
        };
        let mut diagnostic = Diagnostic::new(id, severity, anchors.unpack_text(stored.message));
        if let Some(rule) = rule {
            diagnostic.set_secondary_code(SecondaryCode::new(rules.catalog().code(rule)));
            diagnostic.set_documentation_url(rules.url(rule));
        }
        if let Some(concise) = stored.concise {
            diagnostic.set_concise_message(anchors.unpack_text(concise));
        }
        for mark in stored.marks {
            diagnostic.annotate(self.annotation(mark)?);
        }
        for (severity, message, marks) in stored.details {
            let mut detail = SubDiagnostic::new(
                *DETAIL_SEVERITIES.get(severity)?,
                anchors.unpack_text(message),
            );
            for mark in marks {
                detail.annotate(self.annotation(mark)?);
            }
            diagnostic.sub(detail);
        }
        diagnostic.set_optional_fix(stored.fix);
        stored
            .parent
            .into_iter()
            .for_each(|it| diagnostic.set_parent(it));

        let mut finding = Finding::new(self.job.path(), rule, diagnostic);
        stored
            .noqa_offset
            .into_iter()
            .for_each(|it| finding.set_noqa_offset(it));
        finding.other_edits = stored
            .other_edits
            .into_iter()
            .map(|(path, edit)| (anchors.unpack(&path), edit))
            .collect();
        let has_fix = finding.diagnostic.fix().is_some();
        finding.verdict = stored.verdict.map(|verdict| Verdict {
            action: if verdict.drops {
                Action::Drop
            } else if has_fix {
                Action::MakeUnsafe
            } else {
                Action::Withhold
            },
            reason: anchors.unpack_text(verdict.reason),
            place: verdict.place.map(|(path, line, column)| Place {
                path: anchors.unpack(&path),
                line,
                column,
            }),
        });
        Some(finding)
    }

    fn annotation(&mut self, mark: Mark) -> Option<Annotation> {
        let file = self.file(mark.path)?;
        // The file may have changed in the moment since it was looked at.
        if let Some(range) = mark.range {
            file.source_text()
                .get(range.start().to_usize()..range.end().to_usize())?;
        }
        let span = Span::from(file).with_optional_range(mark.range);
        let mut annotation = if mark.is_primary {
            Annotation::primary(span)
        } else {
            Annotation::secondary(span)
        };
        if let Some(message) = mark.message {
            annotation.set_message(self.anchors.unpack_text(message));
        }
        annotation.hide_snippet(mark.hides_snippet);
        let tags = [
            (mark.is_unnecessary, DiagnosticTag::Unnecessary),
            (mark.is_deprecated, DiagnosticTag::Deprecated),
        ];
        tags.into_iter()
            .filter(|(has, _)| *has)
            .for_each(|(_, tag)| annotation.push_tag(tag));
        Some(annotation)
    }

    fn file(&mut self, packed: Option<String>) -> Option<SourceFile> {
        if let Some(file) = self.files.get(&packed) {
            return Some(file.clone());
        }
        let (path, text) = match &packed {
            None if self.job.source_type == SourceType::Python(PySourceType::Ipynb) => {
                let document = self.job.read(self.overlay).ok()?;
                self.notebook_index =
                    (document.source.as_ipy_notebook()).map(|notebook| notebook.index().clone());
                (self.job.path().to_owned(), document.text().to_owned())
            }
            // It was within the limits when it was checked.
            None => (
                self.job.path().to_owned(),
                decode(&self.overlay.read(self.job.path()).ok()?).ok()?,
            ),
            Some(packed) => {
                let path = self.anchors.unpack(packed);
                let text = self.other_text(&path)?;
                (path, text)
            }
        };
        let file = SourceFileBuilder::new(path.to_string_lossy(), text).finish();
        self.files.insert(packed, file.clone());
        Some(file)
    }

    fn other_text(&self, path: &Path) -> Option<String> {
        if path.is_relative() {
            return bundled_stub(path.to_str()?);
        }
        let kind = source_type(path, &ExtensionMapping::default());
        let document = Document::read(self.overlay.read(path).ok()?, kind).ok()?;
        Some(document.text().to_owned())
    }
}
