//! Decides for each rule, Ruff's or not, whether it is on, and remembers which entry decided.

use std::sync::Arc;

use ruff_linter::UnresolvedRuleSelector;
use ruff_linter::registry::{INCOMPATIBLE_CODES, Rule, RuleSet};
use ruff_linter::rule_selector::PreviewOptions;
use ruff_linter::rules::pydocstyle::settings::Convention;
use ruff_linter::settings::LinterSettings;
use ruff_linter::settings::fix_safety_table::FixSafetyTable;
use ruff_linter::settings::types::PreviewMode;
use ruff_workspace::configuration::{LintConfiguration, RuleSelection};
use rustc_hash::FxHashMap;
use strum::IntoEnumIterator;

use crate::document::Origin;
use crate::layer::{Layer, Tier};
use crate::newer::release::Release;
use crate::newer::table::{NewerRule, TABLE};
use crate::per_file::{Effect, PerFile};
use crate::selector::{Selector, SelectorResolver, Specificity, Subject};
use crate::step::Step;
use crate::{Catalog, CustomEntry, Error, Level, LevelSetting, RuleId};

/// Why a rule is on or off.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause<'a> {
    Default,
    /// A `select` that does not name the rule.
    Reset(&'a Origin),
    Entry(&'a Selector),
    DocstringConvention(&'a Origin),
    /// The rule contradicts this one, which is on too.
    Incompatible(Rule),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision<'a> {
    pub(crate) on: bool,
    pub(crate) cause: Cause<'a>,
}

impl<'a> Decision<'a> {
    fn by(on: bool) -> impl Fn(&'a Selector) -> Self {
        move |selector| Self {
            on,
            cause: Cause::Entry(selector),
        }
    }

    fn specificity(&self) -> Option<Specificity> {
        match self.cause {
            Cause::Entry(selector) => Some(selector.specificity),
            _ => None,
        }
    }
}

/// The most specific; of equals, the last.
fn strongest<'a>(decisions: impl Iterator<Item = Decision<'a>>) -> Option<Decision<'a>> {
    decisions.max_by_key(Decision::specificity)
}

/// Weighs the selectors that name a rule; of equals, the one against wins.
fn weigh<'a>(id: RuleId, pro: &'a [Selector], against: &'a [Selector]) -> Option<Decision<'a>> {
    let side = |on, selectors: &'a [Selector]| {
        selectors
            .iter()
            .filter(move |selector| selector.names(id))
            .map(Decision::by(on))
    };
    strongest(side(true, pro).chain(side(false, against)))
}

/// All that a folder's layers say about rules.
#[derive(Debug)]
pub(crate) struct Selection {
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) per_file: Vec<PerFile>,
    steps: Vec<Step>,
    /// For the index of each custom rule, the step that defines it.
    defining_steps: FxHashMap<usize, usize>,
    ruff_defaults: RuleSet,
    convention: Option<(Convention, Origin)>,
    safe_fixes: Vec<Selector>,
    unsafe_fixes: Vec<Selector>,
    preview: PreviewOptions,
    release: Option<Release>,
    /// Whether a selector is a category, or names a rule that we lack.
    has_newer_selectors: bool,
}

impl Selection {
    pub(crate) fn new(
        layers: &[Layer],
        catalog: &Arc<Catalog>,
        custom: &[CustomEntry],
        resolver: &SelectorResolver<'_>,
    ) -> Result<Self, Error> {
        let of_all_layers = |key| {
            let lists = layers.iter().filter_map(|layer| layer.selectors(key));
            resolver.resolve_all(&lists.flatten().collect::<Vec<_>>())
        };
        let mut per_file = PerFile::of_layers(layers, Effect::Select, resolver)?;
        per_file.extend(PerFile::of_layers(layers, Effect::Ignore, resolver)?);

        Ok(Self {
            catalog: Arc::clone(catalog),
            per_file,
            steps: Step::of_layers(layers, resolver)?,
            defining_steps: custom.iter().map(|it| (it.index, it.layer)).collect(),
            ruff_defaults: resolver.ruff_defaults(),
            convention: layers.iter().rev().find_map(Layer::docstring_convention),
            safe_fixes: of_all_layers("extend-safe-fixes")?,
            unsafe_fixes: of_all_layers("extend-unsafe-fixes")?,
            preview: resolver.preview.clone(),
            release: resolver.release.cloned(),
            has_newer_selectors: resolver.met_newer.get(),
        })
    }

