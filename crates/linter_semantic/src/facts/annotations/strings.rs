//! What breaks when annotations turn into strings, by quotes or by a `__future__` import.

use ruff_db::files::File;
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::readings::readings;
use super::site::{Position, Site};
use crate::facts::bindings::{Binding, Kind, ScopeKind, bindings};
use crate::facts::definition::Definition;
use crate::facts::flow::{Act, Probe, Role};
use crate::facts::syntax::{each_part, last_name, signature};
use crate::facts::{Evidence, Facts};
use crate::{Db, Module};

impl Facts<'_> {
    /// Why some annotation of this module must not become a string.
    pub fn annotations_needed_as_objects(self) -> Option<Evidence> {
        needed_as_objects(self.module.db(), self.module.file()).clone()
    }

    /// Why the annotation around `range`, which is not a string yet, must not become one.
    pub fn annotation_needed_as_object(self, range: TextRange) -> Option<Evidence> {
        let site =
            Site::at(self, range).filter(|it| !it.is_text && it.position != Position::Alias)?;
        self.read_raw(&site)
    }

    /// The same for the fields of the class that a call makes and assigns to the name at `name`.
    pub fn fields_needed_as_objects(self, name: TextRange) -> Option<Evidence> {
        self.read_raw(&Site::new(
            Definition::new(self.module, name),
            Position::Field,
        ))
    }

    fn read_raw(self, site: &Site) -> Option<Evidence> {
        let is_blind = |probe, is_raw| {
            is_raw
                && !matches!(
                    probe,
                    Probe::StringTest | Probe::Listing | Probe::Return | Probe::RequiredKeys
                )
        };
        let reading = self.probed(site, is_blind)?;
        // Code that tests for strings is written to cope with them.
        let copes = readings(self.module.db(), site.owner).iter().any(|it| {
            it.effect.file == reading.effect.file
                && it.effect.act
                    == Act::Probes {
                        probe: Probe::StringTest,
                        is_raw: true,
                    }
        });
        (!copes).then(|| {
            reading
                .evidence(self.module.db(), site.owner)
                .so("they must not be strings")
        })
    }

    /// Why the `Required` or `NotRequired` in `annotation` would be missed in a string.
    fn key_marker(self, annotation: &Expr) -> Option<Evidence> {
        let head = last_name(&annotation.as_subscript_expr()?.value)?;
        let site = matches!(head, "Required" | "NotRequired")
            .then(|| Site::at(self, annotation.range()))??;
        let db = self.module.db();
        let asks = |act| {
            matches!(
                act,
                Act::Probes {
                    probe: Probe::RequiredKeys,
                    ..
                }
            )
        };
        let reading = readings(db, site.owner)
            .iter()
            .find(|it| asks(it.effect.act))?;
        Some(
            reading
                .evidence(db, site.owner)
                .so(format!("`{head}` must not be in a string")),
        )
    }

    /// Why a name in `annotation` would mean something else, or nothing, when it is looked up later.
    fn name_out_of_reach(self, annotation: &Expr) -> Option<Evidence> {
        let table = bindings(self.module.db(), self.module.file());
        let mut names = Vec::new();
        each_part(annotation, |part| names.extend(part.as_name_expr()));
        names.into_iter().find_map(|name| {
            let scope = table.scope_of(&name.id, name.start())?;
            if !matches!(scope.kind, ScopeKind::Function | ScopeKind::Class) {
                return None;
            }
            let site = Site::at(self, name.range).filter(|it| it.position != Position::Local)?;
            let is_field = !matches!(site.position, Position::Parameter | Position::Return);
            let is_later = |it: &Binding| it.start() > name.end() && it.kind != Kind::Declared;
            let is_lost = match scope.kind {
                ScopeKind::Class if is_field => scope.get(&name.id).iter().all(is_later),
                ScopeKind::Class => !scope.get(&name.id).iter().all(is_later),
                _ => true,
            };
            // These look into the frame that makes the class or function.
            let sees_frame = |package, role| {
                role == Role::Checker
                    || (package == "pydantic" && (scope.kind == ScopeKind::Function || !is_field))
            };
            let mut readers = is_lost.then(|| self.evaluations(&site))?;
            let (reading, _) = readers.find(|it| !sees_frame(it.1.package, it.1.role))?;
            let evidence = reading.evidence(self.module.db(), site.owner);
            Some(evidence.so(format!("`{}` would not be found from a string", name.id)))
        })
    }
}

#[salsa::tracked(returns(ref))]
fn needed_as_objects(db: &dyn Db, file: File) -> Option<Evidence> {
    let facts = Facts::of(Module::new(db, file));
    let parsed = facts.module.parsed();
    let mut annotations = Annotations::default();
    annotations.visit_body(parsed.suite());
    annotations.0.into_iter().find_map(|annotation| {
        (facts.annotation_needed_as_object(annotation.range()))
            .or_else(|| facts.key_marker(annotation))
            .or_else(|| facts.name_out_of_reach(annotation))
    })
}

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
