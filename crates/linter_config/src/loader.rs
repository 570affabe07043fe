//! Reads config files, and those that they extend, into layers.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use dashmap::DashSet;
use itertools::Itertools;
use ruff_python_ast::PythonVersion;

use crate::document::Document;
use crate::extend::{Entry, Location, Request};
use crate::file_names::{LINTER_TOML, PYPROJECT, RUFF_TOMLS};
use crate::layer::{Layer, Tier, drop_places};
use crate::package;
use crate::remote::Remotes;
use crate::requires_python::oldest_supported;
use crate::validate::Dialect;
use crate::{Draft, Error};

/// Stops a server that answers every `extend` with new ones.
const ENTRY_LIMIT: usize = 100;

/// One table of settings in a config file.
pub(crate) struct Section {
    location: Location,
    document: Document,
    dialect: Dialect,
    requires_python: Option<PythonVersion>,
}

impl Section {
    /// TOML from the command line or an editor.
    pub(crate) fn inline(text: &str, cwd: &Path) -> Result<Self, Error> {
        let location = Location::Inline(cwd.to_path_buf());
        let document = Document::parse(&location.to_string(), text)?;
        Ok(Self {
            location,
            document,
            dialect: Dialect::Linter,
            requires_python: None,
        })
    }
}

/// How the configs of one chain of `extend`s are read.
#[derive(Clone)]
pub(crate) struct Chain {
    tier: Tier,
    /// Where relative paths start in the config at hand, unless that is a file that is its own base.
    base: PathBuf,
    /// Whether each file's paths start at its own folder.
    follows_files: bool,
    /// Whether the config is someone else's: a package's or a remote one.
    is_shared: bool,
    /// The environment in which `package:` entries are looked up, if one was chosen.
    python: Option<PathBuf>,
    /// The configs that led here, the first outermost.
    trail: Vec<Location>,
    /// Counted across all the branches of the chain.
    entries_followed: Rc<Cell<usize>>,
}

impl Chain {
    /// For configs that were found in the project, whose paths start at their own folders.
    pub(crate) fn discovered(folder: &Path, python: Option<PathBuf>) -> Self {
        Self {
            follows_files: true,
            ..Self::based_at(Tier::Project, folder, python)
        }
    }

