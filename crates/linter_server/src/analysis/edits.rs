//! From the engine's changes to one edit of the workspace.

use std::time::{Duration, Instant};

use gen_lsp_types::{Range, TextEdit, WorkspaceEdit};
use linter_engine::Change;
use ruff_notebook::{Cell, SourceValue};
use ruff_source_file::{PositionEncoding, UniversalNewlines};
use serde_json::{Map, Value, json};
use similar::{Algorithm, DiffTag};
use url::Url;

use crate::capabilities::Capabilities;
use crate::documents::{Buffer, Documents};
use crate::positions::Lines;

/// After this, the diff settles for edits that are larger than need be.
const DIFF_PATIENCE: Duration = Duration::from_millis(500);

struct BufferEdit {
    uri: Url,
    /// `None` for a file that is not open.
    version: Option<i32>,
    edits: Vec<TextEdit>,
}

/// The edit, or why the editor cannot be given one.
pub(super) fn workspace_edit(
    changes: &[Change],
    documents: &Documents,
    client: &Capabilities,
) -> Result<WorkspaceEdit, String> {
    let mut edited = Vec::new();
    for change in changes {
        edited.extend(
            buffer_edits(change, documents, client.encoding).ok_or_else(|| {
                let path = change.path.display();
                format!(
                    "`{path}` is not open as the text that was checked. Use `linter check --fix`"
                )
            })?,
        );
    }
    let edited = edited.into_iter().filter(|it| !it.edits.is_empty());
    let edit = if client.takes_versioned_edits {
        let edited = edited.map(|it| {
            json!({ "textDocument": { "uri": it.uri, "version": it.version }, "edits": it.edits })
        });
        json!({ "documentChanges": edited.collect::<Value>() })
    } else {
        let edited = edited.map(|it| (it.uri.into(), json!(it.edits)));
        json!({ "changes": edited.collect::<Map<_, _>>() })
    };
    serde_json::from_value(edit).map_err(|error| error.to_string())
}

fn buffer_edits(
    change: &Change,
    documents: &Documents,
    encoding: PositionEncoding,
) -> Option<Vec<BufferEdit>> {
    let document = documents.at(&change.path);
    let of_buffer = |buffer: &Buffer, before: &str, after: &str| {
        (buffer.text == before).then(|| BufferEdit {
            uri: buffer.uri.clone(),
            version: Some(buffer.version),
            edits: text_edits(before, after, encoding),
        })
    };
    if let Some((before, after)) = change
        .before
        .as_ipy_notebook()
        .zip(change.after.as_ipy_notebook())
    {
        let cells = before.cells().iter().zip(after.cells());
        let cells = cells
            .map(|(before, after)| (source(before), source(after)))
            .enumerate();
        return cells
            .filter(|(_, (before, after))| before != after)
            .map(|(index, (before, after))| of_buffer(document?.cell(index)?, &before, &after))
            .collect();
    }
    let (before, after) = (change.before.source_code(), change.after.source_code());
    Some(vec![match document {
        Some(document) => of_buffer(document.text()?, before, after)?,
        None => BufferEdit {
            uri: Url::from_file_path(&change.path).ok()?,
            version: None,
            edits: text_edits(without_bom(before), without_bom(after), encoding),
        },
    }])
}

/// An editor leaves it out of the text that it loads.
fn without_bom(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

fn source(cell: &Cell) -> String {
    match cell.source() {
        SourceValue::String(text) => text.clone(),
        SourceValue::StringArray(lines) => lines.concat(),
    }
}

/// Small edits, which leave the user's cursor and marks where they are.
fn text_edits(before: &str, after: &str, encoding: PositionEncoding) -> Vec<TextEdit> {
    fn split(text: &str) -> Vec<&str> {
        text.universal_newlines()
            .map(|it| it.as_full_str())
            .collect()
    }
    let (old, new) = (split(before), split(after));
    let deadline = Some(Instant::now() + DIFF_PATIENCE);
    let lines = Lines::new(before, encoding);
    let mut edits = Vec::new();
    let mut offset = 0;
    for step in similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
        let removed = old[step.old_range()].concat();
        if step.tag() != DiffTag::Equal {
            let added = new[step.new_range()].concat();
            let head = shared_length(removed.chars(), added.chars());
            let tail = shared_tail(&removed[head..], &added[head..]);
            edits.push(TextEdit {
                range: Range {
                    start: lines.position(offset + head),
                    end: lines.position(offset + removed.len() - tail),
                },
                new_text: added[head..added.len() - tail].to_owned(),
            });
        }
        offset += removed.len();
    }
    edits
}

fn shared_tail(a: &str, b: &str) -> usize {
    let ending = ["\r\n", "\n"]
        .into_iter()
        .find(|it| a.ends_with(it) || b.ends_with(it));
    let ending = ending.unwrap_or_default();
    match a.strip_suffix(ending).zip(b.strip_suffix(ending)) {
        Some((a, b)) => ending.len() + shared_length(a.chars().rev(), b.chars().rev()),
        None => 0,
    }
}

/// Stops at a line's end, since no position lies between `\r` and `\n`.
fn shared_length(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
    let shared = a
        .zip(b)
        .take_while(|(a, b)| a == b && !matches!(a, '\r' | '\n'));
    shared.map(|(it, _)| it.len_utf8()).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            cases: 3000,
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_edits_turn_one_text_into_the_other(
            before in "[aé😀\r\n]{0,12}",
            after in "[aé😀\r\n]{0,12}",
        ) {
            for encoding in [PositionEncoding::Utf8, PositionEncoding::Utf16, PositionEncoding::Utf32] {
                let lines = Lines::new(&before, encoding);
                let mut text = before.clone();
                for edit in text_edits(&before, &after, encoding).iter().rev() {
                    let range = lines.offset(edit.range.start)..lines.offset(edit.range.end);
                    text.replace_range(range, &edit.new_text);
                }
                prop_assert_eq!(&text, &after);
            }
        }
    }
}
