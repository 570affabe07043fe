//! Whose annotations are evaluated, and whose are taken apart.

mod failure;
mod import_hooks;
mod prospects;
mod readings;
mod site;
mod strings;
mod wording;

use ruff_python_ast::{AnyNodeRef, StmtFunctionDef, StmtRef};
use ruff_text_size::{Ranged, TextRange};

use super::bindings::{ScopeKind, bindings};
use super::definition::{Definition, is_quoted_type, occurrences};
use super::flow::{Act, Probe, Reader, Role, effects_on_any_annotation};
use super::syntax::covering;
use super::words::has_word;
use super::{Evidence, Facts};
use readings::{Reading, Way, readings};
use site::{Position, Site};

impl<'db> Facts<'db> {
    /// Why the annotation around `range` is evaluated while the program runs, even if it is quoted
    /// or deferred. The value of an alias counts where the alias stands in such an annotation.
    pub fn evaluated_annotation(self, range: TextRange) -> Option<Evidence> {
        self.evaluated_by(range, |_, _| true)
    }

    /// Like [`Self::evaluated_annotation`], for the readers that convert or check values by the
    /// very members of a union, so that `float` is not the same to them as `int | float`.
    pub fn enforced_annotation(self, range: TextRange) -> Option<Evidence> {
        self.evaluated_by(range, |reader, site| {
            reader.package != "typeguard" && reader.enforces(site.position == Position::Return)
        })
    }

    /// Like [`Self::evaluated_annotation`], for the readers that try a union's members in turn.
    pub fn ordered_annotation(self, range: TextRange) -> Option<Evidence> {
        // Pydantic 2 looks for the best match unless it is told otherwise.
        let source = self.module.source();
        let is_told = source.contains("left_to_right") || source.contains("pydantic.v1");
        self.evaluated_by(range, |reader, _| match reader.package {
            "dacite" | "mashumaro" | "tyro" | "cyclopts" | Reader::SETTINGS => true,
            _ => is_told && reader.is_deep(),
        })
    }

    fn evaluated_by(
        self,
        range: TextRange,
        counts: impl Fn(Reader, &Site) -> bool,
    ) -> Option<Evidence> {
        let site = Site::at(self, range)?;
        let (reading, _) = self.evaluations(&site).find(|it| counts(it.1, &site))?;
        Some(reading.evidence(self.module.db(), site.owner))
    }

    fn evaluations(self, site: &Site) -> impl Iterator<Item = (&'db Reading, Reader)> {
        let all = readings(self.module.db(), site.owner).iter();
        all.filter_map(|reading| match reading.effect.act {
            Act::Evaluates(reader) if site.is_read_by(reader, reading.way) => {
                Some((reading, reader))
            }
            _ => None,
        })
    }

    /// Where the team's own code looks into the annotation around `range` in one of these ways.
    pub fn annotation_taken_apart(self, range: TextRange, probes: &[Probe]) -> Option<Evidence> {
        let site = Site::at(self, range)?;
        // What is read raw of a deferred annotation is its text.
        let sees_objects = |is_raw: bool| !(is_raw && site.is_text);
        let reading = self.probed(&site, |probe, is_raw| {
            probes.contains(&probe) && sees_objects(is_raw)
        })?;
        Some(reading.evidence(self.module.db(), site.owner))
    }

