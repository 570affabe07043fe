//! The import roots that a folder declares to its build backend, to pytest and to type checkers.

use std::path::{Path, PathBuf};

use toml::Value;

use super::editables::root_of;
use super::manifests::{Cfg, Manifests, Toml, strings};
use super::sourced::Sourced;
use super::user::resolve;

/// Beside `pyproject.toml`, `tox.ini` and `setup.cfg`, which other tools use too.
pub(super) const PYTEST_FILES: [&str; 4] =
    ["pytest.toml", ".pytest.toml", "pytest.ini", ".pytest.ini"];

/// Keys of `pyproject.toml` that name folders with packages in them.
const SOURCE_KEYS: [&str; 8] = [
    "tool.setuptools.packages.find.where",
    "tool.hatch.build.targets.wheel.sources",
    "tool.hatch.build.sources",
    "tool.hatch.build.dev-mode-dirs",
    "tool.pdm.build.package-dir",
    "tool.maturin.python-source",
    "tool.uv.build-backend.module-root",
    "tool.py-build-cmake.module.directory",
];

/// Keys of `pyproject.toml` that name the packages' own folders.
const PACKAGE_KEYS: [&str; 3] = [
    "tool.hatch.build.targets.wheel.packages",
    "tool.hatch.build.packages",
    "tool.scikit-build.wheel.packages",
];

#[derive(Default)]
pub(super) struct Declared {
    /// The folders that the project is built from.
    pub(super) built: Vec<Sourced<PathBuf>>,
    /// The folders that pytest and type checkers are told to search.
    pub(super) searched: Vec<Sourced<PathBuf>>,
    /// Whether the folder is pytest's `rootdir`.
    pub(super) configures_pytest: bool,
}

impl Declared {
    pub(super) fn of(manifests: &Manifests) -> Self {
        let new = || Collector {
            manifests,
            roots: Vec::new(),
        };
        let (mut built, mut searched) = (new(), new());
        built.setuptools();
        built.other_backends();
        let configures_pytest = searched.pytest();
        searched.type_checkers();
        Self {
            built: built.roots,
            searched: searched.roots,
            configures_pytest,
        }
    }
}

struct Collector<'a> {
    manifests: &'a Manifests,
    roots: Vec<Sourced<PathBuf>>,
}

