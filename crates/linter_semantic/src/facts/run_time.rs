//! Whether a name that a type checker accepts is there, and the same, when the code runs.

use ruff_python_ast::{Expr, StmtClassDef};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::bindings::{Binding, Import, Kind, ScopeKind, bindings};
use super::definite::is_bound;
use super::imports::Imported;
use super::origin::Step;
use super::position::annotated;
use super::syntax::{covering, find_expression, find_part, last_name};
use super::words::files_with;
use super::{Evidence, Facts, Role, View};
use crate::Module;

/// What `typing_extensions` defines anew although `typing` has it, and the version that ends that.
const REIMPLEMENTED_UNTIL: &[(&str, u8)] = &[
    ("NamedTuple", 13),
    ("NewType", 11),
    ("Protocol", 13),
    ("TypeAliasType", 14),
];

impl<'db> Facts<'db> {
    /// Why the global `name` may be unbound when the code at `offset` reads it.
    pub fn unbound(self, name: &str, offset: TextSize) -> Option<Evidence> {
        let table = bindings(self.module.db(), self.module.file());
        let scope = table
            .scope_of(name, offset)
            .filter(|it| it.kind == ScopeKind::Module)?;
        let is_running = table.visible_at(offset).last().is_some_and(|it| it.1);
        if ruff_python_stdlib::builtins::is_python_builtin(name, u8::MAX, false)
            || is_bound(
                self.module,
                scope,
                name,
                is_running.then_some(offset),
                View::RunTime,
            )
        {
            return None;
        }
        let all = scope.get(name);
        let place = all.iter().rfind(|it| it.from <= offset).or(all.first())?;
        Some(self.evidence(place, format!("`{name}` is bound on some paths only")))
    }

    /// Why the import whose name is at `range` would fail if it ran.
    pub fn fails_to_import(self, range: TextRange) -> Option<Evidence> {
        let import = self.import_at(range)?;
        let module = import.module.resolve(self.module, View::RunTime)?;
        // A stub of the project's own may stand for an extension that is not built yet. That too
        // would fail now.
        let is_stub_only = module
            .first_party()
            .is_some_and(|it| it.is_stub() && !is_built(it));
        if module.name.first_component() == "_typeshed" || is_stub_only {
            return Some(self.evidence(import, format!("`{}` exists only as a stub", module.name)));
        }
        let has_environment = !self
            .module
            .db()
            .project()
            .environment
            .site_packages
            .is_empty();
        if has_environment && module.with_packages().all(|it| !it.exists) {
            return self.undeclared(module.name.first_component(), import.range);
        }
        self.lacks(&module, import.member.as_ref()?, import.range)
    }

