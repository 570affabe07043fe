//! What breaks when annotations turn into strings, by quotes or by a `__future__` import.

use linter_index::libraries::{Behavior, Trait};
use linter_index::syntax::{find_part, last_name, signature};
use linter_index::{Definition, IndexedFile, Kind, ScopeKind, query};
use linter_source::{Db, File};
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::flow::{Action, Probe, Reader};
use super::readings::readings;
use super::site::{Position, Site};
use crate::facts::{Evidence, Facts};

impl Facts<'_> {
    /// Why some annotation of this module must not become a string.
    pub fn annotations_needed_as_objects(self) -> Option<Evidence> {
        needed_as_objects(self.file.db(), self.file.id()).clone()
    }

    /// Why the annotation around `range`, which is not a string yet, must not become one.
    pub fn annotation_needed_as_object(self, range: TextRange) -> Option<Evidence> {
        read_raw(
            &Site::at(self.file, range)
                .filter(|site| !site.is_text && site.position != Position::Alias)?,
        )
    }

    /// The same for the fields of a class like `Point = NamedTuple("Point", ...)`, named at `name`.
    pub fn fields_needed_as_objects(self, name: TextRange) -> Option<Evidence> {
        read_raw(&Site::new(self.file.definition_at(name)?, Position::Field))
    }

    /// Why the `Required` or `NotRequired` in `annotation` would be missed in a string.
    fn required_marker(self, annotation: &Expr) -> Option<Evidence> {
        let head = last_name(&annotation.as_subscript_expr()?.value)?;
        let site = matches!(head, "Required" | "NotRequired")
            .then(|| Site::at(self.file, annotation.range()))??;
        let asks = |action| {
            matches!(
                action,
                Action::Probes {
                    probe: Probe::RequiredKeys,
                    ..
                }
            )
        };
        let reading = readings(site.owner)
            .iter()
            .find(|reading| asks(reading.effect.action))?;
        Some(
            reading
                .evidence(site.owner)
                .so(format!("`{head}` must not be in a string")),
        )
    }

    /// Why a name in `annotation` would mean something else, or nothing, when it is looked up later.
    fn unresolvable_name(self, annotation: &Expr) -> Option<Evidence> {
        find_part(annotation, |part| {
            let name = part.as_name_expr()?;
            let scope = self.file.scope_of(&name.id, name.start())?;
            if !matches!(scope.kind(), ScopeKind::Function | ScopeKind::Class) {
                return None;
            }
            let site =
                Site::at(self.file, name.range).filter(|site| site.position != Position::Local)?;
            let is_field = !matches!(site.position, Position::Parameter | Position::Return);
            let is_later =
                |member: Definition| member.start() > name.end() && member.kind != Kind::Declared;
            let is_in_function = scope.kind() == ScopeKind::Function;
            // A field's string is resolved in the finished class body. A method's string is resolved
            // in the module, where the class's names are not visible.
            let is_lost =
                is_in_function || scope.get(&name.id).into_iter().all(is_later) == is_field;
            let sees_frame = |reader: Reader| {
                reader.behavior == Behavior::Checker
                    || (reader.has(Trait::SeesFrame) && (is_in_function || !is_field))
            };
            let (reading, _) = is_lost
                .then(|| site.evaluations())?
                .find(|(_, reader)| !sees_frame(*reader))?;
            Some(
                reading
                    .evidence(site.owner)
                    .so(format!("`{}` would not be found from a string", name.id)),
            )
        })
    }
}

fn read_raw(site: &Site<'_>) -> Option<Evidence> {
    let reading = site.probed(|probe, is_raw| {
        is_raw
            && !matches!(
                probe,
                Probe::StringTest | Probe::Listing | Probe::Return | Probe::RequiredKeys
            )
    })?;
    // Code that tests for strings is written to cope with them.
    let string_test = Action::Probes {
        probe: Probe::StringTest,
        is_raw: true,
    };
    let handles_strings = readings(site.owner).iter().any(|other| {
        other.effect.action == string_test
            && other.effect.place.file() == reading.effect.place.file()
    });
    (!handles_strings).then(|| reading.evidence(site.owner).so("they must not be strings"))
}

query!(
    fn needed_as_objects(db: &dyn Db, file: File) -> Option<Evidence> {
        let facts = Facts::at(IndexedFile::new(db, file));
        let parsed = facts.file.parsed();
        let mut annotations = Annotations::default();
        annotations.visit_body(parsed.suite());
        annotations.0.into_iter().find_map(|annotation| {
            (facts.annotation_needed_as_object(annotation.range()))
                .or_else(|| facts.required_marker(annotation))
                .or_else(|| facts.unresolvable_name(annotation))
        })
    }
);

#[derive(Default)]
struct Annotations<'a>(Vec<&'a Expr>);

impl<'a> StatementVisitor<'a> for Annotations<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::AnnAssign(assign) => self.0.push(&assign.annotation),
            Stmt::FunctionDef(function) => self.0.extend(signature(function)),
            _ => {}
        }
        walk_stmt(self, statement);
    }
}
