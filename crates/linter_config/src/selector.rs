//! Selectors: a code, a prefix or a rule's name, and the rules that it stands for.

use ruff_linter::registry::{Linter, RuleNamespace, RuleSet};
use ruff_linter::rule_selector::{PreviewOptions, Specificity};
use ruff_linter::{RuleSelector, UnresolvedRuleSelector};
use strum::IntoEnumIterator;

use crate::catalog::TY_QUALIFIER;
use crate::document::Origin;
use crate::error::{Suggestion, warn_once};
use crate::{Catalog, Error, ExtraRule, RuleId};

/// Selects the plugins' rules that are on by default.
pub(crate) const RECOMMENDED: &str = "RECOMMENDED";

/// A selector as some config has it.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(crate) text: String,
    pub(crate) origin: Origin,
}

/// A selector whose rules are known.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    pub(crate) written: Written,
    pub(crate) specificity: Specificity,
    ruff: Option<RuleSelector>,
    ruff_named: RuleSet,
    /// Without those that are in preview or deprecated, where this selector does not reach them.
    ruff_selectable: RuleSet,
    extra_named: Vec<usize>,
    extra_selectable: Vec<usize>,
}

impl Selector {
    pub(crate) fn names(&self, id: RuleId) -> bool {
        match id {
            RuleId::Ruff(rule) => self.ruff_named.contains(rule),
            RuleId::Extra(index) => self.extra_named.contains(&index),
        }
    }

    pub(crate) fn turns_on(&self, id: RuleId) -> bool {
        match id {
            RuleId::Ruff(rule) => self.ruff_selectable.contains(rule),
            RuleId::Extra(index) => self.extra_selectable.contains(&index),
        }
    }

    /// As in Ruff, a prefix leaves alone a rule that it could not have turned on. `ALL` does turn
    /// ty's checks off.
    pub(crate) fn turns_off(&self, id: RuleId) -> bool {
        match id {
            RuleId::Ruff(_) => self.turns_on(id),
            RuleId::Extra(_) => self.names(id),
        }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.specificity == Specificity::Rule
    }

    /// The same selector for Ruff, which takes names only in preview; none if it is not Ruff's.
    pub(crate) fn for_ruff(&self) -> Option<UnresolvedRuleSelector> {
        let text = match self.ruff.as_ref()? {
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

/// Gives selectors their meaning, which depends on the catalog and on preview mode.
pub(crate) struct SelectorResolver<'a> {
    pub(crate) catalog: &'a Catalog,
    pub(crate) preview: PreviewOptions,
}

impl SelectorResolver<'_> {
    pub(crate) fn resolve_all(&self, written: &[Written]) -> Result<Vec<Selector>, Error> {
        written
            .iter()
            .filter_map(|one| self.resolve(one).transpose())
            .collect()
    }

    /// An unknown selector is an error, or in preview mode a warning, as in Ruff.
    pub(crate) fn resolve(&self, written: &Written) -> Result<Option<Selector>, Error> {
        let selector = self.parse(written);
        if selector.is_none() {
            let text = &written.text;
            let suggestion = Suggestion::nearest(text, known_selectors(self.catalog));
            let error = Error::at(
                &written.origin,
                format!("Unknown rule selector `{text}`{suggestion}"),
            );
            if self.preview.mode.is_disabled() {
                return Err(error);
            }
            warn_once(error);
        }
        Ok(selector)
    }

    fn parse(&self, written: &Written) -> Option<Selector> {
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
                    return None;
                }
                (prefix_specificity(text.len() - letters.len()), extra)
            }
        };
        let rules = self.catalog.rules();
        let is_selectable =
            |index: &usize| specificity == Specificity::Rule || !rules[*index].only_by_name;
        Some(Selector {
            written: written.clone(),
            specificity,
            ruff: None,
            ruff_named: RuleSet::empty(),
            ruff_selectable: RuleSet::empty(),
            extra_selectable: extra.iter().copied().filter(is_selectable).collect(),
            extra_named: extra,
        })
    }

    fn of_ruff(&self, written: &Written, selector: RuleSelector) -> Selector {
        let is_all = selector == RuleSelector::All;
        let ruff_selectable = selector.rules(&self.preview).collect();
        Selector {
            written: written.clone(),
            specificity: selector.specificity(),
            ruff_named: selector.all_rules().collect(),
            ruff_selectable,
            ruff: Some(selector),
            extra_named: self.extra(|_| is_all),
            extra_selectable: self.extra(|rule| is_all && !rule.is_ty),
        }
    }

    fn extra(&self, belongs: impl Fn(&ExtraRule) -> bool) -> Vec<usize> {
        let rules = self.catalog.rules().iter().enumerate();
        rules
            .filter(|(_, rule)| belongs(rule))
            .map(|(index, _)| index)
            .collect()
    }
}

fn prefix_specificity(digits: usize) -> Specificity {
    match digits {
        0 => Specificity::Linter,
        1 => Specificity::Prefix1Char,
        2 => Specificity::Prefix2Chars,
        3 => Specificity::Prefix3Chars,
        _ => Specificity::Prefix4Chars,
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
            RuleId::Extra(index) if catalog.rules()[index].is_ty => {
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
    known
}
