//! Who else uses a module's name.

mod users;

use ruff_db::files::{File, system_path_to_file};
use ruff_python_ast::Stmt;
use ruff_python_ast::name::Name;
use ruff_text_size::{Ranged, TextLen, TextRange};
use rustc_hash::FxHashMap;

use super::bindings::{Binding, Kind, ScopeKind, bindings};
use super::importers::importers;
use super::imports::is_package;
use super::origin::End;
use super::syntax::{each_expression, find_statement, last_name};
use super::words::has_word;
use super::{Evidence, Facts, View};
use crate::{Db, Module};
use users::{How, Use, Users};

impl<'db> Facts<'db> {
    /// A place that takes the global `name` from this module. With [`View::RunTime`], what only a
    /// type checker sees does not count.
    pub fn used_elsewhere(self, name: &str, view: View) -> Option<Evidence> {
        let counts = |it: &Use| view != View::RunTime || (it.runs && it.is_evaluated());
        // An import of a submodule, or its dotted name, works whatever its package binds.
        let is_submodule = self.is_own_submodule(name);
        let uses = Users::of(self.module, name, false).uses.into_iter();
        let mut uses =
            uses.filter(|it| !(is_submodule && matches!(it.how, How::Import | How::Text)));
        let Some(found) = uses.find(counts) else {
            return self
                .entry_point(name)
                .or_else(|| self.promised_by_stub(name));
        };
        let sentence = match found.how {
            How::Import => format!("another module imports `{name}` from this one"),
            How::Attribute => format!("`{name}` is used as an attribute of this module"),
            How::Text => format!("a string names `{name}` as an attribute of this module"),
            How::Starred => format!("another module uses `{name}`, which a star import gives it"),
            How::Exported => {
                format!("another module exports `{name}`, which a star import gives it")
            }
        };
        Some(Evidence::new(found.module.file(), found.range, sentence))
    }

    /// Where the stub beside this module offers `name` to its users.
    fn promised_by_stub(self, name: &str) -> Option<Evidence> {
        let db = self.module.db();
        let path = self
            .module
            .path()
            .as_system_path()
            .filter(|_| !self.module.is_stub())?;
        let stub = system_path_to_file(db, path.with_extension("pyi")).ok()?;
        let table = bindings(db, stub);
        // A stub passes an import on only as `import a as a`, or through `__all__`.
        let is_offered = |it: &&Binding| match &it.kind {
            Kind::Module(_) | Kind::Member(..) => {
                it.range.len() > name.text_len()
                    && Module::new(db, stub).source()[it.range].starts_with(name)
            }
            _ => true,
        };
        let declared = table
            .globals()
            .get(name)
            .iter()
            .find(is_offered)
            .map(Ranged::range);
        let place = declared.or(table.exports.listed.get(name).copied())?;
        Some(Evidence::new(
            stub,
            place,
            format!("this module's stub offers `{name}`"),
        ))
    }

    /// A loop that sets `__module__`, in a module that has this one's global `name`. Packages do that
    /// to all that they export.
    pub fn relabelled(self, name: &str) -> Option<Evidence> {
        let holders = Users::of(self.module, name, true)
            .holders
            .into_iter()
            .map(|it| it.0);
        holders
            .filter(|it| has_word(it.db(), it.file(), "__module__"))
            .find_map(|module| {
                let sets = |statement: &Stmt| {
                    let target = statement.as_assign_stmt()?.targets.first()?;
                    (last_name(target)? == "__module__").then(|| target.range())
                };
                let in_loop = |it: &Stmt| find_statement(&it.as_for_stmt()?.body, sets);
                let place = find_statement(module.parsed().suite(), in_loop)?;
                Some(Evidence::new(
                    module.file(),
                    place,
                    format!("a module that has `{name}` sets `__module__` in a loop"),
                ))
            })
    }

    fn is_own_submodule(self, name: &str) -> bool {
        let end = self.module.source().text_len();
        let is_it = |own: &str| {
            self.origins_at(name, end, View::Checker).iter().any(|it| matches!(&it.end, End::Module(it) if it.name.as_str() == format!("{own}.{name}")))
        };
        is_package(self.module) && self.module.name().is_some_and(is_it)
    }

