//! The documentation of the settings, for the terminal and for the manual.

use std::fmt::{self, Display, Formatter};

use ruff_options_metadata::{OptionEntry, OptionField};
use serde_json::{Value, json};

use crate::Error;
use crate::keys::{self, ALL_KEYS, OWN_KEYS};

/// The documentation of one key, of a table's keys, or of all.
pub struct Reference {
    /// Empty for the top table.
    key: String,
}

impl Reference {
    /// `key` is dotted, as in `lint.levels`; none stands for the top table.
    pub fn of(key: Option<&str>) -> Result<Self, Error> {
        let Some(key) = key else {
            return Ok(Self { key: String::new() });
        };
        let key = key.strip_prefix("tool.linter.").unwrap_or(key);
        if !ALL_KEYS.contains_key(key) {
            return Err(Error::new(format!(
                "unknown key `{key}`{}",
                keys::suggest(key)
            )));
        }
        Ok(Self {
            key: key.to_owned(),
        })
    }

    /// Whether it is a table of known keys, and not one setting.
    pub fn is_table(&self) -> bool {
        !matches!(ALL_KEYS.get(&self.key), Some(OptionEntry::Field(_)))
    }

    /// A key's description, or those of all the keys in a table.
    pub fn to_json(&self) -> Value {
        if let Some(OptionEntry::Field(field)) = ALL_KEYS.get(&self.key) {
            return json!(field);
        }
        let fields = self.members().filter_map(|(key, entry)| match entry {
            OptionEntry::Field(field) => Some((key.to_owned(), json!(field))),
            OptionEntry::Set(_) => None,
        });
        Value::Object(fields.collect())
    }

    /// The keys at any depth in this table, without the table's name.
    fn members(&self) -> impl Iterator<Item = (&'static str, &'static OptionEntry)> {
        let prefix = if self.key.is_empty() {
            String::new()
        } else {
            format!("{}.", self.key)
        };
        ALL_KEYS
            .iter()
            .filter_map(move |(key, entry)| Some((key.strip_prefix(&prefix)?, entry)))
    }
}

impl Display for Reference {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(OptionEntry::Field(field)) = ALL_KEYS.get(&self.key) {
            let example = example(&self.key, field);
            writeln!(f, "{}\n", field.doc)?;
            writeln!(
                f,
                "Default value: {}\nType: {}",
                field.default, field.value_type
            )?;
            if let Some(deprecated) = &field.deprecated {
                writeln!(
                    f,
                    "Deprecated: {}",
                    deprecated.message.unwrap_or("it will be removed")
                )?;
            }
            return writeln!(f, "Example usage:\n{example}");
        }
        for (key, entry) in self.members().filter(|(key, _)| !key.contains('.')) {
            let is_deprecated =
                matches!(entry, OptionEntry::Field(field) if field.deprecated.is_some());
            writeln!(
                f,
                "{key}{}",
                if is_deprecated { " (deprecated)" } else { "" }
            )?;
        }
        Ok(())
    }
}

/// The manual's page on the keys that Ruff does not have, in Markdown.
pub fn settings_page() -> String {
    let mut sections = vec![
        "# Settings\n\n\
         `[tool.linter]` and `linter.toml` take [every key of Ruff](https://docs.astral.sh/ruff/settings/) \
         and those below.\n`linter config KEY` describes any of them, and \
         [Configuration](configuration.md) says how they combine."
            .to_owned(),
    ];
    for key in OWN_KEYS.keys() {
        sections.extend(match &ALL_KEYS[key] {
            OptionEntry::Field(field) => Some(format!(
                "## `{key}`\n\n{}\n\nType: `{}`. Default: `{}`.\n\n{}",
                field.doc,
                field.value_type,
                field.default,
                example(key, field)
            )),
            OptionEntry::Set(_) if keys::RUFF_KEYS.contains_key(key) => None,
            OptionEntry::Set(set) => set
                .documentation()
                .map(|doc| format!("## `{key}`\n\n{doc}")),
        });
    }
    sections.join("\n\n") + "\n"
}

/// The example under the header of its table, unless it has headers of its own.
fn example(key: &str, field: &OptionField) -> String {
    let body = field.example.trim();
    if body.contains("[tool.ruff") || body.contains("[tool.linter") {
        return format!(
            "```toml\n{}\n```",
            body.replace("[tool.ruff", "[tool.linter")
        );
    }
    let table = key.rsplit_once('.').map(|(table, _)| table);
    let header: Vec<_> = [Some("tool.linter"), table, field.scope]
        .into_iter()
        .flatten()
        .collect();
    format!("```toml\n[{}]\n{body}\n```", header.join("."))
}
