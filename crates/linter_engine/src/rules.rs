//! Every rule that a run can select: Ruff's, the plugins' and ty's checks.

use std::sync::{Arc, Mutex, PoisonError};

use linter_config::{Catalog, ExtraRule, RuleId, Settings};
use linter_custom::CustomRule;
use linter_plugin::{Meta, Options, Plugin, Set};
use linter_ruff::ledger;
use linter_semantic::type_checks::{self, TypeCheck};
use ruff_linter::FixAvailability;
use ruff_linter::registry::{Linter, Rule, RuleNamespace};
use rustc_hash::FxHashMap;

use crate::custom;

/// A code for each of ty's checks, which have names alone. A code never changes its meaning.
const TY_CODES: &str = include_str!("ty_codes.txt");

pub struct Rules {
    catalog: Arc<Catalog>,
    /// In the order of the catalog's rules.
    extra: Vec<Extra>,
    /// By index, each compiled when it is first asked for.
    custom: Mutex<FxHashMap<usize, &'static Extra>>,
    type_checks: FxHashMap<&'static str, usize>,
}

pub(crate) enum Extra {
    Plugin {
        plugin: &'static str,
        rule: Box<dyn linter_plugin::Rule>,
    },
    Custom(&'static CustomRule),
    Ty(TypeCheck),
}

impl Extra {
    /// ty's checks have none.
    pub(crate) fn meta(&self) -> Option<&Meta> {
        match self {
            Self::Plugin { rule, .. } => Some(rule.meta()),
            Self::Custom(rule) => Some(rule.meta()),
            Self::Ty(_) => None,
        }
    }
}

/// What `linter rule` and the editor say of a rule.
#[derive(Debug, Clone)]
pub struct RuleDocs {
    pub id: RuleId,
    pub code: String,
    pub name: String,
    /// The plugin, or the linter that Ruff took the rule from.
    pub source: String,
    pub summary: String,
    /// Markdown.
    pub docs: String,
    pub fix: FixAvailability,
    pub url: Option<String>,
}

impl RuleDocs {
    /// The whole explanation, under a heading.
    pub fn to_markdown(&self) -> String {
        let origin = match self.id {
            RuleId::Ruff(_) => format!("Derived from the **{}** linter.", self.source),
            RuleId::Extra(_) => format!("One of the **{}** rules. {}", self.source, self.summary),
        };
        let paragraphs = [
            Some(format!("# {} ({})", self.name, self.code)),
            Some(origin),
            (!matches!(self.fix, FixAvailability::None)).then(|| self.fix.to_string()),
            self.is_preview()
                .then(|| "This rule is not stable, and runs only with `--preview`.".to_owned()),
            Some(self.docs.trim().to_owned()),
            (self.ledger_row())
                .map(|row| format!("## What the fix relies on\n{}", row.to_markdown())),
        ];
        paragraphs
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("\n\n")
    }

    /// What the fix of one of Ruff's rules changes, and the conditions that it relies on.
    pub fn ledger_row(&self) -> Option<ledger::Row> {
        match self.id {
            RuleId::Ruff(rule) => ledger::row(rule),
            RuleId::Extra(_) => None,
        }
    }

    pub fn is_preview(&self) -> bool {
        matches!(self.id, RuleId::Ruff(rule) if rule.is_preview())
    }
}

impl Rules {
    pub(crate) fn check_options(&self, settings: &Settings) -> anyhow::Result<()> {
        for extra in &self.extra {
            if let Extra::Plugin { plugin, rule } = extra
                && let Some(options) = settings.plugin_options.get(*plugin)
                && let Err(error) = rule.check_options(Options(options))
            {
                let (root, cause) = (settings.root.display(), error.to_string());
                let cause = cause.trim().replace('\n', " ");
                anyhow::bail!("`lint.plugins.{plugin}` in the config of `{root}`: {cause}");
            }
        }
        Ok(())
    }