    /// Gives Ruff the selectors that are its own, for the checks and warnings that it has on them.
    /// Which rules a file gets is decided here.
    pub(crate) fn hand_to_ruff(&self, lint: &mut LintConfiguration) {
        let for_ruff = |selectors: &[Selector]| -> Vec<_> {
            selectors.iter().filter_map(Selector::for_ruff).collect()
        };
        // Per-file selectors go first, so that they are checked but no `ignore` is undone.
        let selected = self
            .per_file
            .iter()
            .filter(|entry| entry.effect == Effect::Select);
        let per_file = RuleSelection {
            extend_select: selected
                .flat_map(|entry| for_ruff(&entry.selectors))
                .collect(),
            ..RuleSelection::default()
        };
        lint.rule_selections = vec![per_file];
        lint.rule_selections
            .extend(self.steps.iter().map(Step::for_ruff));
        lint.extend_safe_fixes = for_ruff(&self.safe_fixes);
        lint.extend_unsafe_fixes = for_ruff(&self.unsafe_fixes);
        if self.has_newer_selectors {
            lint.rule_selections.push(self.contradictions());
        }
    }

    /// Makes Ruff, which has seen no category, warn of just the rules that do contradict each other.
    fn contradictions(&self) -> RuleSelection {
        let mut selection = RuleSelection::default();
        for &(preferred, expendable, _) in INCOMPATIBLE_CODES {
            let pair = [preferred, expendable];
            let list = if pair
                .iter()
                .all(|&rule| self.is_on_anywhere(RuleId::Ruff(rule)))
            {
                &mut selection.extend_select
            } else {
                &mut selection.ignore
            };
            list.extend(pair.map(by_code));
        }
        selection
    }

    /// Extends Ruff's table of safe and unsafe fixes to categories and to newly stable rules.
    pub(crate) fn amend_fix_safety(&self, ruff: &mut LinterSettings) -> Result<(), Error> {
        if !self.is_for_newer_ruff() {
            return Ok(());
        }
        let forced = |safe| -> Vec<_> {
            // A removed rule's code may stand for another rule.
            let rules = Rule::iter().filter(|rule| !rule.is_removed());
            let rules = rules.filter(|&rule| self.is_forced_safe(RuleId::Ruff(rule)) == Some(safe));
            rules.map(by_code).collect()
        };
        let all_rules = PreviewOptions {
            mode: PreviewMode::Enabled,
            require_explicit: false,
        };
        ruff.fix_safety =
            FixSafetyTable::from_rule_selectors(&forced(true), &forced(false), &all_rules)
                .map_err(Error::new)?;
        Ok(())
    }

