//! Gathers the custom rules of a folder's layers into its catalog.

use std::sync::Arc;

use toml::Table;

use crate::custom::{CustomFault, CustomRule};
use crate::document::{Document, Origin};
use crate::layer::Layer;
use crate::{Catalog, Error};

/// How many custom rules the files of one folder can have. Selection compares each with all others.
const MAX_RULES: usize = 1000;

/// A custom rule, and where a config defines it.
#[derive(Debug)]
pub struct CustomEntry {
    /// Its [`RuleId::Extra`](crate::RuleId::Extra).
    pub index: usize,
    pub rule: &'static CustomRule,
    /// The position of the layer that defines it.
    pub(crate) layer: usize,
    table: TablePlace,
}

#[derive(Debug)]
struct TablePlace {
    document: Document,
    position: usize,
}

impl TablePlace {
    fn origin(&self, keys: &[&str], item: usize) -> Origin {
        if keys.is_empty() {
            return (self.document).item_origin(&["lint", "custom"], self.position);
        }
        let position = self.position.to_string();
        let path = [&["lint", "custom", &position], keys].concat();
        let shown = [&["lint", "custom"], keys].concat();
        let origin = self.document.item_origin(&path, item);
        origin.with_key_of(self.document.origin(&shown))
    }

    fn error(&self, fault: CustomFault) -> Error {
        let keys: Vec<_> = fault.keys.iter().map(String::as_str).collect();
        Error::at(self.origin(&keys, fault.item), fault.message)
    }
}

impl CustomEntry {
    /// The file, line and key of an `item` of the list at `keys` in the rule's table.
    pub fn place(&self, keys: &[&str], item: usize) -> String {
        self.table.origin(keys, item).to_string()
    }
}

/// `base` with the rules that `layers` define, and those rules in the order of their definitions.
pub(crate) fn gather(
    layers: &[Layer],
    base: &Arc<Catalog>,
) -> Result<(Arc<Catalog>, Vec<CustomEntry>), Error> {
    let (mut entries, mut errors) = (Vec::new(), Vec::new());
    for (layer, source) in layers.iter().enumerate() {
        let tables = source.own_lint().and_then(|lint| lint.custom.as_ref());
        for (position, written) in tables.into_iter().flatten().enumerate() {
            let table = TablePlace {
                document: source.document.with_table(Table::new()),
                position,
            };
            if entries.len() == MAX_RULES {
                let message = format!("more than the limit of {MAX_RULES} custom rules");
                return Err(table.error(CustomFault::at(None, message)));
            }
            match admit(written, layer, &entries, base) {
                Ok(Some((index, rule))) => entries.push(CustomEntry {
                    index,
                    rule,
                    layer,
                    table,
                }),
                Ok(None) => {}
                Err(fault) => errors.push(table.error(fault)),
            }
        }
    }
    Error::all(errors)?;
    if entries.is_empty() {
        return Ok((Arc::clone(base), entries));
    }
    let catalog = base.with_custom(entries.iter().map(|entry| entry.index));
    Ok((Arc::new(catalog), entries))
}

/// Gives nothing for a rule that a lower layer has too, as when two configs extend a third.
fn admit(
    written: &Table,
    layer: usize,
    earlier: &[CustomEntry],
    base: &Catalog,
) -> Result<Option<(usize, &'static CustomRule)>, CustomFault> {
    let rule = CustomRule::from_table(written)?;
    for other in earlier {
        let (key, word) = if other.rule.code == rule.code {
            ("code", &rule.code)
        } else if other.rule.name == rule.name {
            ("name", &rule.name)
        } else {
            continue;
        };
        if other.layer < layer && *other.rule == rule {
            return Ok(None);
        }
        let message = format!("`{word}` is taken by the rule at {}", other.place(&[], 0));
        return Err(CustomFault::at(Some(key), message));
    }
    base.register(rule).map(Some)
}
