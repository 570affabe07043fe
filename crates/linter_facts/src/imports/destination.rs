//! Whether an import that an edit writes reaches the module that is meant.

use std::path::Path;

use linter_index::{ImportedModule, IndexedFile, Role, Uses, View};
use ruff_db::files::system_path_to_file;
use ruff_python_stdlib::sys::{is_builtin_module, is_known_standard_library};

use super::change::{ImportChange, ImportedName};
use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// Why an import that `change` adds would not give what it should when the program runs.
    pub fn import_goes_astray(self, change: &ImportChange) -> Option<Evidence> {
        change.added.iter().find_map(|new| {
            let old = change.removed.iter().find(|old| {
                old.bound() == new.bound() && (old.module != new.module || old.member != new.member)
            });
            let sentence =
                (old.and_then(|old| self.differs(old, new))).or_else(|| self.is_misplaced(new))?;
            Some(self.evidence(old.unwrap_or(new).range, sentence))
        })
    }

    /// Why `new` is no other spelling of `old`.
    fn differs(self, old: &ImportedName, new: &ImportedName) -> Option<String> {
        let (was, is) = (old.loaded(self.file)?, new.loaded(self.file)?);
        if old.member.is_none()
            && let Some(member) = &new.member
            && let Some(package) = new.source(self.file)?.file.filter(|_| !is.is_standard)
            && was.name == is.name
            && package
                .global(member)
                .iter()
                .any(|global| global.branch.runs() && !global.is_import())
            && !package.loads().any(|edge| Some(edge.to) == was.id())
        {
            let package = &new.module;
            return Some(format!(
                "`{package}` binds `{member}` itself, so the submodule would not be loaded"
            ));
        }
        let own = was.first_party()?;
        if is.file == Some(own) {
            return self.is_off_the_path(new, &is);
        }
        // A star import of one of several modules is no replacement for another's.
        if new.is_star() && old.module.level == 0 {
            return None;
        }
        Some(if is.exists {
            format!(
                "`{}` is the project's own module, and `{}` is another",
                old.module, new.module
            )
        } else {
            format!(
                "`{}` is not found from the project's import roots",
                new.module
            )
        })
    }

    /// The resolver also guesses at roots, and looks in the folders above a file. Python does not.
    fn is_off_the_path(self, new: &ImportedName, module: &ImportedModule<'_>) -> Option<String> {
        let (file, project) = (module.file?, self.file.db().project());
        let depth = module.name.components().count() + usize::from(file.is_package());
        let root = file
            .path()
            .as_system_path()?
            .as_std_path()
            .ancestors()
            .nth(depth)?;
        let environment = &project.environment;
        let mut real = (project.import_roots.iter())
            .chain(&environment.extra_paths)
            .chain(&environment.editables);
        if new.module.level > 0 || real.any(|known| known == root) {
            return None;
        }
        let top = new.top();
        let imports_it = |other: IndexedFile| {
            other.imports().any(|import| {
                import.module.level == 0 && import.module.name.split('.').next() == Some(top)
            })
        };
        let mut importers = self
            .file
            .neighbours_using(top, Uses::roles(&[Role::Imported]));
        (!importers.any(imports_it)).then(|| {
            let folder = root.file_name().map_or(root, Path::new).display();
            format!("`{top}` is found only from the folder `{folder}`, which is no import root, and nothing imports it by that name")
        })
    }

    /// Why the module of `new`, which this file does not import yet, is not the one that is meant.
    fn is_misplaced(self, new: &ImportedName) -> Option<String> {
        let is_imported = self
            .file
            .imports()
            .any(|import| import.module == new.module);
        if new.module.level > 0 || is_imported || self.file.is_stub() {
            return None;
        }
        let (top, minor) = (new.top(), self.file.python_version().minor);
        let source = new.module.resolve(self.file, View::RunTime)?;
        let package = source.with_packages().last()?;
        if is_known_standard_library(minor, top) {
            let is_hidden = !is_builtin_module(minor, top)
                && (package.first_party().is_some_and(|own| !own.is_stub())
                    || self.is_script_beside(top));
            return is_hidden.then(|| format!("`import {top}` would find the project's own `{top}`, and not the standard library's"));
        }
        let is_installed =
            package.file.is_some_and(|file| !file.is_first_party()) && !package.is_standard;
        // A plain module can offer submodules only by a trick, which cannot be followed.
        let parent = source.with_packages().find(|module| module.exists)?;
        let lacks = !source.exists && parent.file.is_none_or(IndexedFile::is_package);
        (is_installed && lacks)
            .then(|| format!("the installed `{top}` has no module `{}`", new.module))
    }

    /// Whether this file is run as a script, whose own folder comes first, and `module` is there.
    fn is_script_beside(self, module: &str) -> bool {
        let Some(folder) = self
            .file
            .path()
            .as_system_path()
            .and_then(|path| path.parent())
        else {
            return false;
        };
        let has = |name: &str| system_path_to_file(self.file.db(), folder.join(name)).is_ok();
        (has(&format!("{module}.py")) || has(&format!("{module}/__init__.py")))
            && !has("__init__.py")
            && self.file.mentions("__main__")
            && self.file.imports().all(|import| import.module.level == 0)
    }
}
