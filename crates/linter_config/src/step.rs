//! What one layer says about which rules are on, how they count and which may be fixed.

use ruff_workspace::configuration::RuleSelection;

use crate::document::Origin;
use crate::layer::{Layer, Tier};
use crate::selector::{Selector, SelectorResolver, Subject, Written};
use crate::{Error, LevelSetting};

/// The names of the keys that edit one set of rules.
struct EditKeys {
    replace: &'static str,
    add: &'static str,
    remove: [&'static str; 2],
}

const SELECT: EditKeys = EditKeys {
    replace: "select",
    add: "extend-select",
    remove: ["ignore", "extend-ignore"],
};
const FIXABLE: EditKeys = EditKeys {
    replace: "fixable",
    add: "extend-fixable",
    remove: ["unfixable", "extend-unfixable"],
};

/// A layer's change to a set of rules.
#[derive(Debug)]
pub(crate) struct Edit {
    /// The key by which the layer starts from an empty set, if it does.
    pub(crate) reset: Option<Origin>,
    pub(crate) add: Vec<Selector>,
    pub(crate) remove: Vec<Selector>,
}

impl Edit {
    fn new(layer: &Layer, keys: &EditKeys, resolver: &SelectorResolver<'_>) -> Result<Self, Error> {
        let resolve = |names: [&str; 2]| {
            let lists = names.into_iter().filter_map(|name| layer.selectors(name));
            resolver.resolve_all(&lists.flatten().collect::<Vec<_>>())
        };
        Ok(Self {
            reset: layer.origin_of(keys.replace),
            add: resolve([keys.replace, keys.add])?,
            remove: resolve(keys.remove)?,
        })
    }

    /// Ruff holds the removals of a layer that selects nothing at all against what the next layer
    /// adds, so that a list of ignores can be shared.
    fn inherit(&mut self, below: &Self) {
        if below.reset.is_some() && below.add.is_empty() && !self.add.is_empty() {
            self.remove.extend_from_slice(&below.remove);
        }
    }
}

#[derive(Debug)]
pub(crate) struct Step {
    pub(crate) tier: Tier,
    pub(crate) select: Edit,
    pub(crate) fixable: Edit,
    /// From the weakest to the strongest.
    pub(crate) levels: Vec<(LevelSetting, Selector)>,
}

impl Step {
    pub(crate) fn of_layers(
        layers: &[Layer],
        resolver: &SelectorResolver<'_>,
    ) -> Result<Vec<Self>, Error> {
        let mut steps: Vec<Self> = Vec::with_capacity(layers.len());
        for layer in layers {
            let mut step = Self::new(layer, resolver)?;
            if let Some(below) = steps.last() {
                step.select.inherit(&below.select);
                step.fixable.inherit(&below.fixable);
            }
            steps.push(step);
        }
        Ok(steps)
    }

    fn new(layer: &Layer, resolver: &SelectorResolver<'_>) -> Result<Self, Error> {
        let resolve_levels = |levels: &[(LevelSetting, Written)]| {
            let resolved = levels.iter().filter_map(|(level, written)| {
                let selector = resolver.resolve(written).transpose()?;
                Some(selector.map(|selector| (*level, selector)))
            });
            resolved.collect::<Result<Vec<_>, _>>()
        };
        let mut levels = resolve_levels(&layer.levels())?;
        levels.sort_by_key(|(_, selector)| selector.specificity);
        levels.extend(resolve_levels(&layer.level_flags)?);
        let step = Self {
            tier: layer.tier,
            select: Edit::new(layer, &SELECT, resolver)?,
            fixable: Edit::new(layer, &FIXABLE, resolver)?,
            levels,
        };
        step.enablers().try_for_each(Selector::refuse_if_removed)?;
        Ok(step)
    }

    /// The entries of `levels` that have the last word on whether a rule is ignored, the strongest
    /// first.
    pub(crate) fn last_levels(
        &self,
        id: Subject,
    ) -> impl Iterator<Item = &(LevelSetting, Selector)> {
        let mut entries = self
            .levels
            .iter()
            .rev()
            .filter(move |(_, selector)| selector.names(id))
            .peekable();
        let is_ignored = entries
            .peek()
            .is_some_and(|(level, _)| *level == LevelSetting::Ignore);
        entries.take_while(move |(level, _)| (*level == LevelSetting::Ignore) == is_ignored)
    }

    /// The same for Ruff, which warns of old, preview and incompatible rules.
    pub(crate) fn for_ruff(&self) -> RuleSelection {
        let ignored = self
            .levels
            .iter()
            .filter(|(level, _)| *level == LevelSetting::Ignore);
        let ignored = ignored
            .map(|(_, selector)| selector)
            .chain(&self.select.remove);
        RuleSelection {
            select: self.select.reset.as_ref().map(|_| Vec::new()),
            extend_select: self.enablers().filter_map(Selector::for_ruff).collect(),
            ignore: ignored.filter_map(Selector::for_ruff).collect(),
            fixable: None,
            extend_fixable: self
                .fixable
                .add
                .iter()
                .filter_map(Selector::for_ruff)
                .collect(),
            unfixable: self
                .fixable
                .remove
                .iter()
                .filter_map(Selector::for_ruff)
                .collect(),
        }
    }

    fn enablers(&self) -> impl Iterator<Item = &Selector> {
        let by_level = self.levels.iter().filter_map(|(level, selector)| {
            (*level != LevelSetting::Ignore && selector.is_exact()).then_some(selector)
        });
        self.select.add.iter().chain(by_level)
    }
}
