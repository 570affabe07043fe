//! Selectors: a code, a prefix, a category or a rule's name, and the rules that it stands for.

use std::cell::Cell;

use ruff_linter::registry::{Linter, RuleNamespace, RuleSet};
use ruff_linter::rule_selector::{self, PreviewOptions};
use ruff_linter::settings::DEFAULT_SELECTORS;
use ruff_linter::{RuleSelector, UnresolvedRuleSelector};
use strum::IntoEnumIterator;

use crate::catalog::{RECOMMENDED, TY_QUALIFIER};
use crate::document::Origin;
use crate::error::{Suggestion, warn_once};
use crate::newer::release::Release;
use crate::newer::table::{NewerRule, Status, TABLE};
use crate::{Catalog, Error, ExtraRule, RuleId};

/// A selector as some config has it.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(crate) text: String,
    pub(crate) origin: Origin,
}

/// Of two selectors that name a rule, the greater decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Specificity {
    All,
    Category,
    /// `C`, `T` and `RECOMMENDED`.
    LinterGroup,
    /// By the characters after the linter's own prefix, so `PL` is 0 and `PLE1` is 2.
    Prefix(usize),
    Rule,
}

impl From<rule_selector::Specificity> for Specificity {
    fn from(of_ruff: rule_selector::Specificity) -> Self {
        use rule_selector::Specificity as Ruff;
        match of_ruff {
            Ruff::All => Self::All,
            Ruff::LinterGroup => Self::LinterGroup,
            Ruff::Linter => Self::Prefix(0),
            Ruff::Prefix1Char => Self::Prefix(1),
            Ruff::Prefix2Chars => Self::Prefix(2),
            Ruff::Prefix3Chars => Self::Prefix(3),
            Ruff::Prefix4Chars => Self::Prefix(4),
            Ruff::Rule => Self::Rule,
        }
    }
}

/// What a selector can name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Rule(RuleId),
    /// A rule that only a newer Ruff has.
    Lacking(&'static NewerRule),
}

impl From<RuleId> for Subject {
    fn from(id: RuleId) -> Self {
        Self::Rule(id)
    }
}

/// A selector whose rules are known.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    pub(crate) written: Written,
    pub(crate) specificity: Specificity,
    preview: PreviewOptions,
    ruff: Option<RuleSelector>,
    ruff_named: RuleSet,
    /// Without those that are in preview or deprecated, where this selector does not reach them.
    ruff_selectable: RuleSet,
    extra_named: Vec<usize>,
    extra_selectable: Vec<usize>,
}

impl Selector {
    pub(crate) fn names(&self, subject: impl Into<Subject>) -> bool {
        match subject.into() {
            Subject::Rule(RuleId::Ruff(rule)) => self.ruff_named.contains(rule),
            Subject::Rule(RuleId::Extra(index)) => self.extra_named.contains(&index),
            Subject::Lacking(rule) => self.names_lacking(rule),
        }
    }

    pub(crate) fn turns_on(&self, subject: Subject) -> bool {
        match subject {
            Subject::Rule(RuleId::Ruff(rule)) => self.ruff_selectable.contains(rule),
            Subject::Rule(RuleId::Extra(index)) => self.extra_selectable.contains(&index),
            // A selector of nothing else counts even out of preview, so that it gets its warning.
            Subject::Lacking(rule) => {
                self.names_lacking(rule)
                    && (self.ruff_named.is_empty()
                        || rule.status.is_selectable(&self.preview, self.is_exact()))
            }
        }
    }

    /// As in Ruff, a prefix leaves alone a rule that it could not have turned on. `ALL` does turn
    /// ty's checks off.
    pub(crate) fn turns_off(&self, subject: Subject) -> bool {
        match subject {
            Subject::Rule(RuleId::Extra(_)) => self.names(subject),
            _ => self.turns_on(subject),
        }
    }

    fn names_lacking(&self, rule: &NewerRule) -> bool {
        let text = &self.written.text;
        match &self.ruff {
            None => rule.is_called(text) || rule.is_in_group(text),
            Some(RuleSelector::All) => true,
            Some(RuleSelector::Linter(linter)) => (rule.code.and_then(Linter::parse_code))
                .is_some_and(|(of_rule, _)| of_rule == *linter),
            Some(selector) => {
                let (linter, rest) = selector.prefix_and_code();
                rule.is_in_group(&format!("{linter}{rest}"))
            }
        }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.specificity == Specificity::Rule
    }

