//! Adds a value to a TOML text by inserting characters, so that all the others stay as they are.

use std::ops::Range;

use itertools::Itertools;
use toml::de::{DeTable, DeValue};
use toml::{Spanned, Table, Value};

/// Where to insert, and what.
type Insertion = (usize, String);

/// Sets the key at `keys`, or extends it if it is a list. The keys must need no quotes.
///
/// A table may be written with a header, with dotted keys or inline, and each way forbids some
/// others. So this tries the usual spellings in turn, and takes the first that parses as intended.
pub(crate) fn add(text: &str, keys: &[&str], value: &Value) -> Option<String> {
    let mut intended: Table = text.parse().ok()?;
    let (name, tables) = keys.split_last()?;
    let table = tables.iter().try_fold(&mut intended, |table, key| {
        let inner = table.entry(*key).or_insert_with(|| Table::new().into());
        inner.as_table_mut()
    })?;
    let root = DeTable::parse(text).ok()?;
    let source = Source {
        text,
        root: root.get_ref(),
        newline: if text.contains("\r\n") { "\r\n" } else { "\n" },
    };
    let insertions = match (table.get_mut(*name), value) {
        (Some(Value::Array(old)), Value::Array(new)) => {
            let (insertion, index) = source.items(source.find(keys)?, new)?;
            old.splice(index..index, new.iter().cloned());
            vec![insertion]
        }
        (Some(_), _) => return None,
        (None, _) => {
            table.insert((*name).to_owned(), value.clone());
            source.keys(keys, value)
        }
    };
    // Compared as text, since `nan` equals nothing.
    let intended = format!("{:?}", sorted(intended));
    insertions.into_iter().find_map(|(at, inserted)| {
        let edited = [text.get(..at)?, &inserted, text.get(at..)?].concat();
        (format!("{:?}", sorted(edited.parse().ok()?)) == intended).then_some(edited)
    })
}

/// A table may keep its keys in the order of the text.
fn sorted(table: Table) -> Table {
    let entries = table.into_iter().sorted_by(|(a, _), (b, _)| a.cmp(b));
    let entries = entries.map(|(key, value)| match value {
        Value::Table(inner) => (key, sorted(inner).into()),
        other => (key, other),
    });
    entries.collect()
}

struct Source<'a> {
    text: &'a str,
    root: &'a DeTable<'a>,
    newline: &'static str,
}

impl<'a> Source<'a> {
    fn find(&self, keys: &[&str]) -> Option<&'a Spanned<DeValue<'a>>> {
        let (first, rest) = keys.split_first()?;
        rest.iter().try_fold(self.root.get(*first)?, |value, key| {
            value.get_ref().get(*key)
        })
    }

    /// Puts `new` into `list`. Also returns the index that the first of them gets.
    fn items(&self, list: &Spanned<DeValue<'_>>, new: &[Value]) -> Option<(Insertion, usize)> {
        let old = list.get_ref().as_array()?;
        let (inside, new) = (list.span().start + 1, new.iter().join(", "));
        let Some((first, last)) = old.first().zip(old.last()) else {
            return Some(((inside, new), 0));
        };
        let (first, second_line) = (first.span().start, self.next_line(inside));
        if first < second_line {
            return Some(((last.span().end, format!(", {new}")), old.len()));
        }
        // At the top, where no comma is missing and no comment is parted from its item.
        let indent = &self.text[self.line_start(first)..first];
        Some(((second_line, format!("{indent}{new},{}", self.newline)), 0))
    }

    /// The ways to write a new key, the most usual first.
    fn keys(&self, keys: &[&str], value: &Value) -> Vec<Insertion> {
        let pair = |depth: usize| format!("{} = {value}", keys[depth..].join("."));
        let depth = keys.len() - 1;
        let mut ways = Vec::from_iter(self.in_table(&keys[..depth], &pair(depth)));
        ways.push(self.under_new_header(&keys[..depth], &pair(depth)));
        let dotted = (0..depth).rev();
        ways.extend(dotted.filter_map(|depth| self.in_table(&keys[..depth], &pair(depth))));
        ways
    }

    /// Makes `pair` the first of the table at `keys`, if that has a header or braces.
    fn in_table(&self, keys: &[&str], pair: &str) -> Option<Insertion> {
        let newline = self.newline;
        if keys.is_empty() {
            let first = self.root.keys().map(|key| key.span().start).min();
            let first = first.into_iter().chain(self.first_header(self.root)).min();
            return Some(match first {
                Some(first) if self.text[self.line_start(first)..].starts_with('[') => {
                    (self.above(first), format!("{pair}{newline}{newline}"))
                }
                Some(first) => (self.above(first), format!("{pair}{newline}")),
                None => self.line_at(self.text.len(), pair),
            });
        }
        let table = self.find(keys)?;
        let Range { start, end } = table.span();
        match self.text.as_bytes().get(start)? {
            b'[' => Some(self.line_at(self.next_line(end), pair)),
            b'{' if table.get_ref().as_table()?.is_empty() => {
                Some((start + 1, format!(" {pair} ")))
            }
            b'{' => Some((start + 1, format!(" {pair},"))),
            _ => None,
        }
    }

    /// Before the table's subtables, or else at the end.
    fn under_new_header(&self, keys: &[&str], pair: &str) -> Insertion {
        let newline = self.newline;
        let section = format!("[{}]{newline}{pair}", keys.join("."));
        let table = self.find(keys).and_then(|it| it.get_ref().as_table());
        if let Some(header) = table.and_then(|table| self.first_header(table)) {
            return (self.above(header), format!("{section}{newline}{newline}"));
        }
        let has_gap = (self.text.lines().last()).is_none_or(|line| line.trim().is_empty());
        let gap = if has_gap { "" } else { newline };
        self.line_at(self.text.len(), &format!("{gap}{section}"))
    }

    /// Where the first header of a table below `table` starts.
    fn first_header(&self, table: &DeTable<'_>) -> Option<usize> {
        let starts = table.values().filter_map(|value| {
            let below = self.first_header(value.get_ref().as_table()?);
            let own = Some(value.span().start).filter(|&it| self.text[it..].starts_with('['));
            own.into_iter().chain(below).min()
        });
        starts.min()
    }

    /// `at` is the start of a line, or the end of a text that may lack its last newline.
    fn line_at(&self, at: usize, line: &str) -> Insertion {
        let is_open = self.line_start(at) != at;
        let before = if is_open { self.newline } else { "" };
        (at, format!("{before}{line}{}", self.newline))
    }

    /// The start of the line at `offset`, or of the comments directly above it. A directive such as
    /// `#:schema` must stay first.
    fn above(&self, offset: usize) -> usize {
        let start = self.line_start(offset);
        let lines = self.text[..start].split_inclusive('\n').rev();
        let comments = lines.take_while(|line| line.starts_with('#') && !line.starts_with("#:"));
        start - comments.map(str::len).sum::<usize>()
    }

    fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind('\n').map_or(0, |at| at + 1)
    }

    fn next_line(&self, offset: usize) -> usize {
        let rest = self.text[offset..].find('\n');
        rest.map_or(self.text.len(), |at| offset + at + 1)
    }
}
