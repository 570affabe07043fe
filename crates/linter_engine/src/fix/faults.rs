//! What is wrong with a file, and which of that is new.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use linter_semantic::{Module, type_checks};
use linter_source::edits::EditMap;
use ruff_db::diagnostic::{Diagnostic, Severity, UnifiedFile};
use ruff_diagnostics::Edit;
use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::find_node::covering_node;
use ruff_python_ast::{ModModule, PythonVersion};
use ruff_python_parser::ParseError;
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::rejection::{Evidence, Rejection};
use super::words::words;

const SYNTAX: &str = "invalid-syntax";
const UNRESOLVED_NAME: &str = "unresolved-reference";
const UNRESOLVED_IMPORT: &str = "unresolved-import";
const CRASH: &str = "panic";
const OVER_BUDGET: &str = "over-budget";
const UNWRITABLE: &str = "unwritable";

#[derive(Debug, Clone)]
pub(super) struct Fault {
    /// The name of ty's check, or one of the constants above.
    kind: &'static str,
    message: String,
    /// Where it starts in the text that the round began with: one place, or all that an edit replaced.
    origin: TextRange,
    /// For a new fault, its line, and the range from the start of its function to the end of that.
    line: String,
    lead_up: TextRange,
    /// The declarations that it points at, each in its file as that is now.
    pub(super) declarations: Vec<(PathBuf, TextRange)>,
}

impl Fault {
    fn new(kind: &'static str, message: impl ToString, start: TextSize) -> Self {
        Self {
            kind,
            message: message.to_string(),
            origin: TextRange::empty(start),
            line: String::new(),
            lead_up: TextRange::default(),
            declarations: Vec::new(),
        }
    }

    pub(super) fn crash(panic: &str) -> Self {
        Self::new(CRASH, panic, TextSize::default())
    }

    pub(super) fn over_budget() -> Self {
        Self::new(OVER_BUDGET, "", TextSize::default())
    }

    pub(super) fn is_over_budget(&self) -> bool {
        self.kind == OVER_BUDGET
    }

    pub(super) fn ended_the_check(&self) -> bool {
        matches!(self.kind, CRASH | OVER_BUDGET)
    }

    pub(super) fn unwritable(reason: &str) -> Self {
        Self::new(UNWRITABLE, reason, TextSize::default())
    }

    pub(super) fn has_place(&self) -> bool {
        !matches!(self.kind, CRASH | OVER_BUDGET | UNWRITABLE)
    }

    /// Whether the text that `edit` wrote is its cause. A name may be gone through an edit elsewhere.
    pub(super) fn is_written_by(&self, edit: &Edit) -> bool {
        if edit.range() != self.origin {
            return false;
        }
        if !self.origin.is_empty() {
            return self.has_place() && !matches!(self.kind, UNRESOLVED_NAME | SYNTAX);
        }
        // Other text may begin at the same place. Hundreds of fixes can share one added import.
        let inserted = edit.content().unwrap_or_default();
        let words = || inserted.split(|it: char| it.is_whitespace() || it == ',');
        self.kind == UNRESOLVED_IMPORT && self.quoted().all(|name| words().contains(name))
    }

    /// Whether `range` lies in the code that leads up to it. Without a place, all of its file does.
    pub(super) fn follows(&self, range: TextRange) -> bool {
        !self.has_place() || self.lead_up.intersect(range).is_some()
    }

    /// The code that the message quotes.
    fn quoted(&self) -> impl Iterator<Item = &str> {
        self.message.split('`').skip(1).step_by(2)
    }

    pub(super) fn says_the_same(&self, other: &Self) -> bool {
        (self.kind, &self.message) == (other.kind, &other.message)
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        self.quoted().chain([&*self.line]).flat_map(words)
    }

    /// For a fix that brings this fault to the file at `path` in `round`.
    pub(super) fn rejection(&self, path: &Path, round: usize) -> Rejection {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        Rejection {
            evidence: self.has_place().then(|| Evidence {
                path: path.to_owned(),
                offset: self.origin.start(),
                round,
            }),
            was_tried: true,
            ..Rejection::because(self.sentence(&file))
        }
    }

    fn sentence(&self, file: &str) -> String {
        let Self { kind, message, .. } = self;
        match *kind {
            UNWRITABLE => message.clone(),
            CRASH => format!("`{file}` could not be checked with it"),
            OVER_BUDGET => format!("the types of `{file}` take too much work to check"),
            SYNTAX => format!("it would give `{file}` a syntax error: {message}"),
            UNRESOLVED_NAME => format!("it would give `{file}` an unresolved name: {message}"),
            _ => format!("it would give `{file}` a type error: {message}"),
        }
    }

