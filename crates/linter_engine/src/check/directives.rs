//! Finds the lists of codes in suppression comments, and edits them.

use std::sync::LazyLock;

use itertools::Itertools;
use regex::Regex;
use ruff_diagnostics::Edit;
use ruff_python_trivia::indentation_at_offset;
use ruff_source_file::LineRanges;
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

impl Directive<'_> {
    /// Whether it may stand after code on its line.
    pub(super) fn may_trail(&self) -> bool {
        matches!(self.verb, "noqa" | "ignore")
    }

    pub(super) fn noun(&self) -> &'static str {
        if self.verb == "noqa" {
            "`noqa` directive"
        } else {
            "suppression"
        }
    }

    /// In the form of Ruff's own, which scripts may match. A code comes with whether it is enabled.
    pub(super) fn message(&self, unused: &[(&str, TextRange, bool)]) -> String {
        let group = |(label, enabled)| {
            let codes = unused.iter().filter(|it| it.2 == enabled);
            let codes = codes.map(|(code, ..)| format!("`{code}`")).join(", ");
            (!codes.is_empty()).then(|| format!("{label}: {codes}"))
        };
        let groups = [("unused", true), ("non-enabled", false)]
            .into_iter()
            .filter_map(group)
            .join("; ");
        format!("Unused {} ({groups})", self.noun())
    }

    pub(super) fn is_ended_by(&self, other: &Self) -> bool {
        (self.verb, other.verb) == ("disable", "enable")
            && self
                .codes
                .iter()
                .map(|it| it.0)
                .eq(other.codes.iter().map(|it| it.0))
    }

    /// The edit that leaves only the codes that `keep` marks.
    pub(super) fn keeping(&self, keep: &[bool], text: &str) -> Edit {
        let kept = self.codes.iter().zip(keep).filter(|(_, keep)| **keep);
        let kept = kept.map(|((code, _), _)| code).join(", ");
        if !kept.is_empty() {
            return Edit::range_replacement(kept, self.list);
        }
        let line = text.line_range(self.range.start());
        let before = &text[TextRange::new(line.start(), self.range.start())];
        let after = text[TextRange::new(self.range.end(), line.end())].trim_start();
        let to_rest = TextRange::new(self.range.start(), line.end() - after.text_len());
        if after.starts_with('#') {
            Edit::range_deletion(to_rest)
        } else if !after.is_empty() {
            Edit::range_replacement("# ".to_owned(), to_rest)
        } else if before.trim().is_empty() {
            Edit::range_deletion(text.full_line_range(self.range.start()))
        } else {
            Edit::deletion(line.start() + before.trim_end().text_len(), line.end())
        }
    }
}
