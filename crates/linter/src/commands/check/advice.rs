//! Tells a newcomer why the typing rules have less to say than they could.

use itertools::Itertools;
use linter_engine::FileReport;

use crate::job::Job;
use crate::text;

const NAMES_SHOWN: usize = 3;

pub(super) fn give(job: &Job<'_>, files: &[FileReport]) {
    if job.args.analysis.no_types {
        return;
    }
    if let Some(place) = job.settings.select_without_plugins() {
        log::warn!(
            "{place} leaves out every typing rule. In `[tool.linter.lint]`, set \
             `extend-select = [\"RECOMMENDED\"]` for the default `TA` rules, or \
             `ignore = [\"TA\"]` for none."
        );
    }
    let missing = files.iter().flat_map(|file| {
        let names = file.missing_packages.iter();
        names.map(|name| (job.session.site_packages(&file.path), name))
    });
    for (site_packages, names) in missing.into_group_map().into_iter().sorted() {
        let names = names.into_iter().sorted().dedup().collect_vec();
        let shown = names.iter().take(NAMES_SHOWN).map(|it| format!("`{it}`"));
        let more = names.len().checked_sub(NAMES_SHOWN).filter(|it| *it > 0);
        let names = shown.chain(more.map(|it| format!("{it} more"))).join(", ");
        let remedy = match site_packages {
            Some(folder) => format!(
                "Install the project's dependencies in `{}`, or name another environment with \
                 `--python`. Folders of your own code go in the `src` setting.",
                text::path(folder)
            ),
            None => "No Python environment was found: activate the project's, or name it with \
                     `--python`."
                .to_owned(),
        };
        log::warn!("Unresolved imports have no types for the typing rules: {names}. {remedy}");
    }
}
