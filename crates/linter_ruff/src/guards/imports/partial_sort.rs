//! Sorts as much of a block of imports as its order allows.
//!
//! The block is cut between imports that must not change places, and Ruff sorts each piece.

use linter_facts::{ImportChange, ImportedName};
use linter_index::Limit;
use linter_source::edits;
use ruff_diagnostics::{Edit, Fix};
use ruff_linter::registry::Rule;
use ruff_linter::settings::flags::Noqa;
use ruff_linter::settings::rule_table::RuleTable;
use ruff_linter::source_kind::SourceKind;
use ruff_python_parser::parse_unchecked_source;
use ruff_text_size::{Ranged, TextLen, TextRange, TextSize};

use super::changed_imports::{body_at, changes, disorder};
use crate::guards::case::Case;
use crate::guards::rewrites::view::with_rewrite;
use crate::{Input, Run};

/// Each place for a cut costs one trial of the order.
static STATEMENTS: Limit = Limit {
    most: 200,
    of: "import statements in a block that is sorted in part",
};

/// Ends a block for Ruff's sorter.
const SPLIT: &str = "# isort: split";

/// A fix for unsorted imports that moves less than Ruff's own, if anything is left to sort.
pub(crate) fn narrow(case: &Case<'_>) -> Option<Fix> {
    let ([edit], fix) = (case.edits(), case.finding.fix()?) else {
        return None;
    };
    let (block, change) = (
        edit.range(),
        with_rewrite(case, |rewrite| changes(rewrite).pop())?,
    );
    let statements = body_at(case, case.range.start()).0.iter();
    let mut cuts: Vec<_> = statements
        .map(Ranged::end)
        .filter(|end| block.contains_inclusive(*end))
        .collect();
    cuts.pop();
    let is_harmless =
        |cuts: &[TextSize]| disorder(case.facts, &sorted_between(&change, block, cuts)).is_none();
    if !STATEMENTS.allows(cuts.len(), case.facts.module().path()) || !is_harmless(&cuts) {
        return None;
    }
    // From the end, so that a cut stays right after the import that the others wait for.
    for position in (0..cuts.len()).rev() {
        let cut = cuts.remove(position);
        if !is_harmless(&cuts) {
            cuts.insert(position, cut);
        }
    }
    let sorted = sorted_text(case.run, block, &cuts)
        .filter(|sorted| !code_lines(sorted).eq(code_lines(case.text(block))))?;
    let narrow = Fix::applicable_edit(Edit::range_replacement(sorted, block), fix.applicability());
    Some(narrow.isolate(fix.isolation()))
}

/// Ruff puts a blank line at each cut, which alone is not worth a fix.
fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty())
}

/// `whole`, if no import of `block` passes a cut.
fn sorted_between(whole: &ImportChange, block: TextRange, cuts: &[TextSize]) -> ImportChange {
    let mut after = whole.before().to_vec();
    let first = after.partition_point(|name| name.range.start() < block.start());
    let end = after.partition_point(|name| name.range.start() < block.end());
    let rank = |name: &ImportedName| whole.after().iter().position(|it| it.is_same(name));
    after[first..end].sort_by_cached_key(|name| {
        (
            cuts.partition_point(|cut| *cut <= name.range.start()),
            rank(name),
        )
    });
    after[first..end]
        .iter_mut()
        .for_each(|name| name.range = block);
    ImportChange::new(whole.before().to_vec(), after, whole.runs_on_import())
}

/// The text of `block`, as Ruff sorts it with a split after the line of each cut.
fn sorted_text(run: &Run<'_>, block: TextRange, cuts: &[TextSize]) -> Option<String> {
    let Input {
        source, settings, ..
    } = run.input;
    if source.as_ipy_notebook().is_some() {
        return None;
    }
    let text = source.source_code();
    let split = format!("{SPLIT}{}", run.stylist.line_ending().as_str());
    let after_line = |cut: &TextSize| {
        Some(
            *cut + text[TextRange::new(*cut, block.end())]
                .split_inclusive('\n')
                .next()?
                .text_len(),
        )
    };
    let splits: Vec<_> = cuts
        .iter()
        .filter_map(after_line)
        .map(|at| Edit::insertion(split.clone(), at))
        .collect();
    let code = edits::apply(text, &splits.iter().collect::<Vec<_>>())?;
    let (head, tail) = (
        &text[TextRange::up_to(block.start())],
        &text[block.end().to_usize()..],
    );
    let block = TextRange::new(block.start(), code.text_len() - tail.text_len());

    let mut narrow = settings.clone();
    narrow.rules = RuleTable::empty();
    narrow.rules.enable(Rule::UnsortedImports, true);
    let parsed = parse_unchecked_source(&code, source.py_source_type());
    let source = SourceKind::Python {
        code,
        is_stub: source.py_source_type().is_stub(),
    };
    let findings = Run::new(Input {
        settings: &narrow,
        source: &source,
        parsed: &parsed,
        ..run.input
    })
    .findings(Noqa::Disabled);
    let all = findings
        .iter()
        .filter_map(|finding| finding.fix())
        .flat_map(Fix::edits);
    let inside: Vec<_> = all
        .filter(|edit| block.contains_range(edit.range()))
        .collect();
    let sorted = edits::apply(source.source_code(), &inside)?;
    Some(
        sorted
            .strip_prefix(head)?
            .strip_suffix(tail)?
            .replace(&split, ""),
    )
}