    fn probed(self, site: &Site, counts: impl Fn(Probe, bool) -> bool) -> Option<&'db Reading> {
        let db = self.module.db();
        let is_wanted =
            |act: Act| matches!(act, Act::Probes { probe, is_raw } if counts(probe, is_raw));
        let is_possible = match site.position {
            Position::Local => false,
            Position::Alias => true,
            _ => {
                effects_on_any_annotation(db)
                    .iter()
                    .any(|it| is_wanted(it.0))
                    && prospects::may_be_probed(db, site.owner)
            }
        };
        let all = is_possible.then(|| readings(db, site.owner))?;
        all.iter().find(|it| is_wanted(it.effect.act))
    }

    /// Why the annotation around `range` matters to the running program, in any way.
    pub fn read_annotation(self, range: TextRange) -> Option<Evidence> {
        self.evaluated_annotation(range).or_else(|| {
            let site = Site::at(self, range)?;
            Some(
                self.probed(&site, |_, _| true)?
                    .evidence(self.module.db(), site.owner),
            )
        })
    }

    /// Why the program would act on a return annotation if `function` were given one.
    pub fn read_return_annotation(self, function: &StmtFunctionDef) -> Option<Evidence> {
        let (db, owner) = (
            self.module.db(),
            Definition::new(self.module, &function.name),
        );
        let acts = |reading: &&Reading| match reading.effect.act {
            Act::Evaluates(Reader { package, role }) => match package {
                "fastapi" | "litestar" | "strawberry" => role == Role::Signature,
                _ => role == Role::Return || package == Reader::SETTINGS,
            },
            Act::Probes { probe, .. } => matches!(probe, Probe::Listing | Probe::Return),
            _ => false,
        };
        Some(readings(db, owner).iter().find(acts)?.evidence(db, owner))
    }

    /// Why `assignment`, in a class body, declares a field of a model.
    pub fn model_field(self, assignment: StmtRef<'_>) -> Option<Evidence> {
        let db = self.module.db();
        let class = Definition::new(self.module, assignment).class(db)?;
        let makes_field = |reading: &&Reading| match reading.effect.act {
            _ if matches!(reading.way, Way::Holder(_)) => false,
            // SQLAlchemy shares a plain default among its instances, as any class does.
            Act::Evaluates(reader) if reader.package.ends_with("sqlalchemy") => false,
            Act::Evaluates(reader) if reader.role == Role::Model => true,
            Act::Evaluates(reader) => {
                reader.role != Role::Checker && matches!(assignment, StmtRef::AnnAssign(_))
            }
            _ => false,
        };
        Some(
            readings(db, class)
                .iter()
                .find(makes_field)?
                .evidence(db, class),
        )
    }

    /// Why the alias named at `name` must stay an ordinary value: it stands in an annotation that
    /// is read by code which does not look through a `type` statement.
    pub fn alias_looked_into(self, name: TextRange) -> Option<Evidence> {
        let (db, alias) = (self.module.db(), Definition::new(self.module, name));
        let is_blind = |reading: &&Reading| match reading.effect.act {
            _ if reading.way == Way::Direct => false,
            Act::Evaluates(reader) => reader.package == "functools",
            Act::Probes { probe, .. } => {
                matches!(
                    probe,
                    Probe::Origin | Probe::Arguments | Probe::ClassTest | Probe::Value
                ) && !has_word(db, reading.effect.file, "__value__")
            }
            _ => false,
        };
        Some(
            readings(db, alias)
                .iter()
                .find(is_blind)?
                .evidence(db, alias),
        )
    }

    /// Where this module uses the name that the import around `range` binds, in quoted types too.
    pub fn uses_of_import(self, range: TextRange) -> Vec<TextRange> {
        let table = bindings(self.module.db(), self.module.file());
        let Some(import) = self.import_at(range) else {
            return Vec::new();
        };
        let (source, parsed) = (self.module.source(), self.module.parsed());
        let scope_at = |range: TextRange| {
            table
                .scope_of(&import.bound, range.start())
                .map(std::ptr::from_ref)
        };
        let is_use = |word: &TextRange| {
            let nodes = covering(parsed.syntax(), *word);
            let is_attribute = source[..word.start().to_usize()].ends_with('.');
            // `date: date` in a class means the import, though the class has the name too.
            let is_field = table
                .scope_of(&import.bound, word.start())
                .is_some_and(|it| it.kind == ScopeKind::Class);
            (is_field || scope_at(*word) == scope_at(import.range()))
                && match nodes.as_slice() {
                    [AnyNodeRef::ExprName(name), ..] => name.ctx.is_load(),
                    [first, around @ ..] if first.is_string_literal() => {
                        !is_attribute && (is_quoted_type(around) || site::is_in_type_call(around))
                    }
                    _ => false,
                }
        };
        occurrences(&source, &import.bound).filter(is_use).collect()
    }
}