    /// The same selector for Ruff, which takes names only in preview; none if it is not Ruff's.
    pub(crate) fn for_ruff(&self) -> Option<UnresolvedRuleSelector> {
        let selector = self.ruff.as_ref()?;
        // Our Ruff would warn that a rule needs preview, where the project's has it stable.
        if !self.ruff_selectable.is_empty() && selector.rules(&self.preview).next().is_none() {
            return None;
        }
        let text = match selector {
            RuleSelector::Rule {
                rule,
                redirected_from: None,
            } => rule.noqa_code().to_string(),
            _ => self.written.text.clone(),
        };
        Some(UnresolvedRuleSelector::cli(text))
    }

    pub(crate) fn refuse_if_removed(&self) -> Result<(), Error> {
        match self.ruff {
            Some(RuleSelector::Rule { rule, .. }) if rule.is_removed() => Err(Error::at(
                &self.written.origin,
                format!(
                    "Rule `{}` was removed and cannot be selected.",
                    rule.noqa_code()
                ),
            )),
            _ => Ok(()),
        }
    }
}

/// Gives selectors their meaning, which depends on the catalog, preview mode and the project's Ruff.
pub(crate) struct SelectorResolver<'a> {
    catalog: &'a Catalog,
    pub(crate) preview: PreviewOptions,
    pub(crate) release: Option<&'a Release>,
    /// Whether a selector so far was a category, or named a rule that we lack.
    pub(crate) met_newer: Cell<bool>,
}

impl<'a> SelectorResolver<'a> {
    pub(crate) fn new(
        catalog: &'a Catalog,
        preview: PreviewOptions,
        release: Option<&'a Release>,
    ) -> Self {
        Self {
            catalog,
            preview,
            release,
            met_newer: Cell::new(false),
        }
    }

    /// Ruff's rules that are on where nothing selects any.
    pub(crate) fn ruff_defaults(&self) -> RuleSet {
        match self.release.filter(|release| release.has_table_defaults()) {
            Some(release) => (TABLE.live_rules())
                .filter(|rule| release.is_default(rule, &self.preview))
                .filter_map(|rule| rule.ours)
                .collect(),
            None => (DEFAULT_SELECTORS.iter())
                .flat_map(|selector| selector.rules(&self.preview))
                .collect(),
        }
    }

    pub(crate) fn resolve_all(&self, written: &[Written]) -> Result<Vec<Selector>, Error> {
        written
            .iter()
            .filter_map(|one| self.resolve(one).transpose())
            .collect()
    }

    /// An unknown selector is an error, or in preview mode a warning, as in Ruff. It is a warning
    /// too where the project's Ruff may know better than we do.
    pub(crate) fn resolve(&self, written: &Written) -> Result<Option<Selector>, Error> {
        let selector = self.parse(written);
        if selector.is_none() {
            let (text, is_override) = (&written.text, written.origin.is_override());
            // In a monorepo, a flag may be meant for another folder's rules.
            if is_override && self.catalog.is_custom_anywhere(text) {
                return Ok(None);
            }
            let suggestion = Suggestion::nearest(text, known_selectors(self.catalog));
            let mut error = Error::at(
                &written.origin,
                format!("Unknown rule selector `{text}`{suggestion}"),
            );
            error.may_be_custom_rule = is_override;
            if self.preview.mode.is_disabled() && !self.release.is_some_and(Release::is_past_table)
            {
                return Err(error);
            }
            warn_once(error);
        }
        Ok(selector)
    }

