//! Ruff's renderers print names and messages as they come, so we escape them beforehand.

use std::borrow::Cow;

use ruff_db::diagnostic::{Annotation, Diagnostic, Span, SubDiagnostic};
use ruff_source_file::SourceFileBuilder;

use crate::text;

/// What a format needs replaced, in this order, beyond control characters.
pub(super) struct Escape {
    everywhere: &'static [(&'static str, &'static str)],
    in_paths: &'static [(&'static str, &'static str)],
}

pub(super) const LINE: Escape = Escape {
    everywhere: &[],
    in_paths: &[],
};

pub(super) const GITHUB: Escape = Escape {
    everywhere: &[("%", "%25"), ("\r", "%0D"), ("\n", "%0A")],
    in_paths: &[(",", "%2C"), ("::", "%3A%3A")],
};

pub(super) const AZURE: Escape = Escape {
    everywhere: &[("%", "%AZP25"), ("\r", "%0D"), ("\n", "%0A")],
    in_paths: &[(";", "%3B"), ("]", "%5D")],
};

impl Escape {
    pub(super) fn apply(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let concise = self.message(&diagnostic.concise_message().to_str());
        if let Some(concise) = concise {
            diagnostic.set_concise_message(concise);
        }
        if let Some(headline) = self.message(diagnostic.headline_message()) {
            diagnostic.set_headline_message(headline);
        }
        for annotation in diagnostic.annotations_mut() {
            self.annotation(annotation);
        }
        for note in diagnostic.sub_diagnostics_mut() {
            if let Some(message) = self.message(note.headline_message()) {
                let mut escaped = SubDiagnostic::new(note.severity(), message);
                for annotation in note.annotations() {
                    escaped.annotate(annotation.clone());
                }
                *note = escaped;
            }
            for annotation in note.annotations_mut() {
                self.annotation(annotation);
            }
        }
        diagnostic
    }

    fn annotation(&self, annotation: &mut Annotation) {
        if let Some(message) = annotation.get_message().and_then(|it| self.message(it)) {
            annotation.set_message(message);
        }
        let span = annotation.get_span();
        if let Some(file) = span.as_ruff_file()
            && let Some(name) = escaped(file.name(), self.everywhere.iter().chain(self.in_paths))
        {
            let renamed = SourceFileBuilder::new(name, file.source_text()).finish();
            annotation.set_span(Span::from(renamed).with_optional_range(span.range()));
        }
    }

    fn message(&self, message: &str) -> Option<String> {
        escaped(message, self.everywhere.iter())
    }
}

/// `None` if `original` needs no escaping.
fn escaped<'a>(
    original: &str,
    replacements: impl Iterator<Item = &'a (&'a str, &'a str)>,
) -> Option<String> {
    let mut replaced = Cow::Borrowed(original);
    for (from, to) in replacements {
        if replaced.contains(from) {
            replaced = Cow::Owned(replaced.replace(from, to));
        }
    }
    let result = text::line(&replaced);
    (result != original).then(|| result.into_owned())
}
