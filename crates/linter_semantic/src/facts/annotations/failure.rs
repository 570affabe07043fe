//! Whether a program fails for a name that an annotation needs and the module does not have.

use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::prospects::may_be_evaluated;
use super::readings::{Reading, Way};
use super::site::{Position, Site};
use crate::Module;
use crate::facts::bindings::{Import, Kind, Scope, ScopeKind, bindings};
use crate::facts::definition::{Definition, Mentions, mentions, references};
use crate::facts::flow::{Reader, Role};
use crate::facts::position::annotated;
use crate::facts::syntax::{covering, last_name};
use crate::facts::words::{STAR_IMPORT, files_with, has_word};
use crate::facts::{Evidence, Facts, View};

/// What makes pydantic look at a model's annotations again, with the caller's names.
const REBUILDS: &[&str] = &[
    "model_rebuild",
    "update_forward_refs",
    "rebuild_dataclass",
    "rebuild",
];

impl Facts<'_> {
    /// If the import whose name is at `range` is for type checkers alone: an annotation over which
    /// the program is sure to fail for want of it, and why.
    pub fn missed_at_run_time(self, range: TextRange) -> Option<(TextRange, Evidence)> {
        let import = self
            .import_at(range)
            .filter(|it| !it.branch.runs() && !self.module.is_stub())?;
        self.uses_of_import(range).into_iter().find_map(|place| {
            let evidence = self.annotation_fails(&import.bound, place)?;
            self.module.is_reachable(place).then_some((place, evidence))
        })
    }

    fn annotation_fails(self, name: &str, range: TextRange) -> Option<Evidence> {
        // An alias is resolved among the names of the module that uses it.
        let site = Site::at(self, range)
            .filter(|it| !matches!(it.position, Position::Local | Position::Alias))?;
        if !self
            .origins_at(name, range.start(), View::RunTime)
            .is_empty()
            && !self.is_field_only(name, range)
        {
            return None;
        }
        if self.is_evaluated(range) {
            return Some(self.evidence(
                range,
                "Python evaluates this annotation, since nothing defers it",
            ));
        }
        if !may_be_evaluated(self.module.db(), site.owner) {
            return None;
        }
        let parsed = self.module.parsed();
        let nodes = covering(parsed.syntax(), range);
        let fails = |it: &(&Reading, Reader)| {
            it.0.effect.is_sure && self.is_strict(it, &site, &nodes, name)
        };
        let (reading, _) = self.evaluations(&site).find(fails)?;
        (!self.is_injected(name)).then(|| reading.evidence(self.module.db(), site.owner))
    }

    /// Whether all that binds `name` at run time is the declaration of a field, as in `date: date`.
    fn is_field_only(self, name: &str, range: TextRange) -> bool {
        let table = bindings(self.module.db(), self.module.file());
        let is_declared = |scope: &Scope| {
            scope.kind == ScopeKind::Class
                && scope.get(name).iter().all(|it| it.kind == Kind::Declared)
        };
        table.scope_of(name, range.start()).is_some_and(is_declared)
            && table.globals().get(name).iter().all(|it| !it.branch.runs())
    }

    /// Whether the reader raises for a name that it cannot find. `nodes` cover the name.
    fn is_strict(
        self,
        (reading, reader): &(&Reading, Reader),
        site: &Site,
        nodes: &[AnyNodeRef<'_>],
        name: &str,
    ) -> bool {
        let holder = nodes.first().and_then(|it| annotated(nodes, it.range()));
        let is_call_of = |value: Option<&Expr>, names: &[&str]| {
            let callee = value.and_then(|it| last_name(&it.as_call_expr()?.func));
            callee.is_some_and(|it| names.contains(&it))
        };
        let is_held = matches!(reading.way, Way::Holder(_));
        match reader.package {
            Reader::SETTINGS
            | Reader::PYTHON
            | "functools"
            | "typer"
            | "attrs"
            | "cattrs"
            | "dacite" => true,
            // A struct that is only built and encoded is never evaluated.
            "msgspec" => reader.role == Role::Schema,
            // It checks neither the inside of every container, nor what is never called.
            "beartype" => site.position != Position::Field && is_whole_annotation(nodes),
            "sqlalchemy" | "flask_sqlalchemy" => holder
                .and_then(|it| it.stmt_ann_assign())
                .is_some_and(|field| {
                    last_name(map_subscript(&field.annotation)) == Some("Mapped")
                        && (field.value.is_none()
                            || is_call_of(field.value.as_deref(), &["mapped_column"]))
                }),
            "fastapi" if !is_held => {
                let default = nodes
                    .iter()
                    .find_map(|it| it.parameter_with_default())
                    .and_then(|it| it.default());
                !is_call_of(default, &["Depends", "Security"])
            }
            "pydantic" | "pydantic_settings" | "fastapi" => {
                site.position != Position::PrivateAttribute
                    && !self.may_be_rebuilt(site.owner, name)
            }
            _ => false,
        }
    }

    /// Whether pydantic may find `name` after all, among the names of code that rebuilds the model
    /// or is the first to use it.
    fn may_be_rebuilt(self, model: Definition, name: &str) -> bool {
        let db = self.module.db();
        let has_name = |file| {
            let table = bindings(db, file);
            let is_imported = table
                .imports
                .iter()
                .any(|it| it.bound == name && it.branch.runs());
            is_imported
                || table.globals().get(name).iter().any(|it| it.branch.runs())
                || has_word(db, file, STAR_IMPORT)
        };
        let mut rebuilders = REBUILDS.iter().flat_map(|word| files_with(db, word));
        let is_given_names = |file| {
            let source = Module::new(db, file).source();
            mentions(&source, "_types_namespace") || source.contains(&format!("({name}="))
        };
        let model = model
            .class(db)
            .filter(|_| model.is_function(db))
            .unwrap_or(model);
        rebuilders.any(|file| has_name(file) || is_given_names(file))
            || (model.is_class(db)
                && references(db, model, Mentions::All)
                    .iter()
                    .any(|&(file, at)| {
                        // The caller's locals are its globals only at the top level.
                        let scopes = bindings(db, file).visible_at(at.start());
                        let mut running = scopes.iter().filter(|it| it.1);
                        running.any(|it| {
                            it.0.get(name)
                                .iter()
                                .any(|it| it.branch.runs() && it.kind != Kind::Declared)
                        })
                    }))
    }

    /// Whether some code puts `name` into this module, or may.
    fn is_injected(self, name: &str) -> bool {
        let (db, source) = (self.module.db(), self.module.source());
        let own_name = self
            .module
            .name()
            .and_then(|it| it.rsplit('.').next())
            .unwrap_or_default();
        let injections = [
            format!("{own_name}.{name} ="),
            format!("setattr({own_name},"),
            format!("{own_name}.__dict__"),
        ];
        let injects = |file| {
            let text = Module::new(db, file).source();
            injections.iter().any(|it| text.contains(it))
        };
        // A star import from a module that cannot be read may bring any name.
        let table = bindings(db, self.module.file());
        let is_opaque = |it: &Import| {
            it.bound == "*"
                && it
                    .module
                    .resolve(self.module, View::RunTime)
                    .is_none_or(|it| it.module.is_none())
        };
        source.contains("globals()[")
            || source.contains("globals().update")
            || table.imports.iter().any(is_opaque)
            || files_with(db, name).any(injects)
    }
}

fn is_whole_annotation(nodes: &[AnyNodeRef<'_>]) -> bool {
    !nodes
        .iter()
        .any(|it| it.is_expr_subscript() || it.is_expr_bin_op())
}