    /// For configs that lie outside the project, whose paths all start at `base`.
    pub(crate) fn based_at(tier: Tier, base: &Path, python: Option<PathBuf>) -> Self {
        let base = base.to_path_buf();
        Self {
            tier,
            base,
            follows_files: false,
            is_shared: false,
            python,
            trail: Vec::new(),
            entries_followed: Rc::default(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Loader {
    pub(crate) remotes: Remotes,
    /// See [`crate::Overrides::interpreter`].
    pub(crate) interpreter: Option<PathBuf>,
    pub(crate) draft: Option<Draft>,
    cwd: PathBuf,
    files_read: DashSet<PathBuf>,
}

impl Loader {
    pub(crate) fn new(remotes: Remotes, cwd: &Path) -> Self {
        Self {
            remotes,
            interpreter: None,
            draft: None,
            cwd: cwd.to_path_buf(),
            files_read: DashSet::new(),
        }
    }

    pub(crate) fn files_read(&self) -> Vec<PathBuf> {
        self.files_read
            .iter()
            .map(|path| path.clone())
            .sorted()
            .collect()
    }

    /// A folder's own config: Ruff's and then ours, or nothing.
    pub(crate) fn folder_sections(&self, folder: &Path) -> Result<Vec<Section>, Error> {
        let first_of = |names: &[&str]| {
            let path = names
                .iter()
                .map(|name| folder.join(name))
                .find(|path| path.is_file() || self.draft_of(path).is_some());
            path.map_or(Ok(Vec::new()), |path| self.file_sections(&path))
        };
        let mut sections = first_of(&RUFF_TOMLS)?;
        let has_ruff_toml = !sections.is_empty();
        sections.extend(first_of(&[LINTER_TOML])?);
        let pyproject = folder.join(PYPROJECT);
        if pyproject.is_file() {
            let location = Location::File(pyproject);
            let document = match self.read(&location) {
                Ok(document) => document,
                // Ruff does not read it beside a `ruff.toml`, and reports its faults as RUF200.
                Err(_) if has_ruff_toml && !mentions_our_table(&location) => return Ok(sections),
                Err(error) => return Err(error),
            };
            sections.extend(tool_sections(&location, &document)?);
        }
        let of = |sections: &mut Vec<Section>, dialect| {
            let index = sections
                .iter()
                .position(|section| section.dialect == dialect)?;
            Some(sections.remove(index))
        };
        Ok([Dialect::Ruff, Dialect::Linter]
            .into_iter()
            .filter_map(|dialect| of(&mut sections, dialect))
            .collect())
    }

    pub(crate) fn file_sections(&self, path: &Path) -> Result<Vec<Section>, Error> {
        self.sections(Location::File(path.to_path_buf()))
    }

    /// What the nearest `requires-python` at or above `folder` implies.
    pub(crate) fn requires_python(&self, folder: &Path) -> Option<PythonVersion> {
        let pyprojects = folder.ancestors().map(|folder| folder.join(PYPROJECT));
        pyprojects
            .filter(|path| path.is_file())
            .find_map(|path| oldest_supported(&self.read(&Location::File(path)).ok()?))
    }

    /// Adds the sections to `layers`, each over the configs that it extends.
    pub(crate) fn load(
        &self,
        sections: Vec<Section>,
        chain: &Chain,
        layers: &mut Vec<Layer>,
    ) -> Result<(), Error> {
        let mut own = Vec::new();
        for mut section in sections {
            let mut chain = chain.clone();
            if chain.is_shared {
                drop_places(&mut section.document);
            } else if let Some(folder) = section.location.folder().filter(|_| chain.follows_files) {
                chain.base = folder.to_path_buf();
            }
            let layer = Layer {
                file: match &section.location {
                    Location::Inline(_) => None,
                    _ => Some(PathBuf::from(&*section.document.label)),
                },
                requires_python: section.requires_python.filter(|_| !chain.is_shared),
                ..Layer::new(section.document, section.dialect, chain.tier, &chain.base)?
            };
            chain.trail.push(section.location);
            own.push((layer, chain));
        }
        let python = own
            .iter()
            .rev()
            .find_map(|(layer, _)| layer.places.python.clone());
        for (layer, mut chain) in own {
            chain.python = chain.python.or_else(|| python.clone());
            self.load_extended(&layer, &chain, layers)?;
            layers.push(layer);
        }
        Ok(())
    }

    /// Tries every entry, so that one run names all that are wrong or missing.
    fn load_extended(
        &self,
        layer: &Layer,
        chain: &Chain,
        layers: &mut Vec<Layer>,
    ) -> Result<(), Error> {
        let (Some(extend), Some(from)) = (&layer.own.extend, chain.trail.last()) else {
            return Ok(());
        };
        let errors = extend
            .entries()
            .iter()
            .enumerate()
            .filter_map(|(index, entry)| {
                let origin = layer.document.item_origin(&["extend"], index);
                let mut chain = chain.clone();
                match self.follow(entry, from, &mut chain, layers) {
                    Ok(sections) => self.load(sections, &chain, layers).err(),
                    Err(message) => Some(Error::at(origin, message)),
                }
            });
        Error::all(errors)
    }

    /// Reads the config that an entry names, and sets `chain` up for it.
    fn follow(
        &self,
        entry: &Entry,
        from: &Location,
        chain: &mut Chain,
        below: &[Layer],
    ) -> Result<Vec<Section>, String> {
        chain.entries_followed.update(|count| count + 1);
        if chain.entries_followed.get() > ENTRY_LIMIT {
            return Err(format!("more than {ENTRY_LIMIT} configs are extended"));
        }
        let location = match entry.read(from)? {
            Request::At(location) => location,
            Request::Package(name) => {
                chain.is_shared = true;
                let inherited = below
                    .iter()
                    .rev()
                    .find_map(|layer| layer.places.python.as_deref());
                let python =
                    (chain.python.as_deref().or(inherited)).or(self.interpreter.as_deref());
                let sites = package::site_packages(python, &chain.base, &self.cwd)
                    .map_err(|why| format!("`package:{name}`: {why}"))?;
                Location::File(package::find_config(&name, &sites)?)
            }
        };
        chain.is_shared |= location.path().is_none();
        if chain
            .trail
            .iter()
            .any(|earlier| is_same(earlier, &location))
        {
            let trail = chain.trail.iter().chain([&location]);
            let cycle = trail
                .map(|step| format!("`{}`", self.label(step)))
                .join(" extends ");
            return Err(format!("Circular configuration detected, a cycle: {cycle}"));
        }
        self.sections(location).map_err(|error| error.to_string())
    }

    fn sections(&self, location: Location) -> Result<Vec<Section>, Error> {
        let document = self.read(&location)?;
        let location = match location {
            Location::Web(file) => Location::Web(self.remotes.after_redirects(file)),
            other => other,
        };
        let name = location.file_name().unwrap_or_default();
        let has_tools = location.path().is_none() && document.table.contains_key("tool");
        if name != PYPROJECT && !has_tools {
            let dialect = if RUFF_TOMLS.contains(&name) {
                Dialect::Ruff
            } else {
                Dialect::Linter
            };
            return Ok(vec![Section {
                location,
                document,
                dialect,
                requires_python: None,
            }]);
        }
        let mut sections = tool_sections(&location, &document)?;
        if sections
            .iter()
            .all(|section| section.dialect != Dialect::Ruff)
        {
            // It still has a `requires-python` to give.
            let empty = document.with_table(toml::Table::new());
            sections.insert(0, ruff_section(&location, &document, empty));
        }
        Ok(sections)
    }

    fn read(&self, location: &Location) -> Result<Document, Error> {
        let label = self.label(location);
        match location {
            Location::File(path) => {
                self.files_read.insert(path.clone());
                if let Some(draft) = self.draft_of(path) {
                    return Document::from_bytes(&label, &draft.bytes);
                }
                let bytes = std::fs::read(path)
                    .map_err(|error| Error::new(format!("cannot read `{label}`: {error}")))?;
                Document::from_bytes(&label, &bytes)
            }
            Location::Inline(_) => Err(Error::at(label, "it cannot be extended")),
            Location::Preset(preset) => Document::parse(&label, preset.text),
            Location::Web(file) => self.remotes.load(file).map_err(Error::new),
            Location::Git(file) => self.remotes.load(file).map_err(Error::new),
        }
    }

    fn draft_of(&self, path: &Path) -> Option<&Draft> {
        self.draft.as_ref().filter(|draft| draft.path == path)
    }

    fn label(&self, location: &Location) -> String {
        let relative = location
            .path()
            .and_then(|path| path.strip_prefix(&self.cwd).ok());
        relative.map_or_else(|| location.to_string(), |path| path.display().to_string())
    }
}

/// The `[tool.ruff]` and `[tool.linter]` tables that a `pyproject.toml` has.
fn tool_sections(location: &Location, pyproject: &Document) -> Result<Vec<Section>, Error> {
    let ruff = pyproject
        .tool("ruff")?
        .map(|table| ruff_section(location, pyproject, table));
    let linter = pyproject.tool("linter")?.map(|document| Section {
        location: location.clone(),
        document,
        dialect: Dialect::Linter,
        requires_python: None,
    });
    Ok(ruff.into_iter().chain(linter).collect())
}

fn ruff_section(location: &Location, pyproject: &Document, document: Document) -> Section {
    Section {
        location: location.clone(),
        document,
        dialect: Dialect::Ruff,
        requires_python: oldest_supported(pyproject),
    }
}

fn mentions_our_table(pyproject: &Location) -> bool {
    let bytes = pyproject.path().and_then(|path| std::fs::read(path).ok());
    bytes.is_some_and(|bytes| String::from_utf8_lossy(&bytes).contains("tool.linter"))
}

/// Sees through symbolic links, by which one file has endless paths.
fn is_same(a: &Location, b: &Location) -> bool {
    let real = |location: &Location| location.path()?.canonicalize().ok();
    a == b || real(a).is_some_and(|path| Some(path) == real(b))
}