    /// The rules that a newer Ruff would run and we cannot.
    pub(crate) fn lacking_rules(&self) -> Vec<&'static NewerRule> {
        if !self.is_for_newer_ruff() {
            return Vec::new();
        }
        (TABLE.live_rules())
            .filter(|&rule| rule.ours.is_none() && self.is_on_anywhere(Subject::Lacking(rule)))
            .collect()
    }

    /// Whether selectors for some newer Ruff edit its preview defaults, which are not those of ours.
    pub(crate) fn builds_on_unknown_defaults(&self) -> bool {
        self.has_newer_selectors
            && self.preview.mode.is_enabled()
            && self.steps.iter().all(|step| step.select.reset.is_none())
    }

    fn is_for_newer_ruff(&self) -> bool {
        self.release.is_some() || self.has_newer_selectors
    }

    /// Whether a rule is on in a file that every `per-file-select` matches, and no `per-file-ignores`.
    pub(crate) fn is_on_anywhere(&self, subject: impl Into<Subject>) -> bool {
        self.selected(subject, &Vec::from_iter(&self.per_file)).on
    }

    /// Whether a rule is on in a file to which the `hits` among `per_file` apply.
    pub(crate) fn decide<'a>(&'a self, id: RuleId, hits: &[&'a PerFile]) -> Decision<'a> {
        let decision = self.selected(id, hits);
        if !decision.on {
            return decision;
        }
        for (preferred, expendable, _) in INCOMPATIBLE_CODES {
            if id == RuleId::Ruff(*expendable) && self.selected(RuleId::Ruff(*preferred), hits).on {
                return Decision {
                    on: false,
                    cause: Cause::Incompatible(*preferred),
                };
            }
        }
        let ignores = hits.iter().filter(|entry| entry.effect == Effect::Ignore);
        let mut ignores = ignores.flat_map(|entry| &entry.selectors);
        ignores
            .find(|selector| selector.names(id))
            .map_or(decision, Decision::by(false))
    }

    /// The `select` of a config file that turns off all the plugins' rules without naming any.
    pub(crate) fn select_without_plugins(&self) -> Option<&Origin> {
        let is_flag = |step: &Step| step.tier == Tier::CommandLine && step.select.reset.is_some();
        if self.steps.iter().any(is_flag) {
            return None;
        }
        let everywhere = Vec::from_iter(&self.per_file);
        let rules = self.catalog.rules().iter().enumerate();
        let mut causes = rules.filter(|(_, rule)| !rule.is_ty).map(|(index, _)| {
            match self.selected(RuleId::Extra(index), &everywhere).cause {
                Cause::Reset(origin) => Some(origin),
                _ => None,
            }
        });
        causes.try_fold(None, |first, origin| Some(first.or(Some(origin?))))?
    }

    /// The selectors that turn on a plugin's rule or a check of ty's, and that Ruff does not know.
    pub(crate) fn typing_selectors(&self) -> Vec<&str> {
        let everywhere = Vec::from_iter(&self.per_file);
        let selectors = self.catalog.extras().filter_map(|(index, _)| {
            match self.selected(RuleId::Extra(index), &everywhere) {
                Decision {
                    on: true,
                    cause: Cause::Entry(selector),
                } if selector.for_ruff().is_none() => Some(&*selector.written.text),
                _ => None,
            }
        });
        selectors.collect()
    }

    /// The level of a rule, and the entry that set it.
    pub(crate) fn level(&self, id: RuleId) -> Option<(Level, &Selector)> {
        let entries = self.steps.iter().flat_map(|step| &step.levels).rev();
        let mut entries = entries.filter(|(_, selector)| selector.names(id));
        entries.find_map(|(setting, selector)| Some((setting.level()?, selector)))
    }

    pub(crate) fn is_fixable(&self, id: RuleId) -> bool {
        let mut decision = Decision {
            on: true,
            cause: Cause::Default,
        };
        let mut users = None;
        for step in &self.steps {
            let edit = &step.fixable;
            let own = weigh(id, &edit.add, &edit.remove);
            decision = overlay(decision, own, edit.reset.as_ref());
            decision = keep_users(decision, step.tier, &mut users);
        }
        decision.on
    }

    /// Whether `extend-safe-fixes` or `extend-unsafe-fixes` makes the rule's fixes safe, or unsafe.
    pub(crate) fn is_forced_safe(&self, id: RuleId) -> Option<bool> {
        weigh(id, &self.safe_fixes, &self.unsafe_fixes).map(|decision| decision.on)
    }

    fn selected<'a>(&'a self, id: impl Into<Subject>, hits: &[&'a PerFile]) -> Decision<'a> {
        let id = id.into();
        let mut decision = Decision {
            on: self.is_default(id),
            cause: Cause::Default,
        };
        let mut users = None;
        let mut is_named = false;
        let defining_step = match id {
            Subject::Rule(RuleId::Extra(index)) => self.defining_steps.get(&index).copied(),
            _ => None,
        };
        for (index, step) in self.steps.iter().enumerate() {
            // A `select` below a custom rule, as in `[tool.ruff]`, could not have meant to leave it out.
            if defining_step == Some(index) && matches!(decision.cause, Cause::Reset(_)) {
                decision = Decision {
                    on: true,
                    cause: Cause::Default,
                };
            }
            let edit = &step.select;
            let own = own_decision(step, id);
            decision = overlay(decision, own, edit.reset.as_ref());
            decision = keep_users(decision, step.tier, &mut users);

            // Patterns add to all the config files, and only the command line lies over them.
            let next_tier = self.steps.get(index + 1).map(|next| next.tier);
            let is_flag = step.tier == Tier::CommandLine;
            if next_tier.is_none() || (!is_flag && next_tier == Some(Tier::CommandLine)) {
                let entries = hits.iter().filter(|entry| {
                    entry.effect == Effect::Select && (entry.tier == Tier::CommandLine) == is_flag
                });
                decision = add_per_file(decision, entries.flat_map(|entry| &entry.selectors), id);
            }
            is_named = decision.on
                && (decision.specificity() == Some(Specificity::Rule)
                    || (is_named && edit.reset.is_none()));
        }
        match (id, &self.convention) {
            (Subject::Rule(RuleId::Ruff(rule)), Some((convention, origin)))
                if decision.on && !is_named && convention.rules_to_be_ignored().contains(&rule) =>
            {
                Decision {
                    on: false,
                    cause: Cause::DocstringConvention(origin),
                }
            }
            _ => decision,
        }
    }

    fn is_default(&self, subject: Subject) -> bool {
        match subject {
            Subject::Rule(RuleId::Ruff(rule)) => self.ruff_defaults.contains(rule),
            Subject::Rule(RuleId::Extra(index)) => self.catalog.extra(index).on_by_default,
            Subject::Lacking(rule) => (self.release.as_ref())
                .is_some_and(|release| release.is_default(rule, &self.preview)),
        }
    }
}

fn by_code(rule: Rule) -> UnresolvedRuleSelector {
    UnresolvedRuleSelector::cli(rule.noqa_code().to_string())
}

/// What one layer says of a rule. Among equally specific entries, `ignore` beats `select`, and
/// `levels` beats both.
fn own_decision(step: &Step, id: Subject) -> Option<Decision<'_>> {
    let added = step
        .select
        .add
        .iter()
        .filter(|selector| selector.turns_on(id));
    let removed = step
        .select
        .remove
        .iter()
        .filter(|selector| selector.turns_off(id));
    let by_level = step.last_levels(id).filter_map(|(level, selector)| {
        let on = *level != LevelSetting::Ignore;
        let counts = if on {
            selector.is_exact() && selector.turns_on(id)
        } else {
            selector.turns_off(id)
        };
        counts.then(|| Decision::by(on)(selector))
    });
    strongest(
        added
            .map(Decision::by(true))
            .chain(removed.map(Decision::by(false)))
            .chain(by_level),
    )
}

