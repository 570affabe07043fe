//! What is wrong with a file, and which of that is new.

use itertools::Itertools;
use linter_semantic::{Module, type_checks};
use linter_source::edits::EditMap;
use ruff_db::diagnostic::{Diagnostic, Severity};
use ruff_diagnostics::Edit;
use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::find_node::covering_node;
use ruff_python_ast::{ModModule, PythonVersion};
use ruff_python_parser::ParseError;
use ruff_text_size::{Ranged, TextRange, TextSize};
use rustc_hash::FxHashMap;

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
    pub(super) origin: TextRange,
}

impl Fault {
    fn new(kind: &'static str, message: impl ToString, start: TextSize) -> Self {
        Self {
            kind,
            message: message.to_string(),
            origin: TextRange::empty(start),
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

    /// The code that the message quotes.
    pub(super) fn quoted(&self) -> impl Iterator<Item = &str> {
        self.message.split('`').skip(1).step_by(2)
    }

    /// The evidence for withholding a fix that brings this fault to `file`.
    pub(super) fn sentence(&self, file: &str) -> String {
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

    pub(super) fn says_the_same(&self, other: &Self) -> bool {
        (self.kind, &self.message) == (other.kind, &other.message)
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
                    Fault::new(
                        error.name(),
                        error.concise_message(),
                        error.range().unwrap_or_default().start(),
                    )
                }),
        );
    }
    faults.sort_by_key(|fault| fault.origin.start());
    faults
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

fn same_place(old: &Fault, new: &Fault) -> bool {
    new.origin.contains_inclusive(old.origin.start())
}

/// The faults of `after` that are none of `before`, where `map` leads from one text to the other.
///
/// An old fault may be worded differently now, if a type is, or lie elsewhere, if its code was
/// moved; so it is matched by place and words, then by place, then by words.
pub(super) fn gained(before: &[Fault], mut after: Vec<Fault>, map: Option<&EditMap>) -> Vec<Fault> {
    if let Some(map) = map {
        for fault in &mut after {
            fault.origin = map.backward(fault.origin.start());
        }
    }
    let mut unmatched: FxHashMap<&str, Vec<&Fault>> = FxHashMap::default();
    for fault in before.iter().rev() {
        unmatched.entry(fault.kind).or_default().push(fault);
    }

    let passes: [fn(&Fault, &Fault) -> bool; 3] = [
        |old, new| same_place(old, new) && old.says_the_same(new),
        // In rewritten code, an unresolved name in other words is another name.
        |old, new| {
            same_place(old, new) && (new.origin.is_empty() || !new.kind.starts_with("unresolved-"))
        },
        Fault::says_the_same,
    ];
    for is_match in passes {
        after.retain(|new| {
            let Some(olds) = unmatched.get_mut(new.kind) else {
                return true;
            };
            let position = olds.iter().rposition(|old| is_match(old, new));
            position.map(|position| olds.remove(position)).is_none()
        });
    }
    after
}
