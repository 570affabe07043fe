//! Runs Ruff's rules over a parse that others share.

use std::path::Path;

use ruff_db::diagnostic::Diagnostic;
use ruff_linter::Locator;
use ruff_linter::directives::{Directives, Flags, extract_directives};
use ruff_linter::package::PackageRoot;
use ruff_linter::settings::{LinterSettings, TargetVersion, flags::Noqa};
use ruff_linter::source_kind::SourceKind;
use ruff_linter::suppression::Suppressions;
use ruff_python_ast::ModModule;
use ruff_python_codegen::Stylist;
use ruff_python_index::Indexer;
use ruff_python_parser::Parsed;

/// One file, as Ruff's rules need it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub path: &'a Path,
    pub package: Option<PackageRoot<'a>>,
    pub settings: &'a LinterSettings,
    pub source: &'a SourceKind,
    pub parsed: &'a Parsed<ModModule>,
    pub target_version: TargetVersion,
}

/// What Ruff reads from a file's tokens, which suppression needs too.
pub struct Run<'a> {
    pub input: Input<'a>,
    pub locator: Locator<'a>,
    pub stylist: Stylist<'a>,
    pub indexer: Indexer,
    pub directives: Directives,
}

impl<'a> Run<'a> {
    pub fn new(input: Input<'a>) -> Self {
        let (text, tokens) = (input.source.source_code(), input.parsed.tokens());
        let locator = Locator::new(text);
        let indexer = Indexer::from_tokens(tokens, text);
        let flags = Flags::from_settings(input.settings);
        Self {
            directives: extract_directives(tokens, flags, &locator, &indexer),
            stylist: Stylist::from_tokens(tokens, text),
            input,
            locator,
            indexer,
        }
    }

    /// The syntax errors, and the findings of the enabled rules.
    pub fn findings(&self, noqa: Noqa) -> Vec<Diagnostic> {
        let Input {
            source,
            parsed,
            settings,
            ..
        } = self.input;
        let suppressions = Suppressions::from_tokens(
            source.source_code(),
            parsed.tokens(),
            &self.indexer,
            settings,
        );
        ruff_linter::linter::check_path(
            self.input.path,
            self.input.package,
            &self.locator,
            &self.stylist,
            &self.indexer,
            &self.directives,
            settings,
            noqa,
            source,
            source.py_source_type(),
            parsed,
            self.input.target_version,
            &suppressions,
        )
    }
}