fn overlay<'a>(
    below: Decision<'a>,
    own: Option<Decision<'a>>,
    reset: Option<&'a Origin>,
) -> Decision<'a> {
    let left_out = reset.map(|origin| Decision {
        on: false,
        cause: Cause::Reset(origin),
    });
    own.or(left_out).unwrap_or(below)
}

/// The user's lists merge with the project's: their entries outlast the project's `select`, and
/// yield only to an entry that is at least as specific.
fn keep_users<'a>(
    decision: Decision<'a>,
    tier: Tier,
    users: &mut Option<Decision<'a>>,
) -> Decision<'a> {
    match (tier, *users) {
        (Tier::User, _) => *users = Some(decision),
        (Tier::Project, Some(kept)) if kept.specificity() > decision.specificity() => return kept,
        (Tier::Project, _) if decision.specificity().is_some() => *users = None,
        _ => {}
    }
    decision
}

/// A pattern turns a rule on, unless a more specific entry turned it off.
fn add_per_file<'a>(
    decision: Decision<'a>,
    selectors: impl Iterator<Item = &'a Selector>,
    id: Subject,
) -> Decision<'a> {
    let added = selectors
        .filter(|selector| selector.turns_on(id))
        .map(Decision::by(true));
    strongest(std::iter::once(decision).chain(added)).unwrap_or(decision)
}
