//! Writes changed cells back into a notebook's JSON, and leaves every other byte as it was.

use ruff_notebook::{Notebook, SourceValue};
use serde::de::IgnoredAny;

use super::Unreadable;

pub(super) fn json(bytes: &[u8]) -> Result<&str, Unreadable> {
    match str::from_utf8(bytes) {
        Ok(text) => Ok(text.trim_start_matches('\u{FEFF}')),
        Err(error) => Err(Unreadable::refused(
            bytes,
            error.valid_up_to(),
            "The notebook is not UTF-8 (it may be UTF-16), which Jupyter needs: save it as UTF-8"
                .into(),
        )),
    }
}

/// The file `original` with the cell sources of `edited`, or `None` if their cells do not match.
pub fn rewrite_cells(original: &[u8], edited: &Notebook) -> Option<Vec<u8>> {
    let cells = items(member(json(original).ok()?, "cells")?)?;
    if cells.len() != edited.cells().len() {
        return None;
    }
    let mut written = Vec::with_capacity(original.len());
    let mut copied_to = 0;
    for (old, new) in cells.iter().zip(edited.cells()) {
        let old = member(old, "source")?;
        let new = joined(new.source());
        if joined(&serde_json::from_str(old).ok()?) != new {
            let start = old.as_ptr().addr() - original.as_ptr().addr();
            written.extend(original.get(copied_to..start)?);
            written.extend(in_layout_of(old, &new)?.as_bytes());
            copied_to = start + old.len();
        }
    }
    written.extend(original.get(copied_to..)?);
    Some(written)
}

/// The text of each item of a JSON list, or of each key and value of an object.
fn items(container: &str) -> Option<Vec<&str>> {
    let mut rest = container.trim_start().strip_prefix(['[', '{'])?;
    let mut items = Vec::new();
    loop {
        rest = rest
            .trim_start()
            .trim_start_matches([',', ':'])
            .trim_start();
        if rest.starts_with([']', '}']) {
            return Some(items);
        }
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
        values.next()?.ok()?;
        let (item, after) = rest.split_at_checked(values.byte_offset())?;
        items.push(item);
        rest = after;
    }
}

fn member<'a>(object: &'a str, key: &str) -> Option<&'a str> {
    items(object)?.chunks(2).find_map(|pair| match pair {
        [name, value] if name.trim_matches('"') == key => Some(*value),
        _ => None,
    })
}

fn joined(source: &SourceValue) -> String {
    match source {
        SourceValue::String(text) => text.clone(),
        SourceValue::StringArray(lines) => lines.concat(),
    }
}

/// `text` as JSON that is laid out like `old`: one string, or a list of lines.
fn in_layout_of(old: &str, text: &str) -> Option<String> {
    let Some(inside) = old.strip_prefix('[').and_then(|it| it.strip_suffix(']')) else {
        return quoted(text, old);
    };
    if text.is_empty() {
        return Some("[]".to_owned());
    }
    let old_lines = items(old)?;
    let opening = &inside[..inside.len() - inside.trim_start().len()];
    let closing = &inside[inside.trim_end().len()..];
    let separator = match old_lines.as_slice() {
        [first, second, ..] => {
            let offset = |line: &str| line.as_ptr().addr() - old.as_ptr().addr();
            old.get(offset(first) + first.len()..offset(second))?
                .to_owned()
        }
        _ => format!(",{opening}"),
    };
    // A line that stays keeps its escapes.
    let spellings: rustc_hash::FxHashMap<String, &str> = old_lines
        .iter()
        .filter_map(|line| Some((serde_json::from_str(line).ok()?, *line)))
        .collect();
    let lines = text
        .split_inclusive('\n')
        .map(|line| match spellings.get(line) {
            Some(spelling) => Some((*spelling).to_owned()),
            None => quoted(line, old),
        });
    let lines = lines.collect::<Option<Vec<_>>>()?.join(&separator);
    Some(format!("[{opening}{lines}{closing}]"))
}

/// A JSON string, in ASCII if `old` is.
fn quoted(text: &str, old: &str) -> Option<String> {
    let json = serde_json::to_string(text).ok()?;
    if !old.is_ascii() {
        return Some(json);
    }
    let escaped = json.encode_utf16().map(|unit| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    });
    Some(escaped.collect())
}
