//! The entries of `per-file-select` and `per-file-ignores`.

use std::path::Path;

use globset::{Glob, GlobMatcher};
use ruff_linter::settings::types::GlobPath;

use crate::Error;
use crate::layer::{Layer, Tier};
use crate::selector::{Selector, SelectorResolver, Written};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Select,
    Ignore,
}

impl Effect {
    fn key(self) -> &'static str {
        match self {
            Self::Select => "per-file-select",
            Self::Ignore => "per-file-ignores",
        }
    }
}

/// A file pattern and the rules that it turns on or off.
#[derive(Debug)]
pub(crate) struct PerFile {
    pub(crate) effect: Effect,
    pub(crate) tier: Tier,
    pub(crate) selectors: Vec<Selector>,
    /// The pattern as written, which may match a file's name.
    name: GlobMatcher,
    /// The pattern from the layer's folder, which may match a file's path.
    path: GlobMatcher,
    negated: bool,
}

impl PerFile {
    /// The entries in force: those of the last layer with the plain key, those of every
    /// `extend-` key, and always the user's own.
    pub(crate) fn of_layers(
        layers: &[Layer],
        effect: Effect,
        resolver: &SelectorResolver<'_>,
    ) -> Result<Vec<Self>, Error> {
        let key = effect.key();
        let last = layers
            .iter()
            .rposition(|layer| layer.origin_of(key).is_some());
        let last_tier = last.map(|index| layers[index].tier);
        let last_of_user = layers
            .iter()
            .rposition(|layer| layer.tier == Tier::User && layer.origin_of(key).is_some());
        let mut entries = Vec::new();
        for (index, layer) in layers.iter().enumerate() {
            let in_force = Some(index) == last
                || (Some(index) == last_of_user && last_tier == Some(Tier::Project));
            let plain = layer.per_file(key).filter(|_| in_force);
            let extending = layer.per_file(&format!("extend-{key}"));
            for (pattern, selectors) in plain.into_iter().chain(extending).flatten() {
                entries.push(Self::new(
                    layer,
                    effect,
                    &pattern,
                    resolver.resolve_all(&selectors)?,
                )?);
            }
        }
        Ok(entries)
    }

    fn new(
        layer: &Layer,
        effect: Effect,
        written: &Written,
        selectors: Vec<Selector>,
    ) -> Result<Self, Error> {
        if effect == Effect::Select {
            selectors.iter().try_for_each(Selector::refuse_if_removed)?;
        }
        let negated = written.text.strip_prefix('!');
        let pattern = negated.unwrap_or(&written.text);
        let absolute = GlobPath::normalize(pattern, &layer.base);
        let compile = |pattern: &str| match Glob::new(pattern) {
            Ok(glob) => Ok(glob.compile_matcher()),
            Err(error) => Err(Error::at(&written.origin, error)),
        };
        Ok(Self {
            effect,
            tier: layer.tier,
            selectors,
            name: compile(pattern)?,
            path: compile(&absolute.to_string_lossy())?,
            negated: negated.is_some(),
        })
    }

    pub(crate) fn applies_to(&self, path: &Path) -> bool {
        let by_name = path
            .file_name()
            .is_some_and(|name| self.name.is_match(name));
        (by_name || self.path.is_match(path)) != self.negated
    }
}
