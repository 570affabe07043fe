//! Splits a repository's files into clusters that no import leads out of.
//!
//! A search keeps to one cluster, so packages that do not import each other never meet. The split
//! goes by folders and [`Words`] alone. It may join what is apart, and never parts what is joined.

use std::sync::Arc;

use ruff_db::system::{SystemPath, SystemPathBuf};
use rustc_hash::{FxHashMap, FxHashSet};

use super::words::{Word, Words};

/// The files below one scope, in groups: a top-level package, or the loose modules of one folder.
pub(crate) struct Groups {
    /// Sorted.
    pub(crate) paths: Vec<SystemPathBuf>,
    group_of_file: Vec<usize>,
    folders: Vec<Folder>,
    /// The groups that an import which starts with a word may lead into.
    by_name: FxHashMap<Word, Vec<usize>>,
}

struct Folder {
    path: SystemPathBuf,
    is_package: bool,
}

impl Groups {
    pub(super) fn new(scope: &SystemPath, paths: Vec<SystemPathBuf>) -> Self {
        let initializers = paths
            .iter()
            .filter(|path| path.file_stem() == Some("__init__"));
        let packages: FxHashSet<_> = initializers.filter_map(|path| path.parent()).collect();
        let mut by_name: FxHashMap<Word, Vec<usize>> = FxHashMap::default();
        let mut answer_to = |name: Option<&str>, group| {
            // `app-stubs` stands for `app`.
            let name = name.and_then(|name| name.split('-').next());
            by_name
                .entry(Word::of(name.unwrap_or_default()))
                .or_default()
                .push(group);
        };
        let (mut folders, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut group_of_file = Vec::with_capacity(paths.len());
        for path in &paths {
            let parent = path.parent().unwrap_or(scope);
            let package = parent.ancestors().filter(|it| packages.contains(it)).last();
            let folder = package.unwrap_or(parent);
            let group = *numbers.entry(folder).or_insert_with(|| {
                // Any folder on the way may be a namespace package.
                let mut above = folder.ancestors();
                while let Some(step) = above.next().filter(|step| step.starts_with(scope)) {
                    answer_to(step.file_name(), folders.len());
                }
                folders.push(Folder {
                    path: folder.to_path_buf(),
                    is_package: package.is_some(),
                });
                folders.len() - 1
            });
            if package.is_none() {
                answer_to(path.file_stem(), group);
            }
            group_of_file.push(group);
        }
        Self {
            paths,
            group_of_file,
            folders,
            by_name,
        }
    }

    /// For each group, the first words of the imports that may leave it.
    pub(super) fn imported(&self, words: &[Arc<Words>]) -> Vec<FxHashSet<Word>> {
        let mut imported = vec![FxHashSet::default(); self.folders.len()];
        for ((path, words), &group) in self.paths.iter().zip(words).zip(&self.group_of_file) {
            imported[group].extend(&words.packages);
            let folder = &self.folders[group];
            let start = path.ancestors().nth(words.relative_level);
            if let Some(start) = start.filter(|_| words.relative_level > 0)
                && !(folder.is_package && start.starts_with(&folder.path))
            {
                imported[group].extend(start.file_name().map(Word::of));
            }
        }
        imported
    }

    /// For each file, the first file of its cluster.
    pub(super) fn clusters(
        &self,
        imported: &[FxHashSet<Word>],
        import_roots: &[SystemPathBuf],
    ) -> Vec<usize> {
        // A root inside a package, such as a `src` with a stray `__init__.py`, gives it more names.
        let mut in_roots: FxHashMap<Word, Vec<usize>> = FxHashMap::default();
        for root in import_roots {
            let first = self.paths.partition_point(|path| path < root);
            for (path, &group) in self.paths[first..].iter().zip(&self.group_of_file[first..]) {
                let Ok(inside) = path.strip_prefix(root) else {
                    break;
                };
                let folder = &self.folders[group];
                if !(folder.is_package && root.starts_with(&folder.path)) {
                    break;
                }
                let name = inside.as_str().split(['/', '\\', '.']).next();
                in_roots
                    .entry(Word::of(name.unwrap_or_default()))
                    .or_default()
                    .push(group);
            }
        }
        let mut sets = DisjointSets((0..self.folders.len()).collect());
        let mut first_importer = FxHashMap::default();
        for (group, words) in imported.iter().enumerate() {
            for word in words {
                let targets = [&self.by_name, &in_roots].map(|names| names.get(word));
                if targets.iter().all(Option::is_none) {
                    continue;
                }
                match *first_importer.entry(word).or_insert(group) {
                    first if first != group => sets.join(first, group),
                    _ => (targets.into_iter().flatten().flatten())
                        .for_each(|&target| sets.join(group, target)),
                }
            }
        }
        let mut first_file = FxHashMap::default();
        let files = self.group_of_file.iter().enumerate();
        files
            .map(|(file, &group)| *first_file.entry(sets.find(group)).or_insert(file))
            .collect()
    }
}

/// Union-find. Each element points towards the one that stands for its set.
struct DisjointSets(Vec<usize>);

impl DisjointSets {
    fn find(&mut self, mut element: usize) -> usize {
        while self.0[element] != element {
            self.0[element] = self.0[self.0[element]];
            element = self.0[element];
        }
        element
    }

    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one] = other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each file, the index of the first one in its cluster.
    fn clusters(files: &[(&str, &str)], root: &str) -> Vec<usize> {
        let scope = SystemPath::new("/repo");
        let paths = files.iter().map(|(path, _)| scope.join(path)).collect();
        let words = files
            .iter()
            .map(|(_, text)| Arc::new(Words::of(text.as_bytes())));
        let groups = Groups::new(scope, paths);
        groups.clusters(
            &groups.imported(&words.collect::<Vec<_>>()),
            &[scope.join(root)],
        )
    }

    #[test]
    fn packages_meet_only_through_imports() {
        let files = [
            ("a/__init__.py", "import json  # see b"),
            ("a/json.py", "from . import c"),
            ("b/__init__.py", "import json"),
            ("c/__init__.py", ""),
            ("tests/test_c.py", "patch('c.value')"),
        ];
        assert_eq!(clusters(&files, ""), [0, 0, 2, 3, 3]);
    }

    #[test]
    fn namespace_packages_and_roots_inside_packages_count() {
        let files = [
            ("ns/one/a.py", "from ..two import b"),
            ("ns/two/b.py", ""),
            ("src/__init__.py", ""),
            ("src/app/__init__.py", ""),
            ("tests/test_app.py", "import app"),
        ];
        assert_eq!(clusters(&files, "src"), [0, 0, 2, 2, 2]);
        assert_eq!(clusters(&files, ""), [0, 0, 2, 2, 4]);
    }
}
