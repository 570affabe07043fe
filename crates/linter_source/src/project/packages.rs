//! Import roots that nothing declares, told from the packages that are there, as in `backend/shop`.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::discovery::is_environment;
use super::layout::{holds_everything, is_foreign_name, is_package};
use super::roots::PYTEST_FILES;
use super::sourced::Sourced;

/// `services/api`. Only `src` is tried below that.
const MAX_DEPTH: usize = 2;
/// The search precedes every run, even on one file, so it must stay within a millisecond or two.
const MAX_FOLDERS: usize = 64;
/// A folder with more entries holds data.
const MAX_ENTRIES: usize = 512;

/// The packages in these folders are copies, samples or tests, which nothing outside imports.
const UNSEARCHED: [&str; 12] = [
    "build",
    "dist",
    "doc",
    "docs",
    "example",
    "examples",
    "fixtures",
    "target",
    "templates",
    "test",
    "testdata",
    "tests",
];
/// These folders are roots even if they hold only plain modules.
const USUAL_ROOTS: [&str; 4] = ["backend", "lib", "python", "src"];
/// Many folders have a module of these names, and none is imported.
const NEVER_IMPORTED: [&str; 6] = [
    "__init__", "__main__", "conftest", "manage", "noxfile", "setup",
];

#[derive(Default)]
struct Listing {
    packages: BTreeSet<String>,
    modules: BTreeSet<String>,
    /// The names of the folders that are no packages.
    folders: BTreeSet<String>,
    configures_pytest: bool,
    /// pytest puts such a folder on the path for all tests.
    has_conftest: bool,
}

impl Listing {
    fn of(folder: &Path) -> Self {
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let entries: Vec<_> = entries.take(MAX_ENTRIES + 1).collect();
        let mut listing = Self::default();
        if entries.len() > MAX_ENTRIES {
            return listing;
        }
        for entry in entries {
            let Ok(name) = entry.file_name().into_string() else {
                continue;
            };
            listing.configures_pytest |= PYTEST_FILES.contains(&&*name) || name == "tox.ini";
            listing.has_conftest |= name == "conftest.py";
            if let Some(module) = name.strip_suffix(".py") {
                if !NEVER_IMPORTED.contains(&module) {
                    listing.modules.insert(module.to_owned());
                }
            } else if entry.file_type().is_ok_and(|kind| !kind.is_file())
                && !name.starts_with('.')
                && !is_foreign_name(&name)
            {
                match is_package(&entry.path()) {
                    true => listing.packages.insert(name),
                    false => listing.folders.insert(name),
                };
            }
        }
        listing
    }

    /// The packages that code in other folders may import.
    fn offered(&self) -> impl Iterator<Item = &String> {
        (self.packages.iter()).filter(|name| !UNSEARCHED.contains(&name.as_str()))
    }

    fn shares_a_name_with(&self, other: &Self) -> bool {
        let mut names = self.packages.iter().chain(&self.modules);
        names.any(|name| other.packages.contains(name) || other.modules.contains(name))
    }
}

/// What a search below a project's root has found.
#[derive(Default)]
pub(super) struct Search {
    pub(super) roots: Vec<Sourced<PathBuf>>,
    /// The folders that may have a config for pytest.
    pub(super) test_folders: Vec<PathBuf>,
}

/// Lists each folder once.
#[derive(Default)]
pub(super) struct Packages(FxHashMap<PathBuf, Arc<Listing>>);

impl Packages {
    fn listing(&mut self, folder: &Path) -> Arc<Listing> {
        let entry = self.0.entry(folder.to_owned());
        Arc::clone(entry.or_insert_with(|| Arc::new(Listing::of(folder))))
    }

    pub(super) fn search(&mut self, root: &Path) -> Search {
        let mut search = Search::default();
        if holds_everything(root) {
            return search;
        }
        let mut found = Vec::new();
        let mut pending = VecDeque::from([(root.to_owned(), 0)]);
        for _ in 0..MAX_FOLDERS {
            let Some((folder, depth)) = pending.pop_front() else {
                break;
            };
            if depth > 0 && is_environment(&folder) {
                continue;
            }
            let listing = self.listing(&folder);
            if depth > 0 && listing.configures_pytest {
                search.test_folders.push(folder.clone());
            }
            let is_named = |names: &[&str]| names.iter().any(|name| folder.ends_with(name));
            if depth > 0 && is_named(&UNSEARCHED) {
                continue;
            }
            // Of these, the `__init__.py` is often there by mistake.
            let strays = (listing.packages.iter()).filter(|name| {
                *name == "src" || (depth == 0 && USUAL_ROOTS.contains(&name.as_str()))
            });
            for name in listing.folders.iter().chain(strays) {
                if depth < MAX_DEPTH || (depth == MAX_DEPTH && name == "src") {
                    pending.push_back((folder.join(name), depth + 1));
                }
            }
            // At the top, its packages may be namespace packages. `web/src/` holds no Python.
            let has_code =
                !listing.modules.is_empty() || (depth == 1 && !listing.folders.is_empty());
            let is_root = listing.offered().next().is_some()
                || listing.has_conftest
                || (is_named(&USUAL_ROOTS) && has_code);
            if depth > 0 && is_root {
                found.push((folder, listing));
            }
        }

        // With `billing/app` and `search/app`, `import app` can only mean the one beside the importer.
        for (folder, listing) in &found {
            let mut others = found.iter().filter(|(other, _)| other != folder);
            let is_ambiguous = others
                .any(|(_, other)| listing.offered().any(|name| other.packages.contains(name)));
            if !is_ambiguous {
                let source = "the code that it holds";
                search.roots.push(Sourced::new(folder.clone(), source));
            }
        }
        search
    }

    /// Makes sure that no guessed root hides a neighbour of the files in `folder`.
    ///
    /// ty looks in the folders around an importer, but only after all roots: `import utils` in
    /// `scripts/run.py` would find `backend/utils.py` before `scripts/utils.py`.
    pub(super) fn yield_to_neighbours(
        &mut self,
        guessed: &mut Vec<Sourced<PathBuf>>,
        folder: &Path,
        root: &Path,
    ) {
        if guessed.is_empty() {
            return;
        }
        let around = folder.ancestors();
        let around = around.take_while(|above| above.starts_with(root) && *above != root);
        let around: Vec<_> = around.collect();
        for &near in around.iter().rev() {
            let own = guessed.iter().position(|guess| guess.value == near);
            if own.is_none() && is_package(near) {
                continue;
            }
            let neighbours = self.listing(near);
            let mut hides = |guess: &Sourced<PathBuf>| {
                self.listing(&guess.value).shares_a_name_with(&neighbours)
            };
            match own {
                Some(own) if guessed[..own].iter().any(&mut hides) => {
                    guessed[..=own].rotate_right(1)
                }
                Some(_) => {}
                // Each list of roots has a database of its own, so only a few folders get to lead one.
                None if near.parent() == Some(root) && guessed.iter().any(&mut hides) => {
                    guessed.insert(0, Sourced::new(near.to_owned(), "holding the file"));
                }
                None => guessed.retain(|guess| !hides(guess)),
            }
        }
    }
}