    /// Where `name` is put into this module's `__all__`, by any statement.
    pub fn exported(self, name: &str) -> Option<Evidence> {
        let table = bindings(self.module.db(), self.module.file());
        let place = table.exports.listed.get(name)?;
        Some(self.evidence(place, format!("`{name}` is added to `__all__`")))
    }

    /// Whether the name bound at `range` is a global.
    pub fn is_global(self, range: TextRange) -> bool {
        let table = bindings(self.module.db(), self.module.file());
        let innermost = table.visible_at(range.start()).first().map(|it| it.0.kind);
        innermost == Some(ScopeKind::Module)
    }

    /// The expressions that read the `name` that is bound at `bound_at`, in whichever scope.
    pub(crate) fn readers_of(
        self,
        name: &str,
        bound_at: TextRange,
    ) -> Vec<(Module<'db>, TextRange)> {
        let db = self.module.db();
        let scope = bindings(db, self.module.file()).scope_of(name, bound_at.start());
        let Some(scope) = scope.filter(|it| it.kind != ScopeKind::Module) else {
            return self.readers(name);
        };
        let local = loads(self.module, name, Some(bound_at)).into_iter();
        let mut readers: Vec<_> = local.map(|it| (self.module, it)).collect();
        if scope.kind == ScopeKind::Class {
            // The owner's type is not asked for: among a class's importers the name is enough.
            let files = std::iter::once(self.module.file()).chain(importers(self.module));
            for module in files
                .filter(|it| has_word(db, *it, name))
                .map(|it| Module::new(db, it))
            {
                each_expression(module.parsed().suite(), |expr| {
                    let read = expr
                        .as_attribute_expr()
                        .filter(|it| &it.attr == name && it.ctx.is_load());
                    readers.extend(read.map(|it| (module, it.range)));
                });
            }
        }
        readers
    }

    /// Every expression in the project that reads this module's global `name`, under any alias.
    pub(crate) fn readers(self, name: &str) -> Vec<(Module<'db>, TextRange)> {
        let users = Users::of(self.module, name, true);
        let attributes = users.uses.iter().filter(|it| it.how == How::Attribute);
        let mut readers: Vec<_> = attributes.map(|it| (it.module, it.range)).collect();
        for (module, name, bound_at) in users.holders {
            readers.extend(
                loads(module, &name, bound_at)
                    .into_iter()
                    .map(|it| (module, it)),
            );
        }
        readers.sort_by_key(|(module, _)| *module != self.module);
        readers
    }
}

impl Use<'_> {
    fn is_evaluated(&self) -> bool {
        !matches!(self.how, How::Attribute | How::Starred)
            || Facts::of(self.module).is_ever_evaluated(self.range)
    }
}

/// The plain names in `module` that read the `name` of the scope around `bound_at`.
pub(crate) fn loads(module: Module<'_>, name: &str, bound_at: Option<TextRange>) -> Vec<TextRange> {
    let table = bindings(module.db(), module.file());
    let scope_at = |range: TextRange| {
        table
            .scope_of(name, range.start())
            .unwrap_or(table.globals())
    };
    let scope = bound_at.map_or(table.globals(), scope_at);
    let all = names_read(module.db(), module.file())
        .get(name)
        .into_iter()
        .flatten();
    all.copied()
        .filter(|it| std::ptr::eq(scope_at(*it), scope))
        .collect()
}

#[salsa::tracked(returns(ref))]
fn names_read(db: &dyn Db, file: File) -> FxHashMap<Name, Vec<TextRange>> {
    let mut found: FxHashMap<_, Vec<_>> = FxHashMap::default();
    each_expression(Module::new(db, file).parsed().suite(), |expr| {
        if let Some(name) = expr.as_name_expr().filter(|it| it.ctx.is_load()) {
            found.entry(name.id.clone()).or_default().push(name.range);
        }
    });
    found
}
