//! Configuration: which files to check, and with which rules, levels and options.
//!
//! Every source of settings (a config file, what it extends, a flag) becomes a layer. A folder's
//! layers make its [`Settings`], and a file's path narrows those to its [`FileRules`].
//!
//! This crate reads no Python and runs no rule: it knows the plugins' rules only as the codes and
//! names in a [`Catalog`].

mod catalog;
mod custom;
mod custom_layers;
mod discovery;
mod document;
mod draft;
mod error;
mod explanation;
mod extend;
mod file_names;
mod file_rules;
mod insertion;
mod keys;
mod layer;
mod loader;
mod lookup;
mod merge;
mod newer;
mod options;
mod overrides;
mod package;
mod paths;
mod per_file;
mod presets;
mod reference;
mod remote;
mod required_version;
mod requires_python;
mod resolver;
mod schema;
mod selection;
mod selector;
mod settings;
mod stack;
mod step;
mod target;
mod validate;

pub use catalog::{Catalog, ExtraRule, Gravity, NewerName, RECOMMENDED, RuleId};
pub use custom::{CustomFault, CustomRule, Strings};
pub use custom_layers::CustomEntry;
pub use discovery::Discovery;
pub use draft::Draft;
pub use error::Error;
pub use explanation::Explanation;
pub use file_rules::FileRules;
pub use lookup::RuleState;
pub use newer::gaps::{Doubt, NewerRuff};
pub use options::{Level, LevelSetting, RuntimeEvaluated};
pub use overrides::{Overrides, Placement};
pub use reference::{Reference, settings_page};
pub use remote::user_cache_folder;
pub use resolver::{CONFIG_NAMES, Resolver};
pub use schema::json_schema;
pub use settings::{CACHE_FOLDER, Settings, VersionOrigin};
pub use target::Target;
