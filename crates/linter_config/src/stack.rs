//! The order of the layers: the user's config, the project's, and the overrides.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use etcetera::BaseStrategy;
use ruff_linter::fs::normalize_path_to;
use ruff_python_ast::PythonVersion;
use ruff_workspace::pyproject::find_user_settings_toml;

use crate::document::Document;
use crate::file_names::{LINTER_TOML, PYPROJECT};
use crate::layer::{Layer, Tier};
use crate::loader::{Chain, Loader, Section};
use crate::newer::evidence::{Evidence, Search};
use crate::remote::{Network, Remotes};
use crate::settings::Site;
use crate::validate::Dialect;
use crate::{Catalog, Error, Overrides, Placement, Settings};

/// Stacks the layers of a folder into its settings.
#[derive(Debug)]
pub(crate) struct Stacker {
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) loader: Loader,
    pub(crate) evidence: Evidence,
    pub(crate) cwd: PathBuf,
    placement: Placement,
    isolated: bool,
    /// A config that takes the place of the project's.
    fixed_config: Option<PathBuf>,
    user_config: Option<PathBuf>,
    /// The layers of the overrides, from the bottom up.
    overrides: Vec<Layer>,
    /// Over all others: see [`Overrides::only`].
    topmost: Option<Layer>,
}

impl Stacker {
    pub(crate) fn new(
        catalog: Arc<Catalog>,
        overrides: Overrides,
        cwd: &Path,
        network: Network,
    ) -> Result<Self, Error> {
        let Overrides {
            placement,
            isolated,
            ..
        } = overrides;
        let tier = match placement {
            Placement::UnderProject => Tier::Project,
            Placement::CommandLine | Placement::OverProject => Tier::CommandLine,
        };
        let mut loader = Loader::new(Remotes::new(network), cwd);
        loader.interpreter =
            (overrides.interpreter.as_ref()).map(|path| normalize_path_to(path, cwd));
        loader.draft.clone_from(&overrides.draft);
        let flags = Layer::from_flags(&overrides, tier, cwd)?;
        let chain = Chain::based_at(tier, cwd, flags.places.python.clone());
        let inline = overrides
            .inline
            .iter()
            .rev()
            .map(|text| Section::inline(text, cwd));
        let mut layers = Vec::new();
        loader.load(inline.collect::<Result<_, _>>()?, &chain, &mut layers)?;
        layers.push(flags);

        let topmost = overrides.only.map(|rules| {
            let only = Overrides {
                select: Some(rules.clone()),
                fixable: Some(rules),
                ..Overrides::default()
            };
            Layer::from_flags(&only, Tier::CommandLine, cwd)
        });
        let mut stacker = Self {
            catalog,
            loader,
            evidence: Evidence::default(),
            cwd: cwd.to_path_buf(),
            placement,
            isolated,
            fixed_config: None,
            user_config: user_config().filter(|_| !isolated),
            overrides: layers,
            topmost: topmost.transpose()?,
        };
        match overrides
            .config_file
            .map(|path| normalize_path_to(path, cwd))
        {
            Some(path) if placement != Placement::CommandLine => {
                let mut layers = Vec::new();
                let loaded = stacker.load_file(&path, tier, cwd, &mut layers);
                loaded.map_err(|error| error.after_reading(stacker.loader.files_read()))?;
                stacker.overrides.splice(..0, layers);
            }
            Some(path) if isolated => {
                let path = path.display();
                return Err(Error::new(format!(
                    "`--config={path}` cannot be used with `--isolated`"
                )));
            }
            path => stacker.fixed_config = path,
        }
        Ok(stacker)
    }

    /// The settings of a folder that has a config of its own.
    pub(crate) fn of_folder(&self, folder: &Path) -> Result<Option<Settings>, Error> {
        if self.isolated || self.fixed_config.is_some() {
            return Ok(None);
        }
        let sections = self.loader.folder_sections(folder)?;
        if sections.is_empty() {
            return Ok(None);
        }
        let mut project = Vec::new();
        self.loader.load(
            sections,
            &Chain::discovered(folder, self.python()),
            &mut project,
        )?;
        if let Some(lowest) = project.first_mut() {
            lowest.requires_python = lowest
                .requires_python
                .or_else(|| self.loader.requires_python(folder));
        }
        let root = folder.to_path_buf();
        let site = Site {
            ruff_root: root.clone(),
            root,
            requires_python: None,
        };
        let mut settings = self.stack(project, site)?;
        settings.has_project_config = true;
        Ok(Some(settings))
    }

