//! Warns of what a project's Ruff has and we do not, and says what follows for its comments.

use itertools::Itertools;

use super::release::{OUR_RUFF, Release};
use super::table::{NewerRule, TABLE};
use crate::Error;
use crate::error::{is_first_mention, warn_once};
use crate::layer::Layer;
use crate::selection::Selection;

/// Which of Ruff's reports of unused suppression comments the project's own Ruff might not share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    #[default]
    None,
    /// A rule may find more there.
    Findings,
    /// Other rules may be on there, too.
    Selection,
}

/// What a project's newer Ruff means for its suppression comments.
#[derive(Clone, Copy, Debug, Default)]
pub struct NewerRuff {
    pub doubt: Doubt,
    /// Whether a rule that we lack is selected.
    pub selects_lacking_rules: bool,
    /// Whether it may have rules that we have never heard of.
    pub has_unknown_rules: bool,
}

pub(crate) fn assess(
    layers: &[Layer],
    release: Option<&Release>,
    selection: &Selection,
) -> NewerRuff {
    let lacking = selection.lacking_rules();
    warn_of_lacking(&lacking);
    NewerRuff {
        doubt: doubt(layers, release, selection),
        selects_lacking_rules: !lacking.is_empty(),
        has_unknown_rules: release.is_some_and(Release::is_past_table),
    }
}

/// Entries that no Ruff we know takes are mistakes, unless the project's Ruff is newer than those.
pub(crate) fn check_unknown_entries(
    layers: &[Layer],
    release: Option<&Release>,
) -> Result<(), Error> {
    let mut unknown = layers.iter().flat_map(|layer| &layer.newer.unknown);
    if let Some(release) = release {
        log::debug!("The project uses {release}");
    }
    let Some(release) = release.filter(|release| release.is_past_table()) else {
        return unknown.next().cloned().map_or(Ok(()), Err);
    };
    if release.is_past_table_series() && is_first_mention(&release.version.to_string()) {
        log::warn!(
            "The project uses {release}, which is newer than any that this linter knows. It runs \
             the rules of Ruff {} with the defaults of Ruff {}.",
            *OUR_RUFF,
            TABLE.version
        );
    }
    for error in unknown {
        warn_once(format!(
            "{error} (ignored, since Ruff {} may have it)",
            release.version
        ));
    }
    Ok(())
}

fn warn_of_lacking(rules: &[&NewerRule]) {
    let mut rules = rules
        .iter()
        .filter(|rule| is_first_mention(&rule.to_string()));
    let rules = rules.join(", ");
    if !rules.is_empty() {
        log::warn!(
            "Ruff {} has selected rules that this linter does not have yet, so they do not run: \
             {rules}. To accept that, add them to `ignore` in `[tool.linter.lint]`.",
            TABLE.version
        );
    }
}

fn doubt(layers: &[Layer], release: Option<&Release>, selection: &Selection) -> Doubt {
    match release {
        Some(release) if release.has_table_defaults() && !release.is_past_table_series() => {
            Doubt::Findings
        }
        Some(_) => Doubt::Selection,
        None if selection.builds_on_unknown_defaults() => Doubt::Selection,
        None if layers.iter().any(|layer| layer.newer.has_lost_entries) => Doubt::Findings,
        None => Doubt::None,
    }
}
