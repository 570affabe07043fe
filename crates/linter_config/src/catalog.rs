//! Every rule that a configuration can name.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use ruff_linter::RuleSelector;
use ruff_linter::registry::Rule;
use strum::IntoEnumIterator;

use crate::Error;
use crate::custom::{CustomFault, CustomRule};
use crate::newer::table::TABLE;

/// Selects the plugins' rules that are on by default.
pub const RECOMMENDED: &str = "RECOMMENDED";
/// The prefix of the codes of ty's checks.
const TY_PREFIX: &str = "TY";
/// Marks a name as that of one of ty's checks, where another rule has it too.
pub(crate) const TY_QUALIFIER: &str = "ty:";

/// A rule that is not Ruff's: a plugin's, a config's, or one of ty's checks.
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
    fn of_custom(rule: &'static CustomRule) -> Self {
        Self {
            code: &rule.code,
            name: &rule.name,
            on_by_default: true,
            is_ty: false,
            only_by_name: false,
        }
    }

    /// The code without its digits.
    pub(crate) fn letters(&self) -> &'static str {
        self.code.trim_end_matches(|c: char| c.is_ascii_digit())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RuleId {
    Ruff(Rule),
    /// An index into [`Catalog::rules`]. Past their end are the custom rules, whose indices hold
    /// only in this process.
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

/// What a rule finds, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gravity {
    Bug,
    Suspicious,
    Style,
}

/// Ruff's rules and the extra ones. The catalog of a folder's settings has its custom rules too.
#[derive(Debug, Default)]
pub struct Catalog {
    extra: Vec<ExtraRule>,
    /// By ascending index.
    custom: Vec<(usize, ExtraRule)>,
    /// Shared by all the catalogs of a process, so that an index means one rule in every config.
    registry: Arc<RwLock<Registry>>,
    validator: Option<Validator>,
}

/// Checks what this crate cannot: the patterns.
type Validator = fn(&CustomRule) -> Result<(), CustomFault>;

