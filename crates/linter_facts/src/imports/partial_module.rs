//! What an import cycle asks of a module before that module has bound it.

use linter_index::syntax::dotted;
use linter_index::{Condition, Form, IndexedFile, Kind, READS, View};
use ruff_text_size::{Ranged, TextRange};

use super::change::ImportedName;
use super::load_order::Reentry;
use crate::facts::{Evidence, Facts};

impl Reentry<'_> {
    /// The name that the importer needs and the module does not have yet.
    pub(super) fn failure(&self, edited: IndexedFile<'_>) -> Option<(String, Evidence)> {
        let db = edited.db();
        let (importer, module) = (
            IndexedFile::new(db, self.importer),
            IndexedFile::new(db, self.module),
        );
        let import = self.step.name.as_ref()?;
        let takes_member = import.source(importer)?.file == Some(module);
        let (name, place) = match &import.member {
            Some(_) if import.is_star() => {
                let is_missed = |name: &&str| {
                    importer.uses_of(name).meets(READS.only(Form::Name))
                        && importer.global(name).is_empty()
                        && module.offers_to_star(name, View::RunTime)
                        && self.lacks(module, name)
                };
                let globals = module.globals()?.definitions();
                let name = globals.iter().map(|global| global.name()).find(is_missed)?;
                (name.to_owned(), self.step.range(importer))
            }
            Some(member) if takes_member => self
                .lacks(module, member)
                .then(|| (member.to_string(), self.step.range(importer)))?,
            _ => attributes_read(importer, import)
                .into_iter()
                .find(|(name, _)| self.lacks(module, name))?,
        };
        let sentence = format!(
            "an import cycle would make `{}` ask `{}` for `{name}` before that is bound",
            importer.name().or(importer.last_name())?,
            module.name().or(module.last_name())?,
        );
        Some((name, Evidence::new(self.importer, place, sentence)))
    }

    /// Whether `module` binds `name`, but only later.
    fn lacks(&self, module: IndexedFile<'_>, name: &str) -> bool {
        let (Some((current, taken)), Some(globals)) =
            (self.progress.split_last(), module.globals())
        else {
            return false;
        };
        let offset = current.range(module).start();
        let is_defined = |name| {
            globals.get(name).iter().any(|global| {
                !global.is_import()
                    && global.kind != Kind::Declared
                    && global.effective_from() <= offset
            })
        };
        let mut imported = taken.iter().filter_map(|step| step.name.as_ref());
        !(imported.any(|import| import.binds(module, name))
            || is_defined(name)
            || is_defined("__getattr__")
            || globals.reaching(name, None, View::RunTime).is_empty())
    }
}

/// The attributes that `file` reads, while it is imported, of the module that `import` loads.
fn attributes_read(file: IndexedFile<'_>, import: &ImportedName) -> Vec<(String, TextRange)> {
    let is_whole = import.member.is_none() && import.alias.is_none();
    let spelled = if is_whole {
        &import.module.name
    } else {
        import.bound()
    };
    let Some(globals) = file.globals() else {
        return Vec::new();
    };
    let code = file.code();
    let reads = globals
        .occurrences(import.bound(), READS.only(Form::Name))
        .into_iter();
    let reads = reads
        .filter(|word| runs_on_import(file, word.range))
        .filter_map(|word| {
            let nodes = code.covering(file, word.range);
            let mut attributes = nodes.iter().filter_map(|node| node.expr_attribute());
            let read = attributes.find(|it| dotted(&it.value).as_deref() == Some(spelled))?;
            read.ctx
                .is_load()
                .then(|| (read.attr.to_string(), read.range()))
        });
    reads.collect()
}

/// Whether the expression at `range` is evaluated when `file` is imported, and not by a call.
pub(super) fn runs_on_import(file: IndexedFile<'_>, range: TextRange) -> bool {
    let scopes = file.visible_from(file.point(range.start()));
    scopes.last().is_some_and(|(_, is_running)| is_running)
        && !is_under_main(file, range)
        && Facts::at(file).is_evaluated(range)
}

fn is_under_main(file: IndexedFile<'_>, range: TextRange) -> bool {
    let code = file.code();
    let mut choices = code
        .outline(file)
        .iter()
        .filter_map(|statement| statement.as_if_stmt());
    choices.any(|choice| {
        choice.range.contains_range(range)
            && Condition::of(&choice.test, file.python_version()) == Condition::Main
    })
}
