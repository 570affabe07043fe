//! Has the client watch the disk, and says what a change there calls for.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use gen_lsp_types::{FileChangeType, FileEvent};
use linter_config::CONFIG_NAMES;
use linter_source::project::SETUP_FILES;
use serde_json::{Value, json};
use url::Url;

use crate::analysis::Order;
use crate::capabilities::Capabilities;
use crate::documents::file_path;
use crate::{NAME, client};

const SOURCE_EXTENSIONS: [&str; 4] = ["py", "pyi", "pyw", "ipynb"];
/// A config may extend any TOML file, and the others say where an environment's packages are.
const SETTINGS_PATTERNS: [&str; 3] = ["*.toml", "*.pth", "pyvenv.cfg"];
/// The protocol's bits for creation and deletion.
const COMES_OR_GOES: u8 = 0b101;

pub(super) struct Watchers {
    client: Capabilities,
    /// The files that settings and baselines were read from, which may lie outside the workspace.
    inputs: BTreeSet<PathBuf>,
    /// The folders that packages are installed in, which may lie outside it too.
    libraries: BTreeSet<PathBuf>,
    registrations: usize,
}

impl Watchers {
    pub(super) fn new(client: Capabilities) -> Self {
        Self {
            client,
            inputs: BTreeSet::new(),
            libraries: BTreeSet::new(),
            registrations: 0,
        }
    }

    pub(super) fn register(&mut self) {
        let sources = SOURCE_EXTENSIONS.iter().map(|it| format!("**/*.{it}"));
        let settings = CONFIG_NAMES
            .iter()
            .chain(&SETTINGS_PATTERNS)
            .chain(&SETUP_FILES)
            .map(|it| format!("**/{it}"));
        let files = sources
            .chain(settings)
            .map(|it| json!({ "globPattern": it }));
        // A folder that moves reports no change for the files in it.
        let folders = json!({ "globPattern": "**/*", "kind": COMES_OR_GOES });
        self.add(files.chain([folders]).collect());
    }

    pub(super) fn follow(&mut self, inputs: BTreeSet<PathBuf>) {
        let watchers = (inputs.difference(&self.inputs))
            .filter_map(|path| self.watcher(path.parent()?, path.file_name()?.to_str()?));
        self.add(watchers.collect());
        self.inputs = inputs;
    }

    /// Every installation adds a folder at the top, so nothing deeper needs watching.
    pub(super) fn follow_libraries(&mut self, libraries: BTreeSet<PathBuf>) {
        let new = libraries.difference(&self.libraries);
        self.add(new.filter_map(|folder| self.watcher(folder, "*")).collect());
        self.libraries = libraries;
    }

    fn watcher(&self, folder: &Path, name: &str) -> Option<Value> {
        let pattern = if self.client.watches_relative_patterns {
            json!({ "baseUri": Url::from_file_path(folder).ok()?, "pattern": name })
        } else {
            json!(
                folder
                    .join(name)
                    .to_str()?
                    .replace(std::path::MAIN_SEPARATOR, "/")
            )
        };
        Some(json!({ "globPattern": pattern }))
    }

    fn add(&mut self, watchers: Vec<Value>) {
        if self.client.watches_files && !watchers.is_empty() {
            self.registrations += 1;
            let registration = json!({
                "id": format!("{NAME}/watchers/{}", self.registrations),
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": { "watchers": watchers },
            });
            client::request(
                "client/registerCapability",
                json!({ "registrations": [registration] }),
            );
        }
    }

    /// `None` if no finding can depend on what changed.
    pub(super) fn order_for(&self, events: &[FileEvent]) -> Option<Order> {
        let mut changed = BTreeSet::new();
        for (event, path) in events
            .iter()
            .filter_map(|it| Some((it, file_path(&it.uri)?)))
        {
            if self.inputs.contains(&path) || (is_settings(&path) && !is_tool_data(&path)) {
                return Some(Order::Reload);
            }
            let is_source = path
                .extension()
                .is_some_and(|it| SOURCE_EXTENSIONS.iter().any(|known| it == *known));
            let may_be_folder = || match event.kind {
                FileChangeType::Deleted => path.extension().is_none(),
                _ => path.is_dir(),
            };
            if is_source || (!is_tool_data(&path) && may_be_folder()) {
                if self.inputs.iter().any(|it| it.starts_with(&path)) {
                    return Some(Order::Reload);
                }
                // The engine has seen an open file all along, but not its folder's new listing.
                let folder = path
                    .parent()
                    .filter(|_| event.kind != FileChangeType::Changed);
                changed.extend(folder.map(Path::to_owned));
                changed.insert(path);
            }
        }
        (!changed.is_empty()).then(|| Order::Refresh(changed.into_iter().collect()))
    }
}

fn is_settings(path: &Path) -> bool {
    let name = path
        .file_name()
        .and_then(|it| it.to_str())
        .unwrap_or_default();
    CONFIG_NAMES.contains(&name)
        || SETUP_FILES.contains(&name)
        || SETTINGS_PATTERNS
            .iter()
            .any(|it| name.ends_with(it.trim_start_matches('*')))
}

/// Whether it is, or lies in, a folder that git, Python or a cache writes to.
fn is_tool_data(path: &Path) -> bool {
    path.iter().filter_map(|it| it.to_str()).any(|name| {
        matches!(name, ".git" | "__pycache__" | "node_modules")
            || (name.starts_with('.') && name.ends_with("_cache"))
    })
}
