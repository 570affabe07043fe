//! Whose annotations are evaluated, and whose are taken apart.

use linter_index::libraries::{Behavior, Trait};
use linter_index::syntax::is_quoted_type;
use linter_index::{Definition, Form, IndexedFile, READS, ScopeKind, Uses};
use ruff_python_ast::{StmtFunctionDef, StmtRef};
use ruff_text_size::{Ranged, TextRange};

use super::flow::{Action, Probe, Reader, effects_on_any_annotation};
use super::prefilter::may_be_probed;
use super::readings::{Reading, Way, readings, unheld_readings};
use super::site::{Position, Site, is_in_type_call};
use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// Why the annotation around `range` is evaluated while the program runs, even if it is quoted
    /// or deferred. The value of an alias counts where the alias stands in such an annotation.
    pub fn evaluated_annotation(self, range: TextRange) -> Option<Evidence> {
        self.evaluated_by(range, |_, _| true)
    }

    /// Like [`Self::evaluated_annotation`], for the readers that convert or validate values, and
    /// treat `float` and `int | float` differently.
    pub fn enforced_annotation(self, range: TextRange) -> Option<Evidence> {
        self.evaluated_by(range, |reader, site| {
            !reader.has(Trait::TakesIntForFloat)
                && reader.enforces(site.position == Position::Return)
        })
    }

    /// Like [`Self::evaluated_annotation`], for the readers that try a union's members in turn.
    pub fn ordered_annotation(self, range: TextRange) -> Option<Evidence> {
        self.evaluated_by(range, |reader, _| {
            reader.has(Trait::TriesUnionInOrder)
                || (reader.is_deep() && self.asks_for_ordered_unions())
        })
    }

    fn asks_for_ordered_unions(self) -> bool {
        let as_string = Uses::ANY.only(Form::String);
        let is_ordered = |module: &str| {
            Behavior::OrderedUnionModule.words().any(|(library, _)| {
                library
                    .names(Behavior::OrderedUnionModule)
                    .any(|name| module.starts_with(name))
            })
        };
        Behavior::OrderedUnionOption
            .words()
            .any(|(_, option)| self.file.uses_of(option).meets(as_string))
            || self
                .file
                .imports()
                .any(|import| is_ordered(&import.qualified_name()))
    }

    fn evaluated_by(
        self,
        range: TextRange,
        counts: impl Fn(Reader, &Site) -> bool,
    ) -> Option<Evidence> {
        let site = Site::at(self.file, range)?;
        let (reading, _) = site
            .evaluations()
            .find(|(_, reader)| counts(*reader, &site))?;
        Some(reading.evidence(site.owner))
    }

    /// Where the team's own code looks into the annotation around `range` in one of these ways.
    pub fn annotation_taken_apart(self, range: TextRange, probes: &[Probe]) -> Option<Evidence> {
        let site = Site::at(self.file, range)?;
        // For a deferred annotation, `__annotations__` holds only a string.
        let reading =
            site.probed(|probe, is_raw| probes.contains(&probe) && !(is_raw && site.is_text))?;
        Some(reading.evidence(site.owner))
    }

    /// Why the annotation around `range` matters to the running program, in any way.
    pub fn read_annotation(self, range: TextRange) -> Option<Evidence> {
        self.evaluated_annotation(range).or_else(|| {
            let site = Site::at(self.file, range)?;
            Some(site.probed(|_, _| true)?.evidence(site.owner))
        })
    }

    /// Why the program would see a new annotation of a parameter or field of the function or class
    /// whose name is at `name`.
    pub fn read_new_annotation(self, name: TextRange) -> Option<Evidence> {
        first_reading(self.file.definition_at(name)?, |_| true)
    }

    /// Why the program would act on a return annotation if `function` were given one.
    pub fn read_return_annotation(self, function: &StmtFunctionDef) -> Option<Evidence> {
        first_reading(
            self.file.definition_at(&function.name)?,
            |reading| match reading.effect.action {
                Action::Evaluates(reader) => {
                    reader.behavior == Behavior::Return
                        || reader.is_listed()
                        || (reader.behavior == Behavior::Signature
                            && reader.has(Trait::ActsOnReturn))
                }
                Action::Probes { probe, .. } => matches!(probe, Probe::Listing | Probe::Return),
                _ => false,
            },
        )
    }

    /// Why `assignment`, in a class body, declares a field of a model.
    pub fn model_field(self, assignment: StmtRef<'_>) -> Option<Evidence> {
        let class = self
            .file
            .scope_at(assignment.start())?
            .owner()
            .filter(|owner| owner.is_class())?;
        let mut own = unheld_readings(class);
        let reading = own.find(|reading| match reading.effect.action {
            Action::Evaluates(reader) if !reader.has(Trait::SharesDefaults) => {
                match reader.behavior {
                    Behavior::Model => true,
                    Behavior::Checker => false,
                    _ => matches!(assignment, StmtRef::AnnAssign(_)),
                }
            }
            _ => false,
        });
        Some(reading?.evidence(class))
    }

    /// Why the alias named at `name` must stay an ordinary value: it stands in an annotation that
    /// is read by code which does not look through a `type` statement.
    pub fn alias_looked_into(self, name: TextRange) -> Option<Evidence> {
        first_reading(self.file.definition_at(name)?, |reading| {
            match reading.effect.action {
                _ if reading.way == Way::Direct => false,
                Action::Evaluates(reader) => reader.has(Trait::BlindToTypeStatement),
                Action::Probes { probe, .. } => {
                    matches!(
                        probe,
                        Probe::Origin | Probe::Arguments | Probe::ClassTest | Probe::Value
                    ) && !IndexedFile::new(self.file.db(), reading.effect.place.file())
                        .mentions("__value__")
                }
                _ => false,
            }
        })
    }

    /// Where this module uses the name that the import around `range` binds, in quoted types too.
    pub fn uses_of_import(self, range: TextRange) -> Vec<TextRange> {
        let Some(import) = self.file.import_at(range) else {
            return Vec::new();
        };
        let (file, name, code) = (self.file, import.bound.as_str(), self.file.code());
        let bound_in = file.scope_of(name, import.start());
        let uses = file.occurrences(name, READS).into_iter().filter(|word| {
            let scope = file.scope_of(name, word.range.start());
            // `date: date` in a class means the import, though the class has the name too.
            let is_field = scope.is_some_and(|scope| scope.kind() == ScopeKind::Class);
            let is_quoted_name = || {
                let nodes = code.covering(file, word.range);
                let [string, around @ ..] = nodes.as_slice() else {
                    return false;
                };
                !code
                    .text(TextRange::new(string.start(), word.range.start()))
                    .ends_with('.')
                    && (is_quoted_type(around) || is_in_type_call(around))
            };
            (is_field || scope == bound_in)
                && (word.form == Form::Name || (word.form == Form::String && is_quoted_name()))
        });
        uses.map(|word| word.range).collect()
    }
}