    /// Takes note of the code around it in `text`, and moves it to the text before the edits of `map`.
    fn locate(&mut self, text: &str, map: Option<&EditMap>) {
        let start = self.origin.start();
        if let Some(above) = text.get(..start.to_usize()) {
            let line = text.line_range(start);
            text[line].clone_into(&mut self.line);
            let function = (above.rfind("def "))
                .filter(|_| self.line.starts_with([' ', '\t']))
                .and_then(|offset| TextSize::try_from(offset).ok());
            self.lead_up = line.cover_offset(function.unwrap_or(start));
        }
        if let Some(map) = map {
            self.origin = map.backward(start);
            self.lead_up = map.backward_range(self.lead_up);
        }
    }
}

/// Syntax errors on the target version, unresolved names and type errors.
pub(super) fn of_module(module: Module<'_>) -> Vec<Fault> {
    if let Some(error) = module.source().read_error() {
        return vec![Fault::unwritable(&format!(
            "the result could not be read back: {error}"
        ))];
    }
    let parsed = module.parsed();
    let mut faults = of_parse(parsed.errors());
    if faults.is_empty() {
        let too_new = parsed.unsupported_syntax_errors().iter();
        faults.extend(too_new.map(|error| Fault::new(SYNTAX, error, error.range.start())));
        let errors = type_checks::check(module).into_iter();
        faults.extend(
            errors
                .filter(|it| it.severity() >= Severity::Error)
                .filter(|it| !is_about_untyped_lambda(it, parsed.syntax()))
                .map(|error| {
                    let start = error.range().unwrap_or_default().start();
                    Fault {
                        declarations: declarations(module, &error),
                        ..Fault::new(error.name(), error.concise_message(), start)
                    }
                }),
        );
    }
    faults.sort_by_key(|fault| fault.origin.start());
    faults
}

/// Where `error` says "declared here" or the like.
fn declarations(module: Module<'_>, error: &Diagnostic) -> Vec<(PathBuf, TextRange)> {
    let notes = error.sub_diagnostics().iter();
    let all = (error.secondary_annotations()).chain(notes.flat_map(|note| note.annotations()));
    let places = all.filter_map(|annotation| {
        let span = annotation.get_span();
        let UnifiedFile::Ty(file) = span.file() else {
            return None;
        };
        let path = file.path(module.db()).as_system_path()?;
        Some((path.as_std_path().to_owned(), span.range()?))
    });
    places.collect()
}

/// Where ty cannot solve a call's type variables, it takes a lambda's parameters for `object`s:
///
/// ```python
/// max(bids, key=lambda bid: bid[1])  # "Cannot subscript object of type `object`"
/// ```
fn is_about_untyped_lambda(error: &Diagnostic, module: &ModModule) -> bool {
    let range = error
        .range()
        .filter(|range| module.range().contains_range(*range));
    range.is_some_and(|range| {
        error.concise_message().to_string().contains("`object`")
            && covering_node(module.into(), range)
                .ancestors()
                .any(|node| node.is_expr_lambda())
    })
}

/// Syntax errors alone, for a file that has no types.
pub(super) fn of_source(source: &SourceKind) -> Vec<Fault> {
    of_parse(
        parse_unchecked_source(source, source.py_source_type(), PythonVersion::latest()).errors(),
    )
}

fn of_parse(errors: &[ParseError]) -> Vec<Fault> {
    errors
        .iter()
        .map(|it| Fault::new(SYNTAX, &it.error, it.location.start()))
        .collect()
}

/// The faults of `after`, which lie in `text`, that are none of `before`. `map` has the edits that
/// are on trial, and `at_checkpoint` leads from the text without those to the text of `before`.
///
/// An old fault may be worded differently now, if a type is, or lie elsewhere, if its code was
/// moved; so it is matched by place and words, then by place, then by words.
pub(super) fn gained(
    before: &[Fault],
    mut after: Vec<Fault>,
    text: &str,
    map: Option<&EditMap>,
    at_checkpoint: impl Fn(TextRange) -> TextRange,
) -> Vec<Fault> {
    let mut unmatched: FxHashMap<&str, Vec<&Fault>> = FxHashMap::default();
    for fault in before.iter().rev() {
        unmatched.entry(fault.kind).or_default().push(fault);
    }

    let passes: [fn(&Fault, &Fault, TextRange) -> bool; 3] = [
        |old, new, place| {
            place.contains_inclusive(old.origin.start()) && old.message == new.message
        },
        // In rewritten code, an unresolved name in other words is another name.
        |old, new, place| {
            place.contains_inclusive(old.origin.start())
                && (place.is_empty() || !new.kind.starts_with("unresolved-"))
        },
        |old, new, _| old.message == new.message,
    ];
    for is_match in passes {
        after.retain(|new| {
            let Some(olds) = unmatched.get_mut(new.kind) else {
                return true;
            };
            let place = at_checkpoint(map.map_or(new.origin, |map| map.backward_range(new.origin)));
            let position = olds.iter().rposition(|old| is_match(old, new, place));
            position.map(|position| olds.remove(position)).is_none()
        });
    }
    for fault in &mut after {
        fault.locate(text, map);
    }
    after
}