    /// Fails if two rules have one code or one name.
    pub fn new(plugins: Vec<Plugin>) -> anyhow::Result<Self> {
        let mut entries = Vec::new();
        let mut extra = Vec::new();
        for Plugin {
            name: plugin,
            rules,
        } in plugins
        {
            for rule in rules {
                let meta = rule.meta();
                entries.push(ExtraRule {
                    code: meta.code,
                    name: meta.name,
                    on_by_default: meta.set == Set::On,
                    is_ty: false,
                    only_by_name: false,
                });
                extra.push(Extra::Plugin { plugin, rule });
            }
        }
        let mut checks: FxHashMap<_, _> = type_checks::all().map(|it| (it.name, it)).collect();
        let mut type_checks = FxHashMap::default();
        for (code, name) in ty_codes() {
            if let Some(check) = checks.remove(name) {
                type_checks.insert(name, extra.len());
                entries.push(ExtraRule {
                    code,
                    name,
                    on_by_default: false,
                    is_ty: true,
                    only_by_name: !check.is_default,
                });
                extra.push(Extra::Ty(check));
            }
        }
        Ok(Self {
            catalog: Arc::new(Catalog::new(entries)?.with_validator(custom::validate)),
            extra,
            custom: Mutex::default(),
            type_checks,
        })
    }

    pub fn catalog(&self) -> &Arc<Catalog> {
        &self.catalog
    }

    /// Ruff's rules, then the plugins', then ty's. Custom rules are in the settings' catalogs.
    pub fn all(&self) -> impl Iterator<Item = RuleId> + use<> {
        let ruff = <Rule as strum::IntoEnumIterator>::iter().map(RuleId::Ruff);
        ruff.chain((0..self.extra.len()).map(RuleId::Extra))
    }

    pub fn describe(&self, id: RuleId) -> RuleDocs {
        let of_meta = |source: &'static str, meta: &Meta| {
            let fix = (meta.fix).map_or(FixAvailability::None, |_| FixAvailability::Sometimes);
            (source, meta.summary, meta.docs, fix)
        };
        let (source, summary, docs, fix) = match id {
            RuleId::Ruff(rule) => (
                Linter::parse_code(&rule.noqa_code().to_string()).map_or("Ruff", |it| it.0.name()),
                rule.message_formats().first().copied().unwrap_or_default(),
                rule.explanation().unwrap_or_default(),
                rule.fixable(),
            ),
            RuleId::Extra(index) => match self.extra(index) {
                Extra::Plugin { plugin, rule } => of_meta(plugin, rule.meta()),
                Extra::Custom(rule) => of_meta("custom", rule.meta()),
                Extra::Ty(check) => ("ty", &*check.summary, &*check.docs, FixAvailability::None),
            },
        };
        RuleDocs {
            id,
            code: self.catalog.code(id),
            name: self.catalog.name(id).to_owned(),
            source: source.to_owned(),
            summary: summary.to_owned(),
            docs: docs.to_owned(),
            fix,
            url: self.url(id),
        }
    }

    pub(crate) fn url(&self, id: RuleId) -> Option<String> {
        match id {
            RuleId::Ruff(rule) => rule.url(),
            RuleId::Extra(index) => match self.extra(index) {
                Extra::Plugin { .. } | Extra::Custom(_) => None,
                Extra::Ty(check) => Some(format!("https://ty.dev/rules#{}", check.name)),
            },
        }
    }

    pub(crate) fn extra(&self, index: usize) -> &Extra {
        self.extra.get(index).unwrap_or_else(|| self.custom(index))
    }

    /// The rules of plugins among the extra rules at `indices`.
    pub(crate) fn plugin_rules(&self, indices: &[usize]) -> Vec<&dyn linter_plugin::Rule> {
        let rules = indices.iter().filter_map(|&index| match self.extra(index) {
            Extra::Plugin { rule, .. } => Some(&**rule as &dyn linter_plugin::Rule),
            Extra::Custom(_) | Extra::Ty(_) => None,
        });
        rules.collect()
    }

    fn custom(&self, index: usize) -> &'static Extra {
        let mut compiled = self.custom.lock().unwrap_or_else(PoisonError::into_inner);
        compiled.entry(index).or_insert_with(|| {
            let written = self.catalog.custom_rule(index);
            let rule = written.and_then(|rule| CustomRule::new(&custom::definition(rule)).ok());
            let rule = rule.expect("the catalog gives an index only to a rule that compiles");
            Box::leak(Box::new(Extra::Custom(rule)))
        })
    }

    pub(crate) fn type_check(&self, name: &str) -> Option<usize> {
        self.type_checks.get(name).copied()
    }
}

fn ty_codes() -> impl Iterator<Item = (&'static str, &'static str)> {
    TY_CODES.lines().filter_map(|line| line.split_once(' '))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_tys_checks_has_a_code() {
        let missing: Vec<_> = type_checks::all()
            .map(|check| check.name)
            .filter(|name| !ty_codes().any(|(_, known)| known == *name))
            .collect();
        assert_eq!(missing, [""; 0], "add these to the end of ty_codes.txt");
    }
}
