//! Every rule that a configuration can name.

use std::cmp::Ordering;

use ruff_linter::RuleSelector;
use ruff_linter::registry::Rule;
use strum::IntoEnumIterator;

use crate::Error;
use crate::newer::table::TABLE;

/// Selects the plugins' rules that are on by default.
pub(crate) const RECOMMENDED: &str = "RECOMMENDED";
/// The prefix of the codes of ty's checks.
const TY_PREFIX: &str = "TY";
/// Marks a name as that of one of ty's checks, where another rule has it too.
pub(crate) const TY_QUALIFIER: &str = "ty:";

/// A rule that is not Ruff's: a plugin's, or one of ty's checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExtraRule {
    /// Capital letters and then digits. The letters of ty's checks are `TY`.
    pub code: &'static str,
    pub name: &'static str,
    pub on_by_default: bool,
    pub is_ty: bool,
    /// No prefix selects it. These are the checks that ty itself has off by default.
    pub only_by_name: bool,
}

impl ExtraRule {
    /// The code without its digits.
    pub(crate) fn letters(&self) -> &'static str {
        self.code.trim_end_matches(|c: char| c.is_ascii_digit())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RuleId {
    Ruff(Rule),
    /// An index into [`Catalog::rules`].
    Extra(usize),
}

impl Ord for RuleId {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |id: &Self| match *id {
            Self::Ruff(rule) => (0, rule as usize),
            Self::Extra(index) => (1, index),
        };
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for RuleId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// What a code or name means that only a newer Ruff has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewerName {
    Of(Rule),
    /// A rule that we do not have.
    Lacking,
}

/// Ruff's rules and the extra ones.
#[derive(Debug, Default)]
pub struct Catalog {
    extra: Vec<ExtraRule>,
}

impl Catalog {
    /// Fails if a selector could not tell two rules apart.
    pub fn new(rules: Vec<ExtraRule>) -> Result<Self, Error> {
        let mut extra = Vec::with_capacity(rules.len());
        for rule in rules {
            if let Some(fault) = fault_of(&rule, &extra) {
                let ExtraRule { code, name, .. } = rule;
                return Err(Error::new(format!(
                    "cannot add the rule {code} ({name}): {fault}"
                )));
            }
            extra.push(rule);
        }
        Ok(Self { extra })
    }

    pub fn rules(&self) -> &[ExtraRule] {
        &self.extra
    }

    /// Ruff's rules, then the extra ones.
    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        let extra = (0..self.extra.len()).map(RuleId::Extra);
        Rule::iter().map(RuleId::Ruff).chain(extra)
    }

    /// The rule with this code or name. A name that ty shares with another rule means the other
    /// one; `ty:NAME` always means ty's. Ruff's rules are found by their newer names too.
    pub fn find(&self, code_or_name: &str) -> Option<RuleId> {
        match self.newer_name(code_or_name) {
            Some(NewerName::Of(rule)) => Some(RuleId::Ruff(rule)),
            Some(NewerName::Lacking) => None,
            None => self.find_released(code_or_name),
        }
    }

    /// What the newest Ruff means by a code or name that none of our rules has, or only a removed one.
    pub fn newer_name(&self, code_or_name: &str) -> Option<NewerName> {
        match self.find_released(code_or_name) {
            Some(RuleId::Ruff(rule))
                if rule.is_removed() && rule.name().as_str() == code_or_name => {}
            None => {}
            Some(_) => return None,
        }
        // Spares `select = ["TA"]` the table.
        let is_our_prefix = |rule: &ExtraRule| rule.code.starts_with(code_or_name);
        if code_or_name == RECOMMENDED || self.extra.iter().any(is_our_prefix) {
            return None;
        }
        let ours = TABLE.find(code_or_name)?.ours;
        Some(ours.map_or(NewerName::Lacking, NewerName::Of))
    }

    fn find_released(&self, code_or_name: &str) -> Option<RuleId> {
        let extra = |is_it: &dyn Fn(&ExtraRule) -> bool| {
            self.extra.iter().position(is_it).map(RuleId::Extra)
        };
        let ty_name = code_or_name
            .strip_prefix(TY_QUALIFIER)
            .unwrap_or(code_or_name);
        ruff_rule(code_or_name)
            .map(RuleId::Ruff)
            .or_else(|| {
                extra(&|rule| {
                    rule.code == code_or_name || (!rule.is_ty && rule.name == code_or_name)
                })
            })
            .or_else(|| extra(&|rule| rule.is_ty && rule.name == ty_name))
    }

    pub fn code(&self, id: RuleId) -> String {
        match id {
            RuleId::Ruff(rule) => rule.noqa_code().to_string(),
            RuleId::Extra(index) => self.extra[index].code.to_owned(),
        }
    }

    pub fn name(&self, id: RuleId) -> &'static str {
        match id {
            RuleId::Ruff(rule) => rule.name().as_str(),
            RuleId::Extra(index) => self.extra[index].name,
        }
    }
}

fn ruff_rule(code_or_name: &str) -> Option<Rule> {
    // `from_code` also takes a prefix that happens to hold one rule.
    Rule::from_code(code_or_name)
        .ok()
        .filter(|rule| rule.noqa_code() == code_or_name)
        .or_else(|| Rule::from_name(code_or_name).ok())
}

fn fault_of(rule: &ExtraRule, earlier: &[ExtraRule]) -> Option<String> {
    let clashes = |other: &&ExtraRule| {
        other.code == rule.code || (other.name == rule.name && other.is_ty == rule.is_ty)
    };
    if let Some(other) = earlier.iter().find(clashes) {
        return Some(format!(
            "its code or name is taken by {} ({})",
            other.code, other.name
        ));
    }
    let letters = rule.letters();
    if letters.is_empty()
        || letters == rule.code
        || !letters.bytes().all(|b| b.is_ascii_uppercase())
    {
        return Some("a code is capital letters followed by digits".to_owned());
    }
    let is_ruffs = |end| rule.code[..end].parse::<RuleSelector>().is_ok();
    if (letters.len()..=rule.code.len()).any(is_ruffs) {
        return Some(format!("the prefix {letters} is Ruff's"));
    }
    if letters == RECOMMENDED || (letters == TY_PREFIX && !rule.is_ty) {
        return Some(format!("the prefix {letters} is reserved"));
    }
    let ruffs = Rule::from_name(rule.name).ok().filter(|_| !rule.is_ty)?;
    Some(format!("its name is taken by Ruff's {}", ruffs.noqa_code()))
}
