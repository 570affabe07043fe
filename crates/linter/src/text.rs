//! Keeps text from the checked project from acting on whatever displays it.

use std::borrow::Cow;
use std::path::Path;

use ruff_linter::fs::relativize_path;

/// `text` on one line, with every control character made visible.
pub(crate) fn line(text: &str) -> Cow<'_, str> {
    replace(text, |character, _| is_control(character), picture)
}

/// Like [`line`], but line ends and form feeds stay.
pub(crate) fn block(text: &str) -> Cow<'_, str> {
    let acts = |character, rest: &str| match character {
        '\n' | '\x0c' => false,
        '\r' => !rest.starts_with('\n'),
        _ => is_control(character),
    };
    replace(text, acts, picture)
}

/// Escapes the control characters that JSON allows in a string. The value stays the same.
pub(crate) fn json(text: &str) -> Cow<'_, str> {
    replace(
        text,
        |character, _| character >= '\x7f' && is_control(character),
        |character, out| out.push_str(&format!("\\u{:04x}", u32::from(character))),
    )
}

/// A path as it is shown: relative to the working directory, and on one line.
pub(crate) fn path(path: &Path) -> String {
    line(&relativize_path(path)).into_owned()
}

/// "1 error", "2 errors", "2 hidden fixes", "2 entries".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None if noun.ends_with('x') => format!("{count} {noun}es"),
        None => format!("{count} {noun}s"),
    }
}

/// Includes what reorders text on the screen, and what XML cannot hold.
fn is_control(character: char) -> bool {
    (character.is_control() && character != '\t')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Unicode has a picture for each ASCII control character.
fn picture(character: char, out: &mut String) {
    match character {
        '\0'..='\x1f' => out.extend(char::from_u32(u32::from('␀') + u32::from(character))),
        '\x7f' => out.push('␡'),
        _ => out.push(char::REPLACEMENT_CHARACTER),
    }
}

/// `acts` gets each character and the text after it.
fn replace(
    text: &str,
    acts: impl Fn(char, &str) -> bool,
    write_inert: impl Fn(char, &mut String),
) -> Cow<'_, str> {
    let mut out = String::new();
    let mut copied = 0;
    for (start, character) in text.char_indices() {
        let end = start + character.len_utf8();
        if !matches!(character, ' '..='~') && acts(character, &text[end..]) {
            out.push_str(&text[copied..start]);
            write_inert(character, &mut out);
            copied = end;
        }
    }
    if copied == 0 {
        return Cow::Borrowed(text);
    }
    out.push_str(&text[copied..]);
    Cow::Owned(out)
}
