//! Turns a table into typed options, or says which key is at fault.

use pep440_rs::VersionSpecifiers;
use ruff_options_metadata::OptionEntry;
use ruff_ranged_value::{ValueSource, ValueSourceGuard};
use ruff_workspace::options::Options;
use toml::{Table, Value};

use crate::document::{Document, Origin};
use crate::error::is_first_mention;
use crate::keys::{self, ALL_KEYS, OWN_KEYS, RUFF_KEYS};
use crate::newer::options::{Adaptation, BannedApi, adaptation};
use crate::options::OwnOptions;
use crate::{Error, required_version};

/// Which keys a table may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Ruff reads the table too, and would refuse our keys.
    Ruff,
    Linter,
}

/// What a table holds that our Ruff would refuse, and a newer one may not.
#[derive(Clone, Debug, Default)]
pub(crate) struct ForNewerRuff {
    pub(crate) required_version: Option<(VersionSpecifiers, Origin)>,
    pub(crate) extend_banned_api: Option<BannedApi>,
    /// Whether an entry that the newest Ruff takes was left out or changed.
    pub(crate) has_lost_entries: bool,
    /// Entries that were left out, and that no Ruff we know takes. They are errors unless the
    /// project's Ruff is newer still, which is known only when all layers are read.
    pub(crate) unknown: Vec<Error>,
}

/// Splits a table into Ruff's keys, which are checked, and ours.
pub(crate) fn validate(
    document: &Document,
    dialect: Dialect,
) -> Result<(Table, OwnOptions, ForNewerRuff), Error> {
    let mut newer = ForNewerRuff {
        // Comes before all else, since a config for another version may well have unknown keys.
        required_version: required_version::read(document, dialect == Dialect::Linter)?,
        ..ForNewerRuff::default()
    };
    let parse = |table: &Table| {
        let mut ruff = table.clone();
        let own = take_own_keys(&mut ruff, "", dialect);
        ruff_options(ruff.clone())?;
        ruff.remove(required_version::KEY);
        let own = own
            .try_into()
            .map_err(|error: toml::de::Error| error.message().to_owned())?;
        Ok((ruff, own))
    };
    let mut table = document.table.clone();
    // Each round takes out an entry that is refused.
    loop {
        let message = match parse(&table) {
            Ok((ruff, own)) => return Ok((ruff, own, newer)),
            Err(message) => message,
        };
        let fault = find_fault(&table, message, &|table| parse(table).err());
        let keys: Vec<_> = fault.keys.iter().map(String::as_str).collect();
        let origin = document.origin(&keys);
        if newer.adapt(&mut table, &keys, &origin).is_some() {
            continue;
        }
        let error = Error::at(origin, fault.explain());
        let place = parent_and_name(&mut table, &keys).filter(|_| fault.may_be_newer());
        if place
            .and_then(|(parent, name)| parent.remove(name))
            .is_none()
        {
            return Err(newer.unknown.into_iter().next().unwrap_or(error));
        }
        newer.unknown.push(error);
    }
}

impl ForNewerRuff {
    /// Takes out or rewrites the refused entry at `keys`, if the newest Ruff accepts it.
    fn adapt(&mut self, table: &mut Table, keys: &[&str], origin: &Origin) -> Option<()> {
        let key = keys.join(".");
        let (parent, name) = parent_and_name(table, keys)?;
        let adaptation = adaptation(&key, parent.get(name)?)?;
        parent.remove(name);
        let warning = match adaptation {
            Adaptation::Ignore(warning) => Some(warning),
            Adaptation::Replace(value, warning) => {
                parent.insert(name.to_owned(), value);
                warning
            }
            Adaptation::ExtendBannedApi(bans) => {
                self.extend_banned_api = Some(bans);
                None
            }
        };
        self.has_lost_entries |= warning.is_some();
        if let Some(warning) = warning.filter(|_| is_first_mention(&key)) {
            log::warn!("{origin}: {warning}");
        }
        Some(())
    }
}

