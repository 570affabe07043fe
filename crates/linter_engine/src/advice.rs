//! Says why the rules have less to report than they could.

use std::path::PathBuf;

use itertools::Itertools;
use linter_config::{Settings, Target};
use ruff_linter::fs::relativize_path;

use crate::{FileReport, Session, missing_classes};

/// Keeps a warning to a line or two.
const NAMES_SHOWN: usize = 5;

pub struct Advice {
    pub topic: Topic,
    pub message: String,
}

/// What a piece of advice is about, so that a client that checks again and again can give it once.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    NoRules,
    Selection,
    NoTypes,
    /// A class that a custom rule names, by the whole warning.
    MissingClass(String),
    /// The environment with this `site-packages`, or the lack of one.
    Environment(Option<PathBuf>),
}

impl Session {
    /// The warnings for a check of `targets` that gave `files`.
    pub fn advice(&self, targets: &[Target], files: &[FileReport]) -> Vec<Advice> {
        let settings = targets.iter().map(|target| &*target.settings);
        let settings = settings.unique_by(|settings| std::ptr::from_ref(*settings));
        let mut advice = Vec::from_iter(about_no_rules(settings.clone(), self.has_types()));
        if !self.has_types() {
            advice.extend(about_no_types(settings));
            return advice;
        }
        advice.extend(about_selection(settings));
        let classes = missing_classes::warnings(self, targets).into_iter();
        advice.extend(classes.map(|message| Advice {
            topic: Topic::MissingClass(message.clone()),
            message,
        }));
        let missing = files.iter().flat_map(|file| {
            let names = file.missing_packages.iter();
            names.map(|name| (self.site_packages(&file.path), name))
        });
        for (site_packages, names) in missing.into_group_map().into_iter().sorted() {
            log::debug!("Unresolved imports: {}", names.iter().unique().join(", "));
            let remedy = match site_packages {
                Some(folder) => format!(
                    "Install the project's dependencies in `{}`, or name another environment",
                    relativize_path(folder)
                ),
                None => {
                    "No Python environment was found: activate the project's, or name it".into()
                }
            };
            advice.push(Advice {
                topic: Topic::Environment(site_packages.map(PathBuf::from)),
                message: format!(
                    "Unresolved imports have no types for the typing rules: {}. {remedy} with \
                     `--python` or the `python` setting.",
                    list(names)
                ),
            });
        }
        advice
    }
}

fn about_no_rules<'a>(
    settings: impl Iterator<Item = &'a Settings>,
    has_types: bool,
) -> Option<Advice> {
    let idle = settings.filter(|settings| !settings.has_rules(has_types));
    let folders = idle
        .map(|settings| relativize_path(&settings.root))
        .map(|folder| {
            if folder.is_empty() {
                ".".into()
            } else {
                folder
            }
        })
        .collect_vec();
    (!folders.is_empty()).then(|| Advice {
        topic: Topic::NoRules,
        message: format!(
            "No rule is on in {}, so only syntax errors are reported. `--show-settings` says why.",
            list(folders)
        ),
    })
}

fn about_selection<'a>(settings: impl Iterator<Item = &'a Settings>) -> Option<Advice> {
    let places = settings.filter_map(Settings::select_without_plugins);
    let places = places.sorted().dedup().collect_vec();
    let (first, others) = places.split_first()?;
    let others = match others.len() {
        0 => String::new(),
        count => format!(", like {count} more"),
    };
    Some(Advice {
        topic: Topic::Selection,
        message: format!(
            "{first} leaves out every typing rule{others}. Run `linter init` in that config's \
             folder, or in `[tool.linter.lint]` set \
             `extend-select = [\"RECOMMENDED\"]` for the default `TA` rules, or \
             `ignore = [\"TA\"]` for none."
        ),
    })
}

fn about_no_types<'a>(settings: impl Iterator<Item = &'a Settings>) -> Option<Advice> {
    let selectors = settings.flat_map(Settings::typing_selectors).collect_vec();
    (!selectors.is_empty()).then(|| Advice {
        topic: Topic::NoTypes,
        message: format!(
            "`--no-types` keeps selected rules from running, since they need types: {}.",
            list(selectors)
        ),
    })
}

fn list(names: Vec<impl AsRef<str>>) -> String {
    let names = names.iter().map(AsRef::as_ref);
    let names = names.sorted().dedup().collect_vec();
    let shown = names.iter().take(NAMES_SHOWN).map(|it| format!("`{it}`"));
    let more = names.len().checked_sub(NAMES_SHOWN).filter(|it| *it > 0);
    shown.chain(more.map(|it| format!("{it} more"))).join(", ")
}
