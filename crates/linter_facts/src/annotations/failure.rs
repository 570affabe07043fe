//! Whether an annotation raises `NameError`, as its name is imported only under `TYPE_CHECKING`.

use linter_index::libraries::{Behavior, Fails};
use linter_index::syntax::{annotated, callee_name, find_expression, last_name};
use linter_index::{Definition, Form, IndexedFile, Kind, READS, Role, ScopeKind, Uses, View};
use ruff_python_ast::helpers::map_subscript;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::{Ranged, TextRange};

use super::flow::Reader;
use super::prefilter::may_be_evaluated;
use super::readings::Way;
use super::site::{Position, Site};
use crate::facts::{Evidence, Facts};

impl Facts<'_> {
    /// If the import whose name is at `range` is for type checkers alone: an annotation that is
    /// sure to fail at run time without it, and why.
    pub fn missed_at_run_time(self, range: TextRange) -> Option<(TextRange, Evidence)> {
        let import = self
            .file
            .import_at(range)
            .filter(|import| !import.branch.runs() && !self.file.is_stub())?;
        self.uses_of_import(range).into_iter().find_map(|place| {
            let evidence = self.annotation_fails(&import.bound, place)?;
            self.module()
                .is_reachable(place)
                .then_some((place, evidence))
        })
    }

    fn annotation_fails(self, name: &str, range: TextRange) -> Option<Evidence> {
        // An alias is resolved among the names of the module that uses it.
        let site = Site::at(self.file, range)
            .filter(|site| !matches!(site.position, Position::Local | Position::Alias))?;
        let is_bound = !self
            .file
            .origins_at(name, range.start(), View::RunTime)
            .is_empty();
        if is_bound && !self.is_field_only(name, range) {
            return None;
        }
        if self.is_evaluated(range) {
            return Some(self.evidence(
                range,
                "Python evaluates this annotation, since nothing defers it",
            ));
        }
        let mut evaluations = may_be_evaluated(site.owner).then(|| site.evaluations())?;
        let code = self.file.code();
        let nodes = code.covering(self.file, range);
        let (reading, _) = evaluations.find(|(reading, reader)| {
            reading.effect.is_sure && raises(*reader, reading.way, &site, &nodes, name)
        })?;
        (!is_injected(self.file, name)).then(|| reading.evidence(site.owner))
    }

    /// Whether all that binds `name` at run time is the declaration of a field, as in `date: date`.
    fn is_field_only(self, name: &str, range: TextRange) -> bool {
        let class = self
            .file
            .scope_of(name, range.start())
            .filter(|scope| scope.kind() == ScopeKind::Class);
        class.is_some_and(|class| {
            class
                .get(name)
                .iter()
                .all(|field| field.kind == Kind::Declared)
        }) && self
            .file
            .global(name)
            .iter()
            .all(|global| !global.branch.runs())
    }
}

/// Whether `reader` raises for a `name` that it cannot find. `nodes` cover the name.
fn raises(reader: Reader, way: Way, site: &Site<'_>, nodes: &[AnyNodeRef<'_>], name: &str) -> bool {
    let is_call_of = |value: Option<&Expr>, behavior: Behavior| {
        value
            .and_then(callee_name)
            .is_some_and(|callee| behavior.is_of_word(callee))
    };
    match reader.library.fails {
        Fails::Unknown => false,
        Fails::Always => true,
        Fails::AsSchema => reader.behavior == Behavior::Schema,
        Fails::InWholeAnnotations => {
            site.position != Position::Field
                && !nodes
                    .iter()
                    .any(|node| node.is_expr_subscript() || node.is_expr_bin_op())
        }
        Fails::InMappedColumns => {
            let holder = nodes
                .first()
                .and_then(|name| annotated(nodes, name.range()));
            holder
                .and_then(AnyNodeRef::stmt_ann_assign)
                .is_some_and(|field| {
                    let qualifier = last_name(map_subscript(&field.annotation));
                    let value = field.value.as_deref();
                    qualifier.is_some_and(|word| Behavior::MappedQualifier.is_of_word(word))
                        && (value.is_none() || is_call_of(value, Behavior::MappedColumn))
                })
        }
        Fails::UnlessInjected if !matches!(way, Way::Holder(_)) => {
            let parameter = nodes.iter().find_map(|node| node.parameter_with_default());
            !is_call_of(
                parameter.and_then(|parameter| parameter.default()),
                Behavior::Injects,
            )
        }
        Fails::UnlessRebuilt | Fails::UnlessInjected => {
            site.position != Position::PrivateAttribute && !may_be_rebuilt(site.owner, name)
        }
    }
}