impl Collector<'_> {
    fn add(&mut self, written: impl IntoIterator<Item = impl AsRef<str>>, key: &str, file: &str) {
        for written in written {
            let path = resolve(&self.manifests.folder, written.as_ref().trim());
            (self.roots).push(Sourced::new(path, self.manifests.source(key, file)));
        }
    }

    /// Adds the root from which `package`, or all packages if it is empty, are found in `folder`.
    fn add_mapped(&mut self, package: &str, folder: &str, key: &str, file: &str) {
        let root = match package.trim() {
            "" => Some(PathBuf::from(folder.trim())),
            package => root_of(package, Path::new(folder.trim())),
        };
        self.add(root.as_deref().and_then(Path::to_str), key, file);
    }

    fn add_table(&mut self, table: Option<&Value>, key: &str, file: &str) {
        for (package, folder) in table.and_then(Value::as_table).into_iter().flatten() {
            self.add_mapped(package, folder.as_str().unwrap_or_default(), key, file);
        }
    }

    fn setuptools(&mut self) {
        let manifests = self.manifests;
        let key = "tool.setuptools.package-dir";
        self.add_table(manifests.pyproject.get(key), key, "pyproject.toml");
        let key = "package_dir";
        for table in manifests.setup_py.arguments(key) {
            self.add_table(Some(table), key, "setup.py");
        }
        let mapping = manifests.setup_cfg.get("options", key).unwrap_or_default();
        let pairs = mapping.split(['\n', ',']);
        for (package, folder) in pairs.filter_map(|pair| pair.split_once('=')) {
            self.add_mapped(package, folder, key, "setup.cfg");
        }
        let searched = manifests.setup_cfg.get("options.packages.find", "where");
        self.add(searched, "where", "setup.cfg");
    }

    fn other_backends(&mut self) {
        let (pyproject, file) = (&self.manifests.pyproject, "pyproject.toml");
        for key in SOURCE_KEYS {
            self.add(pyproject.strings(key), key, file);
            // Hatch: `sources = { "python" = "" }` strips that folder from the paths in the wheel.
            let rewrites = pyproject.get(key).and_then(Value::as_table);
            let rewrites = rewrites.into_iter().flatten();
            for (folder, package) in rewrites.filter_map(|(from, to)| Some((from, to.as_str()?))) {
                self.add_mapped(&package.replace('/', "."), folder, key, file);
            }
        }
        for key in PACKAGE_KEYS {
            let packages = pyproject.strings(key).into_iter();
            let parents = packages.filter_map(|package| Path::new(package).parent()?.to_str());
            self.add(parents, key, file);
        }
        let key = "tool.poetry.packages";
        let packages = pyproject.get(key).and_then(Value::as_array);
        let folders = packages.into_iter().flatten();
        let folders = folders.filter_map(|package| package.get("from")?.as_str());
        self.add(folders, key, file);
    }

    /// Reads the first file that configures pytest, as pytest does, and says whether there is one.
    fn pytest(&mut self) -> bool {
        let (manifests, key) = (self.manifests, "pythonpath");
        let path = |file: &str| manifests.folder.join(file);
        let split = |text: &str| shlex::split(text).unwrap_or_default();
        let of_toml = |value: Option<&Value>| match value {
            Some(Value::String(text)) => split(text),
            Some(list) => strings(list).into_iter().map(str::to_owned).collect(),
            None => Vec::new(),
        };
        let of_cfg = |cfg: &Cfg, section: &str| split(&cfg.get(section, key).unwrap_or_default());

        let own_file = PYTEST_FILES.into_iter().find(|file| path(file).is_file());
        let (file, folders) = if let Some(file) = own_file {
            match file.ends_with(".toml") {
                true => (
                    file,
                    of_toml(Toml::on_disk(&path(file)).get("pytest.pythonpath")),
                ),
                false => (file, of_cfg(&Cfg::on_disk(&path(file)), "pytest")),
            }
        } else if let Some(table) = manifests.pyproject.get("tool.pytest") {
            let options = table.get("ini_options").unwrap_or(table);
            ("pyproject.toml", of_toml(options.get(key)))
        } else if let tox = Cfg::on_disk(&path("tox.ini"))
            && tox.has_section("pytest")
        {
            ("tox.ini", of_cfg(&tox, "pytest"))
        } else if manifests.setup_cfg.has_section("tool:pytest") {
            ("setup.cfg", of_cfg(&manifests.setup_cfg, "tool:pytest"))
        } else {
            return false;
        };
        self.add(folders, key, file);
        true
    }

    fn type_checkers(&mut self) {
        let manifests = self.manifests;
        let pyproject = &manifests.pyproject;
        let for_ty = Toml::on_disk(&manifests.folder.join("ty.toml"));
        for key in ["environment.extra-paths", "environment.root"] {
            self.add(for_ty.strings(key), key, "ty.toml");
            let key = format!("tool.ty.{key}");
            self.add(pyproject.strings(&key), &key, "pyproject.toml");
        }
        for key in ["tool.pyright.stubPath", "tool.pyright.extraPaths"] {
            self.add(pyproject.strings(key), key, "pyproject.toml");
        }

        let key = "mypy_path";
        let in_own_file = ["mypy.ini", ".mypy.ini"].map(|file| {
            let cfg = Cfg::on_disk(&manifests.folder.join(file));
            (file, cfg.get("mypy", key).unwrap_or_default())
        });
        let in_shared_file = [
            (
                "pyproject.toml",
                pyproject.strings("tool.mypy.mypy_path").join(","),
            ),
            (
                "setup.cfg",
                manifests.setup_cfg.get("mypy", key).unwrap_or_default(),
            ),
        ];
        for (file, list) in in_own_file.into_iter().chain(in_shared_file) {
            let list = list.replace("${MYPY_CONFIG_FILE_DIR}", ".");
            let list = list.replace("$MYPY_CONFIG_FILE_DIR", ".");
            let folders = list.split([',', ':', '\n']);
            self.add(
                folders.filter(|folder| !folder.trim().is_empty()),
                key,
                file,
            );
        }
    }
}
