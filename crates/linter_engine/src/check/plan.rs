//! Everything that decides how one file is checked, worked out once.

use std::path::Path;
use std::sync::Arc;

use linter_config::{FileRules, Target};
use linter_source::project::Versions;
use linter_source::source::{Overlay, Unreadable};
use ruff_linter::settings::{LinterSettings, TargetVersion};
use ruff_python_ast::{PythonVersion, SourceType};

use crate::document::Document;
use crate::rules::Extra;
use crate::{Options, Rules};

pub(crate) struct Plan {
    pub(crate) target: Target,
    pub(crate) source_type: SourceType,
    /// The version whose syntax the file may use, unless it declares its own.
    pub(crate) version: TargetVersion,
    /// The version that fixes keep to, unless the file declares an older one.
    pub(super) oldest_version: Option<PythonVersion>,
    pub(crate) rules: Arc<Rules>,
    pub(crate) file_rules: Arc<FileRules>,
    pub(super) ruff: Arc<LinterSettings>,
    pub(crate) options: Options,
}

impl Plan {
    pub(crate) fn path(&self) -> &Path {
        &self.target.path
    }

    /// The versions of the file when it holds `text`. Ruff alone reads no script's metadata.
    pub(super) fn versions_of(&self, text: &str) -> Versions {
        let versions = Versions {
            oldest: self.oldest_version,
            syntax: self.version.0,
        };
        if self.options.types {
            versions.with_script(text)
        } else {
            versions
        }
    }

    pub(crate) fn has_type_checks(&self) -> bool {
        let mut enabled = self.file_rules.extra.iter();
        enabled.any(|&index| matches!(self.rules.extra(index), Extra::Ty(_)))
    }

    pub(crate) fn read(&self, overlay: &Overlay) -> Result<Document, Unreadable> {
        Document::read(overlay.read(self.path())?, self.source_type)
    }
}
