//! Reports syntax as too new for the version that a file declares, whichever it was parsed for.

use std::path::Path;

use ruff_db::diagnostic::Diagnostic;
use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::{ModModule, PythonVersion};
use ruff_python_parser::Parsed;
use ruff_source_file::SourceFileBuilder;

/// A database parses all its files for one version, which the environment may have chosen.
pub(super) struct Parse<'a> {
    pub(super) path: &'a Path,
    pub(super) source: &'a SourceKind,
    pub(super) parsed: &'a Parsed<ModModule>,
    pub(super) version: PythonVersion,
}

impl Parse<'_> {
    /// Makes `diagnostics` hold the errors that a parse for `wanted` gives.
    pub(super) fn amend(&self, diagnostics: &mut Vec<Diagnostic>, wanted: PythonVersion) {
        let too_new = self.parsed.unsupported_syntax_errors();
        if wanted == self.version || (wanted > self.version && too_new.is_empty()) {
            return;
        }
        diagnostics.retain(|found| {
            !found.is_invalid_syntax()
                || !too_new
                    .iter()
                    .any(|error| found.range() == Some(error.range))
        });
        let again = parse_unchecked_source(self.source, self.source.py_source_type(), wanted);
        let file = SourceFileBuilder::new(self.path.to_string_lossy(), self.source.source_code());
        let file = file.finish();
        let errors = again.unsupported_syntax_errors().iter();
        diagnostics
            .extend(errors.map(|error| Diagnostic::invalid_syntax(file.clone(), error, error)));
    }
}