    pub(crate) fn parse(&self, written: &Written) -> Option<Selector> {
        let text = written.text.as_str();
        if let Ok(selector) = text.parse() {
            return Some(self.of_ruff(written, selector));
        }
        let (specificity, extra) = match self.catalog.find(text) {
            Some(RuleId::Ruff(rule)) => {
                let selector = RuleSelector::Rule {
                    rule,
                    redirected_from: None,
                };
                return Some(self.of_ruff(written, selector));
            }
            Some(RuleId::Extra(index)) => (Specificity::Rule, vec![index]),
            None if text == RECOMMENDED => (
                Specificity::LinterGroup,
                self.extra(|rule| rule.on_by_default),
            ),
            None => {
                let letters = text.trim_end_matches(|c: char| c.is_ascii_digit());
                let extra =
                    self.extra(|rule| rule.letters() == letters && rule.code.starts_with(text));
                if extra.is_empty() {
                    return self.of_newer_ruff(written);
                }
                (Specificity::Prefix(text.len() - letters.len()), extra)
            }
        };
        let is_selectable = |index: &usize| {
            specificity == Specificity::Rule || !self.catalog.extra(*index).only_by_name
        };
        Some(Selector {
            written: written.clone(),
            specificity,
            preview: self.preview.clone(),
            ruff: None,
            ruff_named: RuleSet::empty(),
            ruff_selectable: RuleSet::empty(),
            extra_selectable: extra.iter().copied().filter(is_selectable).collect(),
            extra_named: extra,
        })
    }

    fn of_ruff(&self, written: &Written, selector: RuleSelector) -> Selector {
        let is_all = selector == RuleSelector::All;
        let ruff_named = selector.all_rules().collect();
        Selector {
            written: written.clone(),
            specificity: selector.specificity().into(),
            preview: self.preview.clone(),
            ruff_selectable: self.selectable(&ruff_named, selector.is_exact()),
            ruff_named,
            ruff: Some(selector),
            extra_named: self.extra(|_| is_all),
            extra_selectable: self.extra(|rule| is_all && !rule.is_ty),
        }
    }

    /// A category, or a code, name or prefix that only a newer Ruff has.
    fn of_newer_ruff(&self, written: &Written) -> Option<Selector> {
        let text = written.text.as_str();
        let named =
            || (TABLE.live_rules()).filter(|rule| rule.is_called(text) || rule.is_in_group(text));
        let specificity = match named().next()? {
            rule if rule.is_called(text) => Specificity::Rule,
            rule if rule.category == text => Specificity::Category,
            _ => Specificity::Prefix(Linter::parse_code(text).map_or_else(
                || text.trim_start_matches(char::is_alphabetic).len(),
                |(_, rest)| rest.len(),
            )),
        };
        self.met_newer.set(true);
        let ruff_named = named().filter_map(|rule| rule.ours).collect();
        Some(Selector {
            written: written.clone(),
            specificity,
            preview: self.preview.clone(),
            ruff: None,
            ruff_selectable: self.selectable(&ruff_named, false),
            ruff_named,
            extra_named: Vec::new(),
            extra_selectable: Vec::new(),
        })
    }

    fn selectable(&self, named: &RuleSet, is_exact: bool) -> RuleSet {
        let status = |rule| match self.release {
            Some(release) => release.status(rule),
            None => Status::in_our_ruff(rule),
        };
        (named.iter())
            .filter(|&rule| status(rule).is_selectable(&self.preview, is_exact))
            .collect()
    }

    fn extra(&self, belongs: impl Fn(&ExtraRule) -> bool) -> Vec<usize> {
        (self.catalog.extras())
            .filter(|(_, rule)| belongs(rule))
            .map(|(index, _)| index)
            .collect()
    }
}

/// Every selector of a rule that exists, with repeats and without Ruff's old aliases.
pub(crate) fn known_selectors(catalog: &Catalog) -> Vec<String> {
    let mut known = vec!["ALL".to_owned(), RECOMMENDED.to_owned()];
    known.extend(Linter::iter().map(|linter| linter.common_prefix().to_owned()));
    known.retain(|prefix| !prefix.is_empty());
    for id in catalog.ids() {
        match id {
            RuleId::Ruff(rule) if rule.is_removed() => continue,
            RuleId::Extra(index) if catalog.extra(index).is_ty => {
                known.push(format!("{TY_QUALIFIER}{}", catalog.name(id)));
            }
            _ => {}
        }
        let code = catalog.code(id);
        let letters = code.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        known.extend(
            (letters..=code.len())
                .rev()
                .map(|end| code[..end].to_owned()),
        );
        known.push(catalog.name(id).to_owned());
    }
    for rule in TABLE.live_rules() {
        let words = [rule.name, rule.category].into_iter().chain(rule.code);
        known.extend(words.map(str::to_owned));
    }
    known
}