fn first_reading(owner: Definition<'_>, counts: impl Fn(&Reading) -> bool) -> Option<Evidence> {
    Some(
        readings(owner)
            .iter()
            .find(|reading| counts(reading))?
            .evidence(owner),
    )
}

impl<'db> Site<'db> {
    pub(super) fn evaluations(&self) -> impl Iterator<Item = (&'db Reading, Reader)> {
        readings(self.owner)
            .iter()
            .filter_map(|reading| match reading.effect.action {
                Action::Evaluates(reader) if self.is_read_by(reader, reading.way) => {
                    Some((reading, reader))
                }
                _ => None,
            })
    }

    /// The first probe that `counts` accepts. Its second argument is whether the annotation is read
    /// unevaluated.
    pub(super) fn probed(&self, counts: impl Fn(Probe, bool) -> bool) -> Option<&'db Reading> {
        let is_wanted = |action: Action| match action {
            Action::Probes { probe, is_raw } => counts(probe, is_raw),
            _ => false,
        };
        let is_possible = match self.position {
            Position::Local => false,
            Position::Alias => true,
            _ => {
                effects_on_any_annotation(self.owner.file)
                    .iter()
                    .any(|(action, _)| is_wanted(*action))
                    && may_be_probed(self.owner)
            }
        };
        let all = is_possible.then(|| readings(self.owner))?;
        all.iter().find(|reading| is_wanted(reading.effect.action))
    }
}
