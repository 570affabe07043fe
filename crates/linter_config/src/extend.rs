//! The entries of `extend`, and the places that they name.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;
use toml::Value;
use url::Url;

use crate::document::INLINE;
use crate::paths::expand_path;
use crate::presets::{self, Preset};
use crate::remote::{GitFile, GitOptions, UrlOptions, WebFile};

/// The value of `extend`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Extend {
    Many(Vec<Entry>),
    One(Entry),
}

impl Extend {
    pub(crate) fn entries(&self) -> &[Entry] {
        match self {
            Self::Many(entries) => entries,
            Self::One(entry) => std::slice::from_ref(entry),
        }
    }
}

/// An entry as written. It is read when it is followed, so that a fault is placed on its line.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Entry(Value);

impl JsonSchema for Entry {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "ExtendEntry".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "anyOf": [
            generator.subschema_for::<String>(),
            generator.subschema_for::<UrlOptions>(),
            generator.subschema_for::<GitOptions>(),
        ]})
    }
}

/// Where a config is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    File(PathBuf),
    /// In a `--config` argument, given in this working folder.
    Inline(PathBuf),
    Preset(Preset),
    Web(WebFile),
    Git(GitFile),
}

/// What an entry asks for.
pub(crate) enum Request {
    At(Location),
    /// `NAME` or `NAME/PATH`, which is found through the Python environment.
    Package(String),
}

impl Entry {
    /// Reads an entry of the config at `from`.
    pub(crate) fn read(&self, from: &Location) -> Result<Request, String> {
        let location = match &self.0 {
            Value::String(text) => {
                if let Some(package) = text.strip_prefix("package:") {
                    return Ok(Request::Package(package.to_owned()));
                } else if let Some(name) = text.strip_prefix("preset:") {
                    Location::Preset(presets::find(name)?)
                } else if text.contains("://") {
                    let url = Url::parse(text).map_err(|error| format!("`{text}`: {error}"))?;
                    Location::Web(WebFile::new(url, None)?)
                } else {
                    from.sibling(text)?
                }
            }
            Value::Table(table) if table.contains_key("git") => {
                Location::Git(GitFile::new(self.options()?, from.folder())?)
            }
            Value::Table(table) if table.contains_key("url") => {
                let UrlOptions { url, sha256 } = self.options()?;
                let url = Url::parse(&url).map_err(|error| format!("`{url}`: {error}"))?;
                Location::Web(WebFile::new(url, sha256)?)
            }
            other => {
                return Err(format!(
                    "expected a string, or a table with `url` or `git`: {other}"
                ));
            }
        };
        Ok(Request::At(location))
    }

    fn options<T: serde::de::DeserializeOwned>(&self) -> Result<T, String> {
        self.0
            .clone()
            .try_into()
            .map_err(|error: toml::de::Error| error.message().to_owned())
    }
}

impl Location {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            _ => None,
        }
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        match self {
            Self::Inline(cwd) => Some(cwd),
            _ => self.path()?.parent(),
        }
    }

    pub(crate) fn file_name(&self) -> Option<&str> {
        match self {
            Self::File(path) => path.file_name()?.to_str(),
            Self::Inline(_) | Self::Preset(_) => None,
            Self::Web(file) => file.name(),
            Self::Git(file) => file.name(),
        }
    }

    /// A path in a remote config stays on that server or in that repository.
    fn sibling(&self, path: &str) -> Result<Self, String> {
        match self {
            Self::Web(file) => file.sibling(path).map(Self::Web),
            Self::Git(file) => file.sibling(path).map(Self::Git),
            _ => expand_path(path, self.folder().ok_or("a preset cannot extend a path")?)
                .map(Self::File),
        }
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Inline(_) => f.write_str(INLINE),
            Self::Preset(preset) => write!(f, "preset:{}", preset.name),
            Self::Web(file) => file.fmt(f),
            Self::Git(file) => file.fmt(f),
        }
    }
}