/// Each distinct custom rule that was ever read. None is freed, since findings borrow their names.
#[derive(Debug, Default)]
struct Registry {
    rules: Vec<&'static CustomRule>,
    /// For each code, the position of the rule that was read last.
    latest: BTreeMap<&'static str, usize>,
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
        Ok(Self {
            extra,
            ..Self::default()
        })
    }

    /// Has `validator` look at each custom rule as its config is read.
    #[must_use]
    pub fn with_validator(self, validator: Validator) -> Self {
        Self {
            validator: Some(validator),
            ..self
        }
    }

    /// The extra rules that the binary has.
    pub fn rules(&self) -> &[ExtraRule] {
        &self.extra
    }

    /// The extra rules with their indices, the custom ones last.
    pub fn extras(&self) -> impl Iterator<Item = (usize, ExtraRule)> {
        (self.extra.iter().copied().enumerate()).chain(self.custom.iter().copied())
    }

    /// The custom rule of any config at `index`, if that is one's.
    pub fn custom_rule(&self, index: usize) -> Option<&'static CustomRule> {
        let position = index.checked_sub(self.extra.len())?;
        self.registry().rules.get(position).copied()
    }

    /// The same, with the custom rules of all configs that were read. Of two with one code, it has
    /// the later.
    pub fn with_every_custom_rule(&self) -> Self {
        let latest: Vec<_> = self.registry().latest.values().copied().collect();
        self.with_custom(latest.into_iter().map(|at| self.extra.len() + at))
    }

    pub(crate) fn with_custom(&self, indices: impl Iterator<Item = usize>) -> Self {
        let mut custom: Vec<_> = indices.map(|index| (index, self.extra(index))).collect();
        custom.sort_by_key(|&(index, _)| index);
        Self {
            extra: self.extra.clone(),
            custom,
            registry: Arc::clone(&self.registry),
            validator: self.validator,
        }
    }

    /// Whether `selector` names a custom rule of any config that was read.
    pub(crate) fn is_custom_anywhere(&self, selector: &str) -> bool {
        let letters = selector.trim_end_matches(|c: char| c.is_ascii_digit());
        let registry = self.registry();
        let mut rules = registry.rules.iter().map(|rule| ExtraRule::of_custom(rule));
        rules.any(|rule| {
            rule.name == selector || (rule.letters() == letters && rule.code.starts_with(selector))
        })
    }

    /// Gives `rule` its index, which is the same each time that it is read.
    pub(crate) fn register(
        &self,
        rule: CustomRule,
    ) -> Result<(usize, &'static CustomRule), CustomFault> {
        let mut registry = (self.registry.write()).unwrap_or_else(PoisonError::into_inner);
        let position = match registry.rules.iter().position(|known| **known == rule) {
            Some(position) => position,
            None => {
                self.check_names(&rule)?;
                self.validator.map_or(Ok(()), |validate| validate(&rule))?;
                registry.rules.push(Box::leak(Box::new(rule)));
                registry.rules.len() - 1
            }
        };
        let rule = registry.rules[position];
        registry.latest.insert(&rule.code, position);
        Ok((self.extra.len() + position, rule))
    }

    fn check_names(&self, CustomRule { code, name, .. }: &CustomRule) -> Result<(), CustomFault> {
        let fault = |key, message| Err(CustomFault::at(Some(key), message));
        let is_in_name = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        let letters = code.trim_end_matches(|c: char| c.is_ascii_digit());
        let owner = |word| {
            self.find_released(word)
                .map(|id| (self.code(id), self.name(id)))
        };
        if let Some((_, other)) = owner(code) {
            fault(
                "code",
                format!("`{code}` is taken by the built-in rule {other}"),
            )
        } else if let Some(cause) = fault_of_code(code, false) {
            fault("code", format!("`{code}`: {cause}"))
        } else if self.extra.iter().any(|other| other.letters() == letters) {
            fault(
                "code",
                format!("`{code}`: the prefix {letters} is taken by built-in rules"),
            )
        } else if !name.starts_with(|c: char| c.is_ascii_lowercase())
            || !name.chars().all(is_in_name)
        {
            fault(
                "name",
                format!("`{name}`: a name is lower-case words with hyphens between them"),
            )
        } else if let Some((other, _)) = owner(name) {
            fault(
                "name",
                format!("`{name}` is taken by the built-in rule {other}"),
            )
        } else {
            Ok(())
        }
    }

    fn registry(&self) -> RwLockReadGuard<'_, Registry> {
        self.registry.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn extra(&self, index: usize) -> ExtraRule {
        (self.custom_rule(index)).map_or_else(|| self.extra[index], ExtraRule::of_custom)
    }

    /// Ruff's rules, then the extra ones.
    pub fn ids(&self) -> impl Iterator<Item = RuleId> {
        let extra = self.extras().map(|(index, _)| RuleId::Extra(index));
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
        let is_our_prefix = |(_, rule): (_, ExtraRule)| rule.code.starts_with(code_or_name);
        if code_or_name == RECOMMENDED || self.extras().any(is_our_prefix) {
            return None;
        }
        let ours = TABLE.find(code_or_name)?.ours;
        Some(ours.map_or(NewerName::Lacking, NewerName::Of))
    }

    fn find_released(&self, code_or_name: &str) -> Option<RuleId> {
        let extra = |is_it: &dyn Fn(&ExtraRule) -> bool| {
            let found = self.extras().find(|(_, rule)| is_it(rule));
            found.map(|(index, _)| RuleId::Extra(index))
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

    /// Ruff's rules go by their category in the newest Ruff. A custom rule may find anything.
    pub fn gravity(&self, id: RuleId) -> Gravity {
        match id {
            RuleId::Ruff(rule) => match TABLE.entry(rule).map(|entry| entry.category) {
                Some("correctness") => Gravity::Bug,
                Some("suspicious") => Gravity::Suspicious,
                _ => Gravity::Style,
            },
            RuleId::Extra(index) => match self.extra.get(index) {
                Some(rule) if rule.on_by_default || rule.is_ty => Gravity::Bug,
                Some(_) => Gravity::Style,
                None => Gravity::Suspicious,
            },
        }
    }

    pub fn code(&self, id: RuleId) -> String {
        match id {
            RuleId::Ruff(rule) => rule.noqa_code().to_string(),
            RuleId::Extra(index) => self.extra(index).code.to_owned(),
        }
    }

    pub fn name(&self, id: RuleId) -> &'static str {
        match id {
            RuleId::Ruff(rule) => rule.name().as_str(),
            RuleId::Extra(index) => self.extra(index).name,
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
    if let Some(fault) = fault_of_code(rule.code, rule.is_ty) {
        return Some(fault);
    }
    let ruffs = Rule::from_name(rule.name).ok().filter(|_| !rule.is_ty)?;
    Some(format!("its name is taken by Ruff's {}", ruffs.noqa_code()))
}

fn fault_of_code(code: &str, is_ty: bool) -> Option<String> {
    let letters = code.trim_end_matches(|c: char| c.is_ascii_digit());
    if letters.is_empty() || letters == code || !letters.bytes().all(|b| b.is_ascii_uppercase()) {
        return Some("a code is capital letters followed by digits".to_owned());
    }
    let is_ruffs = |end| code[..end].parse::<RuleSelector>().is_ok();
    if (letters.len()..=code.len()).any(is_ruffs) {
        return Some(format!("the prefix {letters} is Ruff's"));
    }
    (letters == RECOMMENDED || (letters == TY_PREFIX && !is_ty))
        .then(|| format!("the prefix {letters} is reserved"))
}
