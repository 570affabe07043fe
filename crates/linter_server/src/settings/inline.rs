//! The `configuration` setting as a table: from JSON with dotted keys to TOML.

use linter_config::Reference;
use serde_json::{Map, Value};

use super::Complaints;

/// Makes a TOML text the inline configuration, or says why it cannot be.
type Adopt<'a> = &'a mut dyn FnMut(String) -> anyhow::Result<()>;

/// Has `adopt` take as much of `table` as is valid.
pub(super) fn adopt(table: &Map<String, Value>, adopt: Adopt<'_>, complaints: &mut Complaints) {
    let mut nested = Value::Object(Map::new());
    nest(&mut nested, &[], table);
    let mut salvage = Salvage {
        accepted: Value::Object(Map::new()),
        adopt,
        complaints,
    };
    salvage.take(&[], &nested);
}

/// Puts the entries of `table`, which lies at `path`, into `whole` with their keys taken apart.
fn nest(whole: &mut Value, path: &[String], table: &Map<String, Value>) {
    for (key, value) in table.iter().filter(|(_, value)| !value.is_null()) {
        let mut path = path.to_vec();
        let mut rest = key.as_str();
        // Below a setting, a key is a file pattern or a qualified name, whose dots are its own.
        while is_table(&path)
            && let Some((head, tail)) = rest.split_once('.')
        {
            path.push(head.to_owned());
            rest = tail;
        }
        let unquoted = rest.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        path.push(unquoted.unwrap_or(rest).to_owned());
        match value {
            Value::Object(inner) if !inner.is_empty() => nest(whole, &path, inner),
            _ => insert(whole, &path, value.clone()),
        }
    }
}

fn is_table(path: &[String]) -> bool {
    path.is_empty() || Reference::of(Some(&path.join("."))).is_ok_and(|it| it.is_table())
}

fn insert(mut place: &mut Value, path: &[String], value: Value) {
    for key in path {
        if !place.is_object() {
            *place = Value::Object(Map::new());
        }
        place = &mut place[key];
    }
    *place = value;
}

struct Salvage<'a> {
    accepted: Value,
    adopt: Adopt<'a>,
    complaints: &'a mut Complaints,
}

impl Salvage<'_> {
    /// Takes `value` whole if it can, or else each of its parts that is valid.
    fn take(&mut self, path: &[String], value: &Value) {
        let Err(cause) = self.try_with(path, value.clone()) else {
            return;
        };
        let name = [&["configuration".to_owned()], path].concat().join(".");
        let is_container = |salvage: &mut Self, empty: Value| {
            // An empty list that stayed would have a meaning, such as selecting no rule.
            let before = salvage.accepted.clone();
            salvage.try_with(path, empty).is_ok() && salvage.try_with(&[], before).is_ok()
        };
        match value {
            Value::Object(table) if is_container(self, Map::new().into()) => {
                for (key, value) in table {
                    self.take(&[path, std::slice::from_ref(key)].concat(), value);
                }
            }
            Value::Array(entries) if is_container(self, Value::Array(Vec::new())) => {
                let mut valid = Vec::new();
                for entry in entries {
                    valid.push(entry.clone());
                    if let Err(cause) = self.try_with(path, valid.clone().into()) {
                        self.complaints.entry(&name, entry, cause);
                        valid.pop();
                    }
                }
            }
            _ => self.complaints.setting(&name, cause),
        }
    }

    fn try_with(&mut self, path: &[String], value: Value) -> anyhow::Result<()> {
        let mut changed = self.accepted.clone();
        insert(&mut changed, path, value);
        (self.adopt)(toml::to_string(&changed)?)?;
        self.accepted = changed;
        Ok(())
    }
}
