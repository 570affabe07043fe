//! What a config needs for the recommended typing rules to be on.

use std::path::{Path, PathBuf};

use anyhow::bail;
use itertools::Itertools;
use linter_config::{Draft, RECOMMENDED, Resolver, RuleId, Settings};

use super::project::Project;

/// The project's config with those rules on, except for the ones that it turns off by name.
pub(super) fn turn_on_typing_rules(project: &Project<'_>) -> anyhow::Result<Draft> {
    let Project { root, settings, .. } = project;
    let catalog = settings.catalog();
    let state = |settings: &Settings, rule| settings.rule_state(rule, root);
    let recommended = catalog.rules().iter().positions(|rule| rule.on_by_default);
    let (refused, wanted): (Vec<_>, Vec<_>) = recommended.map(RuleId::Extra).partition(|&rule| {
        let state = state(settings, rule);
        !state.is_on && state.is_by_our_selector
    });
    if let ([], [rule, ..]) = (&wanted[..], &refused[..]) {
        let cause = state(settings, *rule).cause;
        bail!("the typing rules are turned off {cause}. Remove that entry, and run `init` again");
    }

    let mut draft = Draft::open(root)?;
    if settings.has_project_config && wanted.iter().all(|&rule| state(settings, rule).is_on) {
        return Ok(draft);
    }
    draft.add_selectors("extend-select", vec![RECOMMENDED.to_owned()])?;
    // The new entry lies over the `ignore` of a config that this one extends.
    let extended = project.resolver_with(&draft)?.root_settings();
    let revived = refused.iter().filter(|&&rule| state(&extended, rule).is_on);
    let revived = revived.map(|&rule| catalog.code(rule)).collect_vec();
    if !revived.is_empty() {
        draft.add_selectors("ignore", revived)?;
    }

    let after = project.resolver_with(&draft)?.root_settings();
    if let Some(&rule) = wanted.iter().find(|&&rule| !state(&after, rule).is_on) {
        let (code, cause) = (catalog.code(rule), state(&after, rule).cause);
        bail!("{code} would still be off {cause}. Change that entry, and run `init` again");
    }
    let ruff_rules = |it: &Settings| it.ruff.linter.rules.iter_enabled().collect_vec();
    if !settings.has_project_config && ruff_rules(settings) != ruff_rules(&after) {
        log::warn!(
            "Your user-level Ruff config does not apply to a project that has its own config. \
             Name it in `extend` to keep its rules."
        );
    }
    Ok(draft)
}

/// The folders below `root` with a config whose `select` leaves out every typing rule.
pub(super) fn left_without_typing_rules(
    resolver: &Resolver,
    root: &Path,
) -> anyhow::Result<Vec<PathBuf>> {
    let targets = resolver.discover(&[root.to_owned()])?.files;
    let settings = targets.iter().map(|target| &target.settings);
    let folders = settings
        .unique_by(|settings| &settings.root)
        .filter(|settings| settings.select_without_plugins().is_some())
        .map(|settings| settings.root.clone());
    Ok(folders.collect())
}
