//! Whether a name that a type checker accepts is there, and the same, when the code runs.

use itertools::Itertools;
use linter_index::syntax::{annotated, last_name};
use linter_index::{Definition, Form, ImportedModule, IndexedFile, Kind, READS, Uses, View};
use ruff_python_ast::StmtClassDef;
use ruff_python_stdlib::builtins::is_python_builtin;
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::definite_assignment::is_bound;
use crate::annotations::Role;
use crate::facts::{Evidence, Facts};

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
        let globals = self
            .file
            .scope_of(name, offset)
            .filter(|scope| scope.is_global())?;
        let (_, is_running) = self.file.visible_from(self.file.point(offset)).last()?;
        if is_python_builtin(name, u8::MAX, false)
            || is_bound(globals, name, is_running.then_some(offset), View::RunTime)
        {
            return None;
        }
        let all = globals.get(name);
        let place = all
            .iter()
            .rfind(|global| global.effective_from() <= offset)
            .or(all.first())?;
        Some(self.evidence(place, format!("`{name}` is bound on some paths only")))
    }

    /// Why the import whose name is at `range` would fail if it ran.
    pub fn fails_to_import(self, range: TextRange) -> Option<Evidence> {
        let import = self.file.import_at(range)?;
        let module = import.source(View::RunTime)?;
        // A stub of the project's own may stand for an extension that is not built yet. That too
        // would fail now.
        let is_stub_only = module
            .first_party()
            .is_some_and(|file| file.is_stub() && !is_built(file));
        if module.name.first_component() == "_typeshed" || is_stub_only {
            return Some(self.evidence(import, format!("`{}` exists only as a stub", module.name)));
        }
        let has_environment = !self
            .file
            .db()
            .project()
            .environment
            .site_packages
            .is_empty();
        if has_environment && module.with_packages().all(|package| !package.exists) {
            return self.undeclared(module.name.first_component(), import.range());
        }
        self.lacks(&module, import.member.as_ref()?, import.range())
    }

    /// Whether `owner` has `name` for a type checker, and not when it runs.
    fn lacks(self, owner: &ImportedModule<'_>, name: &str, place: TextRange) -> Option<Evidence> {
        let globals = owner.file?.globals()?;
        let (bindings, qualified) = (globals.get(name), format!("{}.{name}", owner.name));
        let for_checkers = || {
            self.evidence(
                place,
                format!("`{qualified}` exists only for type checkers"),
            )
        };
        if owner.is_standard {
            let first = *bindings.first()?;
            let is_marked = |class: &StmtClassDef| {
                Some(
                    class
                        .decorator_list
                        .iter()
                        .any(|it| last_name(&it.expression) == Some("type_check_only")),
                )
            };
            let is_private_alias =
                name.starts_with('_') && !name.starts_with("__") && first.kind == Kind::Value;
            if is_private_alias || first.read_class(is_marked) == Some(true) {
                return Some(for_checkers());
            }
            let is_new =
                owner.name.as_str() == "typing" && !is_bound(globals, name, None, View::Declared);
            let version = self.file.python_version();
            return is_new
                .then(|| self.evidence(place, format!("Python {version} has no `{qualified}`")));
        }
        if globals.binds("*")
            || globals.binds("__getattr__")
            || globals.file.is_stub()
            || owner.submodule(name).is_some()
        {
            return None;
        }
        if bindings.is_empty() {
            let stub = owner
                .seen_by(View::Checker)
                .file
                .filter(|file| file.is_stub())?;
            return Some(Evidence::at(
                *stub.global(name).first()?,
                format!("`{qualified}` exists only in a stub"),
            ));
        }
        bindings
            .iter()
            .all(|binding| !binding.branch.runs())
            .then(for_checkers)
    }

    /// Where `name`, as the statement at `statement` reads it, is deleted or bound again, by that
    /// statement or after it.
    pub fn rebound(self, name: &str, statement: TextRange) -> Option<Evidence> {
        let (start, point) = (statement.start(), self.file.point(statement.start()));
        let bindings = self.file.scope_of(name, start)?.get(name).into_iter();
        let mut all =
            bindings.filter(|binding| binding.branch.runs() && binding.kind != Kind::Declared);
        let first = all
            .clone()
            .find(|binding| binding.effective_from() <= start)?;
        let later = all.find(|binding| {
            binding.effective_from() > start && !binding.is_in_other_arm_than(point)
        });
        let is_loop =
            first.kind == Kind::Other && first.statement_range().contains_range(statement);
        let place = later.or(is_loop.then_some(first))?;
        let how = if place.kind == Kind::Deleted {
            "deleted"
        } else {
            "bound again"
        };
        Some(self.evidence(place, format!("`{name}` is {how} later")))
    }

    /// The assignment to `name` in whose annotation `range` is. It binds its target before the
    /// annotation is evaluated.
    pub(crate) fn annotated_target(self, name: &str, range: TextRange) -> Option<Definition<'db>> {
        let own = self
            .file
            .scope_of(name, range.start())?
            .get(name)
            .into_iter()
            .find(|binding| {
                matches!(binding.kind, Kind::Value | Kind::Alias(_))
                    && binding.statement_range().contains_range(range)
            })?;
        annotated(&self.file.code().covering(self.file, range), range).map(|_| own)
    }

    /// What hides the builtin `name` from an annotation at `range`.
    pub fn hides_builtin(self, name: &str, range: TextRange) -> Option<Evidence> {
        if let Some(own) = self.annotated_target(name, range) {
            return Some(self.evidence(
                own,
                format!("`{name}` is this attribute here, and not the builtin"),
            ));
        }
        let (origins, builtin) = (
            self.file.origins_at(name, range.start(), View::RunTime),
            format!("builtins.{name}"),
        );
        let other = origins.iter().find(|origin| !origin.is(&builtin))?;
        let star = other.steps.first().filter(|step| step.name() == "*")?;
        Some(Evidence::at(
            *star,
            format!("a star import hides the builtin `{name}`"),
        ))
    }

    /// Where the project tests for the `name` of `typing_extensions`, which is not `typing`'s.
    pub fn tests_for_backport(self, name: &str) -> Option<Evidence> {
        let version = self.file.python_version();
        REIMPLEMENTED_UNTIL
            .iter()
            .find(|(backported, until)| *backported == name && version.minor < *until)?;
        let (backport, wanted) = (
            format!("typing_extensions.{name}"),
            READS.without(READS.only(Form::String)),
        );
        let tested = self
            .file
            .neighbours_using(name, Uses::ANY)
            .find_map(|file| {
                let aliases = file
                    .imports()
                    .filter(|import| import.member.as_deref() == Some(name));
                let words = aliases
                    .map(|import| import.data.bound.as_str())
                    .chain([name])
                    .unique();
                let code = file.code();
                words
                    .flat_map(|word| file.occurrences(word, wanted))
                    .find_map(|word| {
                        let nodes = code.covering(file, word.range);
                        let range = nodes.iter().find(|node| node.is_expression())?.range();
                        let origins =
                            file.origins_at(code.text(range), range.start(), View::RunTime);
                        origins.iter().find(|origin| origin.is(&backport))?;
                        Facts::at(file).used_as(&backport, range, &[Role::Identity, Role::Tested])
                    })
            })?;
        let sentence = format!(
            "{}, and is not `typing.{name}` on Python {version}",
            tested.sentence
        );
        Some(Evidence { sentence, ..tested })
    }
}

/// Whether a compiled module lies beside `stub`.
fn is_built(stub: IndexedFile<'_>) -> bool {
    let beside = || {
        let path = stub.path().as_system_path()?;
        let prefix = format!("{}.", path.file_stem()?);
        stub.db()
            .system()
            .read_directory(path.parent()?)
            .ok()?
            .flatten()
            .find(|entry| {
                matches!(entry.path().extension(), Some("so" | "pyd"))
                    && entry
                        .path()
                        .file_name()
                        .is_some_and(|name| name.starts_with(&prefix))
            })
    };
    beside().is_some()
}
