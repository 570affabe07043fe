//! Says which rules a file gets, and which entry of which config decided each.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use itertools::Itertools;

use crate::selection::{Cause, Decision, Selection};
use crate::selector::Selector;
use crate::{Level, RuleId, Target};

/// The settings of one file, as text for the user.
pub struct Explanation<'a>(pub &'a Target);

impl Display for Explanation<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Target { path, settings, .. } = self.0;
        writeln!(f, "Resolved settings for: \"{}\"", path.display())?;
        writeln!(f, "\n# Configs, each over those before it")?;
        for source in &settings.sources {
            writeln!(f, "{source}")?;
        }
        self.rules(f)?;
        self.options(f)
    }
}

impl Explanation<'_> {
    fn rules(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Target { path, settings, .. } = self.0;
        let selection = &settings.selection;
        let hits = settings
            .per_file_hits(path)
            .map(|(_, entry)| entry)
            .collect_vec();
        let decisions = selection
            .catalog
            .ids()
            .map(|id| (id, selection.decide(id, &hits)));
        let (on, off): (Vec<_>, Vec<_>) = decisions.partition(|(_, decision)| decision.on);

        writeln!(f, "\n# Rules that are on")?;
        for (id, decision) in on {
            write!(f, "{}", Line(selection, id, decision))?;
            match selection.level(id) {
                Some((Level::Warn, entry)) => writeln!(f, "; warn by {}", Entry(entry))?,
                Some((Level::Error, entry)) => writeln!(f, "; error by {}", Entry(entry))?,
                None => writeln!(f)?,
            }
        }
        writeln!(f, "\n# Rules that are turned off")?;
        let mut reset = None;
        for (id, decision) in off {
            match decision.cause {
                Cause::Default => {}
                Cause::Reset(_) => reset = Some(decision.cause),
                _ => writeln!(f, "{}", Line(selection, id, decision))?,
            }
        }
        writeln!(f, "All others: off {}", reset.unwrap_or(Cause::Default))
    }

    fn options(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let settings = &self.0.settings;
        let quoted = |path: &Path| format!("\"{}\"", path.display());
        let optional = |value: Option<String>| value.unwrap_or_else(|| "none".to_owned());
        let (ruff, evaluated) = (&settings.ruff, &settings.runtime_evaluated);
        let general = [
            ("root", quoted(&settings.root)),
            ("python", optional(settings.python.as_deref().map(quoted))),
            (
                "target_version",
                optional(settings.target_version.map(|it| it.to_string())),
            ),
            (
                "newer_ruff",
                optional(settings.release.as_ref().map(ToString::to_string)),
            ),
            (
                "baseline",
                optional(settings.baseline.as_deref().map(quoted)),
            ),
            ("cache_dir", quoted(&ruff.cache_dir)),
            ("fix", ruff.fix.to_string()),
            ("fix_only", ruff.fix_only.to_string()),
            ("output_format", ruff.output_format.to_string()),
            ("show_fixes", ruff.show_fixes.to_string()),
            ("unsafe_fixes", ruff.unsafe_fixes.to_string()),
            (
                "runtime_evaluated.base_classes",
                format!("{:?}", evaluated.base_classes),
            ),
            (
                "runtime_evaluated.decorators",
                format!("{:?}", evaluated.decorators),
            ),
            (
                "runtime_evaluated.functions",
                format!("{:?}", evaluated.functions),
            ),
        ];
        writeln!(f, "\n# General Settings")?;
        for (name, value) in general {
            writeln!(f, "{name} = {value}")?;
        }
        for (plugin, options) in &settings.plugin_options {
            writeln!(f, "plugins.{plugin} = {options}")?;
        }
        write!(f, "{}", ruff.file_resolver)?;
        // Per-file ignores are already applied, so Ruff's list of them is always empty.
        let linter = self.0.rules().ruff.to_string();
        let mut lines = linter
            .lines()
            .filter(|line| !line.starts_with("linter.per_file_ignores"));
        lines.try_for_each(|line| writeln!(f, "{line}"))
    }
}

struct Line<'a>(&'a Selection, RuleId, Decision<'a>);

impl Display for Line<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(Selection { catalog, .. }, id, Decision { on, cause }) = self;
        let state = if *on { "on" } else { "off" };
        write!(
            f,
            "{} ({}): {state} {cause}",
            catalog.code(*id),
            catalog.name(*id)
        )
    }
}

impl Display for Cause<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Default => write!(f, "by default"),
            Self::Reset(origin) => write!(f, "as left out of {origin}"),
            Self::Entry(selector) => write!(f, "by {}", Entry(selector)),
            Self::DocstringConvention(origin) => write!(f, "by {origin}"),
            Self::Incompatible(rule) => write!(f, "as it contradicts {}", rule.noqa_code()),
        }
    }
}

struct Entry<'a>(&'a Selector);

impl Display for Entry<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "\"{}\" in {}",
            self.0.written.text, self.0.written.origin
        )
    }
}
