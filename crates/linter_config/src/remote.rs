//! Configs on other machines, and the cache that lets later runs do without the network.

mod address;
mod fetch;
mod git;
mod no_proxy;
mod proxy;
mod tls;
mod web;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use etcetera::BaseStrategy;
use url::Url;

use self::fetch::{Fetched, RemoteFile, sha256, time_limit};
pub(crate) use self::git::{GitFile, GitOptions};
pub(crate) use self::web::{UrlOptions, WebFile};
use crate::document::Document;
use crate::error::warn_once;

/// A remote config, fetched or from the cache.
#[derive(Clone, Debug)]
struct Loaded {
    document: Document,
    redirected_to: Option<Url>,
}

/// When the network may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Network {
    Never,
    IfMissing,
    Always,
}

#[derive(Debug)]
pub(crate) struct Remotes {
    network: Network,
    /// By identity. It stays locked during a fetch, so that many folders share one.
    outcomes: Mutex<BTreeMap<String, Outcome>>,
}

#[derive(Debug)]
struct Outcome {
    label: String,
    loaded: Result<Loaded, String>,
}

impl Remotes {
    pub(crate) fn new(network: Network) -> Self {
        Self {
            network,
            outcomes: Mutex::default(),
        }
    }

    pub(crate) fn load(&self, file: &dyn RemoteFile) -> Result<Document, String> {
        Ok(self.loaded(file)?.document)
    }

    /// `file`, with its relative paths starting where its redirects led (RFC 3986, 5.1.3).
    pub(crate) fn after_redirects(&self, file: WebFile) -> WebFile {
        match self.loaded(&file).map(|loaded| loaded.redirected_to) {
            Ok(Some(url)) => file.with_base(url),
            _ => file,
        }
    }

    fn loaded(&self, file: &dyn RemoteFile) -> Result<Loaded, String> {
        let mut outcomes = self.outcomes.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = outcomes.entry(file.identity()).or_insert_with(|| Outcome {
            label: file.to_string(),
            loaded: self.obtain(file),
        });
        outcome.loaded.clone()
    }

    /// The names of all that were asked for.
    pub(crate) fn labels(&self) -> Vec<String> {
        let outcomes = self.outcomes.lock().unwrap_or_else(PoisonError::into_inner);
        outcomes
            .values()
            .map(|outcome| outcome.label.clone())
            .collect()
    }

    fn obtain(&self, file: &dyn RemoteFile) -> Result<Loaded, String> {
        let cached = cache_path(file);
        if self.network != Network::Always
            && let Some(path) = &cached
            && let Ok(bytes) = std::fs::read(path)
            && let Ok(document) = accept(file, &bytes)
        {
            let url = std::fs::read_to_string(redirect_path(path));
            return Ok(Loaded {
                document,
                redirected_to: url.ok().and_then(|url| url.parse().ok()),
            });
        }
        if self.network == Network::Never {
            return Err(format!(
                "`{file}` is not in the cache, and `--offline` forbids fetching it; \
                 run `linter config fetch` while online"
            ));
        }
        let fetched = file
            .fetch(time_limit()?)
            .map_err(|why| format!("cannot fetch `{file}`: {why}"))?;
        // Only a good copy may take the place of the cached one.
        let document = accept(file, &fetched.bytes)?;
        let stored = cached.ok_or_else(|| std::io::Error::other("there is no home folder"));
        if let Err(error) = stored.and_then(|path| store(&path, &fetched)) {
            let message = format!("cannot cache `{file}`: {error}");
            if self.network == Network::Always {
                return Err(message);
            }
            warn_once(message);
        }
        Ok(Loaded {
            document,
            redirected_to: fetched.redirected_to,
        })
    }
}

fn accept(file: &dyn RemoteFile, bytes: &[u8]) -> Result<Document, String> {
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if text.trim_ascii_start().starts_with(b"<") {
        return Err(format!(
            "`{file}` is an HTML page, not TOML; link to the raw file, and check that it needs no login"
        ));
    }
    file.verify(bytes)?;
    Document::from_bytes(&file.to_string(), bytes).map_err(|error| error.to_string())
}

fn cache_path(file: &dyn RemoteFile) -> Option<PathBuf> {
    let folder = user_cache_folder()?.join("configs");
    Some(
        folder
            .join(sha256(file.identity().as_bytes()))
            .with_extension("toml"),
    )
}

/// Our folder in the user's cache, which all projects share.
pub fn user_cache_folder() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    Some(folders.cache_dir().join("linter"))
}

/// Beside a cached config, the file that holds where its redirects led.
fn redirect_path(cached: &Path) -> PathBuf {
    cached.with_extension("url")
}

fn store(path: &Path, fetched: &Fetched) -> std::io::Result<()> {
    let redirect = redirect_path(path);
    match &fetched.redirected_to {
        Some(url) => replace(&redirect, url.as_str().as_bytes())?,
        None if redirect.exists() => std::fs::remove_file(redirect)?,
        None => {}
    }
    replace(path, &fetched.bytes)
}

/// Renames a whole file into place, since another run may be reading.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)?;
    let mut temporary = tempfile::NamedTempFile::new_in(folder)?;
    temporary.write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(path)?;
    Ok(())
}
