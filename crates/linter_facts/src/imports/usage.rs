//! Who else uses a module's name.

use itertools::Itertools;
use linter_index::syntax::{find_statement, last_name};
use linter_index::{Form, Import, IndexedFile, Kind, READS, ScopeKind, Uses, View};
use ruff_db::files::system_path_to_file;
use ruff_python_ast::Stmt;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::attribute_uses::AttributeUse;
use crate::facts::{Evidence, Facts};

const AS_NAME: Uses = READS.only(Form::Name);
const AS_ATTRIBUTE: Uses = READS.only(Form::Attribute);

/// A place that takes a global of some module.
#[derive(Clone, Copy)]
struct Use<'db> {
    user: IndexedFile<'db>,
    how: How<'db>,
    /// Whether it gets there at run time too, and not just for a type checker.
    runs: bool,
}

#[derive(Clone, Copy)]
enum How<'db> {
    Import(Import<'db>),
    Attribute(TextRange),
    String(TextRange),
    /// A plain name, which a star import brought.
    Starred(TextRange),
    /// Listed in the `__all__` of a module that has it from a star import.
    Exported,
}

impl<'db> Facts<'db> {
    /// A place that takes the global `name` from this module. With [`View::RunTime`], what only a
    /// type checker sees does not count.
    pub fn used_elsewhere(self, name: &str, view: View) -> Option<Evidence> {
        // An import of a submodule, or its dotted name, works whatever its package binds.
        let is_submodule = self.is_own_submodule(name);
        let counts = |found: &Use| match found.how {
            How::Import(_) | How::String(_) if is_submodule => false,
            _ if view != View::RunTime => true,
            How::Attribute(range) | How::Starred(range) => {
                found.runs && Facts::at(found.user).is_ever_evaluated(range)
            }
            _ => found.runs,
        };
        let Some(Use { user, how, .. }) = find_use(self.file, name, counts) else {
            return self
                .entry_point(name)
                .or_else(|| self.promised_by_stub(name));
        };
        let (place, sentence) = match how {
            How::Import(import) => (
                import.range(),
                format!("another module imports `{name}` from this one"),
            ),
            How::Attribute(place) => (
                place,
                format!("`{name}` is used as an attribute of this module"),
            ),
            How::String(place) => (
                place,
                format!("a string names `{name}` as an attribute of this module"),
            ),
            How::Starred(place) => (
                place,
                format!("another module uses `{name}`, which a star import gives it"),
            ),
            How::Exported => (
                user.export_place(name)?,
                format!("another module exports `{name}`, which a star import gives it"),
            ),
        };
        Some(Evidence::new(user.id(), place, sentence))
    }

    /// Where the stub beside this module offers `name` to its users.
    fn promised_by_stub(self, name: &str) -> Option<Evidence> {
        let (db, path) = (
            self.file.db(),
            self.file
                .path()
                .as_system_path()
                .filter(|_| !self.file.is_stub())?,
        );
        let stub = IndexedFile::new(
            db,
            system_path_to_file(db, path.with_extension("pyi")).ok()?,
        );
        // A stub passes an import on only as `import a as a`, or through `__all__`.
        let offered = stub.global(name).into_iter().find(|global| {
            !global.is_import()
                || stub
                    .import_at(global.range())
                    .is_some_and(|import| import.is_reexport)
        });
        let place = offered
            .map(|global| global.range())
            .or_else(|| stub.export_place(name))?;
        Some(Evidence::new(
            stub.id(),
            place,
            format!("this module's stub offers `{name}`"),
        ))
    }

    /// A loop that sets `__module__`, in a module that has this one's global `name`. Packages do that
    /// to all that they export.
    pub fn relabelled(self, name: &str) -> Option<Evidence> {
        let holders = self
            .file
            .holders(name)
            .iter()
            .map(|holder| IndexedFile::new(self.file.db(), holder.file));
        holders
            .filter(|holder| holder.mentions("__module__"))
            .find_map(|holder| {
                let sets = |statement: &Stmt| {
                    let target = statement.as_assign_stmt()?.targets.first()?;
                    (last_name(target)? == "__module__").then(|| target.range())
                };
                let in_loop =
                    |statement: &Stmt| find_statement(&statement.as_for_stmt()?.body, sets);
                let place = find_statement(holder.parsed().suite(), in_loop)?;
                Some(Evidence::new(
                    holder.id(),
                    place,
                    format!("a module that has `{name}` sets `__module__` in a loop"),
                ))
            })
    }

    fn is_own_submodule(self, name: &str) -> bool {
        let is_it = |package: &str| {
            let (origins, wanted) = (
                self.file.origins_at(name, self.file.end(), View::Checker),
                format!("{package}.{name}"),
            );
            origins
                .iter()
                .filter_map(|origin| origin.module())
                .any(|module| module.name.as_str() == wanted)
        };
        self.file.is_package() && self.file.name().is_some_and(is_it)
    }

    /// Where `name` is put into this module's `__all__`, by any statement.
    pub fn exported(self, name: &str) -> Option<Evidence> {
        Some(self.evidence(
            self.file.export_place(name)?,
            format!("`{name}` is added to `__all__`"),
        ))
    }

    /// Whether the name bound at `range` is a global.
    pub fn is_global(self, range: TextRange) -> bool {
        self.file
            .scope_at(range.start())
            .is_some_and(|scope| scope.is_global())
    }