    pub(crate) fn import_at(self, range: TextRange) -> Option<&'db Import> {
        let imports = &bindings(self.module.db(), self.module.file()).imports;
        imports.iter().find(|it| it.range.contains_range(range))
    }

    /// Whether `owner` has `name` for a type checker, and not when it runs.
    fn lacks(self, owner: &Imported<'_>, name: &str, place: TextRange) -> Option<Evidence> {
        let module = owner.module?;
        let globals = bindings(module.db(), module.file()).globals();
        let qualified = format!("{}.{name}", owner.name);
        let for_checkers = || {
            self.evidence(
                place,
                format!("`{qualified}` exists only for type checkers"),
            )
        };
        if owner.is_standard {
            let step = Step {
                module,
                binding: globals.get(name).first()?,
            };
            let is_marked = |class: &StmtClassDef| {
                Some(
                    class
                        .decorator_list
                        .iter()
                        .any(|it| last_name(&it.expression) == Some("type_check_only")),
                )
            };
            let is_alias = name.starts_with('_')
                && !name.starts_with("__")
                && matches!(step.binding.kind, Kind::Value(_));
            if is_alias || step.class(is_marked) == Some(true) {
                return Some(for_checkers());
            }
            let version = self.module.python_version();
            let is_new = owner.name.as_str() == "typing"
                && !is_bound(module, globals, name, None, View::Declared);
            return is_new
                .then(|| self.evidence(place, format!("Python {version} has no `{qualified}`")));
        }
        let is_open = ["*", "__getattr__"]
            .iter()
            .any(|it| !globals.get(it).is_empty());
        if is_open || module.is_stub() || owner.submodule(name).is_some() {
            return None;
        }
        match globals.get(name) {
            [] => {
                let stub = owner
                    .seen_by(View::Checker)
                    .module
                    .filter(|it| it.is_stub())?;
                let binding = bindings(stub.db(), stub.file())
                    .globals()
                    .get(name)
                    .first()?;
                Some(Evidence::new(
                    stub.file(),
                    binding,
                    format!("`{qualified}` exists only in a stub"),
                ))
            }
            all => all.iter().all(|it| !it.branch.runs()).then(for_checkers),
        }
    }

    /// Where `name`, as the statement at `statement` reads it, is deleted or bound again, by that
    /// statement or after it.
    pub fn rebound(self, name: &str, statement: TextRange) -> Option<Evidence> {
        let scope =
            bindings(self.module.db(), self.module.file()).scope_of(name, statement.start())?;
        let all = scope
            .get(name)
            .iter()
            .filter(|it| it.branch.runs() && it.kind != Kind::Declared);
        let first = all.clone().find(|it| it.from <= statement.start())?;
        let is_other_arm = |it: &Binding| {
            let holds =
                |range: Option<TextRange>| range.is_some_and(|it| it.contains_range(statement));
            holds(it.branch.choice) && !holds(it.branch.block)
        };
        let is_loop =
            |it: &Binding| it.kind == Kind::Other && it.statement.contains_range(statement);
        let mut later = all.filter(|it| it.from > statement.start() && !is_other_arm(it));
        let place = later.next().or(Some(first).filter(|it| is_loop(it)))?;
        let how = if place.kind == Kind::Deleted {
            "deleted"
        } else {
            "bound again"
        };
        Some(self.evidence(place, format!("`{name}` is {how} later")))
    }

    /// The assignment to `name` in whose annotation `range` is. It binds its target before the
    /// annotation is evaluated.
    pub(super) fn annotated_target(self, name: &str, range: TextRange) -> Option<&'db Binding> {
        let scope = bindings(self.module.db(), self.module.file()).scope_of(name, range.start())?;
        let is_own = |it: &&Binding| {
            matches!(it.kind, Kind::Value(_) | Kind::Alias(_)) && it.statement.contains_range(range)
        };
        let own = scope.get(name).iter().find(is_own)?;
        annotated(&covering(self.module.parsed().syntax(), range), range).map(|_| own)
    }

    /// A function's parameter or variable whose value the evaluated type `arguments` take.
    pub fn computed_from(self, arguments: &Expr) -> Option<Evidence> {
        let table = bindings(self.module.db(), self.module.file());
        let is_computed = |it: &Binding| match it.kind {
            Kind::Parameter | Kind::Other => true,
            Kind::Value(_) => !Step {
                module: self.module,
                binding: it,
            }
            .is_type_value(),
            _ => false,
        };
        let variable = find_part(arguments, |part| {
            let name = part.as_name_expr()?;
            let scope = table.scope_of(&name.id, name.start())?;
            let is_local = matches!(scope.kind, ScopeKind::Function | ScopeKind::Comprehension);
            (is_local && scope.get(&name.id).iter().any(is_computed)).then_some(name)
        })?;
        let sentence = format!("`{}` gets its value at run time", variable.id);
        self.is_evaluated(variable.range)
            .then(|| self.evidence(variable, sentence))
    }

    /// What hides the builtin `name` from an annotation at `range`.
    pub fn hides_builtin(self, name: &str, range: TextRange) -> Option<Evidence> {
        if let Some(own) = self.annotated_target(name, range) {
            return Some(self.evidence(
                own,
                format!("`{name}` is this attribute here, and not the builtin"),
            ));
        }
        let mut origins = self
            .origins_at(name, range.start(), View::RunTime)
            .into_iter();
        let other = origins.find(|it| !it.is(&format!("builtins.{name}")))?;
        let star = other
            .steps
            .first()
            .filter(|it| matches!(&it.binding.kind, Kind::Member(_, it) if it == "*"))?;
        Some(star.evidence(format!("a star import hides the builtin `{name}`")))
    }

    /// Where the project tests for the `name` of `typing_extensions`, which is not `typing`'s.
    pub fn tests_for_backport(self, name: &str) -> Option<Evidence> {
        let (db, version) = (self.module.db(), self.module.python_version());
        REIMPLEMENTED_UNTIL
            .iter()
            .find(|it| it.0 == name && version.minor < it.1)?;
        let backport = format!("typing_extensions.{name}");
        let tested = files_with(db, name)
            .map(|it| Module::new(db, it))
            .find_map(|module| {
                let facts = Facts::of(module);
                let imports = bindings(db, module.file()).imports.iter();
                let aliases: Vec<_> = imports
                    .filter(|it| it.member.as_deref() == Some(name))
                    .collect();
                let roles: &[Role] = &[Role::Identity, Role::Tested];
                find_expression(module.parsed().suite(), |expr: &Expr| {
                    last_name(expr).filter(|it| {
                        *it == name || aliases.iter().any(|alias| alias.bound == *it)
                    })?;
                    facts
                        .origins(expr, View::RunTime)
                        .iter()
                        .find(|it| it.is(&backport))?;
                    facts.used_as(&backport, expr.range(), roles)
                })
            })?;
        Some(Evidence {
            sentence: format!(
                "{}, and is not `typing.{name}` on Python {version}",
                tested.sentence
            ),
            ..tested
        })
    }
}

/// Whether a compiled module lies beside `stub`.
fn is_built(stub: Module<'_>) -> bool {
    let beside = || {
        let path = stub.path().as_system_path()?;
        let prefix = format!("{}.", path.file_stem()?);
        let mut entries = stub
            .db()
            .system()
            .read_directory(path.parent()?)
            .ok()?
            .flatten();
        entries.find(|it| {
            let is_compiled = matches!(it.path().extension(), Some("so" | "pyd"));
            is_compiled
                && it
                    .path()
                    .file_name()
                    .is_some_and(|it| it.starts_with(&prefix))
        })
    };
    beside().is_some()
}
