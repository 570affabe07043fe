//! Turns a table into typed options, or says which key is at fault.

use ruff_linter::RUFF_PKG_VERSION;
use ruff_linter::settings::types::RequiredVersion;
use ruff_options_metadata::OptionEntry;
use ruff_ranged_value::{ValueSource, ValueSourceGuard};
use ruff_workspace::options::Options;
use toml::{Table, Value};

use crate::Error;
use crate::document::Document;
use crate::keys::{self, ALL_KEYS, OWN_KEYS, RUFF_KEYS};
use crate::options::OwnOptions;

/// Which keys a table may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Ruff reads the table too, and would refuse our keys.
    Ruff,
    Linter,
}

/// Splits a table into Ruff's keys, which are checked, and ours.
pub(crate) fn validate(
    document: &Document,
    dialect: Dialect,
) -> Result<(Table, OwnOptions), Error> {
    check_required_version(document)?;
    let parse = |table: &Table| {
        let mut ruff = table.clone();
        let own = take_own_keys(&mut ruff, "", dialect);
        ruff_options(ruff.clone())?;
        let own = own
            .try_into()
            .map_err(|error: toml::de::Error| error.message().to_owned())?;
        Ok((ruff, own))
    };
    parse(&document.table).map_err(|message| {
        let fault = find_fault(&document.table, message, &|table| parse(table).err());
        let keys: Vec<_> = fault.keys.iter().map(String::as_str).collect();
        Error::at(document.origin(&keys), fault.explain())
    })
}

pub(crate) fn ruff_options(table: Table) -> Result<Options, String> {
    // Ruff's selectors panic unless told where they come from.
    let _source = ValueSourceGuard::new(ValueSource::Cli, false);
    Options::from_toml_table(table).map_err(|error| error.message().trim_end().to_owned())
}

/// Comes before all else, since a config for another version may well have unknown keys.
fn check_required_version(document: &Document) -> Result<(), Error> {
    let key = ["required-version"];
    let required = document.get(&key).and_then(Value::as_str);
    if let Some(Ok(required)) = required.map(str::parse::<RequiredVersion>)
        && let Ok(version) = RUFF_PKG_VERSION.parse()
        && !required.contains(&version)
    {
        let message = format!(
            "Required version `{required}` does not match the version of Ruff's rules, \
             `{RUFF_PKG_VERSION}`"
        );
        return Err(Error::at(document.origin(&key), message));
    }
    Ok(())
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
