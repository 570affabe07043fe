//! Finds the lists of codes in suppression comments.

use std::sync::LazyLock;

use regex::Regex;
use ruff_python_trivia::indentation_at_offset;
use ruff_text_size::{TextLen, TextRange, TextSize};

#[expect(clippy::unwrap_used, reason = "the pattern is constant")]
static DIRECTIVE: LazyLock<Regex> = LazyLock::new(|| {
    let noqa =
        r"(?<tool>(?:ruff|flake8)\s*:\s*)?(?i-u:noqa)\s*:\s*(?<codes>(?:[\s,]*[A-Z]+[0-9]+)+)";
    let bracketed =
        r"ruff\s*:\s*(?<verb>ignore|file-ignore|disable|enable)\s*\[(?<listed>[^\]#]*)\][^#]*";
    Regex::new(&format!(r"#\s*(?:{noqa}|{bracketed})")).unwrap()
});

/// A comment, or a part of one, that lists codes.
pub(super) struct Directive<'a> {
    pub(super) range: TextRange,
    /// `noqa`, `ignore`, `file-ignore`, `disable` or `enable`.
    pub(super) verb: &'a str,
    /// Whether it is a `ruff: noqa` on a line of its own, which holds for the whole file.
    pub(super) exempts_file: bool,
    pub(super) list: TextRange,
    pub(super) codes: Vec<(&'a str, TextRange)>,
}

pub(super) fn directives<'a>(text: &'a str, comments: &[TextRange]) -> Vec<Directive<'a>> {
    let range_of = |part: &str| {
        let start = TextSize::try_from(part.as_ptr().addr() - text.as_ptr().addr());
        TextRange::at(start.unwrap_or_default(), part.text_len())
    };
    let likely = comments
        .iter()
        .filter(|&&comment| text[comment].contains(':'));
    let matches = likely.flat_map(|&it| {
        DIRECTIVE
            .captures_iter(&text[it])
            .map(move |found| (it, found))
    });
    let directives = matches.filter_map(|(comment, found)| {
        let list = found.name("codes").or(found.name("listed"))?.as_str();
        let codes = list.split([',', ' ', '\t']).filter(|code| !code.is_empty());
        Some(Directive {
            range: range_of(found.get(0)?.as_str()),
            verb: found.name("verb").map_or("noqa", |verb| verb.as_str()),
            exempts_file: found.name("tool").is_some()
                && indentation_at_offset(comment.start(), text).is_some(),
            list: range_of(list),
            codes: codes.map(|code| (code, range_of(code))).collect(),
        })
    });
    directives.collect()
}