fn parent_and_name<'t, 'k>(
    table: &'t mut Table,
    keys: &[&'k str],
) -> Option<(&'t mut Table, &'k str)> {
    let (name, parents) = keys.split_last()?;
    let parent =
        (parents.iter()).try_fold(table, |table, key| table.get_mut(*key)?.as_table_mut())?;
    Some((parent, name))
}

pub(crate) fn ruff_options(table: Table) -> Result<Options, String> {
    // Ruff's selectors panic unless told where they come from.
    let _source = ValueSourceGuard::new(ValueSource::Cli, false);
    Options::from_toml_table(table).map_err(|error| error.message().trim_end().to_owned())
}

fn take_own_keys(table: &mut Table, prefix: &str, dialect: Dialect) -> Table {
    let mut own = Table::new();
    for (name, mut value) in std::mem::take(table) {
        let key = format!("{prefix}{name}");
        let is_own = match (OWN_KEYS.get(&key), RUFF_KEYS.get(&key), &mut value) {
            (None, ..) => false,
            (_, Some(OptionEntry::Set(_)), Value::Table(shared)) => {
                own.insert(
                    name.clone(),
                    take_own_keys(shared, &format!("{key}."), dialect).into(),
                );
                false
            }
            (_, Some(OptionEntry::Set(_)), _) => false,
            // `extend`, of which Ruff knows only the plain form.
            (_, Some(OptionEntry::Field(_)), Value::String(_)) => true,
            _ => dialect == Dialect::Linter,
        };
        if is_own { &mut own } else { &mut *table }.insert(name, value);
    }
    own
}

/// The innermost key that is refused, and the parser's reason.
pub(crate) struct Fault {
    pub(crate) keys: Vec<String>,
    pub(crate) message: String,
}

/// Tries each key of a refused table by itself. Ruff's parser cannot say where a fault lies in
/// the tables that it flattens, nor can the checks that run after parsing.
pub(crate) fn find_fault(
    table: &Table,
    message: String,
    refuse: &dyn Fn(&Table) -> Option<String>,
) -> Fault {
    for (key, value) in table {
        let refuse_alone = |value: Value| refuse(&Table::from_iter([(key.clone(), value)]));
        let Some(message) = refuse_alone(value.clone()) else {
            continue;
        };
        let mut fault = match value {
            Value::Table(inner) if refuse_alone(Table::new().into()).is_none() => {
                find_fault(inner, message, &|inner| refuse_alone(inner.clone().into()))
            }
            _ => Fault {
                keys: Vec::new(),
                message,
            },
        };
        fault.keys.insert(0, key.clone());
        return fault;
    }
    Fault {
        keys: Vec::new(),
        message,
    }
}

impl Fault {
    /// Whether some later Ruff could accept the entry: a new key or word, or a new form of a
    /// plugin's option. `select = "F"` stays a mistake, and so does any in a key of ours.
    fn may_be_newer(&self) -> bool {
        let is_ours = (1..=self.keys.len())
            .map(|length| self.keys[..length].join("."))
            .any(|key| key != "lint" && OWN_KEYS.contains_key(&key));
        let is_in_group = matches!(&self.keys[..], [_, group, _, ..]
            if matches!(RUFF_KEYS.get(&format!("lint.{group}")), Some(OptionEntry::Set(_))));
        let is_not_for_linting =
            matches!(&self.keys[..], [head, _, ..] if head == "format" || head == "analyze");
        !is_ours && (self.message.starts_with("unknown ") || is_in_group || is_not_for_linting)
    }

    fn explain(&self) -> String {
        let key = self.keys.join(".");
        let name = self.keys.last().map_or("", String::as_str);
        let is_unknown = self.message.starts_with(&format!("unknown field `{name}`"));
        if key == "extend" || (is_unknown && ALL_KEYS.contains_key(&key)) {
            "Ruff reads this table too, and refuses this; \
             move it to `[tool.linter]` or `linter.toml`"
                .to_owned()
        } else if is_unknown {
            format!("unknown key `{name}`{}", keys::suggest(&key))
        } else if let Some((found, _rust_type)) = self.message.split_once("expected struct ") {
            format!("{found}expected a table")
        } else {
            self.message.clone()
        }
    }
}