/// Whether a library may still resolve `name`, in the namespace of the code that calls
/// `Model.model_rebuild()` or first uses the model.
fn may_be_rebuilt(owner: Definition<'_>, name: &str) -> bool {
    let model = owner
        .class()
        .filter(|_| owner.is_function())
        .unwrap_or(owner);
    let has_name = |file: IndexedFile<'_>| {
        file.imports()
            .any(|import| (import.bound == name && import.branch.runs()) || import.is_star())
            || file.global(name).iter().any(|global| global.branch.runs())
    };
    // `Model.update_forward_refs(Node=Node)`
    let gives_names = |file: IndexedFile<'_>, rebuild: &str| {
        let code = file.code();
        file.occurrences(rebuild, READS).iter().any(|occurrence| {
            let nodes = code.covering(file, occurrence.range);
            let keywords = nodes
                .iter()
                .find_map(|node| node.expr_call())
                .map(|call| &call.arguments.keywords);
            (keywords.into_iter().flatten()).any(|keyword| {
                (keyword.arg.as_deref()).is_none_or(|given| {
                    given == name || Behavior::NamespaceKeyword.is_of_word(given)
                })
            })
        })
    };
    let is_rebuilt = Behavior::Rebuilds.words().any(|(_, rebuild)| {
        model
            .file
            .neighbours_using(rebuild, READS)
            .any(|file| has_name(file) || gives_names(file, rebuild))
    });
    // The caller's locals are its globals only at the top level.
    let sees_name = |&(file, place): &(_, TextRange)| {
        let file = IndexedFile::new(model.db(), file);
        let running = file
            .visible_from(file.point(place.start()))
            .filter(|(_, is_running)| *is_running);
        (running.flat_map(|(scope, _)| scope.get(name)))
            .any(|definition| definition.branch.runs() && definition.kind != Kind::Declared)
    };
    is_rebuilt || (model.is_class() && model.references(|_| READS).iter().any(sees_name))
}

/// Whether some code puts `name` into the module in `file`, or may.
fn is_injected(file: IndexedFile<'_>, name: &str) -> bool {
    let is_globals = |expr: &Expr| callee_name(expr) == Some("globals");
    let writes_globals = |expr: &Expr| match expr {
        Expr::Subscript(item) => is_globals(&item.value).then_some(()),
        Expr::Attribute(method) => {
            (&method.attr == "update" && is_globals(&method.value)).then_some(())
        }
        _ => None,
    };
    // A star import from a module that cannot be read may bring any name.
    let mut stars = file.imports().filter(|import| import.is_star());
    if stars.any(|star| {
        star.source(View::RunTime)
            .is_none_or(|source| source.file.is_none())
    }) || (file.mentions("globals")
        && find_expression(file.parsed().suite(), writes_globals).is_some())
    {
        return true;
    }
    // `models.Order = Order`, `setattr(models, ...)` and `models.__dict__`
    let own_name = file.last_name().unwrap_or_default();
    let stored = Uses::roles(&[Role::Stored]).only(Form::Attribute);
    let mut users = file.neighbours_using(name, Uses::ANY);
    users.any(|user| {
        [(name, stored), ("setattr", READS), ("__dict__", READS)]
            .into_iter()
            .any(|write| user.uses_together(write, (own_name, READS)))
    })
}
