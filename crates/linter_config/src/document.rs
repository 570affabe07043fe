//! TOML documents that remember the line of each key and list item.

use std::fmt::{self, Display};
use std::ops::Range;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};
use ruff_source_file::LineIndex;
use ruff_text_size::TextSize;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::de::{DeTable, DeValue, Deserializer};
use toml::{Table, Value};

use crate::Error;

const COMMAND_LINE: &str = "the command line";
/// The label of TOML from the command line or an editor.
pub(crate) const INLINE: &str = "--config";

/// Where a setting was written.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    source: Arc<str>,
    line: Option<usize>,
    key: String,
}

impl Origin {
    pub(crate) fn flag(name: impl Display) -> Self {
        Self {
            source: COMMAND_LINE.into(),
            line: None,
            key: format!("--{name}"),
        }
    }

    /// Whether it is a flag, a `--config` setting or an editor's setting, which hold for every config.
    pub(crate) fn is_override(&self) -> bool {
        matches!(&*self.source, COMMAND_LINE | INLINE)
    }

    pub(crate) fn with_key_of(self, other: Self) -> Self {
        Self {
            key: other.key,
            ..self
        }
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.line
    }
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.source)?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": `{}`", self.key)
    }
}

/// A table of some document: the whole of it, or a section such as `[tool.ruff]`.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    pub(crate) table: Table,
    /// What messages call the document.
    pub(crate) label: Arc<str>,
    /// The keys that lead from the top of the document to `table`.
    section: Vec<String>,
    /// Lines by key path, in which an index stands for a list item. Flags have none.
    lines: Option<Arc<Lines>>,
}

type Lines = FxHashMap<Vec<String>, usize>;

impl Document {
    /// Reads UTF-8, or whatever a byte-order mark declares.
    pub(crate) fn from_bytes(label: &str, bytes: &[u8]) -> Result<Self, Error> {
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
        let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
        if text.contains('\0') {
            return Err(Error::at(
                label,
                "it has NUL bytes, as UTF-16 without a byte-order mark and UTF-32 do; \
                 save it as UTF-8",
            ));
        }
        if malformed {
            let line = text
                .lines()
                .take_while(|line| !line.contains('\u{fffd}'))
                .count()
                + 1;
            let message = format!("it is not valid {}; save it as UTF-8", encoding.name());
            return Err(Error::at(format!("{label}:{line}"), message));
        }
        Self::parse(label, &text)
    }

    pub(crate) fn parse(label: &str, text: &str) -> Result<Self, Error> {
        let index = LineIndex::from_source_text(text);
        let line_of = |span: Range<usize>| {
            index
                .line_index(TextSize::try_from(span.start).unwrap_or_default())
                .get()
        };
        let invalid = |mut error: toml::de::Error| {
            error.set_input(Some(text));
            let line = error.span().map_or(1, line_of);
            Error::at(format!("{label}:{line}"), error.to_string().trim_end())
        };
        let root = DeTable::parse(text).map_err(invalid)?;
        let mut lines = Lines::default();
        record_table(root.get_ref(), &[], &line_of, &mut lines);
        Ok(Self {
            table: Table::deserialize(Deserializer::from(root)).map_err(invalid)?,
            label: label.into(),
            section: Vec::new(),
            lines: Some(Arc::new(lines)),
        })
    }

    pub(crate) fn from_flags(table: Table) -> Self {
        Self {
            table,
            label: Origin::flag("").source,
            section: Vec::new(),
            lines: None,
        }
    }

    /// The `[tool.NAME]` section of a `pyproject.toml`.
    pub(crate) fn tool(&self, name: &str) -> Result<Option<Self>, Error> {
        let keys = ["tool", name];
        match self.get(&keys) {
            None => Ok(None),
            Some(Value::Table(table)) => Ok(Some(Self {
                section: keys.map(str::to_owned).into(),
                ..self.with_table(table.clone())
            })),
            Some(_) => Err(Error::at(self.origin(&keys), "expected a table")),
        }
    }

    /// Whether it is `[tool.linter]` or a `linter.toml`, which Ruff never reads.
    pub(crate) fn is_ours_alone(&self) -> bool {
        self.section == ["tool", "linter"] || self.label.ends_with("linter.toml")
    }

    pub(crate) fn with_table(&self, table: Table) -> Self {
        Self {
            table,
            label: Arc::clone(&self.label),
            section: self.section.clone(),
            lines: self.lines.clone(),
        }
    }

    pub(crate) fn get(&self, keys: &[&str]) -> Option<&Value> {
        let (first, rest) = keys.split_first()?;
        rest.iter()
            .try_fold(self.table.get(*first)?, |value, key| value.get(key))
    }

    pub(crate) fn origin(&self, keys: &[&str]) -> Origin {
        self.locate(keys, None)
    }

    /// The origin of one item of the list at `keys`.
    pub(crate) fn item_origin(&self, keys: &[&str], index: usize) -> Origin {
        self.locate(keys, Some(index))
    }

    fn locate(&self, keys: &[&str], item: Option<usize>) -> Origin {
        let Some(lines) = &self.lines else {
            return Origin::flag(keys.iter().find(|key| **key != "lint").unwrap_or(&"config"));
        };
        let mut path = self.section.clone();
        path.extend(keys.iter().map(|key| (*key).to_owned()));
        let key = path
            .iter()
            .map(|key| quoted(key))
            .collect::<Vec<_>>()
            .join(".");
        let key_line = lines.get(&path);
        path.extend(item.map(|index| index.to_string()));
        let line = lines.get(&path).or(key_line).copied();
        Origin {
            source: Arc::clone(&self.label),
            line,
            key,
        }
    }
}

impl Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label)?;
        if !self.section.is_empty() {
            write!(f, " [{}]", self.section.join("."))?;
        }
        Ok(())
    }
}

fn quoted(key: &str) -> String {
    let is_bare = key
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
    if is_bare {
        key.to_owned()
    } else {
        format!("{key:?}")
    }
}

type LineOf<'a> = &'a dyn Fn(Range<usize>) -> usize;

fn record_table(table: &DeTable<'_>, path: &[String], line_of: LineOf<'_>, lines: &mut Lines) {
    for (key, value) in table {
        let path = [path, &[key.get_ref().to_string()]].concat();
        match value.get_ref() {
            DeValue::Table(inner) => record_table(inner, &path, line_of, lines),
            DeValue::Array(items) => {
                for (index, item) in items.iter().enumerate() {
                    let path = [&path[..], &[index.to_string()]].concat();
                    if let DeValue::Table(inner) = item.get_ref() {
                        record_table(inner, &path, line_of, lines);
                    }
                    lines.insert(path, line_of(item.span()));
                }
            }
            _ => {}
        }
        lines.insert(path, line_of(key.span()));
    }
}
