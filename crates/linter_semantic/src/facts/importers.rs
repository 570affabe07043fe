//! Which files import a module.

use ruff_db::files::File;
use ruff_python_ast::name::Name;
use rustc_hash::FxHashSet;

use super::View;
use super::bindings::bindings;
use super::imports::is_package;
use super::words::{files_with, has_word};
use crate::{Db, Module};

/// The first-party files that import `module`, or take its names from modules that pass them on.
pub fn importers(module: Module<'_>) -> Vec<File> {
    let db = module.db();
    let mut found = Vec::new();
    let mut is_found = FxHashSet::from_iter([module.file()]);
    // A module, and the name under which it has something of `module`'s. `None` is every name.
    let mut pending: Vec<(File, Option<Name>)> = vec![(module.file(), None)];
    let mut seen = FxHashSet::default();
    while let Some((source, name)) = pending.pop() {
        if !seen.insert((source, name.clone())) {
            continue;
        }
        for &importer in direct_importers(db, source) {
            for link in links(db, importer).iter().filter(|it| it.source == source) {
                let (is_taken, passed) = match (link.member.as_deref(), name.as_deref()) {
                    (Some("*"), _) => (true, name.clone()),
                    (Some(member), Some(name)) => (member == name, link.bound.clone()),
                    (None, Some(name)) => (has_word(db, importer, name), link.bound.clone()),
                    (_, None) => (true, link.bound.clone()),
                };
                if is_taken && is_found.insert(importer) {
                    found.push(importer);
                }
                if is_taken && link.bound.is_some() {
                    pending.push((importer, passed));
                }
            }
        }
    }
    found.sort_by_key(|file| file.path(db).as_str());
    found
}

/// The first-party files that `module` imports itself.
pub fn imported(module: Module<'_>) -> impl Iterator<Item = File> {
    links(module.db(), module.file()).iter().map(|it| it.source)
}

#[salsa::tracked(returns(deref))]
pub(super) fn direct_importers(db: &dyn Db, file: File) -> Vec<File> {
    let imports_it = |other: &File| links(db, *other).iter().any(|it| it.source == file);
    may_import(db, file)
        .iter()
        .copied()
        .filter(imports_it)
        .collect()
}

/// The files whose words allow that they import `file`, or name it in a string.
#[salsa::tracked(returns(deref))]
pub(crate) fn may_import(db: &dyn Db, file: File) -> Vec<File> {
    let Some(path) = file.path(db).as_system_path() else {
        return Vec::new();
    };
    let package = path.parent().filter(|_| is_package(Module::new(db, file)));
    let name = package.unwrap_or(path).file_stem().unwrap_or_default();
    let mut files: Vec<File> = files_with(db, name).collect();
    // Inside a package, dots alone can name it.
    if let Some(package) = package {
        let is_inside = |it: &File| {
            it.path(db)
                .as_system_path()
                .is_some_and(|it| it.starts_with(package))
        };
        let all = db.project_files();
        let before = |it: &File| it.path(db).as_system_path().is_some_and(|it| it < package);
        let inside = all[all.partition_point(before)..]
            .iter()
            .copied()
            .take_while(is_inside);
        files.extend(inside.filter(|it| !has_word(db, *it, name)));
    }
    files
}

/// An import of a first-party module, without its place, so that most edits leave it as it is.
#[derive(Debug, PartialEq, Eq)]
struct Link {
    source: File,
    /// `None` where the module itself is imported.
    member: Option<Name>,
    /// The name by which others can import it in turn.
    bound: Option<Name>,
}

#[salsa::tracked(returns(deref))]
fn links(db: &dyn Db, file: File) -> Vec<Link> {
    let module = Module::new(db, file);
    let mut links = Vec::new();
    for import in &bindings(db, file).imports {
        let mut link = |source: Option<Module<'_>>, member: Option<&Name>| {
            links.extend(source.map(|source| Link {
                source: source.file(),
                member: member.cloned(),
                bound: import.is_global.then(|| import.bound.clone()),
            }));
        };
        let member = &import.member;
        let Some(named) = import.module.resolve(module, View::Checker) else {
            continue;
        };
        match member.as_ref().map(|it| named.submodule(it)) {
            Some(None) => link(named.first_party(), member.as_ref()),
            Some(Some(submodule)) => {
                link(submodule.first_party(), None);
                link(named.first_party(), member.as_ref());
            }
            // `import a.b` gives the names of `a` too.
            None => named
                .with_packages()
                .for_each(|it| link(it.first_party(), None)),
        }
    }
    links
}

#[cfg(test)]
mod tests {
    use ruff_python_ast::PythonVersion;

    use super::*;
    use crate::Database;

    fn importers_of(db: &Database, path: &str) -> Vec<String> {
        let files = importers(Module::at(db, path).unwrap()).into_iter();
        let paths = files.filter_map(|it| it.path(db).as_system_path()?.file_name());
        paths.map(str::to_owned).collect()
    }

    #[test]
    fn names_are_followed_through_the_modules_that_pass_them_on() {
        let files = [
            (
                "app/__init__.py",
                "from .core import Thing as Item\nother = 1",
            ),
            ("app/core.py", "from . import star\nclass Thing: ..."),
            ("app/dots.py", "from . import Item"),
            ("app/star.py", "from app.core import *"),
            ("by_attribute.py", "import app\napp.Item()"),
            ("by_star.py", "def f():\n    from app.star import Thing"),
            ("unrelated.py", "from app import other\ncore = Item = 1"),
        ];
        let mut db = Database::in_memory(&files, PythonVersion::PY312);
        let expected = [
            "__init__.py",
            "dots.py",
            "star.py",
            "by_attribute.py",
            "by_star.py",
        ];
        assert_eq!(importers_of(&db, "app/core.py"), expected);

        db.set_text("by_star.py", "");
        assert_eq!(importers_of(&db, "app/core.py"), expected[..4]);
    }
}