    /// The expressions in the project that read the `name` that is bound at `bound_at`, under any
    /// alias. Those of this module come first.
    pub(crate) fn readers_of(
        self,
        name: &str,
        bound_at: TextRange,
    ) -> Vec<(IndexedFile<'db>, TextRange)> {
        let scope = self.file.scope_of(name, bound_at.start());
        let mut readers = Vec::new();
        if let Some(scope) = scope.filter(|scope| !scope.is_global()) {
            readers.extend(
                scope
                    .occurrences(name, AS_NAME)
                    .iter()
                    .map(|word| (self.file, word.range)),
            );
            if let Some(class) = scope.owner().filter(|_| scope.kind() == ScopeKind::Class) {
                // The owner's type is not asked for: among a class's users the name is enough.
                let users = self.file.neighbours_using(name, AS_ATTRIBUTE);
                for user in users.filter(|user| *user == self.file || user.mentions(class.name())) {
                    let (code, words) = (user.code(), user.occurrences(name, AS_ATTRIBUTE));
                    let reads = words.iter().filter_map(|word| {
                        code.covering(user, word.range).get(1).map(Ranged::range)
                    });
                    readers.extend(reads.map(|range| (user, range)));
                }
            }
            return readers;
        }
        for holder in self.file.holders(name) {
            let (file, name) = (
                IndexedFile::new(self.file.db(), holder.file),
                holder.name.as_str(),
            );
            let local = holder
                .import
                .and_then(|index| file.import(index))
                .filter(|import| !import.is_global);
            let uses = if local.is_none() {
                attribute_uses(file, name, AS_ATTRIBUTE, true)
            } else {
                Default::default()
            };
            readers.extend(uses.iter().filter_map(|found| match found.how {
                How::Attribute(range) => Some((found.user, range)),
                _ => None,
            }));
            if file.uses_of(name).meets(AS_NAME) {
                let scope = local.map_or_else(
                    || file.globals(),
                    |import| file.scope_of(name, import.start()),
                );
                let words = scope
                    .into_iter()
                    .flat_map(|scope| scope.occurrences(name, AS_NAME));
                readers.extend(words.map(|word| (file, word.range)));
            }
        }
        readers.sort_by_key(|(file, _)| *file != self.file);
        readers
    }
}

/// The first use of the global `name` of `file` that `counts`. Star imports pass the name on.
fn find_use<'db>(
    file: IndexedFile<'db>,
    name: &str,
    counts: impl Fn(&Use<'db>) -> bool,
) -> Option<Use<'db>> {
    let (mut pending, mut seen) = (vec![(file, true)], FxHashSet::default());
    while let Some((source, runs)) = pending.pop() {
        if !seen.insert(source) {
            continue;
        }
        for import in source
            .with_aliases()
            .flat_map(|alias| alias.imports_of(name))
        {
            let user = import.file;
            let is_loaded = import
                .source(View::RunTime)
                .and_then(|module| module.file)
                .is_some_and(|loaded| loaded.is_stub() == source.is_stub());
            let runs = runs && is_loaded && import.branch.runs() && !user.is_stub();
            let ways = if import.is_star() {
                let (is_passed_on, ways) = starred_uses(import, name, runs);
                pending.extend(is_passed_on.then_some((user, runs)));
                ways
            } else {
                vec![How::Import(import)]
            };
            if let Some(found) = ways
                .into_iter()
                .map(|how| Use { user, how, runs })
                .find(&counts)
            {
                return Some(found);
            }
        }
        let others = READS.without(AS_NAME);
        let uses = source
            .with_aliases()
            .flat_map(|alias| attribute_uses(alias, name, others, runs));
        if let Some(found) = uses.into_iter().find(&counts) {
            return Some(found);
        }
    }
    None
}

/// Whether `name` is still what `star` brought when its module has run, and how the module uses it.
fn starred_uses<'db>(star: Import<'db>, name: &str, runs: bool) -> (bool, Vec<How<'db>>) {
    let (user, view) = (star.file, if runs { View::RunTime } else { View::Checker });
    let Some(globals) = user.globals() else {
        return (false, Vec::new());
    };
    // The star may not bring the name, or a binding of the user's own may replace it.
    let is_brought = |point| {
        let mut reaching = globals.reaching(name, point, view).into_iter();
        reaching.any(|global| matches!(&global.kind, Kind::Member(path, it) if it == "*" && *path == star.module))
    };
    let is_passed_on = is_brought(None);
    let mut ways =
        Vec::from_iter((is_passed_on && user.exports().lists(name)).then_some(How::Exported));
    if user.uses_of(name).meets(AS_NAME) {
        let reads = globals
            .occurrences(name, AS_NAME)
            .into_iter()
            .map(|word| word.range);
        ways.extend(
            reads
                .filter(|read| is_brought(Some(user.point(read.start()))))
                .map(How::Starred),
        );
    }
    (is_passed_on, ways)
}

/// Where the project takes `name` from `source` as an attribute or by a string, as `wanted` allows.
fn attribute_uses<'db>(
    source: IndexedFile<'db>,
    name: &str,
    wanted: Uses,
    runs: bool,
) -> Vec<Use<'db>> {
    let users = source.neighbours_using(name, wanted).collect_vec();
    let names = if users.is_empty() {
        Vec::new()
    } else {
        source.names()
    };
    // A file can name its own module by `__name__`.
    let may_name_source =
        |user: &IndexedFile| *user == source || names.iter().any(|word| user.mentions(word));
    let mut found = Vec::new();
    for user in users.into_iter().filter(may_name_source) {
        let code = user.code();
        for word in user.occurrences(name, wanted) {
            let Some(taken) = AttributeUse::at(user, &code, name, &word) else {
                continue;
            };
            let view = [View::RunTime, View::Checker]
                .into_iter()
                .find(|view| taken.is_of(source, user, *view));
            let how = if word.form == Form::Attribute {
                How::Attribute
            } else {
                How::String
            };
            found.extend(view.map(|view| Use {
                user,
                how: how(taken.range),
                runs: runs && view == View::RunTime && !user.is_stub(),
            }));
        }
    }
    found
}
