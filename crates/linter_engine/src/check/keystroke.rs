//! Spares a keystroke the inference of the functions that it cannot have changed.
//!
//! ty infers all of an edited module anew, but only as far as it is asked. So the rules skip each
//! function that had no finding, and has read nothing that the edit changed.

use std::sync::{Arc, Mutex, PoisonError};

use linter_index::{Fingerprint, Read, Reads};
use linter_plugin::{Finding, Rule};
use linter_semantic::Module;
use linter_source::source::digest;
use ruff_text_size::Ranged;

use super::checked::Checked;

/// What the last check of a file found, while nothing but its own text has changed.
#[derive(Default)]
pub(crate) struct LastCheck {
    /// With a hash of the text.
    result: Mutex<Option<(u64, Checked)>>,
    functions: Mutex<Option<Arc<Functions>>>,
}

struct Functions {
    fingerprint: Fingerprint,
    /// A hash of the text between them, whose comments may concern all.
    between: u64,
    /// For each outermost function, unless it had a finding.
    clean: Vec<Option<Arc<Clean>>>,
}

struct Clean {
    /// A hash of its lines.
    text: u64,
    /// Those that an edit of this file can bear on.
    reads: Vec<Read>,
}

impl LastCheck {
    /// The last result if it is that of `module`'s text, and else what `check` gives.
    pub(super) fn result(&self, module: Module<'_>, check: impl FnOnce() -> Checked) -> Checked {
        let source = module.source();
        // A notebook's text does not show where its cells end.
        if source.as_notebook().is_some() || source.read_error().is_some() {
            return check();
        }
        let slot = || self.result.lock().unwrap_or_else(PoisonError::into_inner);
        let text = digest(source.as_bytes());
        let known = slot().clone().filter(|(known, _)| *known == text);
        known.map(|(_, checked)| checked).unwrap_or_else(|| {
            let checked = check();
            *slot() = Some((text, checked.clone()));
            checked
        })
    }

    pub(crate) fn is_known(&self) -> bool {
        self.functions().is_some()
    }

    fn functions(&self) -> Option<Arc<Functions>> {
        (self
            .functions
            .lock()
            .unwrap_or_else(PoisonError::into_inner))
        .clone()
    }

    /// Like [`linter_plugin::check`].
    pub(super) fn run(
        &self,
        module: Module<'_>,
        rules: &[&dyn Rule],
        options: &toml::Table,
    ) -> Vec<Finding> {
        let (file, source, parsed) = (module.file(), module.source(), module.parsed());
        let fingerprint = module.indexed().fingerprint();
        let lines = |function: &ruff_python_ast::StmtFunctionDef| {
            let rest = &source[function.end().to_usize()..];
            function.start().to_usize()
                ..source.len() - rest.len() + rest.find('\n').unwrap_or(rest.len())
        };
        let (mut between, mut start) = (Vec::new(), 0);
        for function in linter_index::syntax::outermost_functions(parsed.suite()) {
            between.extend(
                source
                    .get(start..lines(function).start)
                    .unwrap_or_default()
                    .bytes(),
            );
            start = lines(function).end;
        }
        between.extend(source[start..].bytes());
        let between = digest(&between);

        let last = self.functions().filter(|last| {
            last.between == between
                && last.fingerprint.interface == fingerprint.interface
                && last.fingerprint.attribute_bodies == fingerprint.attribute_bodies
        });
        let changed =
            (last.as_ref()).map_or_else(Vec::new, |it| it.fingerprint.changes(fingerprint, file));
        let (mut clean, mut skipped) = (Vec::new(), 0);
        let findings =
            linter_plugin::check_functions(module, rules, options, &mut |function, check| {
                let text = digest(source[lines(function)].as_bytes());
                let known = last
                    .as_ref()
                    .and_then(|last| last.clean.get(clean.len())?.clone());
                let known = known.filter(|it| {
                    it.text == text && !it.reads.iter().any(|read| changed.contains(read))
                });
                skipped += usize::from(known.is_some());
                clean.push(known.or_else(|| {
                    let (has_findings, reads) = Reads::of(check);
                    let reads = reads.to_set().into_iter();
                    let reads = reads
                        .filter(|read| read.file().is_none_or(|it| it == file))
                        .collect();
                    (!has_findings).then(|| Arc::new(Clean { text, reads }))
                }));
            });
        log::debug!("The rules skipped {skipped} of {} functions", clean.len());
        let functions = Functions {
            fingerprint: fingerprint.clone(),
            between,
            clean,
        };
        *self
            .functions
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(functions));
        findings
    }
}