    /// The settings where the project has no config, or its configs are set aside.
    pub(crate) fn without_project_config(&self) -> Result<Settings, Error> {
        let cwd = &self.cwd;
        let root = cwd
            .ancestors()
            .find(|folder| folder.join(PYPROJECT).is_file())
            .unwrap_or(cwd);
        let requires_python = if self.isolated {
            None
        } else {
            self.loader.requires_python(cwd)
        };
        let mut project = Vec::new();
        if let Some(path) = &self.fixed_config {
            self.load_file(path, Tier::Project, cwd, &mut project)?;
        } else if !self.isolated {
            if let Some(path) = find_user_settings_toml() {
                self.load_file(&path, Tier::User, cwd, &mut project)?;
            }
            project.extend(
                requires_python
                    .map(|version| self.version_layer(version))
                    .transpose()?,
            );
        }
        self.stack(
            project,
            Site {
                root: root.to_path_buf(),
                ruff_root: cwd.clone(),
                requires_python,
            },
        )
    }

    /// Ruff's user-level config, if it is among `project`, goes under ours.
    fn stack(&self, project: Vec<Layer>, site: Site) -> Result<Settings, Error> {
        let (mut layers, project): (Vec<_>, Vec<_>) = project
            .into_iter()
            .partition(|layer| layer.tier == Tier::User);
        if let Some(path) = &self.user_config {
            self.load_file(path, Tier::User, &site.ruff_root, &mut layers)?;
        }
        let overrides = self.overrides.clone();
        layers.extend(match self.placement {
            Placement::UnderProject => overrides.into_iter().chain(project),
            Placement::CommandLine | Placement::OverProject => project.into_iter().chain(overrides),
        });
        layers.extend(self.topmost.clone());
        let release = self.evidence.newer_release(&Search {
            root: &site.root,
            cwd: &self.cwd,
            python: (layers.iter().rev())
                .find_map(|layer| layer.places.python.as_deref())
                .or(self.loader.interpreter.as_deref()),
            required: (layers.iter())
                .filter_map(|layer| layer.newer.required_version.as_ref())
                .collect(),
            isolated: self.isolated,
        });
        let mut settings = Settings::new(&layers, site, release, &self.catalog)?;
        settings.interpreter = self.loader.interpreter.clone();
        settings.is_isolated = self.isolated;
        Ok(settings)
    }

    fn load_file(
        &self,
        path: &Path,
        tier: Tier,
        base: &Path,
        layers: &mut Vec<Layer>,
    ) -> Result<(), Error> {
        let sections = self.loader.file_sections(path)?;
        self.loader.load(
            sections,
            &Chain::based_at(tier, base, self.python()),
            layers,
        )
    }

    /// Lays the project's `requires-python` over a user-level `target-version`.
    fn version_layer(&self, version: PythonVersion) -> Result<Layer, Error> {
        let empty = Document::parse(PYPROJECT, "")?;
        let layer = Layer::new(empty, Dialect::Ruff, Tier::Project, &self.cwd)?;
        Ok(Layer {
            requires_python: Some(version),
            ..layer
        })
    }

    /// The environment that the overrides choose over the project's head.
    fn python(&self) -> Option<PathBuf> {
        let mut over = self
            .overrides
            .iter()
            .rev()
            .filter(|layer| layer.tier == Tier::CommandLine);
        over.find_map(|layer| layer.places.python.clone())
    }
}

fn user_config() -> Option<PathBuf> {
    let named = std::env::var_os("XDG_CONFIG_HOME")
        .map(PathBuf::from)
        .filter(|path| path.is_absolute());
    let folder = named.or_else(|| Some(etcetera::choose_base_strategy().ok()?.config_dir()))?;
    Some(folder.join("linter").join(LINTER_TOML)).filter(|path| path.is_file())
}
